"""Numbers and formulas in LaTeX. SymPy gets a tree that we build, and never any text to parse."""

from collections.abc import Iterator, Mapping
from typing import Any

import sympy

from ..checker.core.classes import GameClass
from ..checker.core.exact import Number, Ratio, is_unbounded
from ..checker.core.formula import Call, Node
from .literal import as_typed, fraction

_MOST_CASES = 12
FUNCTIONS = {
    "+": sympy.Add,
    "*": sympy.Mul,
    "^": sympy.Pow,
    "neg": lambda a: -a,
    "inv": lambda a: 1 / a,
    "min": sympy.Min,
    "max": sympy.Max,
    "abs": sympy.Abs,
    "ceil": sympy.ceiling,
    "log2": lambda a: sympy.log(a) / sympy.log(2),
    "log10": lambda a: sympy.log(a) / sympy.log(10),
} | {
    name: getattr(sympy, name) for name in ["floor", "factorial", "binomial", "sqrt", "exp", "log"]
}


def number(value: Number | Ratio) -> str:
    if is_unbounded(value):
        return r"\infty"
    return fraction(value)


def formula(game_class: GameClass, text: str) -> str | None:
    """With the parameters filled in; None if a number or a list is too long to print."""
    node = game_class.tree(text)
    calls = list(_calls(node))
    if any(call.op == "then" and len(call.args) - 2 > _MOST_CASES for call in calls):
        return None
    if any(call.op in ("sum", "then") for call in calls):
        # The term of an empty sum, or an entry past n, was never held against the limits, so
        # SymPy must not evaluate it.
        return as_typed(node, game_class.constants)
    names = {name: _rational(value) for name, value in game_class.constants.items()}
    try:
        return str(sympy.latex(_expression(node, names | {"k": sympy.Symbol("k")})))
    except ValueError:
        return None


def _rational(value: Number) -> Any:
    return sympy.Rational(value.numerator, value.denominator)


def _expression(node: Node, names: Mapping[str, Any]) -> Any:
    if not isinstance(node, Call):
        return names[node] if isinstance(node, str) else _rational(node)
    return FUNCTIONS[node.op](*(_expression(arg, names) for arg in node.args))


def _calls(node: Node) -> Iterator[Call]:
    if isinstance(node, Call):
        yield node
        for arg in node.args:
            yield from _calls(arg)


def inequality(game_class: GameClass) -> str:
    c, relation, mu = ("C", r"\le", "+") if game_class.kind == "cost" else ("W", r"\ge", "-")
    left = rf"(y-z)\,F_j(x+1) - (x-z)\,F_j(x) + {c}_j(x)"
    return rf"{left} {relation} \lambda\,{c}_j(y) {mu} \mu\,{c}_j(x)"
