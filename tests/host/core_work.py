"""All that must work on NumPy and mpmath alone. Each case gives numbers, or else asserts.

Run as a script, this first takes the other libraries and threads away. It prints a line of JSON
for each case. It imports no pytest, so that Pyodide can run it too.
"""

import json
import os
import sys
import threading
import time
import traceback

ABSENT = {"numba", "psutil", "resvg_py", "scipy", "matplotlib", "PIL", "tqdm", "cloudpickle"}


class Absent:
    def find_spec(self, name, *_):
        if name.partition(".")[0] in ABSENT:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)


def strip_this_python():
    def refuse(_):
        raise RuntimeError("can't start new thread")

    sys.meta_path.insert(0, Absent())
    threading.Thread.start = refuse
    vars(time).pop("thread_time", None)
    os.environ.update(AGGWIDGETS_WITHOUT="threads", AGGWIDGETS_PROGRESS="off")


def whole_result(r):
    return [*r.mean, *r.std, *r.distribution(2), *r.largest, r.covariance(1, 2)]


def predict(aw):
    exact = aw.predict("additive", 12, 7, precision="rational").mean
    return [*whole_result(aw.predict("continuum", 100, 60)), *map(float, exact)]


def solve(aw):
    cases = [("linear_chain", 40, 30), ("product", 60, 45), ("additive", 100, 60)]
    results = [aw.solve(*case) for case in cases] + [aw.solve("continuum", t=6, start={1: 6, 3: 4})]
    return [x for result in results for x in whole_result(result)]


def counting(aw):
    state = aw.State([4, 3, 1])
    counts = [aw.count_orderings(state), aw.count_partitions(state), aw.count_states(30, 8)]
    return [*counts, aw.count_histories(6), aw.count_ways(state), *aw.omega("product", 6)]


def mean_field(aw):
    return list(aw.mean_field("continuum", 100, 60).mean[:12])


def mended_weights(aw):
    return list(aw.predict("continuum", 60, 40, weights="mended").mean[:12])


def simulate(aw):
    """Within five standard errors of the exact means."""
    for K, N, t in ("product", 100, 60), ("linear_chain", 30, 20), ("additive", 2000, 900):
        sampled, exact = aw.simulate(K, N, t, runs=10**6 // N // 5, seed=1), aw.solve(K, N, t)
        assert (abs(sampled.mean - exact.mean) < 5 * exact.std / sampled.runs**0.5)[1:5].all()
        assert sampled.histogram(1).sum() == sampled.runs and sampled.largest[1] == 0
    assert aw.merge_history("continuum", 30, seed=1).state() == aw.State([30])


def simulate_on_a_clock(aw):
    """For K = s + g, each of the N − 1 merges is still to come with probability e^−time."""
    options = {"time": [0.5, 1], "runs": 2000, "seed": 1, "keep": True}
    for result in aw.sweep(aw.simulate, "additive", 21, **options):
        p = 2.718281828**-result.time
        k = sum(state.k for state in result.states) / 2000
        assert abs(k - 1 - 20 * p) < 5 * (20 * p * (1 - p) / 2000) ** 0.5
        assert abs(result.moment(0) - k) + abs(result.clusters @ range(22) - k) < 1e-9


def log_likelihood(aw):
    state = aw.State([6, 4, 3, 2, 2, 1, 1, 1])
    large = aw.log_likelihood(aw.merge_history("continuum", 138, 95, seed=1).state(), "continuum")
    assert -40 < float(large) < -5
    return [float(aw.log_likelihood(state, K)) for K in ("constant", "continuum")]


def compare(aw):
    state = aw.merge_history("product", 100, 70, seed=1).state()
    assert (
        aw.compare(state, ["constant", "product", "linear_chain"], seed=1)[0].kernel.name
        == "product"
    )


def no_sympy_so_far(aw):
    assert "sympy" not in sys.modules


def check(aw):
    from aggwidgets.course import check

    assert check("second-merge-trimer", "6/(2N)") and not check("second-merge-trimer", "2/N")
    assert check("additive-total-rate", "Nk - N")


def guess(aw):
    from aggwidgets.course import guess

    for name in "sticky-dimer", "states-of-a-hundred":
        assert guess(name)._repr_mimebundle_()[0]["text/markdown"]


def part_one_widgets(aw):
    for widget in [
        aw.ProcessPlayer(kernel="additive", N=20, t=1, reveal=["kernel", "t", "odds"]),
        aw.MonomerRow(sizes=[3, 2]),
        aw.PartitionEnumerator(state=[3, 2, 1], reveal=["kernel", "N", "k", "bell", "P"]),
        aw.GrowthTreeExplorer(g=4, view="build", reveal=["g", "merges", "pairs"]),
        aw.TimeOrderingCounter(sizes=[3, 3], reveal=["sizes", "trees"]),
        aw.StateGraph(kernel="additive", N=5, reveal=["kernel", "R", "counting"]),
        aw.MomentPlot("constant", N=100, t=60, reveal=["N", "t"]),
        aw.DistributionPlot("constant", N=100, t=60, s=5, reveal=["s", "t"]),
    ]:
        assert widget._repr_mimebundle_()
        widget.wait()
        assert "<svg" in widget._mime_()[1], widget
        assert "simulate" in getattr(widget, "results", ["simulate"]), widget
        widget.close()


def refusals(aw):
    from aggwidgets._host import MissingLibraryError

    try:
        aw.plot(aw.predict("constant", 9, 4)).figure  # noqa: B018
    except MissingLibraryError as error:
        assert error.name == "matplotlib"
    else:
        raise AssertionError("matplotlib is here")


# With the relative difference from a normal install's numbers that each may have.
NUMBERS = {
    predict: 1e-9,
    solve: 1e-8,
    counting: 0,
    mean_field: 1e-5,
    mended_weights: 1e-5,
    log_likelihood: 1e-9,
}
CHECKS = [
    simulate,
    simulate_on_a_clock,
    compare,
    no_sympy_so_far,
    check,
    guess,
    part_one_widgets,
    refusals,
]

if __name__ == "__main__":
    strip_this_python()
    import aggwidgets

    for case in [*NUMBERS, *CHECKS]:
        try:
            outcome = {"numbers": [float(x) for x in case(aggwidgets) or ()]}
        except Exception:
            outcome = {"error": traceback.format_exc()}
        print(json.dumps({"case": case.__name__, **outcome}), flush=True)
