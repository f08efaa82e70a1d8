"""One finite game in full.

Allocations are numbered in the order of `itertools.product`: the last user's action runs fastest.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import product
from typing import NamedTuple

from ..checker.core.classes import SIGNS, Table, check_kind
from ..checker.core.errors import InputError
from ..checker.core.exact import Number, Ratio, ratio
from ..support.clock import tick
from ..support.limits import ACTIONS, ALLOCATIONS
from .names import Named
from .patterns import Pattern

Actions = Sequence[Sequence[Sequence[int]]]  # for each user, its actions as lists of resources


class Symmetry(NamedTuple):
    """The groups of identical users in a resource game."""

    groups: Sequence[Named]
    places: Sequence[Sequence[tuple[int, int]]]  # [user][action]: the group, and its action
    counted: bool  # some user of the file stands for several

    def pattern(self, allocation: Sequence[int]) -> Pattern:
        splits = [[0] * len(group.actions) for group in self.groups]
        for places, action in zip(self.places, allocation, strict=True):
            group, position = places[action]
            splits[group][position] += 1
        return tuple(map(tuple, splits))


@dataclass(frozen=True, repr=False)
class Game:
    """A finite game. Get one from `load_game` or `make_game`."""

    kind: str
    shape: tuple[int, ...]  # how many actions each user has
    system: Sequence[Number]  # for each allocation
    payoffs: Sequence[Sequence[Number]]  # for each allocation, each user's cost or utility
    names: Sequence[Named] = field(default=(), compare=False)  # for each user, if known
    symmetry: Symmetry | None = field(default=None, compare=False)
    note: str = field(default="", compare=False)  # how the file was understood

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
    def representatives(self) -> Sequence[int]:
        """Allocations from which all others follow by exchanging identical users."""
        if self.symmetry is None:
            return range(len(self.system))
        first: dict[Pattern, int] = {}
        for a, allocation in enumerate(self.allocations):
            first.setdefault(self.symmetry.pattern(allocation), a)
        return list(first.values())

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
        tick()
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
    ALLOCATIONS.require(math.prod(count ** shape.count(count) for count in set(shape)))
    ACTIONS.require(sum(shape))
