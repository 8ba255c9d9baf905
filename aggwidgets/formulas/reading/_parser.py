"""Tokens to a tree, by recursive descent from the loosest operator to the tightest."""

import math
import re
from collections.abc import Collection
from dataclasses import replace

from .._tree import COMPARISONS, FUNCTIONS, Apply, Node, Number, Symbol, constant
from ._functions import COMPOSED, arrangements, logarithm, root
from ._numerals import recurring
from ._tokens import ReadingError, Token, not_arithmetic, number

MAX_DEPTH = 40
TOO_DEEP = f"The formula is nested more than {MAX_DEPTH} deep. Simplify it."

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_ROOTS = {"√": "sqrt", "∛": "cbrt"}
_OPENERS = (*_CLOSERS, *_ROOTS, r"\frac", r"\binom", r"\sqrt", r"\sum", r"\prod", r"\begincases")
_COMPARING = {sign: op for op, sign in COMPARISONS.items()} | {"=": "eq"}
# These match tokens with a space after each.
_FRACTION = re.compile(
    r"(?:\\frac (?:\{ (\d+) \} |(\d) ?)(?:\{ (\d+) \} |(\d) )|(\d+) / (\d+) )(?![!^])"
)
_PERIOD = re.compile(r"\( (\d+) \) ")


def _joined(op: str, args: list[Node]) -> Node:
    return args[0] if len(args) == 1 else Apply(op, tuple(args))


class Parser:
    """One reading of the tokens.

    Where people read the same text in two ways, the parser comes to a fork. A strict parser
    refuses there, or keeps to arithmetic's own rule. A lenient one takes the more usual way, but
    at the forks whose numbers are in `turns`.
    """

    def __init__(self, stream: list[Token], turns: Collection[int] | None = None) -> None:
        self.stream, self.at = list(stream), 0
        self.lenient, self.turns, self.forks = turns is not None, turns or (), 0
        self.depth = 0
        self.in_bars = False  # Inside |…|, a bar after a value closes; elsewhere it opens.
        self.in_list = False  # Among a function's arguments, a comma is no decimal point.

    def formula(self) -> Node:
        tree = self.conditional(may_compare=False)
        self.expect("")
        return tree

    @property
    def next(self) -> Token:
        return self.stream[self.at]

    def ahead(self, count: int) -> Token:
        return self.stream[min(self.at + count, len(self.stream) - 1)]

    def sees(self, *signs: str) -> bool:
        return self.next.kind == "sign" and self.next.text in signs

    def take(self, *signs: str) -> str | None:
        if not self.sees(*signs):
            return None
        self.at += 1
        return self.stream[self.at - 1].text

    def turns_off(self) -> bool:
        self.forks += 1
        return self.forks - 1 in self.turns

    def error(self, message: str) -> ReadingError:
        return ReadingError(message).at(self.next.place)

    def expect(self, closer: str) -> None:
        token = self.next
        if self.take(closer) or (token.kind == "end" and not closer):
            return
        if closer and closer not in ")]}|":
            raise self.error(f"{closer!r} is missing.")
        if token.kind == "end":
            raise self.error(f"A closing {closer!r} is missing at the end of the formula.")
        if token.kind == "number":
            raise self.error(
                f"A sign is missing before {token.text}: write *{token.text} to multiply, or "
                f"^{token.text} for a power."
            )
        if token.text == ",":
            raise self.error("A comma only parts a function's arguments. Write decimals as 0.5.")
        if token.text in ")]}|":
            raise self.error(f"{token.text!r} has no partner. Check the brackets.")
        raise not_arithmetic(token.text).at(token.place)

    # Conditions

    def conditional(self, may_compare: bool = True) -> Node:
        value = self.condition() if may_compare else self.infix()
        if not self.take("if"):
            return value
        test = self.condition()
        self.expect("else")
        return Apply("where", (test, value, self.conditional(may_compare)))

    def condition(self) -> Node:
        either = [[self.comparison()]]
        while word := self.take("and", "&", "or"):
            either += [[]] if word == "or" else []
            either[-1].append(self.comparison())
        return _joined("or", [_joined("and", both) for both in either])

    def comparison(self) -> Node:
        left, tests = self.infix(), []
        while sign := self.take(*_COMPARING):
            right = self.infix()
            tests.append(Apply(_COMPARING[sign], (left, right)))
            left = right
        return _joined("and", [*tests]) if tests else left

    def cases(self) -> Node:
        value = self.infix()
        self.take(",")
        self.expect("&")
        test = None
        if not self.take("else"):
            self.take("if")
            test = self.condition()
        self.take(",")
        self.take(";")
        if test is None or self.sees(r"\endcases"):
            self.expect(r"\endcases")
            # Sizes that no case covers have no rate, as 0/0 has none.
            return value if test is None else Apply("div", (value, test))
        return Apply("where", (test, value, self.cases()))

    # Arithmetic

    def infix(self) -> Node:
        left = self.sum()
        if word := self.take("choose", r"\choose", r"\over"):
            return Apply("div" if word == r"\over" else "binomial", (left, self.sum()))
        return left

    def sum(self) -> Node:
        terms = [self.product()]
        while sign := self.take("+", "-"):
            term = self.product()
            terms.append(term if sign == "+" else Apply("neg", (term,)))
        return _joined("add", terms)

    def product(self) -> Node:
        factors = [self.signed()]
        while True:
            if self.take("*") or self.starts_factor():
                factors.append(self.signed())
            elif sign := self.take("/", "//", "over"):
                self.refuse_bare_root()
                below = self.sum() if sign == "over" and self.turns_off() else self.denominator()
                quotient = Apply("div", (_joined("mul", factors), below))
                factors = [Apply("floor", (quotient,)) if sign == "//" else quotient]
            else:
                return _joined("mul", factors)

    def starts_factor(self) -> bool:
        token, before = self.next, self.stream[self.at - 1]
        if token.kind == "sign":
            return token.text in _OPENERS or (token.text == "|" and not self.in_bars)
        if token.kind == "number":
            # "(s+g)2" may be a power that lost its sign, but "g 2^g" and "3! 2" can't.
            sure = self.ahead(1).text in ("^", "!") or before.text == "!"
            return sure or (self.lenient and before.kind != "number")
        return token.kind != "end"

    def denominator(self) -> Node:
        """1/sg and 1/(s+1)(g+1) divide by both factors. Readers disagree on 1/2 g."""
        kind = self.next.kind
        factors = [self.signed()]
        while self.starts_factor():
            if not self.lenient and (self.next.spaced or self.next.kind != kind):
                raise self.error(
                    "It is unclear where the denominator ends: a/b c can mean a/(b c) or "
                    "(a/b) c. Add those brackets, or a * sign."
                )
            if self.next.spaced != self.turns_off():
                break
            factors.append(self.power())
        return _joined("mul", factors)

    def refuse_bare_root(self) -> None:
        """Nobody means (s^1)/3 by s^1/3, nor (s^1)/d by s^1/d."""
        before = [token.text for token in self.stream[max(0, self.at - 4) : self.at - 1]]
        bare = before[-2:] == ["^", "1"] or before == ["^", "-", "1"]
        if bare and not self.lenient and self.next.kind in ("number", "symbol"):
            raise self.error(
                f"A power that is a fraction needs brackets: write ^(1/{self.next.text}), or "
                f"^(-1/{self.next.text})."
            )

    def deeper(self) -> None:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise self.error(TOO_DEEP)

    def signed(self) -> Node:
        self.deeper()
        node: Node
        match self.take("+", "-", *_ROOTS):
            case None:
                node = self.power()
            case "+":
                node = self.signed()
            case "-":
                node = Apply("neg", (self.signed(),))
            case sign:
                node = Apply(_ROOTS[sign], (self.with_neighbours(self.signed()),))
        self.depth -= 1
        return node

    def with_neighbours(self, first: Node, across_spaces: bool = False) -> Node:
        """e^2T and √2g, whose last factors may be meant to go up, or under the root."""
        factors = [first]
        while (
            self.starts_factor()
            and self.stream[self.at - 1].text not in _CLOSERS.values()
            and (across_spaces or not self.next.spaced)
            and self.turns_off()
        ):
            factors.append(self.power())
        return _joined("mul", factors)

    def power(self) -> Node:
        base = self.atom()
        if self.take(r"\P"):
            base = arrangements(base, self.atom())
        elif self.sees(r"\C") or (self.sees("choose") and self.chooses_tightly()):
            self.at += 1
            base = Apply("binomial", (base, self.atom()))
        if self.take("!"):
            if self.sees("!") and not self.lenient:
                raise self.error("!! is unclear. For a factorial's factorial, write (s!)!.")
            base = Apply("factorial2" if self.take("!") else "factorial", (base,))
        return Apply("pow", (base, self.exponent(base))) if self.take("^") else base

    def chooses_tightly(self) -> bool:
        """ "N-1 choose k-1" takes both differences, but "3 * 5 choose 2" only the 5 and the 2."""
        signs = set()
        for side, step in ((self.stream[self.at :], 1), (self.stream[self.at :: -1], -1)):
            level = 0
            for token in side[1:]:
                level += step * ((token.text in _CLOSERS) - (token.text in _CLOSERS.values()))
                if level < 0:
                    break
                signs |= {token.text} if level == 0 else set()
        crowded = bool(signs & {"*", "/", "choose"})
        if crowded and not self.lenient:
            raise self.error("It is unclear what choose applies to. Write C(n, k).")
        return crowded != self.turns_off()

    def exponent(self, base: Node) -> Node:
        start = self.at
        exponent = self.signed()
        top, below = "".join(t.text for t in self.stream[start : self.at]), self.ahead(1)
        if self.lenient and self.sees("/") and re.fullmatch(r"-?\d", top):
            is_root = top[-1] == "1" and below.kind in ("number", "symbol")
            in_lowest_terms = below.text.isdigit() and math.gcd(int(top), int(below.text)) == 1
            if (is_root or (in_lowest_terms and not self.next.spaced)) and (
                is_root != self.turns_off()
            ):
                self.at += 1
                return Apply("div", (exponent, self.atom()))
        return self.with_neighbours(exponent, across_spaces=base == Apply("e"))

    # Atoms

    def atom(self) -> Node:
        token = self.next
        if token.kind == "end":
            raise self.error("The formula ends too soon: a number or a name is missing.")
        if token.kind == "sign" and (token.text not in (*_OPENERS, "|") or token.text in _ROOTS):
            if token.text in (*_COMPARING, *"&;%_"):
                raise not_arithmetic(token.text).at(token.place)
            raise self.error(f"A number or a name is missing before {token.text!r}.")
        self.at += 1
        match token.kind, token.text:
            case "number", _:
                return self.numeral(token)
            case "symbol", name:
                return Symbol(name)
            case "constant", name:
                return Apply(name)
            case "function", _:
                return self.call(token)
            case _, "|":
                return Apply("abs", self.enclosed("|"))
            case _, r"\frac" | r"\binom":
                op = "div" if token.text == r"\frac" else "binomial"
                if op == "binomial" and self.take("("):
                    return self.applied(replace(token, text=op), self.enclosed(")", commas=True))
                return Apply(op, (self.argument(), self.argument()))
            case _, r"\sqrt":
                degree = self.enclosed("]")[0] if self.take("[") else None
                return (
                    root(self.argument(), degree) if degree else Apply("sqrt", (self.argument(),))
                )
            case _, r"\sum" | r"\prod":
                return self.series(token)
            case _, r"\begincases":
                return self.cases()
        return self.enclosed(_CLOSERS[token.text])[0]

    def numeral(self, token: Token) -> Node:
        """A number. An answer may also have 0,55 or 18,900 or 18 900, and 55%."""
        text = token.text
        if special := self.mixed_number(text) or self.recurring_decimal(text):
            is_percentage = self.lenient and self.take("%")
            return Apply("div", (special, Number(number("100")))) if is_percentage else special
        while self.lenient and text.isdigit():
            comma = self.sees(",") and not self.in_list and not self.ahead(1).spaced
            digits = self.ahead(comma)
            if digits.kind != "number" or self.ahead(comma + 1).text in ("^", "!"):
                break
            is_group = text[0] != "0" and re.fullmatch(r"\d{3}(\.\d*)?", digits.text)
            if comma and "." not in digits.text and (not is_group or self.turns_off()):
                text += "." + digits.text
            elif is_group:
                text += digits.text
            else:
                break
            self.at += comma + 1
        try:
            value = number(text)
        except ReadingError as error:
            raise error.at(token.place) from None
        if self.lenient and self.take("%"):
            return Number(value / 100, text + "%")
        return Number(value, text)

    def upcoming(self) -> str:
        return "".join(token.text + " " for token in self.stream[self.at : self.at + 8])

    def mixed_number(self, whole: str) -> Node | None:
        r"""1 3/8 and 1\frac38 are never products, unless the 1 is a script or a denominator."""
        before = [token.text for token in self.stream[max(0, self.at - 3) : self.at - 1]]
        is_bound = before[-1:] in (["^"], ["_"], ["/"]) or before == ["^", "-"]
        fraction = _FRACTION.match(self.upcoming())
        if is_bound or not fraction or not whole.isdigit():
            return None
        top, bottom = (digits for digits in fraction.groups() if digits)
        if int(top) >= int(bottom):
            return None
        if not self.lenient:
            raise self.error(
                f"{whole} beside {top}/{bottom} is unclear. Write ({whole} + {top}/{bottom}) for a "
                f"mixed number, or {whole}*{top}/{bottom} to multiply."
            )
        self.at += fraction[0].count(" ")
        above, below = Number(number(top)), Number(number(bottom))
        return Apply("add", (Number(number(whole)), Apply("div", (above, below))))

    def recurring_decimal(self, start: str) -> Node | None:
        """0.(3) is a third. 0.5(3) is a product first."""
        period = _PERIOD.match(self.upcoming())
        if not period or self.next.spaced or not re.fullmatch(r"\d*\.\d*", start):
            return None
        if not (start.endswith(".") or self.turns_off()):
            return None
        self.at += 3
        return constant(recurring(start, period[1]))

    def argument(self) -> Node:
        r"""Of a LaTeX command: a group, or one character, as in \frac12."""
        token = self.next
        if token.kind == "number" and token.text.isdigit():
            if len(token.text) > 1:
                self.stream[self.at] = replace(token, text=token.text[1:])
            else:
                self.at += 1
            return Number(number(token.text[0]), token.text[0])
        self.deeper()
        node = self.atom()
        self.depth -= 1
        return node

    def enclosed(self, closer: str, commas: bool = False) -> tuple[Node, ...]:
        outer = self.in_bars, self.in_list
        self.in_bars, self.in_list = closer == "|", commas
        args = [self.conditional()]
        while commas and self.take(",", ";"):
            args.append(self.conditional())
        self.expect(closer)
        self.in_bars, self.in_list = outer
        return tuple(args)

    def call(self, function: Token) -> Node:
        r"""f(x), and in LaTeX also \ln x, \sin^2 x and \log_2 x."""
        base = self.atom() if function.text == "log" and self.take("_") else None
        power = self.argument() if self.take("^") else None
        if isinstance(power, Apply) and power.op == "neg":
            raise self.error("A function to a negative power is unclear. Write 1/f(x), or atan.")
        if opener := self.take(*_CLOSERS):
            # As in np.max([s, g]).
            inner = self.sees("[", "(") and function.text in ("min", "max") and self.is_list()
            if inner:
                args = self.enclosed(_CLOSERS[str(self.take("[", "("))], commas=True)
                self.expect(_CLOSERS[opener])
            else:
                args = self.enclosed(_CLOSERS[opener], commas=True)
        else:
            factors = [self.signed()]
            while self.next.kind == "symbol" and self.next.spaced == self.turns_off():
                factors.append(self.power())
            args = (_joined("mul", factors),)
            if self.sees("/") and not self.next.spaced and self.turns_off():
                self.at += 1
                args = (Apply("div", (*args, self.denominator())),)
        node = self.applied(function, (*args, base) if base else args)
        return Apply("pow", (node, power)) if power else node

    def is_list(self) -> bool:
        level = 0
        for token in self.stream[self.at :]:
            level += (token.text in _CLOSERS) - (token.text in _CLOSERS.values())
            if level == 0 or (level == 1 and token.text == ","):
                return level == 1
        return False

    def applied(self, function: Token, args: tuple[Node, ...]) -> Node:
        name = function.text
        composed = logarithm if name == "log" and len(args) == 2 else COMPOSED.get(name)
        wanted = (composed.__code__.co_argcount or None) if composed else FUNCTIONS[name]
        if len(args) != wanted if wanted else len(args) < 2:
            amount = {1: "one argument", None: "two or more arguments"}.get(wanted)
            amount = amount or f"{'two' if wanted == 2 else 'three'} arguments"
            raise ReadingError(f"{name} takes {amount}, not {len(args)}.").at(function.place)
        return composed(*args) if composed else Apply(name, args)

    def series(self, sign: Token) -> Node:
        r"""\sum_{m=1}^{g} and \prod_{m=1}^{g}, of the product that follows."""
        shape = [self.ahead(i).text for i in (0, 1, 3)]
        if not self.lenient or shape != ["_", "{", "="] or self.ahead(2).kind != "symbol":
            advice = rf"write {sign.text}_{{m=1}}^{{n}}" if self.lenient else "write it out"
            raise ReadingError(f"That {sign.text} can't be read: {advice}.").at(sign.place)
        index = Symbol(self.ahead(2).text)
        self.at += 4
        (low,) = self.enclosed("}")
        self.expect("^")
        return Apply(sign.text[1:], (index, low, self.argument(), self.product()))
