"""The chains of `_loops.py` in NumPy, for a Python that has no Numba. They all step together."""

import numpy as np

from ..._host import Slices
from ...counting._state import State
from ...formulas._arrays import Floats
from ._guide import Guide, Run
from ._rates import LEAST_TOTAL, Rates


def run_groups(
    rates: Rates, state: State, guide: Guide, groups: int, chains: int, rng: np.random.Generator
) -> Slices[Run]:
    """Run independent groups of chains back to the monomers. Each row of n is a chain."""
    n = np.zeros((groups * chains, len(rates.table)))
    n[:, list(state.counts)] = list(state.counts.values())
    log_u = np.where(guide.log_u > -np.inf, guide.log_u, 0)  # No chain has such a size.
    values, logs = np.full(groups, n[0] @ log_u[-1]), np.zeros((groups, chains))
    (path, exposed), variance = np.zeros((2, *log_u.shape)), 0.0
    R = np.full(len(n), rates.totals(n[:1])[0])
    for e in reversed(range(len(log_u))):
        width = np.flatnonzero(n.any(axis=0))[-1] + 1
        n = np.ascontiguousarray(n[:, :width])
        gain, R = _undo(rates, guide, e, n, R, rng, exposed[e] if groups == 1 else None)
        gain += n @ ((log_u[e - 1] if e else 0) - log_u[e])[:width]
        logs += gain.reshape(groups, chains)
        top = logs.max(axis=1)
        logs -= top[:, None]
        weight = np.exp(logs)
        total = weight.sum(axis=1)
        weight /= total[:, None]
        values += top
        path[e, :width] = weight.ravel() @ n / groups
        path[e, 0] = weight.ravel() @ R / groups
        spread = chains * (weight**2).sum(axis=1) - 1
        # Where half of a group has gone to waste, draw it afresh from its heavy chains.
        if len(wasted := np.flatnonzero((spread >= 1) | (e == 0))):
            values[wasted] += np.log(total[wasted] / chains)
            variance += spread[wasted].sum() / groups
            reached = chains * weight[wasted].cumsum(axis=1) + rng.random((len(wasted), 1))
            reached[:, -1] = chains
            copies = np.diff(np.minimum(reached, chains).astype(np.intp), prepend=0)
            rows = (chains * wasted[:, None] + np.arange(chains)).ravel()
            heavy = np.repeat(rows, copies.ravel())
            n[rows], R[rows], logs[wasted] = n[heavy], R[heavy], 0
        yield len(log_u) - e, len(log_u)
    return Run(values, variance, path, exposed)


def _undo(
    rates: Rates,
    guide: Guide,
    e: int,
    n: Floats,
    R: Floats,
    rng: np.random.Generator,
    exposed: Floats | None,
) -> tuple[Floats, Floats]:
    """Undo the merges of the guide's row e, in place. Gives the ln of each chain's gain, and R."""
    (chains, width), merges = n.shape, guide.stops[e + 1] - guide.stops[e]
    K, b, log_u = rates.table[:width, :width], guide.b[e, :width], guide.log_u[e]
    whole, smaller, larger = (sizes[: (width - 1) ** 2 // 4] for sizes in rates.split_sizes)
    log_gain = np.log(np.maximum(b, LEAST_TOTAL)) + np.where(b > 0, log_u[:width], 0)
    terms = rates.log_splits[: len(whole)] + log_u[smaller] + log_u[larger] - log_gain[whole]
    # The chances of all the splits, end to end. Those of the size g add up to 1, from begins[g].
    split_ends, begins = np.exp(terms).cumsum(), (b > 0).cumsum() - 1
    each, flat = np.arange(chains), n.reshape(-1)
    rows, gain, highest = each * width, np.zeros(chains), R
    for for_cluster, for_split in rng.uniform(1e-8, 1 - 1e-8, (merges, 2, chains)):
        S = n @ b
        place = (n * b / S[:, None]).cumsum().searchsorted(each + for_cluster)
        g = place - rows
        h = smaller[split_ends.searchsorted(begins[g] + for_split)]
        rest = g - h
        flat[place] -= 1
        others = R - np.einsum("ij,ij->i", n, K[g])
        R = others + np.einsum("ij,ij->i", n, K[h] + K[rest]) + K[h, rest]
        if exposed is not None:
            exposure = R / np.maximum(others, 1e-9 * np.abs(R) + LEAST_TOTAL)
            if exposure[c := exposure.argmax()] > exposed[0]:
                exposed[:width] = n[c]
                exposed[0], exposed[g[c]] = exposure[c], n[c, g[c]] + 1
        flat[rows + h] += 1
        flat[rows + rest] += 1
        highest = np.maximum(highest, R)
        if (highest + LEAST_TOTAL > 1e5 * R).any():  # The subtractions have left too few digits.
            R = highest = rates.totals(n)
            if R.min() < LEAST_TOTAL:
                raise rates.too_extreme()
        gain += np.log(S) - np.log(R)
    return gain, R
