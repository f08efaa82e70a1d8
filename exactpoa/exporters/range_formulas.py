"""A derived formula in SymPy and in a notebook. SymPy gets our trees, and never text to parse."""

from collections.abc import Mapping
from contextlib import suppress
from fractions import Fraction
from typing import Any

import sympy

from ..checker.core.errors import IrrationalError
from ..checker.core.evaluate import Evaluator
from ..checker.core.exact import Number
from ..checker.core.formula import Call, Node, free_names, parse
from ..checker.core.words import letter_of, users_of
from ..checker.ranges import reals
from ..checker.ranges.constants import ConstantEvaluator
from ..checker.ranges.parts import Interval, RangeCertificate, Statement
from ..checker.ranges.scopes import INFINITE, constant
from ..checker.ranges.wording import end_decimal, merged
from .notebook import brief, display
from .typesetting import FUNCTIONS

_SHOWN = 6


def expression(statement: Statement, text: str, value: Number | None = None) -> Any:
    """With `value` for the parameter, or else its symbol."""
    if text in INFINITE:
        return sympy.oo if text == "inf" else -sympy.oo
    name = statement.ranges[0].name
    names = {**statement.game_class.constants, name: sympy.Symbol(name) if value is None else value}
    return _exact(_Symbolic(statement).formula(text, names))


def piecewise(certificate: RangeCertificate) -> Any:
    statement = certificate.statement
    symbol = sympy.Symbol(statement.ranges[0].name)
    cases = []
    for (low, high, ends), formula in merged(certificate):
        if formula is not None:
            above = (sympy.Ge if ends[0] == "[" else sympy.Gt)(symbol, expression(statement, low))
            below = (sympy.Le if ends[1] == "]" else sympy.Lt)(symbol, expression(statement, high))
            sides = [side for side, end in ((above, low), (below, high)) if end not in INFINITE]
            cases.append((expression(statement, formula), sympy.And(*sides)))
    return sympy.Piecewise(*cases, (sympy.nan, True))


class _Symbolic(Evaluator):
    """Rationals stay Python's for as long as they can, and so within the limits."""

    def __init__(self, statement: Statement) -> None:
        super().__init__()
        self.statement = statement
        self.let = dict(statement.let)
        self.named: dict[str, Any] = {}

    def formula(self, text: str, parameters: Mapping[str, Any]) -> Any:
        node = parse(text, [*parameters, *self.let], with_root=True)
        for name in free_names(node) & self.let.keys():
            if name not in self.named:
                self.named[name] = self.formula(self.let[name], parameters)
        return self.value(node, {**parameters, **self.named})

    def value(self, node: Node, names: Mapping[str, Any]) -> Any:
        if not isinstance(node, Call) or node.op != "root":
            return super().value(node, names)
        given = {
            name: names[name] if _is_rational(names[name]) else constant(self.statement, name)
            for name in free_names(node)
        }
        root = ConstantEvaluator().value(node, given)
        if _is_rational(root):
            return root
        polynomial = sympy.Poly(list(map(_exact, reversed(root.polynomial))), sympy.Symbol("x"))
        return sympy.CRootOf(polynomial, reals.roots(root.polynomial).index(root))

    def apply(self, op: str, args: list[Any]) -> Any:
        if all(map(_is_rational, args)):
            with suppress(IrrationalError):
                return super().apply(op, args)
        return FUNCTIONS[op](*map(_exact, args))


def _is_rational(value: Any) -> bool:
    return isinstance(value, int | Fraction)


def _exact(value: Any) -> Any:
    return sympy.Rational(value.numerator, value.denominator) if _is_rational(value) else value


def typeset(certificate: RangeCertificate) -> str:
    statement = certificate.statement
    game_class = statement.game_class
    roots: dict[str, str] = {}
    rows = []
    for interval, formula in merged(certificate):
        value = r"\text{not proved}" if formula is None else _latex(statement, formula)
        rows.append(rf"\displaystyle {value} & {_condition(statement, interval, roots)}")
    cases = r" \\[1ex] ".join(rows)
    lines = [rf"\text{{PoA}} = \begin{{cases}} {cases} \end{{cases}}"]
    for end, label in roots.items():
        line = rf"{label} \approx {end_decimal(statement, end, 10)}"
        if isinstance(root := expression(statement, end), sympy.CRootOf):
            line += rf" \text{{ is a root of }} {sympy.latex(root.expr)}"
        lines.append(line)
    users = r"at most } n \text{ users" if statement.n_varies else users_of(game_class)
    lines.append(rf"\text{{{game_class.kind} games, {users}}}")
    for j, basis in enumerate(game_class.bases[:_SHOWN], 1):
        system, user = (_function(statement, function) for function in basis)
        lines.append(rf"{letter_of(game_class)}_{{{j}}} = {system}, \quad F_{{{j}}} = {user}")
    if len(game_class.bases) > _SHOWN:
        lines.append(rf"\text{{and {len(game_class.bases) - _SHOWN} more bases}}")
    return display(lines)


def _latex(statement: Statement, text: str) -> str:
    return str(sympy.latex(expression(statement, text)))


def _condition(statement: Statement, interval: Interval, roots: dict[str, str]) -> str:
    """An end that is a `root` gets a short label, which is added to `roots`."""
    ends = []
    for end in interval[:2]:
        if expression(statement, end).has(sympy.CRootOf):
            ends.append(roots.setdefault(end, rf"\text{{root}}_{{{len(roots) + 1}}}"))
        else:
            ends.append(_latex(statement, end))
    name = sympy.latex(sympy.Symbol(statement.ranges[0].name))
    if interval.low == interval.high:
        return f"{name} = {ends[0]}"
    first, second = (r"\le" if bracket in "[]" else "<" for bracket in interval.ends)
    return f"{ends[0]} {first} {name} {second} {ends[1]}"


def _function(statement: Statement, function: Any) -> str:
    if not isinstance(function, str):
        more = r", \dots" * (len(function) > 4)
        return f"({', '.join(map(brief, function[:4]))}{more})"
    if "[" in function or "sum" in function:  # these have a value only at a whole load
        return r"\dots"
    symbols = {name: sympy.Symbol(name) for name in ("k", statement.ranges[0].name)}
    names = {**statement.game_class.constants, **symbols}
    return str(sympy.latex(_exact(_Symbolic(statement).value(parse(function, names), names))))
