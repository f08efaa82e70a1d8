"""One finite game in full, and the checks of what is said about it.

Allocations are numbered in the order of `itertools.product`: the last user's action runs fastest.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from operator import sub
from typing import NamedTuple

from . import limits
from .errors import InputError, InvalidCertificateError
from .exact import Number, Ratio, cleared, ratio, short, simplify
from .statement import SIGNS, Table, check_kind

Actions = Sequence[Sequence[Sequence[int]]]  # for each user, its actions as lists of resources


@dataclass(frozen=True, repr=False)
class Game:
    """A finite game. Get one from `load_game` or `make_game`."""

    kind: str
    shape: tuple[int, ...]  # how many actions each user has
    system: Sequence[Number]  # for each allocation
    payoffs: Sequence[Sequence[Number]]  # for each allocation, each user's cost or utility

    def __post_init__(self) -> None:
        check_kind(self.kind)
        for allocation, value in zip(self.allocations, self.system, strict=True):
            if value < 0:
                raise InputError(f"the system's {self.kind} at {allocation} is negative")
        if not any(self.system):
            raise InputError(f"the system's {self.kind} is 0 at every allocation")

    def __repr__(self) -> str:
        return f"<Game: {self.kind}, actions {self.shape}>"

    @property
    def sign(self) -> int:
        return SIGNS[self.kind]

    @cached_property
    def allocations(self) -> list[tuple[int, ...]]:
        return list(product(*map(range, self.shape)))

    @cached_property
    def deviations(self) -> list[list[list[Number]]]:
        """[a][i][b]: the payoff of user i if it alone changes from allocation a to action b."""
        strides = [math.prod(self.shape[i + 1 :]) for i in range(len(self.shape))]
        return [
            [
                [self.payoffs[a + (b - own) * strides[i]][i] for b in range(self.shape[i])]
                for i, own in enumerate(allocation)
            ]
            for a, allocation in enumerate(self.allocations)
        ]

    @cached_property
    def equilibria(self) -> list[int]:
        best = min if self.sign > 0 else max
        return [a for a, d in enumerate(self.deviations) if [*map(best, d)] == [*self.payoffs[a]]]

    @cached_property
    def optimum(self) -> int:
        return min(range(len(self.system)), key=lambda a: self.sign * self.system[a])

    @cached_property
    def poa(self) -> Ratio | None:
        best = self.system[self.optimum]
        return max((ratio(self.sign, self.system[a], best) for a in self.equilibria), default=None)

    def held(self, a: int, classical: bool) -> Number:
        """What smoothness holds the users' deviations against."""
        return self.system[a] if classical else sum(self.payoffs[a])

    def inadmissible_at(self) -> int | None:
        """An allocation at which ordinary smoothness loses its premise."""
        gaps = (sum(p) - value for p, value in zip(self.payoffs, self.system, strict=True))
        return next((a for a, gap in enumerate(gaps) if self.sign * gap < 0), None)


def resource_game(kind: str, resources: Sequence[Table], actions: Actions) -> Game:
    system, payoffs = [], []
    for allocation in product(*actions):
        loads = [0] * len(resources)
        for action in allocation:
            for r in action:
                loads[r] += 1
        system.append(sum(table.system[k] for table, k in zip(resources, loads, strict=True)))
        payoffs.append([sum(resources[r].user[loads[r]] for r in action) for action in allocation])
    return Game(kind, tuple(map(len, actions)), system, payoffs)


def check_size(shape: Sequence[int]) -> None:
    if not shape or min(shape) < 1:
        raise InputError("a game needs at least one user, and each user at least one action")
    limits.ALLOCATIONS.require(math.prod(count ** shape.count(count) for count in set(shape)))
    limits.ACTIONS.require(sum(shape))


class Robustness(NamedTuple):
    """The best smoothness bound of one game, with ν = 1/λ, and weights on pairs (a, a')."""

    value: Ratio
    nu: Fraction
    pairs: Mapping[tuple[int, int], Fraction]


def check_robustness(game: Game, proof: Robustness, classical: bool) -> None:
    """Every pair of allocations satisfies the bound, and the weighted pairs allow no better."""
    sign, system = game.sign, game.system
    gain = here = there = Fraction(0)
    for (a, other), weight in proof.pairs.items():
        moved = sum(d[b] for d, b in zip(game.deviations[a], game.allocations[other], strict=True))
        gain += weight * sign * (game.held(a, classical) - moved)
        here, there = here + weight * system[a], there + weight * system[other]
    _require(min(proof.pairs.values()) > 0 and gain <= 0 < here + there, "the weighted pairs")
    _require(ratio(sign, here, there) == proof.value and proof.nu >= 0, "the stated value")
    if isinstance(proof.value, float):
        return
    rho = proof.value**-sign
    whole, scale = cleared([*system, *(value for row in game.payoffs for value in row)])
    unit = sign * proof.nu.numerator * scale
    targets = [sign * proof.nu.denominator * value for value in whole[: len(system)]]
    for a, deviations in enumerate(game.deviations):
        moves: list[Number] = [0]
        for options in deviations:
            steps = [simplify(unit * value) for value in options]
            moves = [total + step for total in moves for step in steps]
        slack = min(map(sub, targets, moves)) - rho * targets[a] + unit * game.held(a, classical)
        _require(slack >= 0, f"smoothness at {game.allocations[a]}, short by {short(-slack)},")


class Average(NamedTuple):
    """A worst average coarse correlated equilibrium, and the prices that show none is worse."""

    distribution: Mapping[int, Fraction]
    prices: Sequence[Sequence[Fraction]]  # for each user and action


def check_average(game: Game, proof: Average) -> Ratio:
    """The ratio of the distribution's expected system value to the optimum."""
    sign, weights = game.sign, proof.distribution
    _require(min(weights.values()) > 0 and sum(weights.values()) == 1, "the distribution")

    def regret(a: int, i: int, b: int) -> Number:
        return sign * (game.payoffs[a][i] - game.deviations[a][i][b])

    # The users deviate independently, so the best joint deviation is each one's own best.
    total = sum(
        max(sum(w * regret(a, i, b) for a, w in weights.items()) for b in range(count))
        for i, count in enumerate(game.shape)
    )
    _require(total <= 0, "the equilibrium condition")
    expected = sum(w * game.system[a] for a, w in weights.items())
    prices = [(i, b, p) for i, row in enumerate(proof.prices) for b, p in enumerate(row) if p]
    _require(tuple(map(len, proof.prices)) == game.shape, "the number of prices")
    _require(len({*map(sum, proof.prices)}) == 1 and all(p > 0 for *_, p in prices), "the prices")
    for a, value in enumerate(game.system):
        room = sum(p * regret(a, i, b) for i, b, p in prices)
        _require(sign * (value - expected) <= room, f"the bound at {game.allocations[a]}")
    return ratio(sign, expected, game.system[game.optimum])


def _require(holds: bool, what: str) -> None:
    if not holds:
        raise InvalidCertificateError(f"{what} failed the check")
