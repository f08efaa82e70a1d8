"""The value of a claim's formula: exact if it is u + v √Δ, and else a very narrow enclosure."""

from collections.abc import Mapping
from fractions import Fraction
from math import isqrt
from typing import Any, NamedTuple

from ..checker.core import limits
from ..checker.core.errors import IrrationalError
from ..checker.core.evaluate import Evaluator
from ..checker.core.exact import Number, Ratio, bits
from ..checker.core.formula import Call, Node, parse
from ..checker.core.surds import Surd, surd
from ..question import with_radicand
from .notation import strict

Names = Mapping[str, Node]  # a number, or the tree of an irrational one, with no free name

_DIGITS = 300  # of an enclosure
_LARGEST_POWER = 1000  # of a surd, which is multiplied out one factor at a time


class Value(NamedTuple):
    low: Ratio
    high: Ratio
    exact: Surd | None = None


def value_of(formula: str, names: Names) -> Value:
    return _value(_closed_tree(formula, names))


def named_value(formula: str, names: Names) -> Node:
    """What a `let` name stands for: a rational if the value is proved to be one, or else a tree."""
    tree = _closed_tree(formula, names)
    low, high, _ = _value(tree)
    if isinstance(low, Fraction) and low == high:
        return low.numerator if low.denominator == 1 else low
    return tree


def _value(tree: Node) -> Value:
    try:
        value = _Surds().value(tree, {})
    except IrrationalError:
        from .rounding import enclose  # loads flint

        return Value(*enclose(tree, {}))
    if not isinstance(value, Surd):
        return Value(Fraction(value), Fraction(value))
    # floor(√Δ unit) / unit lies within 1/unit below √Δ.
    unit = 10**_DIGITS << bits(value.factor)
    root = isqrt(value.radicand * unit * unit)
    low, high = sorted(value.rational + value.factor * Fraction(r, unit) for r in (root, root + 1))
    return Value(low, high, value)


def _closed_tree(formula: str, names: Names) -> Node:
    tree = _filled(parse(strict(formula, names), names), names)
    # Names that use names can double a tree at each step, so it is measured as it is walked.
    pending, nodes = [(tree, 0)], limits.Budget(limits.FORMULA_STEPS)
    while pending:
        node, depth = pending.pop()
        nodes.spend(50)  # so a tree may have twice the nodes of the longest formula
        limits.NESTING.require(depth // 5)  # one level of brackets is up to five of the tree
        if isinstance(node, Call):
            pending += [(arg, depth + 1) for arg in node.args]
    return tree


def _filled(node: Node, names: Names) -> Node:
    if not isinstance(node, Call):
        return names.get(node, node) if isinstance(node, str) else node
    if node.op == "sum":
        term, index, *ends = node.args
        outer = {name: value for name, value in names.items() if name != index}
        return Call("sum", (_filled(term, outer), index, *(_filled(end, names) for end in ends)))
    return Call(node.op, tuple(_filled(arg, names) for arg in node.args))


class _Surds(Evaluator):
    """Goes on exactly through square roots, as long as one radicand is enough."""

    def apply(self, op: str, args: list[Any]) -> Any:
        if any(isinstance(arg, Surd) for arg in args):
            result = self._on_surds(op, args[0], args[-1])
        else:
            try:
                return super().apply(op, args)
            except IrrationalError:
                exponent = Fraction(1, 2) if op == "sqrt" else args[-1]
                if op not in ("sqrt", "^") or exponent.denominator != 2:
                    raise
                result = _root(args[0]) * super().apply("^", [args[0], exponent // 1])
        limits.DIGITS.require(limits.digits(bits(result)))
        self.budget.spend(20 * limits.steps(bits(result)))
        return result

    def _on_surds(self, op: str, a: Any, b: Any) -> Any:
        if isinstance(a, Surd) and isinstance(b, Surd):
            if (alike := with_radicand(b, a.radicand)) is not None:
                b = alike
            elif op == "*" and a.rational == b.rational == 0:
                return surd(0, a.factor * b.factor, a.radicand * b.radicand)
            else:
                raise IrrationalError("it needs two radicands")
        if op in ("+", "*", "neg", "min", "max", "abs"):
            return self._exactly(op, a, b)
        if op == "inv":
            return 1 / a
        if op == "^" and isinstance(b, int) and abs(b) <= _LARGEST_POWER:
            limits.DIGITS.require(limits.digits(bits(a) * abs(b)))
            return a**b
        raise IrrationalError(f"{op} of a surd need not be one")


def _root(value: Number) -> Surd:
    """Of a positive rational that is no square."""
    return Surd(0, Fraction(1, value.denominator), value.numerator * value.denominator)
