"""Turns a formula's text into a tree. Nothing here runs the text."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from reporter.errors import BadData

MAX_LENGTH = 4_000
MAX_DEPTH = 60

_TOKEN = re.compile(
    r"""\s*(?:(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?)
    |(?P<name>[A-Za-z_][A-Za-z0-9_]*)|(?P<word>"[^"]*"|'[^']*')|(?P<sign>\*\*|[-+*/^(),])|(?P<other>\S))""",
    re.VERBOSE,
)


@dataclass(frozen=True)
class Constant:
    value: float | str


@dataclass(frozen=True)
class Reference:
    name: str


@dataclass(frozen=True)
class Call:
    """A function or an operator, with the text that it was parsed from."""

    function: str
    arguments: tuple["Node", ...]
    text: str
    depth: int


Node = Constant | Reference | Call


@lru_cache(maxsize=4096)
def parse(text: str) -> Node:
    """Raises `BadData` with the character at which the formula stops making sense."""
    if len(text) > MAX_LENGTH:
        raise BadData(f"The formula is longer than {MAX_LENGTH:,} characters. Split it under [formulas].")
    parser = _Parser(text)
    tree = parser.sum()
    if parser.peek():
        raise parser.unexpected("an operator or the end")
    return tree


def walk(node: Node) -> Iterator[Node]:
    yield node
    if isinstance(node, Call):
        for argument in node.arguments:
            yield from walk(argument)


class _Parser:
    """Recursive descent: sums of products of signed powers of atoms."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = list(_TOKEN.finditer(text))
        self.at = 0
        self.nesting = 0

    def peek(self) -> str:
        return self.tokens[self.at].group().strip() if self.at < len(self.tokens) else ""

    def take(self) -> str:
        token = self.peek()
        self.at += 1
        return token

    def expect(self, sign: str) -> None:
        if self.peek() != sign:
            raise self.unexpected(f'"{sign}"')
        self.at += 1

    def unexpected(self, wanted: str) -> BadData:
        if not self.peek():
            return BadData(f"The formula ends where {wanted} should come.")
        position = self.tokens[self.at].end() - len(self.peek()) + 1
        return BadData(f'The formula has "{self.peek()}" at character {position}, where {wanted} should be.')

    def call(self, function: str, arguments: list[Node], start: int) -> Call:
        depth = 1 + max((argument.depth for argument in arguments if isinstance(argument, Call)), default=0)
        _check_depth(depth)
        text = self.text[self.tokens[start].start() : self.tokens[self.at - 1].end()]
        return Call(function, tuple(arguments), " ".join(text.split()), depth)

    def sum(self) -> Node:
        start, tree = self.at, self.product()
        while self.peek() in ("+", "-"):
            tree = self.call(self.take(), [tree, self.product()], start)
        return tree

    def product(self) -> Node:
        start, tree = self.at, self.signed()
        while self.peek() in ("*", "/"):
            tree = self.call(self.take(), [tree, self.signed()], start)
        return tree

    def signed(self) -> Node:
        self.nesting += 1
        _check_depth(self.nesting)
        start = self.at
        if self.peek() in ("+", "-"):
            factor = Constant(-1.0 if self.take() == "-" else 1.0)
            tree: Node = self.call("*", [factor, self.signed()], start)
        else:
            tree = self.atom()
            if self.peek() in ("^", "**"):
                self.take()
                tree = self.call("^", [tree, self.signed()], start)
        self.nesting -= 1
        return tree

    def atom(self) -> Node:
        start = self.at
        kind = self.tokens[start].lastgroup if self.peek() else None
        if kind == "number" and math.isfinite(float(self.peek())):
            return Constant(float(self.take()))
        if kind == "word":
            return Constant(self.take()[1:-1])
        if kind == "name":
            name = self.take()
            return self.call(name, self.arguments(), start) if self.peek() == "(" else Reference(name)
        if self.peek() != "(":
            raise self.unexpected("a name or a number")
        self.take()
        tree = self.sum()
        self.expect(")")
        return tree

    def arguments(self) -> list[Node]:
        self.expect("(")
        found = [self.sum()]
        while self.peek() == ",":
            self.take()
            found.append(self.sum())
        self.expect(")")
        return found


def _check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        raise BadData(f"The formula is more than {MAX_DEPTH} steps deep. Split it under [formulas].")
