"""A theorem in words, written from the checked parts and from nothing else."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from .cycles import resources
from .exact import Number, decimal, full, rounded, short, with_decimal
from .parts import Bounds, Cycle, FixedRule, Inadmissible, LocalRule, Smoothness
from .proof import Theorem, tables_for
from .smoothness import failure
from .statement import Function, GameClass

_SHOWN = 8  # lines of a list, and values of a table


def describe(theorem: Theorem) -> str:
    certificate = theorem.certificate
    bounds, design = certificate.bounds, certificate.design
    name = "Price of anarchy" if design is None else "Optimal price of anarchy"
    lines = [f"{name}: {value_of(bounds)}"]
    if theorem.played.kind == "welfare" and bounds.value is not None:
        efficiency = 0 if isinstance(bounds.value, float) else 1 / bounds.value
        lines.append(f"Efficiency (its reciprocal): {with_decimal(efficiency)}")
    if certificate.classical is not None:
        lines.append(_classical(theorem.played, certificate.classical))
    lines += ["", *_class(theorem.played)]
    if design is not None:
        lines += ["", *_design(design)]
    if bounds.smoothness is not None:
        lines += ["", *upper_bound(theorem.played, bounds, bounds.smoothness)]
    lines += ["", *lower_bound(theorem)]
    if certificate.pair is not None:
        lines += ["", pair_verdict(theorem)]
    return "\n".join(lines)


def value_of(bounds: Bounds) -> str:
    if bounds.value is None:
        return f"between {with_decimal(bounds.lower)} and {with_decimal(bounds.upper)}"
    return "inf (unbounded)" if isinstance(bounds.value, float) else with_decimal(bounds.value)


def scope(rule: LocalRule | FixedRule) -> str:
    """The rules that the lower bound ranges over."""
    if isinstance(rule, FixedRule):
        kind = {"taxes": "tax τ ≥ 0", "rebates": "rebate τ ≤ 0"}.get(
            rule.sign, "toll τ of any sign"
        )
        return f"all rules F(k) = C(k)/k + τ, with one fixed {kind} for each basis"
    values = "F ≥ 0" if rule.sign == "non-negative" else "F of any sign"
    return f"all local rules, which give each basis its own function {values}"


def shared(cycle: Cycle, users: int) -> int:
    """How many resources of the cycle are in both actions of a user."""
    held = set(resources(cycle.equilibrium, 0, users))
    return len(held.intersection(resources(cycle.alternative, 0, users)))


def pair_verdict(theorem: Theorem) -> str:
    if theorem.certificate.pair is None:
        return ""
    pair, row = theorem.certificate.pair
    if row is None:
        return f"The pair {pair_of(pair)} satisfies every row."
    table = tables_for(theorem.played, row.x + row.y - row.z)[row.basis]
    return f"With {pair_of(pair)}, {failure(theorem.played.sign, table, pair, row)}."


def values(table: Sequence[Number], spell: Callable[[Number], str] = full) -> str:
    def brief(value: Number) -> str:
        if len(spell(value)) <= 10:
            return spell(value)
        return "≈" * (Fraction(rounded(value, 6)) != value) + decimal(value, 6)

    if len(table) <= _SHOWN:
        return f"[{', '.join(map(brief, table))}]"
    return f"[{', '.join(map(brief, table[:5]))}, …, {brief(table[-1])}]"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def _function(function: Function | None) -> str:
    return function if isinstance(function, str) else values(function or ())


def pair_of(pair: Smoothness) -> str:
    return f"(λ, μ) = ({short(pair.lam)}, {short(pair.mu)})"


def letter_of(game_class: GameClass) -> str:
    return "C" if game_class.kind == "cost" else "W"


def users_of(game_class: GameClass) -> str:
    return f"at most {counted(game_class.n, 'user')}" if game_class.n else "any number of users"


def _class(game_class: GameClass) -> list[str]:
    users = users_of(game_class)
    lines = [f"Class: {game_class.kind} games with {users}, on non-negative combinations of"]
    for j, (system, user) in enumerate(game_class.bases, 1):  # all: they are the statement
        letter = letter_of(game_class)
        lines.append(f"  basis {j}: {letter}(k) = {_function(system)},  F(k) = {_function(user)}")
    if game_class.parameters:
        settings = (f"{name} = {short(value)}" for name, value in game_class.parameters.items())
        lines.append(f"  where {', '.join(settings)}")
    if game_class.rounding is not None:
        digits, formulas = game_class.rounding
        lines += [
            "  The theorem is about this ROUNDED class, not about the formulas behind it.",
            f"  Stated origin of the tables, to {digits} significant digits: {'; '.join(formulas)}",
        ]
    return lines


def _design(rule: LocalRule | FixedRule) -> list[str]:
    lines = [f"Design: F above is the rule. The optimum is over {scope(rule)}."]
    if isinstance(rule, LocalRule) and rule.sign in ("taxes", "rebates"):
        lines.append(f"  Its tolls τ(k) = F(k) - C(k)/k are all {rule.sign}.")
    if isinstance(rule, FixedRule):
        lines.append(f"  Tolls by basis: τ = {values(rule.tolls)}")
    return lines


def upper_bound(game_class: GameClass, bounds: Bounds, pair: Smoothness) -> list[str]:
    c = letter_of(game_class)
    relation, mu, bound = ("≤", "+", "λ/(1-μ)") if c == "C" else ("≥", "-", "(1+μ)/λ")
    room = f" and x+y-z ≤ {game_class.n}" if game_class.n else ""
    return [
        f"Upper bound: {pair_of(pair)} gives {bound} = {short(bounds.upper)}, because",
        f"  (y-z) F(x+1) - (x-z) F(x) + {c}(x) {relation} λ {c}(y) {mu} μ {c}(x)",
        f"  for every basis and all naturals with z ≤ min(x, y){room}.",
    ]


def lower_bound(theorem: Theorem) -> list[str]:
    certificate = theorem.certificate
    users, cycles = certificate.bounds.game
    lines = [
        f"Lower bound: a game with {counted(users, 'user')}, two actions each, on "
        f"{counted(len(cycles), 'cycle')} of {counted(users, 'resource')}"
    ]
    for number, cycle in enumerate(cycles[:_SHOWN], 1):
        lines.append(
            f"  cycle {number}: {short(cycle.weight)} × basis {cycle.basis + 1}, "
            f"load {cycle.equilibrium.length} in the equilibrium and {cycle.alternative.length} "
            f"in the alternative, {shared(cycle, users)} in both"
        )
    if len(cycles) > _SHOWN:
        lines.append(f"  … and {len(cycles) - _SHOWN} more")
    lines.append(
        f"  No user gains by moving{', under any of these rules' if certificate.design else ''}. "
        f"The equilibrium has {theorem.played.kind} {short(theorem.equilibrium)}, "
        f"the alternative {short(theorem.alternative)}."
    )
    if certificate.fewer_users is not None:
        lines.append(f"  {users} is the fewest users with which the value is attained.")
    return lines


def _classical(game_class: GameClass, part: Bounds | Inadmissible) -> str:
    name = "Robust price of anarchy (ordinary smoothness)"
    if isinstance(part, Bounds):
        pair = "" if part.smoothness is None else f", by {pair_of(part.smoothness)}"
        return f"{name}: {value_of(part)}{pair}"
    table, k = tables_for(game_class, part.load)[part.basis], part.load
    return (
        f"{name}: inadmissible, since basis {part.basis + 1} at k = {k} has "
        f"k F(k) = {short(k * table.user[k])} {'<' if game_class.sign > 0 else '>'} "
        f"{letter_of(game_class)}(k) = {short(table.system[k])}"
    )
