"""A formula as LaTeX that both MathJax and matplotlib's mathtext can set."""

from ._tree import GREEK, Apply, Node, Number, Symbol

_CONDITION, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_COMPARISONS = {"lt": "<", "le": r"\leq", "gt": ">", "ge": r"\geq", "eq": "=", "ne": r"\neq"}
_AROUND = {
    "sqrt": r"\sqrt{%s}",
    "cbrt": r"\sqrt[3]{%s}",
    "abs": r"\left|%s\right|",
    "floor": r"\left\lfloor %s\right\rfloor ",
    "ceil": r"\left\lceil %s\right\rceil ",
}
_NAMES = {"log": r"\ln", "log2": r"\log_{2}", "log10": r"\log_{10}", "gamma": r"\Gamma"}


def to_latex(node: Node) -> str:
    r"""
    >>> from .reading._reader import read
    >>> print(to_latex(read("(s+g)^alpha / 2", ["s", "g", "alpha"])))
    \frac{\left(s + g\right)^{\alpha}}{2}
    """
    return _at_least(_SUM, node)


def name_to_latex(name: str) -> str:
    """A name of ASCII letters, digits and underscores."""
    stem, _, subscript = name.partition("_")
    if stem in GREEK.values():
        stem = "\\" + stem
    elif len(stem) > 1:
        stem = rf"\mathrm{{{stem}}}"
    return f"{stem}_{{{subscript.replace('_', ',')}}}" if subscript else stem


def _at_least(level: int, node: Node) -> str:
    text, own = _set(node)
    return text if own >= level else rf"\left({text}\right)"


def _is_simple(node: Node) -> bool:
    return not isinstance(node, Apply)


def _exponent(node: Node) -> str:
    match node:
        case Apply("div", (top, bottom)) if _is_simple(bottom):
            bare = isinstance(top, Apply) and top.op == "neg"
            return f"{to_latex(top) if bare else _at_least(_PRODUCT, top)}/{to_latex(bottom)}"
    return to_latex(node)


def _set(node: Node) -> tuple[str, int]:
    """The LaTeX, and how tightly it holds together."""
    match node:
        case Number(value, text):
            digits, _, exponent = (text or str(value)).lower().partition("e")
            if exponent:
                shift = int(exponent.rstrip("%")) - 2 * exponent.endswith("%")
                return rf"{digits}\times 10^{{{shift}}}", _PRODUCT
            return digits.replace("%", r"\%"), _ATOM
        case Symbol(name) | Apply("pi" | "e" as name):
            return name_to_latex(name), _ATOM
        case Apply("add", (first, *rest)):
            terms = (to_latex(t) if _is_negated(t) else "+ " + _at_least(_PRODUCT, t) for t in rest)
            return " ".join([to_latex(first), *terms]), _SUM
        case Apply("neg", (x,)):
            return "-" + _at_least(_PRODUCT, x), _SUM
        case Apply("mul", (first, *rest)):
            text = to_latex(first) if _is_negated(first) else _at_least(_PRODUCT, first)
            for factor in (_at_least(_PRODUCT, x) for x in rest):
                numeric = factor[0] in "0123456789." or factor.startswith(r"\frac")
                text += (r" \cdot " if numeric else r"\,") + factor
            return text, _SUM if _is_negated(first) else _PRODUCT
        case Apply("div", (top, bottom)):
            return rf"\frac{{{to_latex(top)}}}{{{to_latex(bottom)}}}", _PRODUCT
        case Apply("pow", (base, exponent)):
            return f"{_at_least(_ATOM, base)}^{{{_exponent(exponent)}}}", _POWER
        case Apply("factorial", (x,)):
            return _at_least(_ATOM, x) + "!", _POWER
        case Apply("factorial2", (x,)):
            return _at_least(_ATOM, x) + "!!", _POWER
        case Apply("where", (test, x, y)):
            words = rf"\ \text{{if}}\ {_set(test)[0]}\ \text{{else}}\ "
            return rf"\left({to_latex(x)}{words}{to_latex(y)}\right)", _ATOM
        case Apply("and" | "or" as op, tests):
            return rf"\ \text{{{op}}}\ ".join(map(to_latex, tests)), _CONDITION
        case Apply(op, (x, y)) if op in _COMPARISONS:
            return f"{to_latex(x)} {_COMPARISONS[op]} {to_latex(y)}", _CONDITION
        case Apply("sum" | "prod" as op, (index, low, high, term)):
            limits = f"_{{{to_latex(index)}={to_latex(low)}}}^{{{to_latex(high)}}}"
            return rf"\{op}{limits} {_at_least(_PRODUCT, term)}", _SUM
        case Apply("binomial", (n, k)):
            return rf"\binom{{{to_latex(n)}}}{{{to_latex(k)}}}", _ATOM
        case Apply(op, (x,)) if op in _AROUND:
            return _AROUND[op] % to_latex(x), _POWER if op.endswith("rt") else _ATOM
    assert isinstance(node, Apply)
    name = _NAMES.get(node.op, r"\arctan" if node.op == "atan" else "\\" + node.op)
    return rf"{name}\left({', '.join(map(to_latex, node.args))}\right)", _POWER


def _is_negated(node: Node) -> bool:
    return isinstance(node, Apply) and node.op == "neg"
