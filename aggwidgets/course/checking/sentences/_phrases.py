"""Cutting a sentence into words, pieces of mathematics, relations and punctuation."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from ....formulas._tree import FUNCTIONS, GREEK, SYNONYMS, Node
from ....formulas.reading._numerals import IN_WORDS
from ....formulas.reading._reader import check_fractions, check_length, readings
from ....formulas.reading._spelling import AFTER, APART, BEFORE, BETWEEN, restored, undecorated
from ....formulas.reading._tokens import ReadingError
from .._entries import closing
from .._exercise import Unusable
from .._feedback import inert, quoted
from ._lexicon import CHANGING, FUNCTION_WORDS, stem
from ._question import NEGATED, Question

Kind = Literal["word", "maths", "relation", "stop"]

_AROUND = 40  # Characters shown on each side of the place where reading stopped.
_BLANK = f" \t\r{APART}"
_OPERATORS = tuple("+-*/^_")
_AFTER = {*AFTER, "factorial", "thousand"}
_BARE_FUNCTIONS = {*FUNCTIONS, *SYNONYMS, *GREEK.values(), "pi"} - {"min", "max", "factorial"}
_PHRASES = [x for x in (*FUNCTION_WORDS, *BETWEEN, *BEFORE, *AFTER) if not x.isalpha()]
_TOKEN = re.compile(
    r"(?P<maths>\b(?:if|for|when)\b.*\b(?:else|otherwise)\b|\\begincases.*\\endcases|⟨[^⟨⟩]*⟩|\\[A-Za-z]+"
    rf"|{IN_WORDS}(?!-[a-z]{{2}})|\d+(?:[.,:]\d+)*(?:[eE][-+]?\d+)?|\.\d+|\d*\.(?=\(\d)"
    r"|[A-Za-z]+[_\d]\w*|_\w+|(?:[a-z]{2,}\.)+[A-Za-z]\w*(?=[(\[]))"
    rf"|(?P<word>(?i:{'|'.join(map(re.escape, sorted(_PHRASES, key=len, reverse=True)))})(?!\w)"
    r"|(?:[Pp]-(?=value))?[A-Za-z]+(?:'s\b)?)"
    r"|(?P<relation>[<>=!]=|[=<>≈→∝~])|(?P<stop>[,;:.?\n\"`])|(?P<open>[(\[{])|[^\s\0]"
)
# Other ways to write the same thing, in the order in which they are rewritten.
_REWRITTEN = {
    # Signs
    r"<([\0 ]*(?:1/)?[A-Za-z](?:(?! and | or )[\w\0 *^(){}])*)>": r"⟨\1⟩",
    r"≃|≅|~=|=~|\\cong": "≈",
    r"->": "→",
    r":=|≡|∈|\\in\b": "=",
    r"=/=|\\not ?=|<>": "!=",
    r"=>|⇒|⟹|∴|\\(?:Rightarrow|implies|therefore)": " so ",
    r"(?<=\s)--?(?=\s+[A-Za-z]{2,}(?:[ ,.][ A-Za-z\d]|$))(?!\s+(?:exp|ln|log|sqrt|\w*eta)\b)": ",",
    r"(?<=[\d)])(?:-?fold\b| ?[*x](?=[\s\0]*$|[,.;]| (?:as|the|more|[a-z]+er)\b))": " times",
    r"^\*(?=[^*])": "times ",
    r"(?<=[a-z])/(?=unit)": " per ",
    # Words
    r"(?<=[A-Za-z])’": "'",
    r"(?i)\b(?:can|won)'t\b": "cannot",
    r"n't\b": " not",
    r"(?i)\b(the (?:(?!is )[a-z]+ )?one)\b(?![ -](?:half|third|in|and)\b)": r"\1s",  # No number.
    r"(?i)(?:\b(?:correct )?to )?\b(?:\d|two|three|four) ?(?:[sd]\.?[fp]\b\.?|digits|figures"
    r"|sig\w*\.? \w+|decimals?(?: places)?)": "rounded",
    # Wrappers: Markdown's bold, and Python's lambda
    r"(?:^|(?<=\s))\*\*(?=\S)(.*\S)\*\*(?![\w(])": r"\1",
    r"^\s*lambda [A-Za-z][\w, ]*:": "",
    # Numbers: 3, 4, 5, …; 33rd; 0.333…; 0.3 recurring; 1 and 1/3; 1 in 3
    r"= ?(\d+)(?:, ?\d+)+, ?(?:\.\.\.|\\l?dots)": r">= \1",
    r"(?<=\d)(?:st|nd|rd|th)\b|(?<=\d) ?(?:\.\.\.|\\l?dots)": "",
    r"\b(\d+\.(\d)\2*) (?:recurring|repeating)": r"\1\\overline{\2}",
    r"(?<![\w./^])(\d+) and (?=\d+/\d|\\frac)": r"\1 ",
    rf"(\d|\b[Oo]ne) (?:in|(?:out )?of(?: the)?) (?=\d|N\b|{IN_WORDS})": r"\1 out of ",
    # A formula in pieces
    r",[\0 ]*(?:and )?([^\s,]+)[\0 ]+otherwise|,[\0 ]*(?:else|otherwise) (\S)": r" else \1\2",
}
_REWRITTEN_IN_NUMBERS = {
    r"(?<=\d)k\b": "e3",
    r"#(?=\d)": "",
    r"\b(lambda|nu|theta)\0* (?=\d)": r"\1 = ",
}
_REWRITTEN_IF_ROUGH = {r"(?:\bto )?\bwithin [\d.]+ ?%?": "roughly"}
_NUMERAL = r"-?[\d.,/]+ ?%?"


@dataclass(frozen=True)
class Phrase:
    """A word is in lower case. `start` and `end` are places in the sentence's text."""

    kind: Kind
    text: str
    start: int
    end: int

    @property
    def quoted(self) -> str:
        return quoted(self.text.replace(APART, ""))


class Sentence:
    """An answer's text, as phrases."""

    def __init__(self, typed: str, question: Question) -> None:
        self.typed, self.question = restored(typed), question
        try:
            check_length(self.typed)
            check_fractions(self.typed)
        except ReadingError as error:
            raise self._pointing(inert(str(error)), error.place) from None
        spelling = undecorated(self.typed)
        rewritten = _REWRITTEN | ({} if question.variables else _REWRITTEN_IN_NUMBERS)
        for pattern, new in (
            rewritten | (_REWRITTEN_IF_ROUGH if question.is_rough else {})
        ).items():
            spelling.sub(pattern, new)
        spelling.sub(  # "90 s / 6"
            r"(?<=\d) ?(s|[a-z]{3,})(?= ?[*/] ?\d)",
            lambda m: "" if stem(m[1]) in question.called and not question.variables else m[0],
        )
        spelling.sub(NEGATED, question.as_asked)
        self.text, self._places = spelling.text, spelling.places
        self.phrases = self._joined(list(self._scanned(0, len(self.text))))

    def trees(self, maths: Phrase, symbols: list[str]) -> list[Node]:
        """Each natural reading, the usual one first. Raises ReadingError."""
        return list(readings(maths.text, symbols))

    def refusal(self, reason: str, at: Phrase) -> Unusable:
        """`reason` is Markdown."""
        return self._pointing(reason, self._places[at.start])

    def unreadable(self, error: ReadingError, maths: Phrase) -> Unusable:
        reason = re.sub("The formula is empty.*", "A number or a name is missing.", str(error))
        if self.question.variables:
            offered = ", ".join(self.question.variables)
            reason = re.sub("Use only .*", f"Use only {offered}.", reason)
        return self._pointing(
            inert(reason), self._places[min(maths.start + error.place, maths.end)]
        )

    def _pointing(self, reason: str, place: int) -> Unusable:
        text, start, end = self.typed, max(0, place - _AROUND), place + _AROUND
        before, after = "…" if start else "", "…" if end < len(text) else ""
        where = f"at character {place + 1:,}" if text[place:].strip() else "at the end"
        marked = f"{before}{text[start:place]}▶{text[place:end]}{after}"
        return Unusable(f"{reason} Look {where}: {quoted(marked)}")

    def _scanned(self, start: int, end: int, depth: int = 0) -> Iterator[Phrase]:
        """The smallest phrases. What is in brackets is one, unless it is an aside."""
        while token := _TOKEN.search(self.text, start, end):
            first, start = token.span()
            if token["open"]:
                start = closing(self.text, first, end)
                inside = [] if depth else self._aside(first, start)
                if inside:
                    yield from [Phrase("stop", "(", first, first), *inside]
                    yield Phrase("stop", ")", start, start)
                    continue
            kind: Kind = "relation" if token["relation"] else "stop" if token["stop"] else "maths"
            text = self.text[first:start]
            if token["word"] and self._is_prose(first, start):
                kind, text = "word", text.lower()
            yield Phrase(kind, text, first, start)

    def _aside(self, start: int, end: int) -> list[Phrase]:
        """What brackets hold, if it is a remark, as in "(for N ≥ 3)" and "1/3 (33%)"."""
        before, after = self.text[:start], self.text[end:].lstrip(_BLANK)
        if before[-1:] not in f"{_BLANK}\n" or self.text[end - 1] not in ")]":
            return []
        if before.rstrip(_BLANK).endswith((*_OPERATORS, *_BARE_FUNCTIONS, "=")) and not re.search(
            "[a-z]{3} ", self.text[start:end]
        ):
            return []
        if after.startswith((*_OPERATORS, "!")):
            return []
        inside = self._joined(list(self._scanned(start + 1, end - 1, depth=1)))
        if any(phrase.kind in ("word", "relation") for phrase in inside):
            return inside
        text = self.text[start + 1 : end - 1]
        earlier = re.search(rf"(?:^|[\s=]){_NUMERAL}[\s\0]+(?:[a-z]{{2,}} )?$", before)
        is_last = re.match(r"$|[,;.]|[a-z]{2,} ", after)
        is_rounded = re.fullmatch(r"-?\d+[.,]\d+|[\d.,]+ ?%", text) and before.strip(_BLANK)
        is_exact = earlier and re.search("[.%]", earlier[0]) and re.fullmatch(r"-?\d+/\w+", text)
        return (
            inside if is_last and (is_rounded or is_exact) and not self.question.variables else []
        )

    def _is_prose(self, start: int, end: int) -> bool:
        word, rest = self.text[start:end], self.text[end:]
        before, after = self.text[:start].rstrip(_BLANK), rest.lstrip(_BLANK)
        if len(word) == 1:
            if word in self.question.called and re.search(r"\d$", before) and word == "s":
                return not self.question.variables
            follows = re.match(r"[\s\0]+([A-Za-z]{2,}\b(?![_(])|p-value|\d)", rest)
            is_noun = follows and follows[1] not in (*_BARE_FUNCTIONS, *BETWEEN, *BEFORE, "is")
            if word in self.question.symbols and follows and follows[1].isdigit():
                return False
            return word in "aAI" and bool(is_noun) and not before.endswith(_OPERATORS)
        if word.lower() in (*BETWEEN, *BEFORE, *_AFTER) and word.lower() != "choose":
            return not (word.lower() == "factorial" and after[:1] in ("(", "["))
        if word.lower() in _BARE_FUNCTIONS or rest[:1] in ("(", "[", "{", "^"):
            return word in FUNCTION_WORDS and not self._reads(word)
        is_beside_a_sign = before.endswith(_OPERATORS) or after.startswith(_OPERATORS)
        if self.question.knows(word.lower()) or word.lower() == "choose":
            return not (is_beside_a_sign and self._reads(word))
        is_hyphenated = re.match("-[a-z]{3}", rest) or re.search("[a-z]{3}-$", self.text[:start])
        if is_beside_a_sign and not is_hyphenated:
            return False
        is_name = len(word) == 2 or re.search(r"^.+[A-Z]", word) or after[:1] in ("'", "(")
        is_name = is_name or (after[:1] == "=" and stem(word) not in CHANGING)
        return not (is_name or self._reads(word))

    def _reads(self, word: str) -> bool:
        try:
            return bool(next(readings(word, self.question.symbols)))
        except ReadingError:
            return False

    def _joined(self, phrases: list[Phrase]) -> list[Phrase]:
        """Neighbouring mathematics as one phrase, with the words in it that stand for signs."""
        for at in reversed(range(len(phrases))):
            phrase = phrases[at]
            kinds = [phrases[i].kind if 0 <= i < len(phrases) else "" for i in (at - 1, at + 1)]
            left, right = (kind == "maths" for kind in kinds)
            left = left or (at > 0 and phrases[at - 1].text in _AFTER)
            word = phrase.text if phrase.kind == "word" else None
            if (word in BEFORE and right) or (
                left and (word in _AFTER or (word in BETWEEN and right))
            ):
                phrases[at] = replace(phrase, kind="maths")
            elif phrase.text in ("-", "!", "'", "#") and kinds[0] in ("word", "") and not right:
                phrases[at] = replace(phrase, kind="stop")  # A hyphen, or an exclamation.
        joined: list[Phrase] = []
        for phrase in phrases:
            if joined and joined[-1].kind == phrase.kind == "maths":
                start = joined.pop().start
                phrase = Phrase("maths", self.text[start : phrase.end], start, phrase.end)
            if (phrase.kind, phrase.text) != ("stop", "-"):
                joined.append(phrase)
        return joined
