"""A sentence's grammar: its clauses, and their chains of mathematics, such as P = 1/3 ≈ 0.33."""

import re
from dataclasses import dataclass, field
from itertools import takewhile

from ....formulas.reading._numerals import IN_WORDS
from . import _lexicon as words
from ._phrases import Phrase

_OPENING = words.JOINING | words.ALTERNATIVES | words.CONCLUDING | words.REASONING


@dataclass
class Clause:
    opener: str  # A word such as "or", a stop such as ":", or "".
    phrases: list[Phrase] = field(default_factory=list)


@dataclass
class Chain:
    """Pieces of mathematics with relations between them, and the words on either side."""

    members: list[Phrase]
    signs: list[str]  # The one before each member. That of the first may be "".
    before: list[str]
    after: list[str]


def clauses_of(phrases: list[Phrase]) -> list[Clause]:
    clauses = [Clause("")]
    for phrase in phrases:
        last = clauses[-1]
        is_word = phrase.kind == "word"
        if phrase.kind == "stop" or (is_word and phrase.text in _OPENING):
            if last.phrases:
                clauses.append(Clause(phrase.text))
            elif is_word and last.opener not in words.ALTERNATIVES:
                last.opener = phrase.text
        elif is_word and phrase.text in words.NEGATING and _ends_with_a_value(last.phrases):
            clauses.append(Clause("", [phrase]))  # "280 not 560"
        else:
            last.phrases.append(phrase)
    return [clause for clause in clauses if clause.phrases]


def _ends_with_a_value(phrases: list[Phrase]) -> bool:
    for phrase in reversed(phrases[-2:]):
        if phrase.kind == "maths" or phrase.text in words.FUNCTION_WORDS:
            return phrase.kind == "maths"
    return False


def chains_of(clause: Clause) -> list[Chain]:
    """ "x is about 3" and "x is less than 3" are chains, as x ≈ 3 and x < 3 are."""
    chains: list[Chain] = []
    gap: list[str] = []
    for at, phrase in enumerate(clause.phrases):
        if phrase.kind != "maths":
            gap.append(phrase.text)
            continue
        link = [*takewhile(_links, reversed(gap))]
        sign = _sign(link)
        if chains and sign and len(link) == len(gap) and not _ends_a_subject(chains[-1], link):
            chains[-1].members.append(phrase)
            chains[-1].signs.append(sign)
        else:
            chains.append(Chain([phrase], [sign], gap[: len(gap) - len(link)], []))
        rest = takewhile(lambda later: later.kind != "maths", clause.phrases[at + 1 :])
        chains[-1].after, gap = [later.text for later in rest], []
    return chains


def _ends_a_subject(chain: Chain, link: list[str]) -> bool:
    """The "is" of "the mean for N = 5 is 3" doesn't say that 5 is 3."""
    if link[-1] not in words.COPULAS and chain.before[-1:] != ["size"]:
        return False
    is_number = re.fullmatch(rf"\d+|{IN_WORDS}", chain.members[0].text)
    governors = words.PREPOSITIONS if is_number else words.PREPOSITIONS - words.CONDITIONAL
    return len(chain.members) > 1 or any(word.split()[-1] in governors for word in chain.before)


def _links(word: str) -> bool:
    is_sign = not word[0].isalpha()
    fillers = ("exactly", "just", "simply", "precisely", "only")
    return is_sign or any(
        word in kind for kind in (words.COPULAS, words.APPROXIMATING, words.BOUNDS, fillers)
    )


def _sign(link: list[str]) -> str:
    """The one relation that some signs and words amount to."""
    signs = {words.BOUNDS.get(word, word) for word in link}
    if unequal := signs & {"<", "<=", ">", ">=", "!="}:
        return unequal.pop() if len(unequal) == 1 else "!="
    if signs & {*words.APPROXIMATING, *"≈→∝~"}:
        return "≈"
    return "=" if signs & {*words.COPULAS, "=", "=="} else ""
