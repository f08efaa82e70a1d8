"""A class of games from a family's name, a file, or Python objects."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from ..checker.core import limits
from ..checker.core.classes import GameClass, check_size
from ..checker.core.errors import InputError, place, quote, unknown
from ..support.files import FilePath
from .documents import entries, parse_document, read_text, suffix, table, text_of
from .families import FAMILIES, Document, Settings, family_document
from .functions import KEYS, formula_of, is_sympy, read_basis
from .notation import names_in
from .settings import read_rounding, refuse_frozen, warn_of_unused
from .sheets import parse_sheet
from .values import is_infinite, is_list, to_exact, to_whole

ClassSource = GameClass | FilePath
NAMES = (*FAMILIES, "custom")


def load_class(source: ClassSource, /, **parameters: object) -> GameClass:
    """A class from a family's name, a TOML, JSON or CSV file, or another class.

    `parameters` are the command line's NAME=VALUE, such as `n=100` or `n="inf"`.
    """
    settings = dict(parameters)
    if isinstance(source, GameClass):
        if not settings:
            return source
        return _build(_document_of(source), settings)
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"expected a family's name, a file or a GameClass, found {quote(source)}")
    if source not in NAMES and not os.path.exists(source):
        if suffix(source) or os.sep in os.fspath(source):
            raise InputError(f"{os.fspath(source)}: there is no such file")
        raise unknown("family or file", os.fspath(source), NAMES)
    with place(os.fspath(source)):
        if source == "custom":
            return _build({"basis": _inline_bases(settings)}, settings)
        if source not in NAMES:
            return _build(_read(source), settings)
        if "n" not in settings:
            if "N" in settings:
                raise unknown("parameter", "N", ["n"])
            raise InputError("n, the largest number of users, is missing; give n=100 or n=inf")
        n = settings.pop("n")
        return _build(family_document(str(source), settings, _users(n)), {"n": n})


def make_class(
    *,
    system: object = None,
    user: object = None,
    latency: object = None,
    bases: Sequence[Mapping[str, object]] | None = None,
    n: object = None,
    kind: str = "cost",
    parameters: Mapping[str, object] | None = None,
) -> GameClass:
    """A class from `system` and `user`, or `latency`; or from `bases`, a list of such keys.

    A function is a formula, a SymPy expression, a callable, or its values at k = 1..n. An array of
    m rows stands for m bases. `n` defaults to the length of the lists.
    """
    given = {k: v for k, v in zip(KEYS, (system, user, latency), strict=True) if v is not None}
    if bases is not None and given:
        raise InputError("give `bases`, or `system`, `user` and `latency`, but not both")
    if bases is None:
        bases = _zipped({key: _rows(value) for key, value in given.items()})
    document = {"kind": kind, "basis": bases, "parameters": parameters or {}}
    return _build(document, {} if n is None else {"n": n})


def _read(path: FilePath) -> Any:
    text = read_text(path)
    keyed = "[basis]" in text or text.lstrip().startswith("{")
    if suffix(path) in (".csv", ".tsv") or not (keyed or suffix(path) in (".toml", ".json")):
        return parse_sheet(text)
    return parse_document(text, path)


def _document_of(game_class: GameClass) -> Document:
    document: Document = {
        "kind": game_class.kind,
        "n": game_class.n or "inf",
        "parameters": game_class.parameters,
        "basis": [
            {k: v for k, v in b._asdict().items() if v is not None} for b in game_class.bases
        ],
    }
    if game_class.rounding is not None:
        digits, formulas = game_class.rounding
        document["rounded"] = {"significant_digits": digits, "formulas": formulas}
    return document


def _build(contents: Any, settings: Settings) -> GameClass:
    document = table(contents, ("kind", "n", "parameters", "rounded", "basis"), required=["basis"])
    bases = entries(document["basis"], "basis")
    limits.BASES.require(len(bases))
    with place("parameters"):
        declared = table(document.get("parameters", {}))
    functions = [value for basis in bases if isinstance(basis, Mapping) for value in basis.values()]
    if extra := [name for name in settings if name not in ("n", "kind", *declared)]:
        texts = (formula_of(f) if is_sympy(f) else f for f in functions)
        used = {name for text in texts if isinstance(text, str) for name in names_in(text)} - {"k"}
        for name in extra:
            if name not in used:
                raise unknown("parameter", name, sorted({"n", "kind", *declared, *used}))
    given: Document = {key: document[key] for key in ("kind", "n") if key in document}
    stated = given | declared
    given = stated | dict(settings)
    kind = text_of(given.pop("kind", "cost"), "kind").strip().lower()
    n = _users(given.pop("n")) if "n" in given else _common_length(functions)
    if n is not None:
        check_size(n, len(bases))
    parameters = {name: to_exact(value, name) for name, value in sorted(given.items())}
    names = ["k", *parameters, *(["n"] if n else [])]
    rounding = None
    if "rounded" in document:
        before = {name: to_exact(stated[name], name) for name in parameters if name in stated}
        with place("rounded"):
            rounding = read_rounding(document["rounded"], before)
            last = _users(stated["n"]) if "n" in stated else _common_length(functions)
            if last is None:
                raise InputError("a rounded class has tables of n values, so it needs a finite n")
        refuse_frozen(rounding, before | {"n": last}, parameters | ({"n": n} if n else {}))
    read = []
    for j, basis in enumerate(bases, 1):
        with place(f"basis {j}"):
            read.append(read_basis(basis, n, names))
    game_class = GameClass(kind, n, tuple(read), parameters, rounding)
    warn_of_unused(game_class, settings)
    return game_class


def _users(value: Any) -> int | None:
    if is_infinite(value):
        return None
    n = to_whole(value, "n, the largest number of users,", 1)
    check_size(n, 1)
    return n


def _common_length(functions: Sequence[Any]) -> int:
    lengths = {len(f) for f in functions if is_list(f) and hasattr(f, "__len__")}
    if len(lengths) != 1:
        cause = ", and the lists differ in length" if lengths else ""
        raise InputError(f"n, the largest number of users, is missing{cause}; give it as n=VALUE")
    return lengths.pop()


def _rows(value: Any) -> list[Any]:
    if not is_list(value):
        return [value]
    rows = list(value.tolist() if type(value).__name__ == "matrix" else value)
    return rows if rows and all(map(is_list, rows)) else [rows]


def _zipped(columns: Mapping[str, Sequence[Any]]) -> list[dict[str, Any]]:
    if not columns:
        raise InputError("give `system` (with `user`), or `latency`, such as latency=k^2")
    if len(set(map(len, columns.values()))) > 1:
        counts = " and ".join(f"{len(rows)} in {key}" for key, rows in columns.items())
        raise InputError(f"the numbers of bases differ: {counts}")
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _inline_bases(settings: dict[str, Any]) -> list[dict[str, Any]]:
    """Takes the functions out of the settings. `;` separates the bases, and [1, 2] is a list."""
    columns = {}
    for key in [key for key in KEYS if key in settings]:
        value = settings.pop(key)
        if isinstance(value, str):
            parts = [part.strip() for part in value.split(";")]
            columns[key] = [p[1:-1].split(",") if p[:1] + p[-1:] == "[]" else p for p in parts]
        else:
            columns[key] = _rows(value)
    used = {n for rows in columns.values() for f in rows if isinstance(f, str) for n in names_in(f)}
    for name in settings:
        if name not in ("n", "kind", *used):
            raise unknown("parameter", name, ["n", "kind", *KEYS])
    return _zipped(columns)
