"""One concrete game, from a game file or from Python functions and arrays."""

import math
import os
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from ..checker.core.classes import GameClass, Table, check_kind
from ..checker.core.errors import InputError, place, quote, unknown
from ..checker.core.exact import Number
from ..concrete.game import Game, check_size, resource_game
from ..support.files import FilePath
from ..support.limits import GAME_STEPS
from .documents import entries, parse_document, read_text, table, text_of
from .functions import KEYS, read_basis
from .values import is_list, to_exact, to_whole


def load_game(source: FilePath | Mapping[str, object], /) -> Game:
    """A resource game from a JSON or TOML file, or from a dictionary with the same keys."""
    if isinstance(source, Mapping):
        return _resource_game(source)
    with place(os.fspath(source)):
        return _resource_game(parse_document(read_text(source), source))


def _resource_game(contents: Any) -> Game:
    document = table(contents, ("kind", "resources", "users"), required=("resources", "users"))
    kind = text_of(document.get("kind", "cost"), "kind").strip().lower()
    check_kind(kind)
    users = []
    for i, entry in enumerate(entries(document["users"], "users"), 1):
        with place(f"user {i}"):
            users.append(
                entries(table(entry, ("name", "actions"), ["actions"])["actions"], "actions")
            )
    check_size([len(actions) for actions in users])

    resources: dict[str, dict[str, Any]] = {}
    for r, entry in enumerate(entries(document["resources"], "resources"), 1):
        with place(f"resource {r}"):
            functions = table(entry, ("name", *KEYS), ["name"])
            name = text_of(functions.pop("name"), "name")
            if resources.setdefault(name, functions) is not functions:
                raise InputError(f"the name {quote(name)} is taken")
    GAME_STEPS.require(math.prod(map(len, users)) * len(resources))
    numbers = {name: r for r, name in enumerate(resources)}
    actions = []
    for i, options in enumerate(users, 1):
        with place(f"user {i}"):
            actions.append([_action(option, numbers) for option in options])
    longest = sum(max(map(len, options)) for options in actions)
    GAME_STEPS.require(math.prod(map(len, users)) * longest)

    reach = Counter(r for options in actions for r in set().union(*options))
    tables = []
    for r, (name, functions) in enumerate(resources.items()):
        with place(f"resource {quote(name)}"):
            tables.append(_table(kind, functions, max(reach[r], 1)))
    return resource_game(kind, tables, actions)


def _action(option: Any, numbers: Mapping[str, int]) -> list[int]:
    if not is_list(option):
        raise InputError(f'an action is a list of names, like ["a"], not {quote(option)}')
    action = []
    for name in option:
        if not isinstance(name, str) or name not in numbers:
            raise unknown("resource", name, numbers)
        action.append(numbers[name])
    if len(set(action)) < len(action):
        raise InputError("an action names one resource twice")
    return action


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


def make_game(
    payoffs: Sequence[Any],
    *,
    system: Any = None,
    actions: Sequence[int | Iterable[object]] | None = None,
    kind: str = "cost",
) -> Game:
    """Any finite game. `payoffs` holds each user's cost or utility; `system` defaults to their sum.

    Each is an array with one axis for each user, or a function of the tuple of all users' actions.
    Functions need `actions`: for each user a list of its actions, or their number.
    """
    functions = entries(payoffs, "payoffs")
    if actions is None:
        actions = _shape(next((f for f in (*functions, system) if is_list(f)), None))
    options = [
        list(given) if isinstance(given, Iterable) else range(to_whole(given, "actions", 1))
        for given in actions
    ]
    shape = tuple(map(len, options))
    if len(shape) != len(functions):
        raise InputError(f"there are {len(functions)} payoffs, but actions for {len(shape)} users")
    check_size(shape)

    def values(function: Any, name: str) -> list[Number]:
        found = (
            map(function, product(*options)) if callable(function) else _flat(function, shape, name)
        )
        places = product(*map(range, shape))
        return [to_exact(v, f"{name} at {at}") for v, at in zip(found, places, strict=True)]

    columns = [values(function, f"payoffs[{i}]") for i, function in enumerate(functions)]
    rows = [list(row) for row in zip(*columns, strict=True)]
    totals = [sum(row) for row in rows] if system is None else values(system, "system")
    return Game(kind, shape, totals, rows)


def _shape(array: Any) -> list[int]:
    if array is None:
        raise InputError("functions need `actions`: for each user a list of its actions")
    shape = []
    while is_list(array):
        shape.append(len(array))
        array = array[0] if len(array) else None
    return shape


def _flat(array: Any, shape: Sequence[int], name: str) -> list[Any]:
    level = [array]
    for count in shape:
        if not all(is_list(part) and len(part) == count for part in level):
            raise InputError(f"{name} must be a function, or an array of the shape {tuple(shape)}")
        level = [entry for part in level for entry in part]
    return level
