"""One function of the load, given as a formula, a list, an array, a callable or in SymPy."""

import warnings
from collections.abc import Collection, Iterable
from itertools import islice
from typing import Any

from ..checker.core import limits
from ..checker.core.classes import Basis, Function
from ..checker.core.errors import InputError, place, quote
from ..checker.core.exact import Number, full
from ..checker.core.formula import Call, parse
from .documents import table
from .notation import strict
from .values import exact, is_list

KEYS = ("system", "user", "latency")
_SYMPY_NAMES = {"Min": "min", "Max": "max", "Abs": "abs", "ceiling": "ceil"} | {
    name: name for name in ("floor", "factorial", "binomial", "exp", "log")
}


def read_basis(entry: Any, n: int | None, names: Collection[str]) -> Basis:
    given = {}
    for key, value in table(entry, KEYS).items():
        with place(key):
            given[key] = read_function(value, n, names)
    if "latency" not in given:
        if "system" not in given:
            raise InputError("give `system` (with `user`), or `latency`")
        return Basis(given["system"], given.get("user"))
    if len(given) > 1:
        raise InputError("`latency` stands for both `system` and `user`; give it alone")
    latency = given["latency"]
    if isinstance(latency, str):
        return Basis(times_load(latency, names), latency)
    return Basis(tuple(exact(k * value) for k, value in enumerate(latency, 1)), latency)


def times_load(formula: str, names: Collection[str]) -> str:
    node = parse(formula, names)
    if node == 1:
        return "k"
    return f"k*({formula})" if isinstance(node, Call) and node.op != "^" else f"k*{formula}"


def read_function(value: Any, n: int | None, names: Collection[str]) -> Function:
    if is_sympy(value):
        value = formula_of(value)
    if isinstance(value, str):
        return strict(value, names)
    if not (is_list(value) or callable(value)):
        return full(exact(value))
    if n is None:
        raise InputError(
            "n=inf needs a polynomial in k, not a list or a Python function; give a finite n"
        )
    values = _numbers(_called(value, n) if callable(value) else islice(value, n))
    if len(values) < n:
        raise InputError(f"the list has {len(values)} values, but needs one for each k = 1..{n}")
    return values


def _numbers(values: Iterable[Any]) -> tuple[Number, ...]:
    found: list[Number] = []
    try:
        for value in values:
            found.append(exact(value))
    except InputError as error:
        raise type(error)(f"at k = {len(found) + 1}: {error}") from None
    return tuple(found)


def _called(function: Any, n: int) -> Iterable[Any]:
    warned = False
    for k in range(1, n + 1):
        try:
            value = function(k)
        except (ArithmeticError, LookupError, ValueError) as error:
            raise InputError(f"the function raised {error!r}") from None
        if isinstance(value, float) and len(repr(float(value)).strip("-0.")) > 15 and not warned:
            warned = True
            warnings.warn(
                f"a function gave the float {value}, which is read as exactly that decimal; "
                "return a Fraction, or give a formula, if you mean another number",
                stacklevel=2,
            )
        yield value


def is_sympy(value: Any) -> bool:
    return hasattr(value, "free_symbols") and not getattr(value, "is_Matrix", False)


def formula_of(expression: Any, depth: int = 0) -> str:
    """A SymPy expression in our grammar, by a walk of its tree."""
    limits.NESTING.require(depth)
    kind = type(expression).__name__
    if expression.is_Rational or expression.is_Float:
        return full(exact(expression))
    if expression.is_Symbol:
        return str(expression.name)
    if kind == "Exp1":
        return "exp(1)"
    if kind == "Sum" and len(expression.limits) == 1:
        parts = (expression.function, *expression.limits[0])
        return f"sum({', '.join(formula_of(part, depth + 1) for part in parts)})"
    if kind not in ("Add", "Mul", "Pow", *_SYMPY_NAMES):
        raise InputError(f"SymPy's {quote(kind)} has no place in a formula")
    args = [formula_of(arg, depth + 1) for arg in expression.args]
    if kind in _SYMPY_NAMES:
        return f"{_SYMPY_NAMES[kind]}({', '.join(args)})"
    if kind == "Add":
        return " + ".join(args)
    return ("*" if kind == "Mul" else "^").join(a if a.isalnum() else f"({a})" for a in args)
