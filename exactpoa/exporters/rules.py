"""What an operator needs of a designed rule: its tolls, its shape, and a short version."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from typing import Any

from ..checker.core.classes import GameClass
from ..checker.core.errors import InputError
from ..checker.core.exact import Number, full, is_unbounded, rounded, simplify
from ..checker.core.parts import FixedRule, LocalRule, Theorem
from ..checker.core.words import values
from ..checker.kinds import designs


def tolls(game_class: GameClass) -> list[tuple[Number, ...]] | None:
    if game_class.kind != "cost" or game_class.n is None:
        return None
    return [designs.tolls(table, tuple(table.user[1:-1])) for table in game_class.tables]


def shape(rule: Sequence[Number]) -> str:
    rises, falls = (all(s * a <= s * b for a, b in pairwise(rule)) for s in (1, -1))
    if rises:
        return "constant" if falls else "nondecreasing"
    return "nonincreasing" if falls else "not monotone"


def shortened(theorem: Theorem, digits: int) -> GameClass:
    """The class under the rounded rule. Tolls are rounded, not F, so they keep their sign."""
    game_class, design = theorem.certificate.game_class, theorem.certificate.design
    if design is None:
        raise InputError("only a design has a rule to shorten")
    if isinstance(design, FixedRule):
        short = tuple(simplify(Fraction(rounded(toll, digits))) for toll in design.tolls)
        return designs.under(game_class, FixedRule(design.sign, short))
    users = []
    for table in theorem.played.tables:
        row = []
        for k, value in enumerate(table.user[1:-1], 1):
            base = Fraction(table.system[k], k) if game_class.kind == "cost" else 0
            unit = Fraction(10) ** (rounded(value, digits).adjusted() - digits + 1)
            row.append(simplify(base + round((value - base) / unit) * unit))
        users.append(tuple(row))
    return designs.under(game_class, LocalRule(design.sign, tuple(users)))


def describe(theorem: Theorem) -> list[str]:
    """A paragraph on a local rule, if there is one."""
    design = theorem.certificate.design
    if not isinstance(design, LocalRule) or theorem.played.n is None:
        return []
    if is_unbounded(theorem.certificate.bounds.lower):
        return ["Every rule is as bad, so F is left at equal shares."]
    lines = ["The rule chosen among the optimal ones:"]
    charged = tolls(theorem.played)
    for j, table in enumerate(theorem.played.tables):
        word = shape(table.user[1:-1])
        reason = " (no optimal rule is)" if word == "not monotone" else ""
        toll = f",  τ(k) = {values(charged[j])}" if charged else ""
        lines.append(f"  basis {j + 1}: F is {word}{reason}{toll}")
    return ["\n".join(lines)]


def summary(theorem: Theorem) -> dict[str, Any]:
    design, found = theorem.certificate.design, rule_summary(theorem.played)
    if isinstance(design, FixedRule):
        found["fixed_tolls"] = list(map(full, design.tolls))
    elif design is not None and theorem.played.n is not None:
        found["shape"] = [shape(table.user[1:-1]) for table in theorem.played.tables]
    return found


def rule_summary(game_class: GameClass) -> dict[str, Any]:
    rule = [table.user[1:-1] for table in game_class.tables] if game_class.n else None
    return {
        key: rows and [list(map(full, row)) for row in rows]
        for key, rows in (("rule", rule), ("tolls", tolls(game_class)))
    }
