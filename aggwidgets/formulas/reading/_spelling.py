"""Many spellings to one: pasted typography, LaTeX's decoration, and words for signs."""

import re
import unicodedata
from collections.abc import Callable, Collection

from .._tree import GREEK
from ._numerals import IN_WORDS, VULGAR, in_digits, recurring

APART = "\0"  # Ends a name, as a space does, but leaves its neighbours side by side.

_SIGNS = str.maketrans(
    {
        **dict.fromkeys("−–—‐‑‒", "-"),
        **dict.fromkeys("×·⋅∙•∗", "*"),
        **dict.fromkeys("÷∕⁄", "/"),
        **dict.fromkeys("\u200b\u2060\ufeff$", ""),
        **dict.fromkeys("⌋⌉", ")"),
        **{"∣": "|", "ˆ": "^", "′": "'", "≤": "<=", "≥": ">=", "≠": "!="},
        **{"⌊": f"{APART}floor(", "⌈": f"{APART}ceil(", "Γ": "\\Gamma "},
        **dict.fromkeys("Σ∑", "\\sum"),
        **dict.fromkeys("Π∏", "\\prod"),
        **GREEK,
    }
)
_SUPERSCRIPTS = "[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿᵃᵇᵅᵝˢᵍᐟᵏᵐᵗᴺᵀᶿ]+"

# In "\frac", Python sees a form feed and "rac". White space is restored only before a command.
_EATEN = re.compile(
    r"[\a\b]|\f(?=rac)|\v(?=ert|ar)|\t(?=heta|imes|ext|frac|binom|an|au|ilde|o\b)"
    r"|\r(?=angle|ight|ho|floor|ceil|vert|brac|m\b)|\n(?=[ue](?![A-Za-z])|eq)"
)
_LETTERS = dict(zip("\a\b\f\v\t\r\n", "abfvtrn", strict=True))

_COMMANDS = {
    **dict.fromkeys(["cdot", "times", "ast"], "*"),
    **dict.fromkeys(["quad", "qquad", "displaystyle", "textstyle", "rm"], " "),
    **dict.fromkeys(["limits", "boxed"], ""),
    **dict.fromkeys(["vert", "mid"], "|"),
    **dict.fromkeys(["rvert", "rfloor", "rceil"], ")"),
    **dict.fromkeys(["le", "leq", "leqslant"], "<="),
    **dict.fromkeys(["ge", "geq", "geqslant"], ">="),
    **dict.fromkeys(["ne", "neq"], "!="),
    **dict.fromkeys(["dfrac", "tfrac", "cfrac", "nicefrac"], "\\frac"),
    **dict.fromkeys(["dbinom", "tbinom"], "\\binom"),
    **{"div": "/", "lt": "<", "gt": ">", "land": " and ", "lor": " or ", "prime": "'"},
    **{"approx": "≈", "simeq": "≈", "propto": "∝", "sim": "~", "equiv": "="},
    **{"langle": "⟨", "rangle": "⟩", "to": "→", "rightarrow": "→", "infty": "∞"},
    **{"lbrace": "{", "rbrace": "}", "lbrack": "[", "rbrack": "]"},
    **{"lvert": f"{APART}abs(", "lfloor": f"{APART}floor(", "lceil": f"{APART}ceil("},
    **{var + name: APART + name + APART for name in GREEK.values() for var in ("", "var")},
}
_STYLES = "text|textrm|textit|textbf|mathbb|mathrm|mathit|mathbf|mathsf|operatorname|mbox"
_MODULES = r"\b(?:(?:np|numpy|math|sp|sympy|scipy|special|mp|mpmath|fractions)\.)+(?=[A-Za-z])"

# Words for signs, by where they stand: between two values, before one, or after one.
BETWEEN = {
    **dict.fromkeys(["times", "multiplied by"], "*"),
    **dict.fromkeys(["raised to the power of", "raised to the power", "raised to the"], "^"),
    **dict.fromkeys(["to the power of", "to the power", "raised to", "to the"], "^"),
    **dict.fromkeys(["divided by", "out of", "over"], "over"),
    **{"plus": "+", "of": " ", "choose": "choose"},
}
BEFORE = {
    **dict.fromkeys(["minus", "negative"], "-"),
    **dict.fromkeys(["the square root of", "square root of", "square root"], "sqrt"),
    **dict.fromkeys(["the cube root of", "cube root of", "cube root"], "cbrt"),
    "twice": "2*",
}
AFTER = {"per cent": "%", "percent": "%", "squared": "^2", "cubed": "^3"}
_WORDS = BETWEEN | BEFORE | AFTER


class Spelling:
    """Text that is being respelt. `places` holds where each character stood as it was typed."""

    def __init__(self, text: str) -> None:
        self.text, self.places = text, list(range(len(text) + 1))

    def sub(self, pattern: str, by: str | Callable[[re.Match[str]], str]) -> None:
        pieces, places, done = [], [], 0
        for match in re.finditer(pattern, self.text):
            new = match.expand(by) if isinstance(by, str) else by(match)
            if new != match[0]:
                pieces += [self.text[done : match.start()], new]
                places += self.places[done : match.start()]
                places += [self.places[match.start()]] * len(new)
                done = match.end()
        self.text = "".join(pieces) + self.text[done:]
        self.places = places + self.places[done:]


def restored(text: str) -> str:
    r"""LaTeX with the backslashes that Python took for escapes.

    >>> print(restored("\frac{\theta}{2}"))
    \frac{\theta}{2}
    """
    return _EATEN.sub(lambda m: "\\" + _LETTERS[m[0]], text)


def plain(text: str) -> str:
    """Pasted typography as ASCII.

    >>> plain("s² − ½·α")
    's^(2) - (1/2)*alpha'
    """
    return _typography(Spelling(text)).text


def respelt(text: str, symbols: Collection[str] = ()) -> Spelling:
    r"""The text in the one spelling that the tokens are cut from.

    >>> respelt(r"\left(x_{1} \cdot 2\right) squared").text.replace(APART, "")
    '(x_1 * 2) ^2'
    """
    spelling = undecorated(text)
    _words(spelling, symbols)
    return spelling


def undecorated(text: str) -> Spelling:
    """The text without its typography and LaTeX's decoration, but with its words as they are."""
    spelling = Spelling(text)
    # The course's clock time, t with a tilde, is typed as T.
    spelling.sub(r"t\u0303|\\(?:wide)?tilde\s*(?:\{\s*t\s*\}|t)", f"{APART}T{APART}")
    _typography(spelling)
    _latex(spelling)
    spelling.sub(_MODULES + "(?:[af](?=max|min))?", "")  # np.fmax is max, but fmax may be f·max.
    return spelling


def _typography(spelling: Spelling) -> Spelling:
    spelling.sub(rf"(\d ?)?({VULGAR})", _vulgar)
    spelling.sub(
        r"(\d+\.\d*?)(?:\\(?:overline|bar|dot) ?(?:\{(\d+)\}|(\d))|((?:\d[\u0305\u0307])+))",
        lambda m: f"({recurring(m[1], ''.join(filter(str.isdecimal, m[2] or m[3] or m[4])))})",
    )
    spelling.sub(_SUPERSCRIPTS, lambda m: f"^({m[0].replace('ᐟ', '/').replace('ᵅ', 'α')})")
    spelling.sub(r"[^\0-#%-~]", lambda m: unicodedata.normalize("NFKC", m[0]).translate(_SIGNS))
    return spelling


def _vulgar(match: re.Match[str]) -> str:
    """After a digit it is a part of a mixed number, which the parser knows by its \\frac."""
    top, bottom = re.findall(r"\d+", unicodedata.normalize("NFKC", match[2]))
    return rf"{match[1]}\frac{{{top}}}{{{bottom}}}" if match[1] else f"({top}/{bottom})"


def _latex(spelling: Spelling) -> None:
    if r"\begin{cases}" in spelling.text:
        spelling.sub(r"\\\\", ";")
    spelling.sub(r"\\\\", r"\\")
    spelling.sub(r"\\(begin|end)\{cases\}", r"\\\1cases ")
    spelling.sub(r"\\(?:begin|end)\{(?:equation|align|math)\*?\}|\\[()\[\]!]|\{\}", "")
    spelling.sub(r"\\left\s*(?:\||\\vert(?![a-z]))", f"{APART}abs(")
    spelling.sub(r"\\right\s*(?:\||\\vert(?![a-z]))", ")")
    spelling.sub(r"\\(?:left|right|[bB]igg?[lr]?)(?![A-Za-z])\.?", "")
    spelling.sub(r"\\[,;: ]", " ")
    spelling.sub(r"\\([{}%])|\{(,)\}", r"\1\2")
    spelling.sub(r"\\([A-Za-z]+)", lambda m: _COMMANDS.get(m[1], m[0]))
    spelling.sub(rf"\\(?:{_STYLES})\s*\{{([^{{}}]*)\}}", lambda m: APART + m[1] + APART)
    spelling.sub(
        r"_\{([\w\0 ]+(?:,[\w\0 ]+)*)\}",
        lambda m: "_" + re.sub(r"[\0 ]", "", m[1]).replace(",", "_") + APART,
    )
    spelling.sub(r"\0+_\0*|_\0+", "_")


def _words(spelling: Spelling, symbols: Collection[str]) -> None:
    spelling.sub(
        rf"(?i)\b(?:{'|'.join(_WORDS)})\b",
        lambda m: m[0] if m[0] in symbols else _WORDS[m[0].lower()],
    )
    spelling.sub(IN_WORDS, lambda m: m[0] if m[0] in symbols else in_digits(m))
    spelling.sub(r"(?<=\d) thousand\b", "e3")
    spelling.sub(r"(?<=[\w)]) factorial\b(?!\s*[(\[{])", "!")
