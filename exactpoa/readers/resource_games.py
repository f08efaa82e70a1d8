"""A resource game from the contents of a game file."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..checker.core import limits
from ..checker.core.classes import GameClass, Table, check_kind
from ..checker.core.errors import InputError, LimitError, place, quote, unknown
from ..concrete.game import Game, Symmetry, check_size, resource_game
from ..concrete.names import Named
from ..concrete.patterns import Group, LargeGame, check_patterns
from ..support.limits import ACTIONS, GAME_STEPS, GAME_VALUES
from .documents import entries, table, text_of
from .functions import KEYS, read_basis
from .values import is_list, to_whole


class _Entry(NamedTuple):
    """One entry under `users`."""

    named: Named
    actions: list[list[int]]

    @property
    def key(self) -> tuple[tuple[int, ...], ...]:
        """Equal for users with the same actions, in whatever order."""
        return tuple(sorted(tuple(sorted(action)) for action in self.actions))


def read_resource_game(contents: Any) -> Game | LargeGame:
    if isinstance(contents, Mapping) and "basis" in contents:
        raise InputError("this is a class of games, not one game; give it to `analyze`")
    document = table(contents, ("kind", "resources", "users"), required=("resources", "users"))
    kind = text_of(document.get("kind", "cost"), "kind").strip().lower()
    check_kind(kind)
    resources = _resources(document["resources"])
    numbers = {name: r for r, name in enumerate(resources)}
    users = []
    for i, entry in enumerate(entries(document["users"], "users"), 1):
        with place(f"user {i}"):
            users.append(_entry(entry, i, numbers))
    limits.USERS.require(sum(user.named.users for user in users))

    alike: dict[object, list[_Entry]] = {}
    for user in users:
        alike.setdefault(user.key, []).append(user)
    names = [_merged(members) for members in alike.values()]
    groups = [
        Group(named.users, [frozenset(action) for action in members[0].actions])
        for named, members in zip(names, alike.values(), strict=True)
    ]
    reach: Counter[int] = Counter()
    for group in groups:
        reach.update(dict.fromkeys(frozenset().union(*group.actions), group.users))
    too_large = _too_large(users, len(resources))
    if too_large is not None:
        check_patterns(groups, len(resources))
        GAME_VALUES.require(reach.total())

    tables = []
    for r, (name, functions) in enumerate(resources.items()):
        with place(f"resource {quote(name)}"):
            tables.append(_table(kind, functions, max(reach[r], 1)))
    if too_large is not None:
        return LargeGame(kind, tables, groups, names, too_large)

    everyone = [user for user in users for _ in range(user.named.users)]
    group_of = {key: g for g, key in enumerate(alike)}
    places = [_places(user, group_of[user.key], groups) for user in everyone]
    return replace(
        resource_game(kind, tables, [user.actions for user in everyone]),
        names=[named for user in users for named in _one_by_one(user.named)],
        symmetry=Symmetry(names, places, counted=len(everyone) > len(users)),
    )


def _resources(listed: Any) -> dict[str, dict[str, Any]]:
    resources: dict[str, dict[str, Any]] = {}
    for r, entry in enumerate(entries(listed, "resources"), 1):
        with place(f"resource {r}"):
            functions = table(entry, ("name", *KEYS), ["name"])
            name = text_of(functions.pop("name"), "name")
            if resources.setdefault(name, functions) is not functions:
                raise InputError(f"the name {quote(name)} is taken")
    return resources


def _entry(entry: Any, position: int, numbers: Mapping[str, int]) -> _Entry:
    user = table(entry, ("name", "count", "actions"), ["actions"])
    count = to_whole(user.get("count", 1), "count", 1)
    actions, labels = [], []
    for option in entries(user["actions"], "actions"):
        if not is_list(option):
            raise InputError(f'an action is a list of names, like ["a"], not {quote(option)}')
        used = list(option)
        actions.append(_action(used, numbers))
        labels.append(" + ".join(used) or "no resource")
    name = user.get("name")
    if not isinstance(name, str) or not name.strip():
        name = f"user {position}"
    return _Entry(Named(name, labels, count), actions)


def _action(used: Sequence[Any], numbers: Mapping[str, int]) -> list[int]:
    for name in used:
        if not isinstance(name, str) or name not in numbers:
            raise unknown("resource", name, numbers)
    if len(set(used)) < len(used):
        raise InputError("an action names one resource twice")
    return [numbers[name] for name in used]


def _merged(members: Sequence[_Entry]) -> Named:
    name = ", ".join(dict.fromkeys(member.named.name for member in members))
    return Named(name, members[0].named.actions, sum(member.named.users for member in members))


def _one_by_one(named: Named) -> list[Named]:
    if named.users == 1:
        return [named]
    return [Named(f"{named.name} #{i + 1}", named.actions) for i in range(named.users)]


def _places(user: _Entry, g: int, groups: Sequence[Group]) -> list[tuple[int, int]]:
    """For each action of the user, its group and the position of that action there."""
    free = dict(enumerate(groups[g].actions))  # an action may be listed twice
    places = []
    for action in map(frozenset, user.actions):
        position = next(b for b, other in free.items() if other == action)
        del free[position]
        places.append((g, position))
    return places


def _too_large(users: Sequence[_Entry], resources: int) -> str | None:
    """The limit that the written-out game passes, if any."""
    shape = [len(user.actions) for user in users for _ in range(user.named.users)]
    longest = sum(user.named.users * max(map(len, user.actions)) for user in users)
    try:
        if len(shape) > 10_000:  # the number of allocations would itself take long to compute
            ACTIONS.require(sum(shape))
        check_size(shape)
        GAME_STEPS.require(math.prod(shape) * max(resources, longest))
    except LimitError as error:
        return str(error)
    return None


def _table(kind: str, functions: Mapping[str, Any], reach: int) -> Table:
    """The values up to `reach`, the most users that can meet on the resource."""
    basis = read_basis(functions, reach, ["k"])
    if basis.user is None:
        raise InputError("the key 'user' is missing")
    try:
        return GameClass(kind, reach, (basis,), truncated=True).tables[0]
    except InputError as error:
        raise type(error)(
            str(error).removeprefix("basis 1, ").partition("; use --round")[0]
        ) from None
