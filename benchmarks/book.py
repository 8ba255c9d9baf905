"""The live book, in headless Chromium on localhost.

It measures the site that AGGWIDGETS_BUILT_BOOK names, from `aggwidgets book DIR --live`.
"""

import gzip
import os
import statistics
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

import psutil

from ._harness import Measured, Row, Skipped

# Promises the milliseconds from `act()` to the painting of a page that satisfies `isDone()`.
_TIMED = """window.timed = (act, isDone) => new Promise((resolve) => {
    const began = act ? performance.now() : 0;
    const watcher = new MutationObserver(() => {
        if (!isDone()) return;
        watcher.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - began)));
    });
    const everything = { subtree: true, childList: true, attributes: true, characterData: true };
    watcher.observe(document, everything);
    act?.();
});
const LIVE = ".aw-output:not(.aw-unseen) .aw-picture";
window.firstWidget = timed(null, () => document.querySelector(LIVE));
"""


def built_site() -> Path:
    if site := os.environ.get("AGGWIDGETS_BUILT_BOOK"):
        return Path(site)
    raise Skipped("set AGGWIDGETS_BUILT_BOOK to a live book")


@contextmanager
def reading() -> Iterator[tuple[Any, list[Path]]]:
    """A reader, and the files sent to it. A private window would cache too little."""
    from playwright.sync_api import sync_playwright

    from tests.book.reading import LAPTOP, Reader
    from tests.book.serving import serving
    from tests.browser.launch import launch_options

    sent: list[Path] = []
    with (
        serving(built_site(), sent) as address,
        tempfile.TemporaryDirectory() as profile,
        sync_playwright() as playwright,
    ):
        options = launch_options(playwright) | {"viewport": LAPTOP}
        with playwright.chromium.launch_persistent_context(profile, **options) as context:
            reader = Reader(context, address)
            reader.page.add_init_script(_TIMED)
            yield reader, sent


def first_widget(is_next_page: bool) -> Measured:
    """The answer is the megabytes of Python that were fetched, as a host would compress them."""
    times = []
    for _ in range(3):
        with reading() as (reader, sent):
            if is_next_page:
                reader.open("lessons/00_tour.html")
                reader.wake()
                sent.clear()
            reader.page.goto(f"{reader.address}lessons/01_the_process.html")
            times.append(reader.page.evaluate("firstWidget") / 1000)
            reader.wake()
    files = [path.read_bytes() for path in sent if "_python" in path.parts]
    size = sum(min(len(file), len(gzip.compress(file, 6))) for file in files) / 1e6
    return Measured(statistics.median(times), size, note=f"{size:.1f} MB of Python fetched")


def action(lesson: str, widget: int, script: str, done: str = "") -> Measured:
    """The median time of `script`, with `root` and the count `i`, to a new picture."""
    changed = done or 'root.querySelector(".aw-picture").innerHTML !== before'
    with reading() as (reader, _):
        reader.open(f"lessons/{lesson}.html")
        reader.wake()
        root, times = reader.widget(widget).root, []
        root.scroll_into_view_if_needed()
        for i in range(9):
            reader.settle()
            milliseconds = root.evaluate(
                f"""(root, i) => {{
                    const before = root.querySelector(".aw-picture").innerHTML;
                    return timed(() => {{ {script} }}, () => {changed});
                }}""",
                i,
            )
            times.append(milliseconds / 1000)
    return Measured(statistics.median(times), note=f"the slowest took {max(times):.2f} s")


def every_cell() -> Measured:
    """Under Node, in the same Pyodide. The time is that of the slowest cell that runs."""
    from tests.book.pythons import in_pyodide, runs_of
    from tools.lesson_measures import lessons

    times, count = {}, 0
    for name, notebook in lessons().items():
        runs = runs_of(notebook)
        count += len(runs)
        replies = in_pyodide(built_site(), list(runs.values())) if runs else []
        for place, reply in zip(runs, replies, strict=True):
            if not {"error", "missing"} & reply.keys():
                times[f"{name[:3].rstrip('_')}:{place}"] = reply["seconds"]
    slow = [f"{cell} {seconds:.0f} s" for cell, seconds in times.items() if seconds > 10]
    share = (len(times) - len(slow)) / count
    note = (
        f"{len(times)} of {count} run, {share:.0%} within 10 s; slower: {', '.join(slow) or 'none'}"
    )
    is_part_one_quick = not any(cell < "09" for cell in slow)
    return Measured(max(times.values()), share >= 0.9 and is_part_one_quick, note=note)


def whole_lesson(lesson: str) -> Measured:
    """The memory is that of the tab's process, with its worker, after every cell has been run."""
    with reading() as (reader, _):
        reader.open(f"lessons/{lesson}.html")
        reader.wake()
        for cell in reader.page.locator("div.cell:has(.cm-editor)").all():
            reader.run(cell)
        sizes = []
        for process in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                if "--type=renderer" in " ".join(process.cmdline()):
                    sizes.append(process.memory_info().rss / 1e6)
        return Measured(reader.page.evaluate("performance.now()") / 1000, megabytes=max(sizes))


_STEP = """root.querySelector(".aw-along-t .noUi-handle")
    .dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));"""
_CLICK = """root.querySelector(`[data-key="state:${i % 2 ? 1 : 0}"]`)
    .dispatchEvent(new MouseEvent("click", { bubbles: true }));"""
_KERNEL = """const menu = root.querySelector("select");
    menu.selectedIndex = [...menu.options].findIndex((x) => x.text === NAMES[i]);
    menu.dispatchEvent(new Event("change", { bubbles: true }));"""
_NAMES = "product constant linear_chain continuum free_molecular condensation soot protein milk"
_DOTS = """root.querySelector(".aw-picture").innerHTML !== before && !root.querySelector(".aw-busy")
    && root.querySelector(".aw-picture").textContent.includes("10,000 runs")"""

ROWS = [
    Row("A first page, to its first live widget; 16 MB", partial(first_widget, False), seconds=4,
        check=lambda megabytes: megabytes <= 16),
    Row("The next page, with nothing fetched again", partial(first_widget, True), seconds=4,
        check=lambda megabytes: megabytes == 0),
    Row("A step of `MomentPlot`'s slider", partial(action, "00_tour", 1, _STEP), seconds=0.1),
    Row("A click in `PartitionEnumerator`",
        partial(action, "05_probability_of_a_state", 0, _CLICK), seconds=0.1),
    Row("`MomentPlot`'s dots, for a new kernel",
        partial(action, "00_tour", 1, _KERNEL.replace("NAMES", str(_NAMES.split())), _DOTS),
        seconds=2),
    Row("The lessons' cells: all of Part I's and 90% of all, within 10 s", every_cell, check=bool,
        timeout=3600),
    *(Row(f"The tab after lesson {name[:2]}", partial(whole_lesson, name), megabytes=600)
      for name in ("07_fluctuations", "20_smoluchowski")),
]  # fmt: skip
