"""The states of one step with their weights, over one state's labelled partitions (Fig. 3)."""

from collections.abc import Collection, Sequence
from itertools import cycle, islice

from ...counting._enumeration import Enumeration
from ...counting._partitions import Partition, count_shuffles, partitions, shuffles
from ...counting._state import State
from ...counting._ways import Ways
from ...plots import _svg
from ...plots._beads import COLOURS, heading, length, numbered_beads, state_beads
from ...plots._theme import BLUE, GRID, LIT, MUTED, PANEL, RULE, WIDTH
from ...plots.text._numbers import counted, is_shown_exactly, number, page_of

STATES_ON_A_PAGE = 6

_STATE_ROW, _CARD_ROW, _HEADING = 36, 29, 30
_BEADS_END = 262
_TITLE_OF = {"partitions": "partitions", "W_p": "W_p", "W_t": "W_t", "W": "W", "P": "P(Ω)"}
_COLUMN, _BAR = 92, 80


def state_list(
    rows: Sequence[Ways], Z: object, chosen: int, partition: int, parts: Collection[str]
) -> str:
    """The page of `rows` that holds row `chosen`, and the page of its partitions with `partition`.

    Clicks report "state:i" and "partition:i". A page's arrows add ":next" or ":previous".
    """
    state = rows[chosen].state
    listed = partitions(state)
    label = f"The states of {counted(state.N, 'monomer')} in {counted(state.k, 'cluster')}"
    sections = [_states(rows, Z, chosen, parts)]
    if "partitions" in parts:
        sections.append(_partitions(state, listed, partition, 4 if len(rows) <= 4 else 3))
        label += f", and the partitions of sizes {_sizes(state)}"
    if "swaps" in parts:
        sections.append(_shuffles(state, listed, partition))
    placed, y = [], 0.0
    for section, height in sections:
        placed.append(_svg.group(section, y=y))
        y += height
    return _svg.svg(placed, height=y, label=label)


def _sizes(state: State) -> str:
    return ", ".join(map(str, state.sizes))


def _about(n: int) -> str:
    return number(n) if is_shown_exactly(n) else f"about {number(n)}"


def _states(
    rows: Sequence[Ways], Z: object, chosen: int, shown: Collection[str]
) -> tuple[str, float]:
    N, k = rows[0].state.N, rows[0].state.k
    bead = min(18, (_BEADS_END - 8) / length(N, k))
    page = page_of(chosen, STATES_ON_A_PAGE, len(rows))
    likeliest = max(rows, key=lambda row: row.W).P  # Comparing long Fractions is slow.
    # Z needs the column that it sums. There is room for four, and the partitions are below too.
    names = [name for name in _TITLE_OF if name in shown or (name == "W" and "Z" in shown)][-4:]
    edge = {name: _BEADS_END + _COLUMN * (i + 1) for i, name in enumerate(names)}
    parts = [heading(11, counted(len(rows), "state"))]
    parts += [_svg.symbols(x, 11, _TITLE_OF[n], anchor="end", fill=MUTED) for n, x in edge.items()]
    for place, i in enumerate(page):
        row = rows[i]
        values = {name: getattr(row, name) for name in names}
        shapes = [
            _svg.rect(0, 0, WIDTH, _STATE_ROW, LIT if i == chosen else "none", rx=4),
            _svg.rect(0, 0, 3, _STATE_ROW, BLUE if i == chosen else "none"),
            _svg.line(0, 0, WIDTH, 0, GRID),
            _svg.group(state_beads(row.state.sizes, bead), x=8, y=12),
            # P(Ω) sits higher, over its bar.
            *(_cell(edge[n], 13 if n == "P" else _STATE_ROW / 2, v) for n, v in values.items()),
        ]
        if "P" in edge:
            bar = _BAR * float(row.P / likeliest)
            shapes.append(_svg.rect(edge["P"] - bar, 24, bar, 6, BLUE))
        label = f"Sizes {_sizes(row.state)}"
        label += "".join(f"; {name} = {number(value)}" for name, value in values.items())
        entry = _svg.clickable(f"state:{i}", label, shapes, pressed=i == chosen)
        parts.append(_svg.group(entry, y=24 + place * _STATE_ROW))
    y = 24 + min(len(rows), STATES_ON_A_PAGE) * _STATE_ROW
    turner = _page_turner("state", page, STATES_ON_A_PAGE, len(rows), 0, y + 15)
    parts += [_svg.line(0, y, WIDTH, y, RULE), turner]
    if "Z" in shown:
        parts.append(_svg.text(edge["W"] - _COLUMN, y + 15, "sum Z =", anchor="end", fill=MUTED))
        parts += [_cell(edge[name], y + 15, v) for name, v in (("W", Z), ("P", 1)) if name in edge]
    return "".join(parts), y + (30 if turner or "Z" in shown else 8)


def _cell(x: float, y: float, value: object) -> str:
    words = number(value, whole_digits=8).replace(" × ", "×")
    return _svg.text(x, y, words, anchor="end", font_size=12 if len(words) < 12 else 10)


def _page_turner(kind: str, page: range, per_page: int, total: int, x: float, y: float) -> str:
    """Arrows to the pages before and after, if there is more than one."""
    if total <= per_page:
        return ""
    last = (total - 1) // per_page * per_page
    # They wrap round, so that neither is ever dead.
    before = page.start - per_page if page.start else last
    after = page.stop % total
    arrows = (
        _svg.clickable(
            f"{kind}:{target}:{name}",
            f"{name.capitalize()} page of {kind}s",
            _svg.rect(left, -10, 26, 20, PANEL, rx=4, stroke=RULE),
            _svg.text(left + 13, -1, face, anchor="middle"),
        )
        for name, target, face, left in (("previous", before, "‹", 1), ("next", after, "›", 31))
    )
    words = f"page {page.start // per_page + 1:,} of {_about(last // per_page + 1)}"
    return _svg.group(arrows, _svg.text(64, 0, words, fill=MUTED, font_size=11), x=x, y=y)


def _card(state: State) -> tuple[float, float, int]:
    """A numbered bead's size, the width of the card for one partition, and the cards in a row."""
    bead = min(19, (WIDTH - 16) / length(state.N, state.k))
    width = bead * length(state.N, state.k) + 12
    return bead, width, max(1, int((WIDTH + 4) // (width + 4)))


def _partitions(
    state: State, listed: Enumeration[Partition], chosen: int, lines: int
) -> tuple[str, float]:
    bead, width, across = _card(state)
    per_page = across * lines
    page = page_of(chosen, per_page, listed.size)
    many = f"{_about(listed.size)} partition{'s' * (listed.size > 1)}"
    parts = [heading(14, f"The chosen state has {many}")]
    for place, i in enumerate(page):
        partition = listed[i]
        fill, edge = (LIT, BLUE) if i == chosen else (PANEL, RULE)
        shapes = (
            _svg.rect(1, 0, width - 1, _CARD_ROW - 4, fill, rx=6, stroke=edge),
            _svg.group(numbered_beads(partition, bead), x=6, y=_CARD_ROW / 2 - 2),
        )
        label = f"Partition {i + 1:,}: " + " | ".join(" ".join(map(str, c)) for c in partition)
        down, along = divmod(place, across)
        entry = _svg.clickable(f"partition:{i}", label, shapes, pressed=i == chosen)
        parts.append(_svg.group(entry, x=along * (width + 4), y=_HEADING + down * _CARD_ROW))
    y = _HEADING + -(-min(per_page, listed.size) // across) * _CARD_ROW
    turner = _page_turner("partition", page, per_page, listed.size, 0, y + 11)
    return "".join(parts) + turner, y + (28 if turner else 4)


def _shuffles(state: State, listed: Enumeration[Partition], chosen: int) -> tuple[str, float]:
    """The chosen partition each time Eq. (9) counts it. Only clusters that swap are coloured."""
    times, partition = count_shuffles(state), listed[chosen]
    if times == 1:
        words = "No two clusters are the same size, so there is nothing to swap"
        return heading(14, words), _HEADING
    bead, width, across = _card(state)
    n, colours = state.counts, cycle(COLOURS)
    colour = {cluster: next(colours) if n[len(cluster)] > 1 else RULE for cluster in partition}
    shown = min(times, across * 2)
    often = "twice" if times == 2 else f"{_about(times)} times"
    parts = [heading(14, f"Dealing gives the chosen partition {often}, as equal clusters swap")]
    for place, order in enumerate(islice(shuffles(partition), shown)):
        down, along = divmod(place, across)
        card = (
            _svg.rect(1, 0, width - 1, _CARD_ROW - 4, "none", rx=6, stroke=RULE),
            _svg.group(
                numbered_beads(order, bead, [colour[cluster] for cluster in order]),
                x=6,
                y=_CARD_ROW / 2 - 2,
            ),
        )
        parts.append(_svg.group(card, x=along * (width + 4), y=_HEADING + down * _CARD_ROW))
    y = _HEADING + -(-shown // across) * _CARD_ROW
    more = "And so on. " if times > shown else ""
    dealt = listed.size * times
    sign = "=" if is_shown_exactly(dealt) else "≈"
    quotient = f"{number(dealt)} ÷ {number(times)} {sign} {number(listed.size)}"
    words = f"{more}All one partition, so divide: {quotient}."
    parts.append(_svg.text(1, y + 9, words, font_size=12))
    return "".join(parts), y + 22
