"""What an exercise knows of its own question, by which a sentence about it is understood."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction

from ....formulas._point import Evaluator
from ....formulas.reading._spelling import APART, undecorated
from .._entries import closing
from . import _lexicon as words
from ._lexicon import stem

Point = Mapping[str, Fraction]

NEGATED = (
    r"(?i)\b(?:not|never|cannot|no(?: [a-z]+){0,2} (?:can|could|would)|no) (?:be |ever )?([a-z]+)"
)


@dataclass(frozen=True)
class Question:
    own_words: frozenset[str] = frozenset()  # Stems.
    called: frozenset[str] = frozenset()  # The labels of the answer's own names and units.
    bound: str = ""  # The inequality that the answer is the edge of, if any.
    is_rough: bool = False  # There is a tolerance, so any value may be rounded.
    points: Sequence[Point] = ({},)  # A formula's sample points, or the values that were given.
    variables: Sequence[str] = ()  # Of a formula.
    evaluator: Evaluator = field(default_factory=Evaluator)

    @property
    def symbols(self) -> list[str]:
        """Those that a value may have in it."""
        return [*self.points[0]] if self.variables else []

    @property
    def has_notation(self) -> bool:
        """Whether the answer has a symbol of its own, and not only words."""
        return any(not re.fullmatch(r"[a-z]{2,}|\d+", x) or x == "theta" for x in self.called)

    def knows(self, word: str) -> bool:
        """Whether the word can stand beside a value, and leave it as it is."""
        root = stem(word.partition(" ")[0])
        if word in words.FUNCTION_WORDS or root in self.called:
            return True
        if root in words.CHANGING:
            return False
        if root in words.NEUTRAL or root in self.own_words:
            return True
        return "-" in word and all(len(part) == 1 or self.knows(part) for part in word.split("-"))

    def as_asked(self, negated: re.Match[str]) -> str:
        """Where the question asks what is unchanged, "don't change" is that word, and no denial."""
        forms = (prefix + negated[1] for prefix in ("un", "in"))
        return next((form for form in forms if stem(form) in self.called), negated[0])

    def is_opposed_to(self, word: str) -> bool:
        """Whether the right answer is the opposite: "unchanged", where the word is "changes"."""
        return any(stem(prefix + word) in self.called for prefix in ("un", "in"))


def words_of(texts: Iterable[str]) -> frozenset[str]:
    """The stems in Markdown, apart from its mathematics and code."""
    prose = (re.sub(r"(?s)\$\$.*?\$\$|\$.*?\$|`.*?`", " ", text) for text in texts)
    return frozenset(stem(word) for text in prose for word in re.findall("[A-Za-z]{3,}", text))


def label(name: str) -> str:
    r"""A word or a name, without what varies from one way of writing it to another.

    >>> [label(name) for name in (r"\sigma_1^2", "σ₁²", "z G'(z) - G", "Steps", "N")]
    ['sigma^2', 'sigma^2', 'zG-G', 'step', 'N']
    """
    text = undecorated(name).text.replace(APART, "").replace("**", "^")
    text = re.sub(r"\^[({](\d)[)}]", r"^\1", text)
    text = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"\1/\2", text)
    text = re.sub(
        r"\\(?:bar|hat|tilde|overline)\s*(?:\{([^{}]*)\})?|[\u0300-\u036f]", r"⟨\1⟩", text
    )
    text = re.sub(r"⟨1/[^⟩]*⟩", "E", text)
    text = re.sub(r"\^\{?(?:\*|\\star|\\circ)\}?|[°⋆★'*⟨⟩]|^\[z\^[^]]*\]", "", text)
    while arguments := re.search(r"(?<=\w)[(\[{]", text):
        text = text[: arguments.start()] + text[closing(text, arguments.start(), len(text)) :]
    text = re.sub(r"\\|_\w*|(?<=[A-Za-z])\d+|\s|^\((?=[^()]*\)$)|(?<=\w)\)$", "", text)
    return stem(text) if re.fullmatch("[A-Za-z][a-z]{2,}", text) else text


def indexed(name: str) -> str:
    """The label with its subscript, if that is a number.

    >>> indexed("x_{4}"), indexed("⟨n₁⟩"), indexed("Var(n_1)")
    ('x4', 'n1', 'var')
    """
    index = re.match(r"\W*[A-Za-z]+\0*_?\{?(\d+)", undecorated(name).text)
    return label(name) + (index[1] if index else "")


def labels_of(names: str) -> frozenset[str]:
    return frozenset(form(name) for name in names.split() for form in (label, indexed))
