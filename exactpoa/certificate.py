"""Turns the solution of an LP into the two halves of a proof."""

import math
from collections.abc import Iterable
from fractions import Fraction

from flint import fmpq

from .checker.exact import Ratio
from .checker.parts import Arc, Bounds, Cycle, CycleGame, Row, Smoothness
from .lp.program import NU, R
from .lp.rationals import coprime, to_flint, to_fraction
from .lp.simplex import Solution


def value(sign: int, r: fmpq | None) -> Ratio:
    """The price of anarchy that r stands for. None means that the LP is infeasible."""
    return (sign * to_fraction(r)) ** -sign if r else math.inf


def level(sign: int, poa: Fraction) -> fmpq:
    """The r that stands for a price of anarchy."""
    return to_flint(sign * poa**-sign)


def smoothness(sign: int, r: fmpq, nu: fmpq) -> Smoothness:
    return Smoothness(to_fraction(1 / nu), to_fraction(sign - r / nu))


def cycle_game(weights: Iterable[tuple[Row, fmpq]]) -> CycleGame:
    """A cycle for each weighted row: every resource on it has that row's (x, y, z)."""
    merged: dict[Row, fmpq] = {}
    for row, weight in weights:
        merged[row] = weight + merged.get(row, 0)
    rows = sorted(merged)
    users = max(x + y - z for _, x, y, z in rows)
    cycles = (
        Cycle(j, weight, Arc(0, x), Arc((x - z) % users, y))
        for (j, x, y, z), weight in zip(rows, coprime(merged[row] for row in rows), strict=True)
    )
    return CycleGame(users, tuple(cycles))


def bounds(sign: int, solution: Solution) -> Bounds:
    """Both halves, from an optimum that has ν > 0 unless the value is infinite."""
    game = cycle_game(solution.tagged)
    if solution.point is None or not solution.point[R]:
        return Bounds(math.inf, math.inf, None, game)
    r, nu = solution.point[R], solution.point[NU]
    return Bounds(value(sign, r), value(sign, r), smoothness(sign, r, nu), game)
