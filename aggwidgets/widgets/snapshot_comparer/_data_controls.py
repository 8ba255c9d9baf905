"""SnapshotComparer's controls for its data: upload, paste, and how the table is read."""

import io
from collections.abc import Mapping
from typing import Any

import ipywidgets as ipw

from ..._checks import shown
from ..._errors import InputError
from ...plots._svg import escaped, tag
from ...plots.text._html import table
from ...snapshots._limits import MAX_BYTES
from ...snapshots._reading import Reading, in_brief
from ...snapshots.sources._files import check_length
from .._controls import button, row, text_box
from .._panel import Panel
from .._view import View
from ._scene import SnapshotSettings
from ._source import FROM_PYTHON, OPTIONS, PASTED, Data
from ._upload import Upload

_LONGEST_ECHO = 100_000
_COLUMNS_SHOWN = 8
_SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab", " ": "space", "|": "bar", ":": "colon"}


def reading_controls(panel: Panel[SnapshotSettings]) -> ipw.VBox:
    """The part "reading". It opens by itself for a file that can't be read without its menus."""
    whole = ipw.VBox([_option_controls(panel), _reading_view(panel)])
    return panel.only_if(lambda now: now.shows("reading") or now.needs_menus, whole)


def source_controls(panel: Panel[SnapshotSettings]) -> ipw.HBox:
    paste = ipw.Textarea(
        description="or paste",
        placeholder="1 1 2 5, or a table from a spreadsheet",
        continuous_update=False,
        rows=2,
        _dom_classes=["aw-text"],
    )

    def uploaded(name: str, size: int, content: bytes) -> None:
        check_length(size)
        if len(content) != size:
            raise InputError(f"The file {shown(name)} didn't arrive whole. Upload it again.")
        panel.set("upload", Data(name, content))

    def read_pasted() -> None:
        if not paste.value.strip():
            raise InputError("There is nothing to read yet: paste cluster sizes in the box.")
        if not panel.settings.source.is_text(paste.value):
            panel.set("upload", io.StringIO(paste.value))

    def sync() -> None:
        data = panel.settings.source
        if not panel.is_refused and not data.is_text(paste.value):
            is_echoed = data.name == PASTED and len(data.content) <= _LONGEST_ECHO
            paste.value = data.content if is_echoed else ""

    upload = Upload(panel.on(uploaded), MAX_BYTES)
    paste.observe(panel.on(lambda change: read_pasted() if change.new.strip() else None), "value")
    panel.follow(sync)
    example = button(panel, "Example", lambda: panel.set("upload", None))
    return panel.part("source", row(upload, paste, button(panel, "Read", read_pasted), example))


def _option_controls(panel: Panel[SnapshotSettings]) -> ipw.HBox:
    """A control for each argument that the reader's messages ask for, under the same name."""

    def choices() -> dict[str, dict[Any, str]]:
        names, sheets = panel.settings.found.names, panel.settings.found.sheets
        columns = {j: f"{j}: {name[:24]}" if name else str(j) for j, name in enumerate(names)}
        is_bare = not any(names) and len(names) > 1
        rows = {f"row {i}": f"row {i}" for i in range(len(panel.settings.found.rows) * is_bare)}
        menus: dict[str, dict[Any, str]] = {
            "size": {"all": "all: every number", **columns, **rows},
            "count": {
                _FALSE: "False: a cluster a row",
                **columns,
                **rows,
                "particles": "particles",
            },
            "time": {
                _FALSE: "False: pool the rows",
                "blocks": "blocks",
                **columns,
                "rows": "rows",
                "columns": "columns",
            },
            "label": {**columns, "all": "all: each a label"},
            "decimal": {".": "point", ",": "comma"},
        }
        if sheets:
            return menus | {"sheet": dict(enumerate(sheets))}
        return menus | {"separator": _SEPARATORS}

    def choose(key: str) -> None:
        name, _, place = key.partition(":")
        value = [None, *choices()[name]][int(place)]
        panel.set(name, False if value is _FALSE else value)

    def read_unit(text: str) -> None:
        try:
            unit = float(text.replace(",", ".")) if text.strip() else None
        except ValueError:
            raise InputError(
                f"unit = {shown(text)} won't do: give one monomer's area, length or mass as a "
                "number, or leave it empty."
            ) from None
        panel.set("unit", unit)

    menus = View(panel.on(choose))
    unit = text_box(
        panel,
        "unit=",
        read_unit,
        lambda: "" if panel.settings.unit is None else str(panel.settings.unit),
        placeholder="one monomer",
    )
    unit.layout.flex, unit.layout.max_width = "1 1 170px", "240px"
    menus.layout.flex = "1 1 480px"

    def sync() -> None:
        selects = (_menu(name, panel.get(name), each) for name, each in choices().items())
        menus.html = tag("div", selects, class_="aw-group")

    panel.follow(sync)
    return panel.only_if(lambda now: not isinstance(now.source.content, Reading), row(menus, unit))


# Stands for False among a menu's values, where False and column 0 would be one key.
_FALSE = object()


def _menu(name: str, value: Any, choices: Mapping[Any, str]) -> str:
    value = _FALSE if value is False else value
    options = [
        tag("option", escaped(words), data_key=f"{name}:{i}", selected="" if v == value else None)
        for i, (v, words) in enumerate({None: "auto", **choices}.items())
    ]
    if value is not None and value not in choices:  # Given from Python, such as a column's name.
        options.append(tag("option", escaped(shown(value)), selected="", disabled=""))
    select = tag("select", options, data_key=name, aria_label=name, style="max-width:104px")
    return tag("label", f"{name}=&nbsp;", select, style="margin-right:6px;white-space:nowrap")


def _reading_view(panel: Panel[SnapshotSettings]) -> View:
    """The table's first rows, and a sentence on how it was read."""
    view = View()

    def sync() -> None:
        found, data = panel.settings.found, panel.settings.source
        words = [tag("strong", escaped(data.name)), ". "]
        if found.reading is not None:
            words.append(escaped(f"{found.reading.description} {in_brief(found.reading.states)}."))
        else:
            words.append("Not read: see the message below." if found.error else "Reading…")
        if found.reading is not None and not isinstance(data.content, Reading):
            words.append(tag("div", escaped(_python_line(panel)), class_="aw-note"))
        parts = [tag("div", words, style="flex:1 1 280px;overflow-wrap:anywhere")]
        if found.rows:
            names = found.names[:_COLUMNS_SHOWN]
            header = [
                "row" if 0 in found.rows else "line",
                *(escaped(f"{j}: {n[:18]}" if n else j) for j, n in enumerate(names)),
            ]
            rows = (
                [str(line), *(escaped(cell[:14]) for cell in cells[:_COLUMNS_SHOWN])]
                for line, cells in found.rows.items()
            )
            parts.append(tag("div", table(header, rows), class_="aw-pans", style="font-size:11px"))
        view.html = tag("div", parts, style="display:flex;flex-wrap:wrap;gap:0 16px;margin:4px")

    panel.follow(sync)
    return view


def _python_line(panel: Panel[SnapshotSettings]) -> str:
    name = panel.settings.source.name
    given = ((option, panel.get(option)) for option in OPTIONS)
    arguments = "".join(f", {option}={value!r}" for option, value in given if value is not None)
    source = {PASTED: "io.StringIO(text)", FROM_PYTHON: "data"}.get(name, repr(name))
    return f"aw.read_snapshots({source}{arguments})"
