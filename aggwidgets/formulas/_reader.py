"""Reading a formula as people type it. Nothing here is ever run as code."""

import re
from collections.abc import Iterable

from .._errors import KernelError
from ._tokens import Token, number, plain, tokens
from ._tree import FUNCTIONS, Apply, Node, Number, Symbol

MAX_LENGTH = 1_000
MAX_DEPTH = 40

_CLOSERS = {"(": ")", "[": "]", "{": "}"}
_ROOTS = {"√": "sqrt", "∛": "cbrt"}
_MODULE = re.compile(r"\b(?:np|numpy|math)\.(?=[A-Za-z])")
_JOINED_FRACTION = re.compile(r"(?<=[A-Za-z0-9)\]}])[¼-¾⅐-⅞]")
_TOO_DEEP = f"The formula is nested more than {MAX_DEPTH} deep. Simplify it."


def read(text: str, symbols: Iterable[str]) -> Node:
    """The tree of a formula in the given symbols.

    >>> read("2sg", "sg") == read("2 * S * G", "sg")
    True
    """
    check_length(text)
    if not text.strip():
        raise KernelError("The formula is empty. Type one, such as s + g.")
    if joined := _JOINED_FRACTION.search(text):
        raise KernelError(
            f"It is unclear what the {joined[0]} does. Write ^{joined[0]} for a power, "
            f"*{joined[0]} to multiply, or +{joined[0]} to add."
        )
    parser = _Parser(tokens(_MODULE.sub("", plain(text)), symbols))
    tree = parser.sum()
    parser.expect("")
    if _depth(tree) > MAX_DEPTH:
        raise KernelError(_TOO_DEEP)
    return tree


def check_length(text: str) -> None:
    if len(text) > MAX_LENGTH:
        raise KernelError(
            f"The formula has {len(text):,} characters. Shorten it to at most {MAX_LENGTH:,}."
        )


def _depth(tree: Node) -> int:
    depth, level = 0, [tree]
    while level:
        depth += 1
        level = [arg for node in level if isinstance(node, Apply) for arg in node.args]
    return depth


def _joined(op: str, args: list[Node]) -> Node:
    return args[0] if len(args) == 1 else Apply(op, tuple(args))


class _Parser:
    """Recursive descent, from the loosest operator to the tightest."""

    def __init__(self, stream: list[Token]) -> None:
        self.stream, self.at = stream, 0
        self.depth = 0
        self.in_bars = False  # Inside |…|, a bar after a value closes; elsewhere it opens.

    @property
    def next(self) -> Token:
        return self.stream[self.at]

    def take(self, *signs: str) -> str | None:
        token = self.next
        if token.kind == "sign" and token.text in signs:
            self.at += 1
            return token.text
        return None

    def expect(self, closer: str) -> None:
        token = self.next
        if self.take(closer) or (token.kind == "end" and not closer):
            return
        if token.kind == "end":
            raise KernelError(f"A closing {closer!r} is missing at the end of the formula.")
        if token.kind == "number":
            raise KernelError(
                f"A sign is missing before {token.text}: write *{token.text} to multiply, or "
                f"^{token.text} for a power."
            )
        if token.text == ",":
            raise KernelError("A comma only parts a function's arguments. Write decimals as 0.5.")
        raise KernelError(f"{token.text!r} has no partner. Check the brackets.")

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
            elif self.take("/"):
                self.refuse_bare_root(factors[-1])
                factors = [Apply("div", (_joined("mul", factors), self.denominator()))]
            else:
                return _joined("mul", factors)

    def starts_factor(self) -> bool:
        token = self.next
        if token.kind == "sign":
            return token.text in (*_CLOSERS, *_ROOTS) or (token.text == "|" and not self.in_bars)
        return token.kind not in ("number", "end")

    def denominator(self) -> Node:
        """1/sg and 1/(s+1)(g+1) divide by both factors. Where readers disagree, we don't guess."""
        kind = self.next.kind
        factors = [self.signed()]
        while self.starts_factor():
            if self.next.spaced or self.next.kind != kind:
                raise KernelError(
                    "It is unclear where the denominator ends: a/b c can mean a/(b c) or "
                    "(a/b) c. Add those brackets, or a * sign."
                )
            factors.append(self.power())
        return _joined("mul", factors)

    def refuse_bare_root(self, factor: Node) -> None:
        """Nobody means (s^1)/3 by s^1/3, nor (s^1)/d by s^1/d."""
        before = [token.text for token in self.stream[max(0, self.at - 4) : self.at - 1]]
        bare = before[-2:] == ["^", "1"] or before == ["^", "-", "1"]
        if bare and isinstance(factor, Apply) and self.next.kind in ("number", "symbol"):
            raise KernelError(
                f"A power that is a fraction needs brackets: write ^(1/{self.next.text}), or "
                f"^(-1/{self.next.text})."
            )

    def signed(self) -> Node:
        self.depth += 1
        if self.depth > MAX_DEPTH:
            raise KernelError(_TOO_DEEP)
        node: Node
        match self.take("+", "-", *_ROOTS):
            case None:
                node = self.power()
            case "+":
                node = self.signed()
            case sign:
                node = Apply(_ROOTS.get(sign, "neg"), (self.signed(),))
        self.depth -= 1
        return node

    def power(self) -> Node:
        base = self.atom()
        if self.take("!"):
            base = Apply("factorial", (base,))
            if self.take("!"):
                raise KernelError("!! is unclear. For a factorial's factorial, write (s!)!.")
        return Apply("pow", (base, self.signed())) if self.take("^") else base

    def atom(self) -> Node:
        token = self.next
        if token.kind == "end":
            raise KernelError("The formula ends too soon: a number or a name is missing.")
        self.at += 1
        if token.kind == "number":
            return Number(number(token.text), token.text)
        if token.kind == "symbol":
            return Symbol(token.text)
        if token.kind == "constant":
            return Apply(token.text)
        if token.kind == "function":
            return self.call(token.text)
        if token.text == "|":
            return Apply("abs", self.enclosed("|"))
        if token.text in _CLOSERS:
            return self.enclosed(_CLOSERS[token.text])[0]
        raise KernelError(f"A number or a name is missing before {token.text!r}.")

    def enclosed(self, closer: str, commas: bool = False) -> tuple[Node, ...]:
        outer, self.in_bars = self.in_bars, closer == "|"
        args = [self.sum()]
        while commas and self.take(","):
            args.append(self.sum())
        self.expect(closer)
        self.in_bars = outer
        return tuple(args)

    def call(self, name: str) -> Node:
        args = self.enclosed(_CLOSERS[str(self.take(*_CLOSERS))], commas=True)
        wanted = FUNCTIONS[name]
        if len(args) != wanted if wanted else len(args) < 2:
            amount = {1: "one argument", 2: "two arguments", None: "two or more arguments"}[wanted]
            raise KernelError(f"{name} takes {amount}, not {len(args)}.")
        return Apply(name, args)
