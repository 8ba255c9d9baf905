"""Places other than JupyterLab, with stand-ins for what the widgets look for there."""

import asyncio
import sys
import tomllib
from pathlib import Path
from types import SimpleNamespace

import pytest
from packaging.requirements import Requirement

import aggwidgets as aw
from aggwidgets._host import is_run_unattended, need

from .using import control

LIVE = "application/vnd.jupyter.widget-view+json"


@pytest.fixture
def colab(monkeypatch):
    output = SimpleNamespace(
        enable_custom_widget_manager=lambda: None, _widgets=SimpleNamespace(_installed_url="here")
    )
    monkeypatch.setitem(sys.modules, "google.colab", SimpleNamespace(output=output))
    monkeypatch.setitem(sys.modules, "google.colab.output", output)


def test_in_colab_the_bundle_names_its_widget_manager(colab):
    w = aw.StateGraph()
    data, metadata = w._repr_mimebundle_()
    assert metadata[LIVE] == {"colab": {"custom_widget_manager": {"url": "here"}}}
    assert data[LIVE]["model_id"] == w.model_id


def test_in_colab_all_is_drawn_before_a_control_returns(colab):
    w = aw.MomentPlot("product", 12, runs=100, exact=True)
    w._session.stage._received(None, {"ahead": "t", "ticket": "1"}, [])
    assert w._session.ahead.job is None
    control(w, "merges t").value = 4
    assert [(name, r.t) for name, r in w.results.items()] == [
        (name, 4) for name in ("predict", "solve", "simulate")
    ]


@pytest.mark.parametrize(
    "environment, connection, unattended",
    [
        ({}, "tmpa1.json", True),
        ({"JPY_SESSION_NAME": "a.ipynb"}, "kernel-a1.json", False),
        ({"JPY_SESSION_NAME": "a.ipynb"}, "tmpa1.json", True),
        ({"AGGWIDGETS_LIVE": "1"}, "tmpa1.json", False),
    ],
)
def test_a_cell_that_allows_no_input_may_still_be_watched(
    monkeypatch, environment, connection, unattended
):
    kernel = SimpleNamespace(get_parent=lambda: {"content": {"allow_stdin": False}})
    monkeypatch.setattr("IPython.get_ipython", lambda: SimpleNamespace(kernel=kernel))
    monkeypatch.setattr("ipykernel.connect.get_connection_file", lambda: connection)
    for name in "JPY_SESSION_NAME", "AGGWIDGETS_LIVE":
        monkeypatch.delenv(name, raising=False)
    for name, value in environment.items():
        monkeypatch.setenv(name, value)
    assert is_run_unattended() is unattended


def test_marimo_gets_the_picture_and_its_formulas():
    kind, page = aw.StateGraph(N=5, reveal="all")._mime_()
    assert kind == "text/html" and "31/42" in page and "<math" in page


def test_without_threads_a_control_returns_with_the_theory_and_the_simulation_follows(without):
    without("threads", "numba")

    async def use():
        w = aw.MomentPlot(N=30, runs=500)
        w._session.stage._received(None, {"ahead": "t", "ticket": "1"}, [])
        control(w, "merges t").value = 4
        assert [(name, r.t) for name, r in w.results.items()] == [("predict", 4)]
        assert "simulated" not in w._session.scene.picture
        while "simulate" not in w.results or 5 not in w._session.ahead.frames:
            await asyncio.sleep(0.01)
        assert w.results["simulate"].t == 4 and "simulated" in w._session.scene.picture
        w.close()

    asyncio.run(asyncio.wait_for(use(), 60))


def test_a_curve_that_needs_a_missing_library_says_so_in_place(monkeypatch, without):
    w = aw.MomentPlot(N=10, runs=0, reveal="all")
    without("scipy")
    monkeypatch.setattr(aw, "mean_field", lambda *_, **__: need("scipy", "This curve"))
    control(w, "mean field").value = True
    w.wait(60)
    assert "This curve needs scipy" in w.message and list(w.results) == ["predict"]


def test_our_bounds_allow_every_version_that_colab_pins():
    root = Path(__file__).parents[2]
    lines = (root / "tools" / "colab" / "versions.txt").read_text("utf-8").splitlines()
    pinned = dict(line.split("==") for line in lines if not line.startswith("#"))
    project = tomllib.loads((root / "pyproject.toml").read_text("utf-8"))["project"]
    shared = [need for need in map(Requirement, project["dependencies"]) if need.name in pinned]
    assert {"ipykernel", "ipywidgets", "numba", "traitlets"} <= {need.name for need in shared}
    assert [str(need) for need in shared if pinned[need.name] not in need.specifier] == []
