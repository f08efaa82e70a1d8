"""The formulas of a theorem over a range. A user's name becomes a symbol, and never a command."""

import re
from collections.abc import Mapping, Sequence

from ...checker.core.formula import Call, Node, parse
from ...checker.ranges.parts import Interval, Statement
from ...checker.ranges.scopes import INFINITE
from ..literal import as_typed
from .layout import math

_GREEK = re.compile(
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|"
    "upsilon|phi|chi|psi|omega|Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Phi|Psi|Omega"
)
# The letters of the proof. A parameter with such a name gets a hat.
_TAKEN = {*"dijmrwxyzACDEFHJLNRSUVWXZ", "delta", "Delta", "lambda", "mu"}


def symbol(name: str) -> str:
    """The name has passed the checker, so it has only letters, digits and underscores."""
    if len(name) == 1 or _GREEK.fullmatch(name):
        letter = name if len(name) == 1 else "\\" + name
        return rf"\hat{{{letter}}}" if name in _TAKEN else f"{{{letter}}}"
    escaped = name.replace("_", r"\_")
    return rf"\mathit{{{escaped}}}"


class Names:
    """Each `root(...)` gets a short label. `explanations` defines the labels."""

    def __init__(self, statement: Statement) -> None:
        self.statement = statement
        self.constants = statement.game_class.constants
        named = [name for name, _ in (*statement.ranges, *statement.let)]
        self.symbols = {name: symbol(name) for name in named}
        self.known = ["k", *self.constants, *named]
        free = [letter for letter in "abcuvefgh" if letter not in named]
        self.naturals = free[:3] if len(free) >= 3 else ["a_0", "b_0", "c_0"]
        self._labels: dict[Node, str] = {}
        self._unexplained: list[str] = []

    def tree(self, text: str) -> Node:
        return parse(text, self.known, with_root=True)

    def formula(self, text: str) -> str:
        if text in INFINITE:
            return text.replace("inf", r"\infty")
        return self.typeset(self.tree(text))

    def typeset(self, node: Node, bound: Mapping[str, str] | None = None) -> str:
        """`bound` has the symbols of the names that a sum or a root around the node binds."""
        bound = bound or {}
        node = self._prepared(node, bound)
        text = as_typed(node, self.constants, {**self.symbols, **bound})
        return re.sub(r" \\cdot (?![0-9]|\\frac)", r"\\,", text)

    def _prepared(self, node: Node, bound: Mapping[str, str]) -> Node:
        """With labels for roots. A product has its sign in front, and no factor 1."""
        if not isinstance(node, Call):
            return node
        if node.op == "root":
            return self._label(node, bound)
        if node.op == "sum":
            bound = {**bound, str(node.args[1]): "i"}
        args = [self._prepared(arg, bound) for arg in node.args]
        if node.op != "*":
            return Call(node.op, tuple(args))
        ones = [name for name, value in self.constants.items() if value == 1 and name not in bound]
        first, *rest = [arg for arg in args if arg not in ones] or [1]
        if isinstance(first, Call) and first.op == "neg":
            return Call("neg", (Call("*", (*first.args, *rest)),))
        return Call("*", (first, *rest)) if rest else first

    def _label(self, root: Call, bound: Mapping[str, str]) -> str:
        if root not in self._labels:
            polynomial, name, low, high = root.args
            equation = math(f"{self.typeset(polynomial, {**bound, str(name): 'X'})} = 0")
            ends = math(rf"[{self.typeset(low, bound)},\allowbreak {self.typeset(high, bound)}]")
            count = len(self._labels) + 1
            self._labels[root] = key = f"root {count}"  # no user's name has a space
            self.symbols[key] = rf"\mathrm{{root}}_{{{count}}}"
            self._unexplained.append(
                f"Here ${self.symbols[key]}$ is the only $X$ in {ends} with {equation}."
            )
        return self._labels[root]

    def explanations(self) -> list[str]:
        """For the labels that are new since the last call."""
        found, self._unexplained = self._unexplained, []
        return found

    def conditions(self, intervals: Sequence[Interval]) -> list[str]:
        found = []
        for (name, _), (low, high, ends) in zip(self.statement.ranges, intervals, strict=False):
            variable = self.symbols[name]
            first, second = (r"\le" if bracket in "[]" else "<" for bracket in ends)
            if low == high and ends == "[]":
                found.append(f"{variable} = {self.formula(low)}")
            elif high == "inf" and low != "-inf":
                relation = r"\ge" if ends[0] == "[" else ">"
                found.append(f"{variable} {relation} {self.formula(low)}")
            else:
                found.append(
                    f"{self.formula(low)} {first} {variable} {second} {self.formula(high)}"
                )
        return found

    def where(self, intervals: Sequence[Interval]) -> str:
        return " and ".join(map(math, self.conditions(intervals)))
