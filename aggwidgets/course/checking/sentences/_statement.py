"""The one value that a sentence gives as its answer.

Nothing is dropped unseen. Every word must be known, every condition must hold, and all the values
that are put forward must be one and the same. Which of them is right plays no part.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ....formulas._tree import Node, substituted
from ....formulas.reading._spelling import APART
from ....formulas.reading._tokens import ReadingError
from .._exercise import Unusable
from .._feedback import quoted
from . import _lexicon as words
from ._agreement import the_value
from ._claims import Claim, claim_of, defined_in, where_true
from ._clauses import Clause, chains_of, clauses_of
from ._phrases import Sentence
from ._question import Point, Question, indexed, label
from ._wording import check_comment, check_words


class NoValue(Unusable):
    """Text that is understood, but puts no value forward."""


@dataclass(frozen=True)
class Statement:
    trees: list[Node]  # The value's readings, the usual one first.
    labels: set[str]  # The words and names that go with it.
    index: int | None  # The last whole number among those, as in "n_3".


@dataclass
class _Said:
    """The claims of a sentence, by their part in it."""

    asserted: list[Claim]
    background: list[Claim]  # Such as the 6 of "a cluster of 6". They count if nothing else does.
    denied: list[Claim]
    cases: list[Claim]  # Of a formula, at some points only.


def statement(text: str, question: Question) -> Statement:
    """Raises Unusable, which says what couldn't be read, or Untrue."""
    sentence = Sentence(text, question)
    clauses, said = clauses_of(sentence.phrases), _Said([], [], [], [])
    definitions = defined_in(clauses, sentence) if question.variables else {}
    question = sentence.question
    for clause, is_free in _with_freedom(clauses):
        if is_free or (said.asserted and _is_hearsay(clause, question)):
            _check_reason(clause, sentence)
        else:
            _take_in(clause, sentence, said)
    foremost = min(map(_depth, said.background), default=None)
    claims = said.asserted or [claim for claim in said.background if _depth(claim) == foremost]
    if not claims:
        raise _no_value(sentence, said)
    for claim in claims:
        _check_kind(claim, sentence)
    value = the_value(claims, said.cases, said.denied, question)
    rest = sentence.text
    for phrase in (value.phrase for claim in claims for value in claim.values):
        rest = rest[: phrase.start] + " " * (phrase.end - phrase.start) + rest[phrase.end :]
    labels = {label(x.text) for x in sentence.phrases if x.kind == "word"}
    labels |= {label(word) for word in re.findall("[A-Za-z]{3,}", rest)}  # As in P_true.
    labels |= {name for claim in claims for name in claim.labels}
    names = " ".join(name for claim in claims for name in claim.names)
    numbers = re.findall(r"(?<![\d.^])\d+(?![\d.])", names) or re.findall(
        r"[=_] ?(\d+)\b(?!\.\d)", rest
    )
    return Statement(
        [substituted(tree, definitions) for tree in value.trees],
        labels,
        int(numbers[-1]) if numbers else None,
    )


def _with_freedom(clauses: list[Clause]) -> list[tuple[Clause, bool]]:
    """Each clause, and whether it is only a reason, which may be in any words."""
    concluded = [
        at
        for at, clause in enumerate(clauses)
        if clause.opener in words.CONCLUDING and _concludes(clause)
    ]
    free, has_because = [], False
    for at, clause in enumerate(clauses):
        goes_on = clause.opener == "and" or (
            clause.opener == "or" and {x.text for x in clause.phrases} <= {"0", "1", "2"}
        )
        has_because = clause.opener in words.REASONING or (has_because and goes_on)
        is_bare = at == 0 and [phrase.kind for phrase in clause.phrases] == ["maths"]
        free.append(has_because or (at < max(concluded, default=0) and not is_bare))
    return [*zip(clauses, free, strict=True)]


def _concludes(clause: Clause) -> bool:
    """Whether it has a new value. "So about 0.33" and "so K(1, 1) = 4" only add to the last."""
    texts = [phrase.text for phrase in clause.phrases]
    if texts[0] in (*words.APPROXIMATING, "≈") or any(re.match(r"K\(\d", x) for x in texts):
        return False
    for chain in chains_of(clause):
        is_value = re.match(r"-?\d|.*[-+/^!]", chain.members[0].text)
        only_describes = (
            chain.after and words.PREPOSITIONS & {*chain.before} and len(chain.before) > 2
        )
        if len(chain.members) > 1 or chain.signs[0] or (is_value and not only_describes):
            return True
    return False


def _is_hearsay(clause: Clause, question: Question) -> bool:
    """Whether it is about the mistaken friend of the question: "the friend stopped too soon"."""
    stems = [words.stem(phrase.text) for phrase in clause.phrases]
    is_endorsed = clause.opener in words.ALTERNATIVES or {*stems} & {"right", "correct"}
    return "friend" in {*stems[:3]} - question.called and not is_endorsed


def _check_reason(clause: Clause, sentence: Sentence) -> None:
    """Its sums must be true, where they can be worked out, and its data must be the question's."""
    for chain in chains_of(clause):
        if not sentence.question.variables and where_true(chain, sentence) == []:
            raise sentence.refusal("That doesn't fit the question.", chain.members[0])
        try:
            claim = claim_of(chain, sentence)
        except Unusable:
            continue
        if claim.values and not sentence.question.variables:
            the_value([claim], [], [], sentence.question)


def _take_in(clause: Clause, sentence: Sentence, said: _Said) -> None:
    question = sentence.question
    claims, points, condition = [], question.points, None
    for chain in chains_of(clause):
        if (holds := where_true(chain, sentence)) is not None:
            points, condition = [point for point in points if point in holds], chain.members[0]
        elif (claim := claim_of(chain, sentence)).values:
            claims.append(claim)
    is_denial = check_words(clause, claims, sentence)
    if said.asserted and not claims:
        check_comment(clause, sentence)
    is_hedge = clause.opener in words.ALTERNATIVES and bool(claims)
    if is_denial or (is_hedge and said.denied and not said.asserted):
        said.denied += claims
        return
    if condition and not _is_general(points, question):
        if not (claims and said.asserted) or is_hedge:
            raise sentence.refusal("That condition doesn't fit the question.", condition)
        for claim in claims:
            claim.points = points
    if not said.asserted and said.background and claims:
        last = said.background[-1]
        # Nor is the 97 background in "at step 97 or 84", or in "at step 97 and 84".
        runs_on = clause.opener in (",", "and") and clause.phrases[0] == claims[0].values[0].phrase
        if is_hedge or (runs_on and not (last.chain.after or last.names)):
            said.asserted.append(last)
    for claim in claims:
        if claim.bound == "!=" and claim.names:
            said.denied.append(claim)
        elif claim.points is not question.points:
            said.cases.append(claim)
        elif not is_hedge and _is_background(claim, claims, question):
            said.background.append(claim)
        else:
            said.asserted.append(claim)


def _is_general(points: Sequence[Point], question: Question) -> bool:
    """Whether a condition leaves out, at most, an end of some variable's range."""
    ranges = {name: [point[name] for point in question.points] for name in question.variables}
    left_out = [point for point in question.points if point not in points]
    return 2 * len(points) >= len(question.points) and all(
        any(point[name] in (min(values), max(values)) for name, values in ranges.items())
        for point in left_out
    )


def _is_background(claim: Claim, neighbours: list[Claim], question: Question) -> bool:
    chain, labels = claim.chain, claim.labels
    if claim.is_slight and claim.values[0].phrase.text in ("1", "one", "One") and claim.unit:
        return True  # "1 unit is 15 seconds"
    if labels & question.called:
        return False
    if claim.names:
        is_labelled = any(x.isdigit() or x in words.UNITS for x in question.called)
        is_governed = (words.CONDITIONAL | {"at"}) & {*chain.before}
        return bool(question.has_notation or is_labelled or is_governed) and not chain.signs[0]
    if "for" in chain.before and not chain.signs[0]:
        return True
    if claim.is_slight and {"when", "where"} & {*chain.before[:1]}:
        return True
    if not claim.is_slight or (chain.signs[0] and not (claim.is_in_words or question.variables)):
        return False
    has_noun = bool(chain.after) and chain.after[0] not in words.COPULAS
    has_rival = any(not other.is_slight for other in neighbours)
    is_foreign = bool(labels and question.called)
    if has_noun and (claim.is_in_words or has_rival or is_foreign or question.variables):
        return True
    if chain.before in (["to"], ["from"], ["by"]) and claim is not neighbours[0]:
        return False  # "84 to 90"
    return bool(words.PREPOSITIONS & {*chain.before[-2:]}) and not chain.signs[0]


def _depth(claim: Claim) -> tuple[bool, ...]:
    """How far in the background it is."""
    is_conditional = bool(words.CONDITIONAL & {*claim.chain.before})
    return claim.is_slight and not claim.names, claim.is_in_words, is_conditional


def _no_value(sentence: Sentence, said: _Said) -> Unusable:
    if said.denied:
        return NoValue("That says what the answer isn't. Say what it is.")
    if said.cases:
        return Unusable("That is only one case. Give the formula for all of them.")
    for phrase in sentence.phrases:
        try:
            if phrase.kind == "maths":
                sentence.trees(phrase, sentence.question.symbols)
        except ReadingError as error:
            return NoValue(str(sentence.unreadable(error, phrase)))
    wanted = "formula" if sentence.question.variables else "number"
    return NoValue(f"No {wanted} is given as the answer in {quoted(sentence.typed)}.")


def _check_kind(claim: Claim, sentence: Sentence) -> None:
    """Refuse a bound, a unit or a quantity that isn't the one asked for."""
    question, phrase, bound = sentence.question, claim.values[0].phrase, claim.bound
    if claim.names and claim.chain.before[-1:] == ["after"] and "step" not in question.called:
        bound = ">"
    if bound and bound not in (question.bound, question.bound + "="):
        raise sentence.refusal("That gives a bound, and not the one that is asked for.", phrase)
    names = [name for name in claim.names[:1] if _is_another_quantity(name, question)]
    if claim.unit and question.called & words.UNITS and label(claim.unit) not in question.called:
        names.append(claim.unit)
    after = claim.chain.after
    is_rate = after[:1] == ["per"] and {*map(label, after[1:2])} & question.called
    if question.called & words.UNITS and (is_rate or after[:1] == ["times"]):
        names.append(" ".join(after[:2]))
    if names:
        asked = quoted(names[0].replace(APART, ""))
        raise sentence.refusal(f"The question doesn't ask for {asked}.", phrase)


def _is_another_quantity(name: str, question: Question) -> bool:
    """Any plain letter will do, but the course's own. Other notation must be the question's."""
    plain, full, called = label(name), indexed(name), question.called
    if plain in called:
        subscripts = {x for x in called if re.fullmatch(rf"{re.escape(plain)}\d+", x)}
        return bool(subscripts) and full not in {plain, *subscripts}
    reserved = {"k", "theta", *(["N", "t"] if called & {"N", "t", "k", "theta"} else [])}
    is_notation = question.has_notation and (full != plain or "/" in plain)
    return plain in reserved or is_notation or f"{plain}^2" in called
