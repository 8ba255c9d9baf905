"""What each chain of mathematics says: that the answer is some value, a condition, or nothing."""

import operator
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise, takewhile

from ....formulas._tree import FUNCTIONS, SYNONYMS, Node, free_symbols
from ....formulas.reading._numerals import IN_WORDS
from ....formulas.reading._spelling import APART, respelt
from ....formulas.reading._tokens import ReadingError, UnknownSymbolError
from .._values import number, value_of
from . import _lexicon as words
from ._clauses import Chain, Clause, chains_of
from ._phrases import Phrase, Sentence
from ._question import Point, Question, label

_TESTS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_TESTS |= {"!=": operator.ne, "=": operator.eq, "≈": operator.eq}
_LONE_NAME = r"[A-Za-z]|(?:alpha|beta|gamma|theta|tau|omega|lambda)"


@dataclass
class Value:
    phrase: Phrase
    trees: list[Node]  # Its readings.
    is_rough: bool  # It comes after "≈" or "about".


@dataclass
class Claim:
    """That something, which may have names, has these values."""

    chain: Chain
    values: list[Value] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    bound: str = ""  # An inequality, in place of "=".
    points: Sequence[Point] = ()  # Those for which it is made.

    @property
    def unit(self) -> str:
        """The noun of "15 seconds", "44 unseen singles" or "74% of the clusters", if any."""
        after = self.chain.after[2:3] if self.chain.after[:2] == ["of", "the"] else self.chain.after
        nouns = takewhile(lambda word: word not in words.FUNCTION_WORDS, after[:2])
        return next((x for x in nouns if words.stem(x) in words.UNITS or len(x) == 1), "")

    @property
    def labels(self) -> set[str]:
        before = self.chain.before[-1:] if not self.chain.signs[0] else []
        units = [word for word in before if words.stem(word) in words.UNITS]  # "step 441"
        return {label(name) for name in (*self.names, self.unit, *units) if name}

    @property
    def is_in_words(self) -> bool:
        return bool(re.fullmatch(IN_WORDS, self.values[0].phrase.text))

    @property
    def is_slight(self) -> bool:
        """A whole number or a lone symbol, such as may only help to describe something."""
        text = self.values[0].phrase.text.strip(APART)
        is_small = re.fullmatch(r"[\d, ]+|\d?[A-Za-z]+", text) or self.is_in_words
        return len(self.values) == 1 and bool(is_small)


def where_true(chain: Chain, sentence: Sentence) -> list[Point] | None:
    """The points at which a condition, such as N ≥ 3, holds. None if the chain isn't one."""
    question, signs = sentence.question, chain.signs[1:]
    first = re.sub(r"[\0 ]", "", chain.members[0].text)
    is_governed = bool(words.CONDITIONAL & {*chain.before})
    is_inequality = bool({*signs} - {"=", "≈"})
    # The t of "t = …" may name the answer, though the formula could have had a t in it.
    is_parameter = first in (question.variables or question.points[0])
    if not signs or not (is_parameter or first in question.symbols or is_inequality):
        return None
    try:
        trees = [sentence.trees(x, [*question.points[0]])[0] for x in chain.members]
    except ReadingError:
        # A definition, such as q = exp(−T), or a range for a symbol that is out of sight.
        is_limit = "∞" in chain.members[-1].text
        is_remark = is_parameter or (question.variables and (is_inequality or is_governed))
        return [*question.points] if is_remark and not (is_parameter and is_limit) else None
    if is_inequality and not any(map(free_symbols, trees)):
        return None
    if not question.variables and not is_parameter:
        return None
    points = [point for point in question.points if _holds(trees, signs, point, question)]
    is_condition = is_parameter or is_inequality or is_governed
    return points if is_condition or len(points) == len(question.points) else None


def defined_in(clauses: list[Clause], sentence: Sentence) -> dict[str, Node]:
    """The student's own symbols, as in "x/(1 − x), where x = θ²". The question gains them."""
    chains = [chain for clause in clauses for chain in chains_of(clause)]
    definitions: dict[str, Node] = {}
    symbols = sentence.question.symbols
    for chain in chains:
        question, name = sentence.question, chain.members[0].text.strip(APART)
        is_new = re.fullmatch(_LONE_NAME, name) and name not in question.symbols
        is_used = any(name in other.members[-1].text for other in chains if other is not chain)
        if is_new and is_used and chain.signs[1:] == ["="] and (definitions or chain.before):
            with suppress(ReadingError):
                tree = sentence.trees(chain.members[1], symbols)[0]
                values = [value_at(tree, point, question) for point in question.points]
                pairs = zip(question.points, values, strict=True)
                points = [{**point, name: x} for point, x in pairs if x is not None]
                if len(points) == len(values):
                    definitions[name] = tree
                    sentence.question = replace(question, points=points)
    return definitions


def _holds(trees: list[Node], signs: list[str], point: Point, question: Question) -> bool:
    values = [value_at(tree, point, question) for tree in trees]
    pairs = zip(pairwise(values), signs, strict=True)
    return all(x is not None and y is not None and _TESTS[sign](x, y) for (x, y), sign in pairs)


def value_at(tree: Node, point: Point, question: Question) -> Fraction | None:
    with suppress(OverflowError):
        if (value := value_of(tree, point, question.evaluator)) is not None:
            return number(value)[0]
    return None


def claim_of(chain: Chain, sentence: Sentence) -> Claim:
    """Each member is a name or a value. Between a name and a value there may be working, too."""
    question = sentence.question
    claim = Claim(chain, points=question.points)
    working: list[tuple[ReadingError, Phrase]] = []
    for place, (member, sign) in enumerate(zip(chain.members, chain.signs, strict=True)):
        if sign not in ("", "=", "≈"):
            if claim.values and _may_name(member.text, question, is_late=True):
                sign = sign.translate(str.maketrans("<>", "><"))  # "4/3 > d" is "d < 4/3".
            elif claim.values or claim.bound:
                raise sentence.refusal("That compares two things. Give the answer alone.", member)
            claim.bound = sign
        is_left_side = place == 0 and len(chain.members) > 1
        if is_left_side and _only_names(member.text, question):
            claim.names.append(member.text)
            continue
        try:
            claim.values.append(Value(member, _trees(member, sentence), sign == "≈"))
            working.clear()
        except ReadingError as error:
            if _may_name(member.text, question, is_late=bool(claim.values)):
                claim.names.append(member.text)
                working += [(error, member)] if sign and not claim.values else []
            elif isinstance(error, UnknownSymbolError) and (claim.names or chain.before):
                working.append((error, member))
            else:
                raise sentence.unreadable(error, member) from None
    # As in "for the kernel s + g", where there is no s or g to be had.
    describes = words.PREPOSITIONS & {*chain.before} and not (chain.signs[0] or claim.values)
    if working and not describes and "∞" not in working[0][1].text:
        raise sentence.unreadable(*working[0])
    _narrow_to_arguments(claim, question)
    return claim


def _trees(member: Phrase, sentence: Sentence) -> list[Node]:
    question = sentence.question
    try:
        trees = sentence.trees(member, question.symbols)
    except ReadingError:
        # Where a power is asked for, "(1 − t)^−3" gives it.
        power = re.fullmatch(r"(?:\([^()]*\)|[^-+*/^\d]+)\^([^^]+)", respelt(member.text).text)
        if not (power and "power" in question.called):
            raise
        return sentence.trees(Phrase("maths", power[1], member.start, member.end), [])
    if count := re.fullmatch(r"(\d+) out of \d+", member.text):  # A share, or a count.
        trees += sentence.trees(Phrase("maths", count[1], member.start, member.end), [])
    return trees


def _only_names(text: str, question: Question) -> bool:
    """Whether a left side is a name, though it might be read as a value: P(2, 2), or T."""
    name = label(text)
    if re.search(r"\bnot\b", text):
        return False
    is_lone = re.fullmatch(_LONE_NAME, name) and name not in (*question.variables, "C", "e")
    is_applied = re.fullmatch(r"[^()]*(?:\([^-+*/^]*\))?\0*", text)
    return name in question.called or bool(
        is_lone and is_applied and text not in question.variables
    )


def _may_name(text: str, question: Question, is_late: bool) -> bool:
    """Whether what has no value is a name, such as ⟨n_1⟩/N or [4, 1]. 1 − P and 2x aren't names."""
    name = label(text)
    if name in question.called or name == "∞" or re.fullmatch(r"[\[({]\d+(?:, ?\d+)+[\])}]", text):
        return True
    inner = set(re.findall(r"(?<![a-z_{\0])[a-z]+", text.lower()))  # Not the subscripts.
    if inner & {*FUNCTIONS, *SYNONYMS, "not"} - {"max", "min", "gamma"}:
        return False
    if any(words.stem(word) in words.CHANGING for word in inner):
        return False
    return bool(re.fullmatch(_LONE_NAME if is_late else r"#?[A-Za-z]+(?:/[A-Za-z]+)?", name))


def _narrow_to_arguments(claim: Claim, question: Question) -> None:
    """K(1, 1) = 4 is about one point."""
    arguments = re.search(r"(?<!\^)\((\d+(?:, ?\d+)*)\)$", "".join(claim.names[:1]))
    if arguments and len(at := arguments[1].split(",")) == len(question.variables):
        wanted = dict(zip(question.variables, map(int, at), strict=True))
        claim.points = [point for point in claim.points if wanted.items() <= point.items()]
