from fnmatch import fnmatchcase

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")

# Whole kinds of test that are slow by nature. A single one is marked where it is written.
SLOW = [
    "tests/browser/*",
    "*::test_a_random_walk_*",
    "*::test_p_values_are_uniform_*",
    "*::test_a_dask_cluster_*",
    "*::test_a_run_killed_at_any_point_*",
    "*::test_blind_chains_*",
    "*[[]numpy[]-]*",  # The second run of a test that takes `engine`.
    "tests/release/test_old_lessons.py::*",
    "tests/lessons/test_export.py::*",
    "lessons/*",
]
# The student's first minutes, from the command to a widget that answers, are always tried.
NEVER_SLOW = "tests/browser/test_tour.py::*"


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if item.nodeid.startswith("tests/browser/"):
            item.add_marker(pytest.mark.browser)
        is_slow = any(fnmatchcase(item.nodeid, pattern) for pattern in SLOW)
        if is_slow and not fnmatchcase(item.nodeid, NEVER_SLOW):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True)
def no_progress_bars(monkeypatch):
    """What a test prints mustn't depend on how long its work takes."""
    monkeypatch.setattr("aggwidgets.solvers._progress.QUIET_SECONDS", float("inf"))
    # Nor on where it prints, if it lowers that limit to see a bar.
    monkeypatch.setattr("aggwidgets.solvers._progress._is_terminal", lambda stream: True)


@pytest.fixture(params=["compiled", "numpy"])
def engine(request, monkeypatch):
    """Runs a test twice: as a normal install does, and without Numba, SciPy and threads."""
    if request.param == "numpy":
        monkeypatch.setenv("AGGWIDGETS_WITHOUT", "numba,scipy,threads")
    return request.param


@pytest.fixture
def without(monkeypatch):
    """A function that makes the host deny having some things: without("scipy", "threads")."""
    return lambda *names: monkeypatch.setenv("AGGWIDGETS_WITHOUT", ",".join(names))
