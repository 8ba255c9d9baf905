import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

import aggwidgets as aw
from aggwidgets.formulas._latex import to_latex
from aggwidgets.formulas._point import Evaluator, TooMuchWorkError
from aggwidgets.formulas._text import to_text
from aggwidgets.formulas._tree import Apply, Number, Symbol
from aggwidgets.formulas.reading._reader import read
from aggwidgets.kernels._lookup import kernel_for_typing

# The value of each at (s, g) = (4, 9), worked by hand.
TYPED = {
    "s^2 + g**2": 97,
    "s² + g²": 97,
    "s⁻¹ + g⁻¹": Fraction(13, 36),
    "2sg": 72,
    "2 s g": 72,
    "(s+1)(g+1)": 50,
    "[s+1]{g+1}": 50,
    "sqrt(s)sqrt(g)": 6,
    "√s√g": 6,
    "s^{1/2} + g^{1/2}": 5,
    "|s−g| + 1": 6,
    "||s–g| - 7|": 2,
    "2|s-g||g-s|": 50,
    "s·g × 2 ÷ 3": 24,
    "K = s + g": 13,
    "K(s, g) ∝ sg": 36,
    "k(i,j)=i+j": 13,
    "ij": 36,
    "SQRT(S*G)": 6,
    "s^2g^2": 1296,
    "sg^2 + gs^2": 468,
    "(s+g)/sg": Fraction(13, 36),
    "1/(s+1)(g+1)": Fraction(1, 50),
    "1/2*(s+g)": Fraction(13, 2),
    "(s+g)^2/13": 13,
    "½(s+g)": Fraction(13, 2),
    "1/3": Fraction(1, 3),
    "0.1(s+g)": Fraction(13, 10),
    "2e-1 sg": Fraction(36, 5),
    "100 - s - g": 87,
    "100 + -(s+g)^0": 99,
    "2^3^2": 512,
    "max(s, g, 5) min(s, g)": 36,
    "floor(sg/5) + ceil(sg/5)": 15,
    "C(s+g, s)": 715,
    "s!g!": 24 * 362880,
    "  Linear Chain ": Fraction(13, 36),
    "ADDITIVE": 13,
    "s^2/2 + g^2/2": Fraction(97, 2),
    "(s+g)^(2)/3": Fraction(169, 3),
    "s^½ + g^½": 5,
    "0.(3)sg": 12,
    r"0.1\overline{6}sg": 6,
    r"(sg)^2\frac{1}{2}": 648,
    r"2\frac{3}{2}sg": 108,
    "np.sqrt(s*g)": 6,
    "lambda s, g: math.sqrt(s * g)": 6,
}


@pytest.mark.parametrize("text", TYPED)
def test_formulas_are_read_as_people_type_them(text):
    K = aw.kernel(text)
    assert K.exact(4, 9) == TYPED[text]
    assert K(4, 9) == pytest.approx(float(TYPED[text]), rel=1e-13)


def test_parameters_take_any_spelling_and_stay_exact():
    assert aw.kernel("Asg + b_1", a=0.1, b_1="1/3").exact(2, 3) == Fraction(3, 5) + Fraction(1, 3)
    assert aw.kernel("(sg)^α", alpha=2).exact(2, 3) == 36
    assert aw.kernel("A + a(s+g)", A=1, a=2).exact(2, 3) == 11
    assert aw.kernel("gamma(s+g)", gamma=2).exact(2, 3) == 10
    assert aw.kernel("gamma(s+g)").exact(2, 3) == 24
    assert aw.kernel("condensation", a=2) == aw.kernel("condensation", A=2) != aw.kernel("fibrin")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("adittive", "Did you mean 'additive'"),
        ("free", "Did you mean 'free_molecular'"),
        ("zebra", "catalogue"),
        ("sqr(sg)", "Did you mean 'sqrt'"),
        ("s + g + a", "a=2"),
        ("x + g", "Unknown symbol 'x'"),
        ("s2 + g2", "s^2"),
        ("sqrt s", "brackets"),
        ("s + j", "mixes"),
        ("", "empty"),
        ("(s + g", "')' is missing"),
        ("s + g)", "no partner"),
        ("s + * g", "missing before '*'"),
        ("s +", "ends too soon"),
        ("(s+g)2", "sign is missing"),
        ("0,5sg", "decimals"),
        ("min(s)", "two or more"),
        ("1/2sg", "denominator"),
        ("sg/(s+g) exp(-sg)", "denominator"),
        ("s^1/3 + g^1/3", "^(1/3)"),
        ("(s+g)^2/3", "^(2/3)"),
        ("(s*g)**-3/2", "^(-3/2)"),
        ("(sg)^1/g", "^(1/g)"),
        ("s½ + g½", "^½"),
        ("1½ + sg", "(1 + 1/2) for a mixed number"),
        (r"(sg)^{1\frac{1}{2}}", "mixed number"),
        (r"(sg)^{1\tfrac12}", "mixed number"),
        ("(sg)^(1 1/2)", "mixed number"),
        ("1³⁄₈ + sg", "mixed number"),
        ("(sg)^1½", "^½"),
        ("(sg)³⁄₂", "^³⁄₂"),
        ("sum", "Did you mean 'additive'"),
        ("Multiplicative", "Did you mean 'product'"),
        ("s < g", "isn't arithmetic"),
        ("__import__('os').getcwd()", "isn't arithmetic"),
        ("s.real", "isn't arithmetic"),
        ("9^9^9^9", "10^1000"),
        ("9^9^9", "10^1000"),
        ("1e99999999", "10^1000"),
        ("(10^9)!", "10^1000"),
        ("exp(exp(exp(9)))", "10^1000"),
        ("s+" * 600 + "g", "at most 1,000"),
        ("(" * 60 + "sg" + ")" * 60, "nested"),
        ("sg" + "/2" * 200, "nested"),
        ("sg/0", "division by zero"),
        ("sg + 1/0", "divides by zero"),
        ("sqrt(-1)", "undefined"),
        ("s + 2g", "K(1, 2) = 5.0 but K(2, 1) = 4.0"),
        ("s + g + 1e-15s", "symmetric"),
        ("-sg", "negative"),
    ],
    ids=lambda text: text[:20],
)
def test_bad_formulas_are_refused_with_the_cause(text, message):
    with pytest.raises(aw.KernelError, match=re.escape(message)):
        aw.kernel(text)


@pytest.mark.parametrize(
    ("definition", "parameters", "message"),
    [
        ("linear_chain", {"alpa": 2}, "Did you mean 'alpha'"),
        ("constant", {"A": 2}, "has none"),
        ("s + g", {"a": 2}, "no parameter 'a'"),
        ("sg", {"s": 2}, "are sizes"),
        ("condensation", {"A": float("nan")}, "finite number"),
        ("condensation", {"A": "many"}, "finite number"),
        (None, {}, "give a name"),
    ],
)
def test_bad_parameters_are_refused(definition, parameters, message):
    with pytest.raises(aw.KernelError, match=message):
        aw.kernel(definition, **parameters)


def test_a_text_box_turns_free_letters_into_parameters_but_not_misspellings():
    K = kernel_for_typing("A + B(s+g) + Csg + alpha", {"B": 2})
    assert K.parameters == {"A": 1, "B": 2, "C": 1, "alpha": 1}
    for text in ("adittive", "sqr(sg)", "x + g"):
        with pytest.raises(aw.KernelError):
            kernel_for_typing(text, {})


PIECES = [*"sg29.+-*/^()|,! ²e", "sqrt(", "exp(", "log(", "max(", "tan(", "0", "sg", "(s+g)"]
PIECES += [*"{}_=<uv\\", r"\frac", r"\sqrt", r"\ln", " if ", " else ", "K(x,y)=", "m1", "m2"]


@given(st.lists(st.one_of(st.sampled_from(PIECES), st.text(max_size=1)), max_size=9).map("".join))
def test_any_text_gives_a_rate_or_a_kernel_error(text):
    try:
        rate = aw.kernel(text)(2, 3)
    except aw.KernelError as error:
        assert str(error).endswith((".", "?"))
    else:
        assert rate >= 0


def _trees(inner):
    ops = {"neg": 1, "sqrt": 1, "abs": 1, "factorial": 1, "log2": 1, "floor": 1, "gamma": 1}
    ops |= {"add": 2, "mul": 3, "div": 2, "pow": 2, "binomial": 2, "max": 2, "le": 2, "where": 3}
    return st.sampled_from(list(ops)).flatmap(
        lambda op: st.tuples(*[inner] * ops[op]).map(lambda args: Apply(op, args))
    )


LEAVES = [*map(Symbol, NAMES := ["s", "alpha", "d_f"]), Apply("e")]
LEAVES += [Number(Fraction(text), text) for text in ("1", "2", "3", "0.5", "1e-2")]


@given(st.recursive(st.sampled_from(LEAVES), _trees, max_leaves=8))
def test_a_tree_is_read_back_from_its_text_and_from_its_latex(tree):
    def value(tree):
        try:
            return float(Evaluator()(tree, {name: Fraction(2 + len(name)) for name in NAMES}))
        except (ArithmeticError, ValueError, TooMuchWorkError):
            return None

    for text in (to_text(tree), to_latex(tree)):
        assert value(read(text, NAMES)) == pytest.approx(value(tree)), text
