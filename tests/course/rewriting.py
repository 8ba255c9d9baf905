"""Other ways to write any exercise's answer, and near misses, made from the exercise itself."""

import re
from decimal import Decimal
from fractions import Fraction

import sympy

from aggwidgets.course import ChoiceExercise, FormulaExercise, NumberExercise
from aggwidgets.course.checking._exercise import computed
from aggwidgets.course.checking._values import number
from aggwidgets.formulas._symbolic import to_sympy
from aggwidgets.formulas.reading._reader import readings

EATEN = {"\\f": "\f", "\\t": "\t", "\\b": "\b", "\\r": "\r", "\\a": "\a"}


def eaten(latex):
    """As Python takes it with no r before the quotes."""
    return re.sub(r"\\[ftbra]", lambda m: EATEN[m[0]], latex)


def rewritten(exercise, answer):
    """Right answers, then wrong ones. `answer` is the worked solution's."""
    if isinstance(exercise, ChoiceExercise):
        return _choices(exercise)
    if isinstance(exercise, FormulaExercise) and isinstance(answer, str):
        return _formulas(exercise, answer)
    return _numbers(exercise) if isinstance(exercise, NumberExercise) else ([], [])


def _choices(exercise):
    right = computed(exercise._right)
    right = [str(x) for x in (right if isinstance(right, list | tuple | set) else [right])]
    others = [option for option in exercise._options.values() if option not in right]
    forms = [
        right[::-1],
        set(right),
        " and ".join(right),
        ", ".join(right).upper(),
        "; ".join(f"({option})" for option in right),
        str(right),
    ]
    misses = [[*right, other] for other in others] + [", ".join([*right[1:], x]) for x in others]
    return forms, misses + ([right[1:]] if len(right) > 1 else [])


def _formulas(exercise, text):
    """SymPy's printers write the forms, so that they owe nothing to our own."""
    symbols = {name: sympy.Symbol(name) for name in exercise._places[0]}
    x = to_sympy(next(readings(text.rpartition("=")[2], symbols)), symbols)
    python, latex = str(x), sympy.latex(x)
    typed = python.replace("**", "^").replace("binomial", "C")
    forms = [
        x,
        python,
        latex,
        f"$f = {latex}$",
        eaten(latex),
        sympy.latex(x, mul_symbol="dot", ln_notation=True, fold_short_frac=False),
        sympy.latex(sympy.together(x), mul_symbol="times"),
        re.sub(r"(\w+)\(", r"sympy.\1(", python),
        typed.replace(" ", ""),
        re.sub(r"([-+*/^()])", r" \1 ", typed),
        typed.replace("*", "·").replace("-", "−").replace("theta", "θ").replace("sqrt", "√"),
        re.sub(r"\*(?![\d-])", " ", typed),
        typed.replace("*", " times ").replace(" + ", " plus ").replace("C(", "nCr("),
    ]
    if {"N", "t"} <= set(exercise._domain) and "k" in symbols and "k" not in exercise._domain:
        forms.append(sympy.latex(x.subs(symbols["t"], symbols["N"] - symbols["k"])))
    scale = sympy.Rational(1001, 1000) + 3 * sympy.Rational(str(exercise._tolerance.relative))
    misses = [scale * x, -x, x / 2, (x + 1) * scale]
    if not str(exercise._tolerance):
        misses += [x.subs(symbol, symbol + 1) for symbol in sorted(x.free_symbols, key=str)]
    return forms, [written(miss) for miss in misses for written in (str, sympy.latex)]


def _decimal(x, digits, shift=0):
    """x to so many significant digits, with `shift` added to the last."""
    rounded = Decimal(f"{Decimal(x.numerator) / x.denominator:.{digits - 1}e}")
    return rounded + shift * Decimal(1).scaleb(rounded.adjusted() - digits + 1)


def _number(value, tolerance):
    x, is_exact = number(value)
    slack = max(Fraction(tolerance.relative) * abs(x), Fraction(tolerance.absolute))
    if x.denominator == 1 or (not is_exact and abs(x - round(x)) < 1e-9 and round(x)):
        n = round(x)
        forms = [n, f"{n}", f"{n:,}", f"x = {n}", rf"\frac{{{3 * n}}}{{3}}", f"{n}.0"]
        step = 1 + int(2 * slack)
        misses = [n + step, f"{n - step}", f"{n + step}.04"]
        return forms, misses if slack or n < 0 else [*misses, f"{n}.004"]
    forms = [float(x), f"{_decimal(x, 12)}"]
    if is_exact:
        latex = sympy.latex(sympy.Rational(x.numerator, x.denominator))
        forms += [f" {x.numerator} / {x.denominator} ", latex, eaten(f"${latex}$")]
    for digits in (3, 4, 6):
        short = _decimal(x, digits)
        if short % 1 and (not slack or abs(Fraction(short) - x) < slack):
            forms += [float(short), f"{short:f}".replace(".", ","), f"{100 * short:f}%"]
    if slack:
        return forms, [float(x + 2 * slack), f"{_decimal(x - 2 * slack, 12)}"]
    misses = [float(_decimal(x, 3, 2)), f"{_decimal(x, 3, -2)}", float(x) * 1.0001, -float(x)]
    if abs(Fraction(_decimal(x, 2)) - x) > abs(x) / 200:
        misses.append(float(_decimal(x, 2)))
    return forms, misses


def _numbers(exercise):
    right = exercise._model
    if isinstance(right, dict | frozenset):
        return [], []
    if not isinstance(right, tuple):
        return _number(right, exercise._tolerance)
    if any(isinstance(item, dict | tuple | frozenset) for item in right):
        return [], []
    each = [_number(item, exercise._tolerance) for item in right]
    most = max(len(forms) for forms, _ in each)
    lists = [[forms[i % len(forms)] for forms, _ in each] for i in range(most)]
    misses = [
        [*right[:place], miss, *right[place + 1 :]]
        for place, (_, wrong) in enumerate(each)
        for miss in wrong
    ]
    texts = [separator.join(map(str, lists[i])) for i, separator in enumerate([", ", "; "])]
    return [*lists, *texts], [*misses, right[:-1]]
