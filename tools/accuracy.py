"""Measure the catalogue's error at N = 500, and draw it: python -m tools.accuracy"""

import warnings
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure

import aggwidgets as aw

PICTURE = Path(__file__).parent.parent / "docs" / "images" / "accuracy.png"
N, STEPS, RUNS = 500, (250, 400, 475), 100_000
FLOOR = 1e-4


class Errors(NamedTuple):
    review: float
    mended: float
    noise: float
    warns: bool


def measure(K: aw.Kernel, t: int) -> Errors:
    """Σ_s |Δ⟨n_s⟩|/2k for both weights, and what a perfect prediction would score."""
    review = aw.predict(K, N, t)
    with warnings.catch_warnings(action="ignore"):
        mended = aw.predict(K, N, t, weights="mended", progress=False)
    if review.is_exact or K.name == "product":
        true, noise = aw.solve(K, N, t, progress=False), 0.0
    else:
        true = aw.simulate(K, N, t, runs=RUNS, seed=t, workers=1, progress=False)
        noise = np.sqrt(2 / np.pi) * true.stderr.sum() / (2 * true.k)
    errors = (np.abs(r.mean - true.mean).sum() / (2 * true.k) for r in (review, mended))
    return Errors(*errors, noise, bool(mended.note))


def draw(table: dict[str, list[Errors]]) -> Figure:
    names = sorted(table, key=lambda name: table[name][-1].review)
    figure = Figure(figsize=(9.5, 8.5), layout="constrained")
    rows = np.arange(len(names))
    for i, (axes, t) in enumerate(zip(figure.subplots(1, 3, sharey=True), STEPS, strict=True)):
        values = np.array([table[name][i] for name in names])
        review, mended, noise = np.maximum(values[:, :3].T, FLOOR)
        warns = values[:, 3] > 0
        axes.barh(rows, noise - FLOOR, left=FLOOR, color="0.87", label="the simulation's noise")
        axes.hlines(rows, mended, review, color="0.6", linewidth=0.8)
        axes.plot(review, rows, "s", color="#D55E00", label="the review's weights")
        axes.plot(mended[~warns], rows[~warns], "o", color="#0072B2", label="mended")
        axes.plot(mended[warns], rows[warns], "o", color="#0072B2", mfc="w", label="mended, warns")
        axes.set(xscale="log", xlim=(0.7 * FLOOR, 1), ylim=(-1, len(names)), title=f"t = {t}")
        axes.set_xticks([FLOOR, 1e-3, 1e-2, 0.1, 1], ["≤ 0.01", "0.1", "1", "10", "100"])
        axes.set_yticks(rows, names)
        axes.grid(axis="x", color="0.92")
    figure.supxlabel(f"Percentage of the clusters that is put at the wrong size, N = {N}")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return figure


def main() -> None:
    table = {}
    for name, K in aw.catalogue().items():
        table[name] = [measure(K, t) for t in STEPS]
        for t, (review, mended, noise, warns) in zip(STEPS, table[name], strict=True):
            print(f"{name:26}{t:5}{review:9.4f}{mended:9.4f}{noise:9.4f} {warns}", flush=True)
    draw(table).savefig(PICTURE, dpi=100)


if __name__ == "__main__":
    main()
