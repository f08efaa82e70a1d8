"""Turns the solution of an LP into the two halves of a proof."""

import math
from collections.abc import Iterable

from flint import fmpq

from ..checker.core.exact import Number
from ..checker.core.parts import Arc, Bounds, Cycle, CycleGame, Row, Smoothness
from .program import NU, SIGMA, R
from .rationals import coprime, to_fraction, to_number, to_poa
from .simplex import Point, Solution


def smoothness(sign: int, r: fmpq, nu: fmpq) -> Smoothness:
    return Smoothness(to_fraction(1 / nu), to_fraction(sign - r / nu))


def tolls(point: Point) -> tuple[Number, ...]:
    return tuple(to_number(sigma / point[NU]) for sigma in point[SIGMA:])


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
    return Bounds(to_poa(sign, r), to_poa(sign, r), smoothness(sign, r, nu), game)
