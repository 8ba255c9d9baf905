"""A list of numbers in a sentence: its entries, and the order that their names give."""

import re
from collections.abc import Sequence
from dataclasses import replace

from .._entries import closing, entries, outside_brackets, tidied, ways_to_cut
from .._exercise import Untrue, Unusable
from .._feedback import quoted
from ._question import Question
from ._statement import NoValue, Statement, statement

_HEADING = r"=|:|\b(?:are|is)\b"
_WITH_REASONS = re.compile(
    r"(?is)(.*\b(?:so|hence|therefore|thus|giving)\s)?(.*?)(,?\s(?:because|since)\s[^;]*)?"
)
_LOOSER_CUTS = (
    r"\s(?:at|in|after|when|where|with|while|whereas|but|vs\.?|versus|against|out of)\s|\.\s"
)


def parts(text: str, names: Sequence[frozenset[str]], question: Question) -> list[str]:
    """A sentence for each entry. `names` has the labels of each entry that is expected.

    >>> parts("N, k = 20, 9", [frozenset()] * 2, Question())
    ['N = 20', 'k = 9']
    """
    text, count = _without_indices(tidied(text), len(names)), len(names)
    text = re.sub(r"(?:^|(?<=[,;{\s]))(?<!= )(?=\d+:)", "n_", text)  # "0: 3/5, 1: 1/5"
    question = replace(question, called=frozenset().union(*names))
    # Two solutions of one equation have one name, and either "and" or "or" goes between them.
    cuts = _LOOSER_CUTS + (r"|\sor\s" if frozenset.intersection(*names) else "")
    found = _cut(text, count, cuts, question)
    if len(found) != count and (whole := _WITH_REASONS.fullmatch(text)):
        before, middle, after = whole.groups("")
        if len(pieces := _cut(middle, count, cuts, question)) == count:
            return [before + piece + after for piece in pieces]
    if len(found) != count and re.search(r"\b(?!and\b)(?<!\\)[A-Za-z]{3,}\b(?!\()", text):
        for piece in found:
            statement(piece, question)  # Its own reason is the more useful.
        raise Unusable(f"It is unclear which {count} numbers are meant. Give them as a list.")
    return found


def _cut(text: str, count: int, cuts: str, question: Question) -> list[str]:
    if columns := _columns(_with_heading_bracketed(text, count, question), count):
        return columns
    ways = []
    for way in ways_to_cut(text, cuts):
        ways.append(_with_remarks_joined(way, question))
        if len(ways[-1]) == count:
            return ways[-1]
    return max(ways[:3], key=len)


def _without_indices(text: str, count: int) -> str:
    """ "For s = 1, 2, 3" and "(s = 1 to 3)" only say that the entries are in their usual order."""
    listed = rf"\d+(?:(?:,|,?\s*and)\s*\d+){{{count - 1}}}"
    span = r"\d+,? ?(?:to|\.\.+|…|\\l?dots),? ?\d+"
    indices = rf"\w+\s*=\s*(?:{listed}|{span})(?![\d/])"
    found = re.search(rf"(?i)\((?:for )?{indices}\)|\b(?:for|at)\s+{indices}[,:]?", text)
    numbers = [*map(int, re.findall(r"\d+", found[0].partition("=")[2]))] if found else []
    return text.replace(found[0], "").strip(" ,") if found and numbers == sorted(numbers) else text


def _has_value(text: str, question: Question) -> bool:
    try:
        statement(text, question)
    except Unusable as reason:
        return not isinstance(reason, NoValue)
    return True


def _with_heading_bracketed(text: str, count: int, question: Question) -> str:
    """ "N, k and t are 20, 9, 11" as "[N, k, t] = [20, 9, 11]"."""
    for sign in outside_brackets(_HEADING, text)[:1]:
        heads = entries(text[: sign.start()], count)
        body = entries(re.sub(r",?\s*respectively$", "", text[sign.end() :]), count)
        is_heading = len(heads) == len(body) == count > 1
        if is_heading and not any(_has_value(head, question) for head in heads):
            return f"[{'; '.join(heads)}] = [{'; '.join(body)}]"
    return text


def _columns(text: str, count: int) -> list[str]:
    """Of "[W, Z] = [90, 150]", the sentences "W = 90" and "Z = 150". None without such brackets."""
    lists: list[tuple[int, int, list[str]]] = []
    for opening in outside_brackets(r"(?<![\w)\]}^_/*+-])[(\[{]", text):
        start, end = opening.start(), closing(text, opening.start(), len(text))
        is_state = re.search(r"\b(?:of|for|state)\s+$", text[:start]) or text[end : end + 1] == ":"
        items = entries(text[start:end], count)
        if len(items) > 1 and not is_state and (not lists or len(items) == len(lists[0][2])):
            lists.append((start, end, items))
    columns = []
    for place in range(len(lists[0][2]) if lists else 0):
        column = text
        for start, end, items in reversed(lists):
            column = column[:start] + items[place] + column[end:]
        columns.append(column)
    return columns


def _with_remarks_joined(pieces: list[str], question: Question) -> list[str]:
    """A piece with no value, such as "by Flory", goes with the next one, or else with the last."""
    joined, waiting = [], []
    for piece in pieces:
        waiting.append(piece)
        if _has_value(piece, question):
            joined.append(", ".join(waiting))
            waiting = []
    return [*joined[:-1], ", ".join(joined[-1:] + waiting)] if pieces else []


def ordered(said: Sequence[Statement | None], names: Sequence[frozenset[str]]) -> list[int]:
    """For each place, the entry that goes there: by its name if it has one, or else in turn."""
    places: dict[int, int] = {}
    is_indexed = all(any(name.isdigit() for name in labels) for labels in names)
    for entry, one in enumerate(said):
        labels = {*one.labels, *([str(one.index)] if is_indexed else [])} if one else set()
        scores = [len(labels & wanted) for wanted in names]
        if one and is_indexed and one.index is not None and not any(scores):
            raise Untrue(f"The question doesn't ask about {quoted(str(one.index))}.")
        is_named = max(scores) > 0 and scores.count(max(scores)) == 1
        if is_named and places.setdefault(scores.index(max(scores)), entry) != entry:
            raise Untrue("Two of those entries have the same name.")
    unnamed = (entry for entry in range(len(said)) if entry not in places.values())
    return [places[place] if place in places else next(unnamed) for place in range(len(names))]
