"""The widgets in JupyterLab and Chromium, timed by the page's own clock.

An answer's time runs from the key press or click to the frame that shows the new picture.
"""

import statistics
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from itertools import chain
from typing import Any

from ._harness import Measured, Row, Skipped, peak_megabytes

WIDGETS = [
    "MomentPlot", "DistributionPlot", "PartitionEnumerator", "GrowthTreeExplorer",
    "TimeOrderingCounter", "ProcessPlayer", "StateGraph", "KernelExplorer", "SnapshotComparer",
    "MonomerRow", "ClockPlot", "BreakingBox", "SchedulePlot",
]  # fmt: skip

# Sets window.answer to a promise of the seconds from the next `event` to the first frame in which
# `selector` has changed and `text` is on show; or of null, if nothing has changed in `patience` s.
_STOPWATCH = """(root, { event, selector, text, patience }) => {
  const look = () => root.querySelector(selector)?.outerHTML;
  const before = look();
  window.answer = new Promise((resolve) => {
    let began;
    document.addEventListener(event, (e) => (began = e.timeStamp), { capture: true, once: true });
    const observer = new MutationObserver(async () => {
      if (!began || (look() ?? before) === before || !root.textContent.includes(text)) return;
      observer.disconnect();
      await root.querySelector("img")?.decode();
      requestAnimationFrame(() => setTimeout(() => resolve((performance.now() - began) / 1000)));
    });
    const changes = { subtree: true, childList: true, attributes: true, characterData: true };
    observer.observe(root, changes);
    setTimeout(() => (observer.disconnect(), resolve(null)), 1000 * patience);
  });
}"""

# All that can be clicked, but for what starts a film or a file's transfer.
_TARGETS = """:is(button, g[data-key], [type=checkbox]):not(
  :disabled, [aria-disabled="true"], [aria-pressed="true"], [data-key^="save:"], .widget-play *,
  [data-key="choose"]
):visible"""
# The parts of a picture are named by their kind, so that one stands for all.
_NAMES = """(targets) => targets.map((target) => {
  if (target.closest(".aw-scene")) return target.dataset.key.split(":")[0];
  const label = (target.querySelector("math") ?? target).getAttribute("aria-label");
  return label ?? (target.textContent || target.parentElement.textContent);
})"""

_PLAIN_CONNECTION = (
    "--ServerApp.kernel_websocket_connection_class="
    "jupyter_server.services.kernels.connection.channels.ZMQChannelsWebsocketConnection"
)

_INTERACT = """
import ipywidgets, matplotlib.pyplot as plt, numpy as np
"""
_MOMENTS = """
@ipywidgets.interact(t=ipywidgets.IntSlider(450, 0, 499))
def draw(t):
    global result
    result = aw.predict("free_molecular", N=500, t=t)
    s, mean, std = np.arange(1, 101), result.mean[1:101], result.std[1:101]
    plt.figure(figsize=(6.4, 3.7))
    plt.fill_between(s, np.maximum(mean - std, 0), mean + std, alpha=0.2, label="± σ")
    plt.plot(s, mean, label="counting method")
"""
_DISTRIBUTION = """
@ipywidgets.interact(t=ipywidgets.IntSlider(450, 0, 499))
def draw(t):
    global result
    result = aw.predict("free_molecular", N=500, t=t)
    plt.figure(figsize=(6.4, 3.7))
    plt.plot(result.distribution(2)[:12], "o-", label="counting method")
"""
_BEADS = """
run, places = aw.merge_history("product", 60, seed=1), np.random.default_rng(0).random((2, 60))

@ipywidgets.interact(t=ipywidgets.IntSlider(10, 0, 59))
def draw(t):
    global result
    result = run.state(t)
    plt.figure(figsize=(6.4, 3.7))
    plt.scatter(*places[:, : result.k], s=60 * np.array(result.sizes), label="clusters")
"""
_CLOCK = """
N, times = 40, np.linspace(0, 3, 41)
exact = aw.sweep(aw.solve, "product", N, time=times)
limit = aw.sweep(aw.mean_field, "product", N, time=times)
runs = aw.sweep(aw.simulate, "product", N, time=times, runs=5, seed=1, keep=True)

@ipywidgets.interact(t=ipywidgets.IntSlider(1, 1, 30))
def draw(t):  # Here t is the size.
    global result
    result, spread = np.array([(r.mean[t], r.std[t]) for r in exact]).T
    plt.figure(figsize=(6.4, 3.7))
    plt.fill_between(times, np.maximum(result - spread, 0) / N, (result + spread) / N, alpha=0.2)
    plt.step(times, [[run.sizes.count(t) / N for run in r.states] for r in runs], "C0")
    plt.plot(times, result / N, label="exact mean")
    plt.plot(times, [r.mean[t] / N for r in limit], label="Smoluchowski")
"""
_FINISH = """
    plt.gca().set(xlabel="across", ylabel="up", title=f"t = {t}")
    plt.grid()
    plt.legend()
    plt.show()
"""


@contextmanager
def _notebook(*options: str) -> Iterator[Any]:
    try:
        from tests.browser.harness import jupyterlab
        from tests.browser.launch import NoChromiumError
    except ImportError:
        raise Skipped('needs Playwright: pip install ".[benchmark]"') from None
    try:
        with jupyterlab(options=options) as notebook:
            yield notebook
    except NoChromiumError as error:
        raise Skipped(str(error)) from None


def _measured(notebook: Any, seconds: float, answer: Any = None, note: str = "") -> Measured:
    megabytes = peak_megabytes(notebook.value("__import__('os').getpid()"))
    return Measured(seconds, answer, megabytes, note)


def saving() -> Measured:
    with _notebook() as notebook:
        file, seconds = notebook.folder / "scratch.ipynb", []
        for answer in range(1000, 1010):
            began = time.perf_counter()
            notebook.run(f"answer = {answer}", settle=False)
            while f"answer = {answer}" not in file.read_text("utf-8"):
                if time.perf_counter() > began + 60:
                    raise TimeoutError("The answer was never saved.")
                time.sleep(0.01)
            seconds.append(time.perf_counter() - began)
        return _measured(notebook, max(seconds))


def _watch(root: Any, event: str, selector: str, text: str = "", patience: float = 20) -> None:
    options = {"event": event, "selector": selector, "text": text, "patience": patience}
    root.evaluate(_STOPWATCH, options)


def _press(root: Any, handle: Any, key: str, selector: str = ".aw-scene", **options: Any) -> Any:
    handle.focus()
    _watch(root, "keydown", selector, **options)
    root.page.keyboard.press(key)
    return root.page.evaluate("window.answer")


def key_presses(
    code: str, handle: str, picture: str, answer: str, *options: str, round_trip: float = 0
) -> Measured:
    """The median of 21 steps of a slider, at an uneven hand's pace, after three to warm up."""
    with _notebook(*options) as notebook, ExitStack() as stack:
        if round_trip:
            from tests.browser.proxy import behind_a_proxy

            stack.enter_context(behind_a_proxy(notebook)).round_trip = round_trip
        cell = notebook.run(code)
        cell.locator(picture).wait_for()
        times = []
        for i in range(24):
            times.append(_press(cell, cell.locator(handle), "ArrowRight", picture))
            notebook.page.wait_for_timeout(100 + 100 * (i % 5))
        notebook.settle()
        note = f"slowest {1000 * max(times[3:]):.0f} ms"
        return _measured(notebook, statistics.median(times[3:]), notebook.value(answer), note)


def _steps(notebook: Any, root: Any) -> Iterator[tuple[str, float | None]]:
    """Six steps of each slider, to and fro."""
    for handle in root.locator(".noUi-handle:visible").all():
        at_end = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
        for key in ["ArrowRight", "ArrowLeft"][:: -1 if at_end else 1] * 3:
            yield handle.get_attribute("aria-label"), _press(root, handle, key, patience=3)
            notebook.settle()


def _clicks(notebook: Any, code: str, names: list[str]) -> Iterator[tuple[str, float | None]]:
    """Five clicks on the first target with each name, each in a new widget at its defaults."""
    for name in [*dict.fromkeys(names)] * 5:
        notebook.reset()
        root = notebook.show(code).root
        target = root.locator(_TARGETS).nth(names.index(name))
        target.hover()
        _watch(root, "click", ".aw-scene", patience=3)
        target.click(delay=80)  # A finger stays down for about this long.
        yield name, notebook.page.evaluate("window.answer")


def slowest_control(name: str) -> Measured:
    """The slowest median among a widget's sliders, buttons, checkboxes and parts of its picture."""
    with _notebook() as notebook:
        code, times = f"aw.{name}(reveal='all')", dict[str, list[Any]]()
        root = notebook.show(code).root
        names = root.locator(_TARGETS).evaluate_all(_NAMES)
        for label, seconds in chain(_steps(notebook, root), _clicks(notebook, code, names)):
            times.setdefault(label, []).append(seconds)
        # A control that changed nothing has no time. One that took over 3 s would look the same.
        silent = [label for label, found in times.items() if not any(found)]
        medians = {c: statistics.median(filter(None, times[c])) for c in times if c not in silent}
        slowest = max(medians, key=medians.__getitem__)
        note = f"slowest of {len(medians)}: {slowest}"
        note += f"; no change from {', '.join(silent)}" if silent else ""
        return _measured(notebook, medians[slowest], note=note)


def cuts(*options: str) -> Measured:
    """The median of 21 clicks on a picture, which no frame can answer, after three to warm up."""
    with _notebook(*options) as notebook:
        root, times = notebook.show("w = aw.MonomerRow([2, 2]); w").root, []
        for _ in range(24):
            _watch(root, "click", ".aw-scene")
            root.locator('[data-key="cut:2"]').click(delay=80)
            times.append(notebook.page.evaluate("window.answer"))
        return _measured(notebook, statistics.median(times[3:]), notebook.value("w.sizes"))


def dragging(code: str, label: str) -> Measured:
    """The median of 21 mouse movements along a slider, with no pause, once frames are drawn."""
    with _notebook(_PLAIN_CONNECTION) as notebook:
        plot, mouse, times = notebook.show(code), notebook.page.mouse, []
        handle = plot.handle(label)
        track = handle.locator("xpath=ancestor::*[contains(@class, 'noUi-base')]").bounding_box()
        handle.hover()
        notebook.page.wait_for_timeout(12_000)  # Drawing ahead works for 10 s at most.
        mouse.down()
        for i in range(1, 25):
            _watch(plot.root, "mousemove", ".aw-picture")
            mouse.move(track["x"] + (0.2 + i / 32) * track["width"], track["y"])
            times.append(notebook.page.evaluate("window.answer"))
        mouse.up()
        notebook.settle()
        note = f"slowest {1000 * max(times[3:]):.0f} ms"
        return _measured(notebook, statistics.median(times[3:]), note=note)


def fast_drag() -> Measured:
    """From the last of 60 mouse movements, right across the slider, to the picture of its end."""
    with _notebook() as notebook:
        plot = notebook.show('w = aw.MomentPlot("free_molecular", N=500, t=0); w')
        handle, mouse, times = plot.handle("merges t"), notebook.page.mouse, []
        track = handle.locator("xpath=ancestor::*[contains(@class, 'noUi-base')]").bounding_box()
        for _ in range(5):
            plot.slide("merges t", 0)
            handle.hover()
            mouse.down()
            mouse.move(track["x"] + 0.98 * track["width"], track["y"], steps=59)
            _watch(plot.root, "mousemove", ".aw-scene", "t = 499")
            mouse.move(track["x"] + track["width"] + 20, track["y"])
            mouse.up()
            times.append(notebook.page.evaluate("window.answer"))
        return _measured(notebook, statistics.median(times), notebook.value("w.result.t"))


def first_picture() -> Measured:
    """From Shift+Enter on the first cell of a new kernel process to the live picture."""
    with _notebook() as notebook:
        times = []
        for _ in range(3):
            notebook.reset()
            notebook.restart_kernel()
            notebook.value("0")  # The kernel is up, and has imported nothing of ours.
            notebook.root.locator(".cm-content").first.fill(
                "import aggwidgets as aw; aw.MomentPlot()"
            )
            _watch(notebook.root, "keydown", ".aw-scene")
            notebook.page.keyboard.down("Shift")
            notebook.page.keyboard.press("Enter")
            notebook.page.keyboard.up("Shift")
            times.append(notebook.page.evaluate("window.answer"))
        return _measured(notebook, statistics.median(times))


def while_compiling() -> Measured:
    """The slowest step of a slider while Numba loads and compiles, with nothing in its cache."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as cache, _notebook() as notebook:
        notebook.run(f"import os; os.environ['NUMBA_CACHE_DIR'] = {cache!r}")
        plot = notebook.show('w = aw.MomentPlot("continuum", reveal="all"); w', settle=False)
        times: list[float] = []
        while "…" in plot.root.locator("table").inner_text():
            key = "ArrowLeft" if len(times) % 2 else "ArrowRight"
            times.append(_press(plot.root, plot.handle("size s"), key))
            notebook.page.wait_for_timeout(50)
        note = f"{len(times)} steps, median {1000 * statistics.median(times):.0f} ms"
        return _measured(notebook, max(times), len(times), note)


def _stepping(call: str, label: str = "merges t", answer: str = "w.result.mean.tolist()") -> Any:
    handle = f'.noUi-handle[aria-label="{label}"]'
    return partial(key_presses, f"w = aw.{call}; w", handle, ".aw-picture", answer)


def _interact(drawing: str, answer: str = "result.mean.tolist()") -> Any:
    return partial(key_presses, _INTERACT + drawing + _FINISH, ".noUi-handle", "img", answer)


# Each widget, and the same picture by `interact`.
_SLIDERS = {
    "`MomentPlot`, `free_molecular`, N = 500": (
        _stepping('MomentPlot("free_molecular", N=500, t=450)'),
        _interact(_MOMENTS),
    ),
    "`DistributionPlot`, the same": (
        _stepping('DistributionPlot("free_molecular", N=500, t=450)'),
        _interact(_DISTRIBUTION),
    ),
    "`ProcessPlayer`, N = 60": (
        _stepping('ProcessPlayer("product", N=60, t=10)', answer="w.result.sizes"),
        _interact(_BEADS, "result.sizes"),
    ),
    "`ClockPlot`, N = 40, along s": (
        _stepping(
            'ClockPlot(quantity="count")', "size s", "[float(r.mean[w.s]) for r in w.result]"
        ),
        _interact(_CLOCK, "result.tolist()"),
    ),
}

ROWS = [
    *(
        row
        for name, (ours, theirs) in _SLIDERS.items()
        for row in (
            Row(
                f"{name}: a key press to the new picture in a plain `jupyter lab`, median",
                partial(ours, _PLAIN_CONNECTION),
                baseline=partial(theirs, _PLAIN_CONNECTION),
                against="`interact` with pyplot",
                speedup=10,
                seconds=0.017,
            ),
            Row(
                "The same, with 150 ms added to each round trip",
                partial(ours, _PLAIN_CONNECTION, round_trip=0.15),
                seconds=0.017,
            ),
        )
    ),
    *(
        Row(
            f"`{name}`, N = {N}: a drag's movement to the new picture, median",
            partial(dragging, f'w = aw.{name}("{kernel}", N={N}, t={N // 5}); w', "merges t"),
            seconds=0.016,
        )
        for name, kernel, N in [
            ("MomentPlot", "free_molecular", 500),
            ("DistributionPlot", "free_molecular", 500),
            ("ProcessPlayer", "product", 60),
        ]
    ),
    Row(
        "`MonomerRow`: a click to the new picture in `aggwidgets lab`, median",
        cuts,
        baseline=partial(cuts, _PLAIN_CONNECTION),
        against="a plain `jupyter lab`",
    ),
    Row(
        "`MomentPlot`, N = 500: the end of a fast drag to its picture",
        fast_drag,
        seconds=0.1,
        check=lambda t: t == 499,
    ),
    Row("An answer: from running it to its being on disk, slowest of 10", saving, seconds=2),
    Row("`MomentPlot`: the first picture of a new kernel process", first_picture, seconds=2),
    Row(
        "`MomentPlot`: the slowest slider step while Numba compiles",
        while_compiling,
        seconds=0.5,
        check=lambda steps: steps >= 5,
    ),
    *(
        Row(f"`{name}`: a click or a slider step", partial(slowest_control, name), seconds=0.1)
        for name in WIDGETS
    ),
]
