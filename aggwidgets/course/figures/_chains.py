"""Fig. 10: snapshots of growing chains. The experiment's data are replaced by a simulated run."""

from xml.etree.ElementTree import fromstring

from ..._checks import whole
from ...inference._example import KERNEL, simulated_example
from ...plots._forest import strip
from ...plots._theme import WIDTH
from ...solvers.combinatorial._predict import predict
from ...widgets.snapshot_comparer._picture import Panel, snapshot_panels
from ._figure import Figure


def figure_10(*, seed: int = 1) -> Figure:
    """Fig. 10, with one simulated run in place of the experiment: N = 138, t = 83, 95, 107, 117.

    `.data[t]` holds the run's "state", and `predict`'s result as "theory". The default seed gives
    the example that SnapshotComparer opens on.
    """
    states = simulated_example(whole("seed", seed))
    panels = [
        Panel(i, state, predict(KERNEL, state.N, state.t, progress=False))
        for i, state in enumerate(states)
    ]
    picture = snapshot_panels(panels, -1, "Simulated data, not the experiment's", log=False)
    rows = (
        {
            "N": panel.state.N,
            "t": panel.state.t,
            "s": s,
            "simulated_count": panel.state.counts[s],
            "theory_mean": float(panel.prediction.mean[s]),
            "theory_std": float(panel.prediction.std[s]),
        }
        for panel in panels
        for s in range(1, panel.state.t + 2)
    )
    caption = (
        "One simulated run of N = 138 monomers with K = 1/s + 1/g, at four moments. The line is "
        "the counting method's mean, and the band is ± σ_s. Even with the right kernel, some "
        "counts fall outside it."
    )
    remark = (
        "The line is Eq. (71). The review shows polystyrene particles, measured after 1, 3, 5 and "
        "7 minutes, at these N and t. We don't have those data."
    )
    data = {p.state.t: {"state": p.state, "theory": p.prediction} for p in panels}
    parts = [strip(picture, height=float(fromstring(picture).attrib["height"]))]
    title = "linear chains, in one simulated run"
    return Figure(10, title, parts, caption, data, runs=1, rows=rows, width=WIDTH, remark=remark)
