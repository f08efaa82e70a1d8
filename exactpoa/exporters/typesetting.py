"""Numbers and formulas in LaTeX. SymPy gets a tree that we build, and never any text to parse."""

from collections.abc import Mapping
from typing import Any

import sympy

from ..checker.core.classes import GameClass
from ..checker.core.exact import Number, Ratio, full, is_unbounded
from ..checker.core.formula import Call, Node

_FUNCTIONS = {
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
    above, _, below = full(value).lstrip("-").partition("/")
    return "-" * (value < 0) + (rf"\frac{{{above}}}{{{below}}}" if below else above)


def formula(game_class: GameClass, text: str) -> str | None:
    """With the parameters filled in; None if a number in it is too long for SymPy to print."""
    names = {name: _rational(value) for name, value in game_class.constants.items()}
    try:
        return str(
            sympy.latex(_expression(game_class.tree(text), names | {"k": sympy.Symbol("k")}))
        )
    except ValueError:
        return None


def _rational(value: Number) -> Any:
    return sympy.Rational(value.numerator, value.denominator)


def _expression(node: Node, names: Mapping[str, Any], depth: int = 0) -> Any:
    if not isinstance(node, Call):
        return names[node] if isinstance(node, str) else _rational(node)
    if node.op != "sum":
        return _FUNCTIONS[node.op](*(_expression(arg, names, depth) for arg in node.args))
    term, name, first, last = node.args
    index = sympy.Symbol(f"i_{depth}" if depth else "i")  # the user's own name never reaches LaTeX
    ends = (_expression(end, names, depth) for end in (first, last))
    # The term of an empty sum was never evaluated, so it has not been held against the limits.
    with sympy.evaluate(False):
        body = _expression(term, {**names, str(name): index}, depth + 1)
    return sympy.Sum(body, (index, *ends))


def inequality(game_class: GameClass) -> str:
    c, relation, mu = ("C", r"\le", "+") if game_class.kind == "cost" else ("W", r"\ge", "-")
    left = rf"(y-z)\,F_j(x+1) - (x-z)\,F_j(x) + {c}_j(x)"
    return rf"{left} {relation} \lambda\,{c}_j(y) {mu} \mu\,{c}_j(x)"
