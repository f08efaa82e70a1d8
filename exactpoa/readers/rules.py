"""`rule=` on any class: the user function that a named rule makes of the system function."""

import re
from collections.abc import Collection, Mapping
from fractions import Fraction
from itertools import pairwise

from ..checker.core.classes import Basis, Function, check_kind
from ..checker.core.errors import InputError, unknown
from ..checker.core.exact import DECIMAL, Number, simplify
from ..checker.core.formula import NAME
from .notation import names_in
from .values import evaluated

_MARGINAL = {"cost": "marginal-cost", "welfare": "marginal-contribution"}
RULES = ("none", "equal-share", *_MARGINAL.values())


def check_rule(rule: object, kind: str) -> None:
    check_kind(kind)
    if not isinstance(rule, str) or rule not in RULES:
        raise unknown("rule", rule, RULES)
    if rule in _MARGINAL.values() and rule != _MARGINAL[kind]:
        raise InputError(
            f"the rule {rule} is not for {kind} games; give rule={_MARGINAL[kind]} or another kind"
        )


def under_rule(
    rule: str, basis: Basis, constants: Mapping[str, Number], varying: Collection[str] = ()
) -> Basis:
    """`constants` holds the parameters, and n if it is finite. Those in `varying` will change."""
    if rule == "none":
        return basis
    system = basis.system
    if rule == "equal-share":
        return Basis(system, _share(system))
    return Basis(system, _marginal(system, constants, varying))


def _share(system: Function) -> Function:
    if isinstance(system, str):
        return f"({system})/k"
    return tuple(simplify(Fraction(value, k)) for k, value in enumerate(system, 1))


def _marginal(
    system: Function, constants: Mapping[str, Number], varying: Collection[str]
) -> Function:
    """C(k) - C(k-1), where C(0) is 0 whatever the formula gives there."""
    if not isinstance(system, str):
        return tuple(simplify(now - before) for before, now in pairwise((0, *system)))
    if "[" in system:
        # A list goes by the load itself, so it is moved one load on by a new first entry.
        before = _at(system, "(k-1)").replace("[", "[0, ")
        return f"({system}) - ({before if system.startswith('[') else f'[0] then {before}'})"
    may_change = not names_in(system).isdisjoint(constants if "n" in constants else varying)
    if not may_change and _is_zero_at_zero(system, constants):
        return f"{system} - ({_at(system, '(k-1)')})"
    return f"{system} - min(k-1, 1)*({_at(system, 'max(k-1, 1)')})"


def _is_zero_at_zero(formula: str, constants: Mapping[str, Number]) -> bool:
    try:
        return evaluated(formula, {**constants, "k": 0}) == 0
    except InputError:
        return False


def _at(formula: str, load: str) -> str:
    return re.sub(f"{DECIMAL}|{NAME}", lambda token: load if token[0] == "k" else token[0], formula)
