"""A second opinion by brute force: all of I(n), and all allocations of a small game."""

from collections.abc import Sequence
from math import comb

from . import limits
from .cycles import resources
from .errors import InvalidCertificateError
from .exact import short
from .finite import Actions, resource_game
from .parts import Bounds, CycleGame, Row, Smoothness
from .smoothness import failure, terms
from .statement import Table

SAMPLE_USERS = 30  # with n=inf, the rows that are walked besides the proof trees
SMALL_GAME = 10  # users


def check_rows(sign: int, tables: Sequence[Table], pair: Smoothness, classical: bool) -> None:
    n = len(tables[0].system) - 1
    limits.EXHAUSTIVE_ROWS.require(len(tables) * comb(n + 3, 3))
    work = limits.Budget(limits.ARITHMETIC_STEPS)
    for j, table in enumerate(tables):
        u, v, g = terms(sign, table, pair, classical, work)
        for x in range(n + 1):
            for y in range(n + 1):
                for z in range(max(0, x + y - n), min(x, y) + 1):
                    if u[y] + v[x] < z * g[x] + (y - z) * g[x + 1]:
                        row = Row(j, x, y, z)
                        raise InvalidCertificateError(failure(sign, table, pair, row, classical))


def laid_out(game: CycleGame, tables: Sequence[Table]) -> tuple[list[Table], Actions]:
    """Every resource, cycle after cycle, and each user's equilibrium and alternative action."""
    users = game.users
    weighted = [
        Table(*([cycle.weight * v for v in values[: users + 1]] for values in tables[cycle.basis]))
        for cycle in game.cycles
    ]
    sides = [c.equilibrium for c in game.cycles], [c.alternative for c in game.cycles]
    actions = [
        [
            [c * users + r for c, arc in enumerate(arcs) for r in resources(arc, user, users)]
            for arcs in sides
        ]
        for user in range(users)
    ]
    return [table for table in weighted for _ in range(users)], actions


def check_allocations(kind: str, tables: Sequence[Table], bounds: Bounds) -> None:
    users, cycles = bounds.game
    if users > SMALL_GAME:
        return
    limits.GAME_STEPS.require(2**users * users * users * len(cycles))
    game = resource_game(kind, *laid_out(bounds.game, tables))
    if game.poa is None or 0 not in game.equilibria:
        raise InvalidCertificateError("game: by enumeration, the equilibrium is not one")
    if not bounds.lower <= game.poa <= bounds.upper:
        raise InvalidCertificateError(f"game: by enumeration, the ratio is {short(game.poa)}")
