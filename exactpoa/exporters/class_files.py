"""A class with its rule, as a file that `analyze` reads back."""

import json
import os

from ..checker.core.classes import Function, GameClass
from ..checker.core.errors import InputError
from ..checker.kinds import designs
from ..support.files import FilePath
from .layout import decimal_if_exact, to_csv, to_json


def check_name(path: FilePath, n: int | None) -> str:
    """The format that the file's name asks for."""
    ending = os.path.splitext(path)[1].lower()
    if ending not in (".toml", ".json", ".csv"):
        raise InputError(f"{os.fspath(path)}: the name must end in .toml, .json or .csv")
    if ending == ".csv" and n is None:
        raise InputError(f"{os.fspath(path)}: a table needs a finite n; write .toml or .json")
    return ending


def class_file(game_class: GameClass, path: FilePath) -> str:
    ending = check_name(path, game_class.n)
    if ending == ".csv":
        return _sheet(game_class)
    head = {"kind": game_class.kind, "n": game_class.n or "inf"}
    parameters = {name: decimal_if_exact(v) for name, v in game_class.parameters.items()}
    bases = [{"system": _written(c), "user": _written(f or ())} for c, f in game_class.bases]
    if ending == ".json":
        return to_json(
            {**head, **({"parameters": parameters} if parameters else {}), "basis": bases}
        )
    lines = [f"{key} = {json.dumps(value)}" for key, value in head.items()]
    if parameters:
        lines += ["", "[parameters]", *(f'{name} = "{v}"' for name, v in parameters.items())]
    for basis in bases:  # formulas and numbers are ASCII, for which JSON and TOML agree
        lines += ["", "[[basis]]", *(f"{k} = {to_json(v).rstrip()}" for k, v in basis.items())]
    return "\n".join(lines) + "\n"


def _written(function: Function) -> str | list[str]:
    return function if isinstance(function, str) else list(map(decimal_if_exact, function))


def _sheet(game_class: GameClass) -> str:
    is_cost = game_class.kind == "cost"
    rows = [["basis", "k", "system", "user", "toll" if is_cost else "kind"]]
    for j, table in enumerate(game_class.tables, 1):
        for k, toll in enumerate(designs.tolls(table, tuple(table.user[1:-1])), 1):
            numbers = map(decimal_if_exact, (j, k, table.system[k], table.user[k]))
            rows.append([*numbers, decimal_if_exact(toll) if is_cost else game_class.kind])
    return to_csv(rows)
