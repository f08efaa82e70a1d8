"""Reads the certificate format of docs/format.md. Whatever it does not specify is an error."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from . import limits
from .errors import InputError, InvalidCertificateError, LimitError, place, quote, unknown
from .exact import Number, Ratio, parse_number
from .parts import (
    Arc,
    Bounds,
    Certificate,
    Cycle,
    CycleGame,
    FewerUsers,
    FixedRule,
    Inadmissible,
    LocalRule,
    Pair,
    Row,
    Smoothness,
)
from .proof import Theorem, check
from .statement import Basis, Function, GameClass, Rounding
from .text import decode, parse_json

FORMAT = "exactpoa-certificate"
VERSION = 1
ROUNDING_NOTE = "The theorem is about the rounded tables, not about these formulas."

T = TypeVar("T")
_EXACT = re.compile(r"-?[0-9]+(/[0-9]+)?")


def verify_bytes(data: bytes, exhaustive: bool = False) -> Theorem:
    """The theorem that a file proves; or InvalidCertificateError, or LimitError."""
    try:
        return check(_certificate(parse_json(decode(data), decimals=_no_decimal)), exhaustive)
    except LimitError:
        raise
    except InputError as error:
        raise InvalidCertificateError(str(error)) from None


def _no_decimal(text: str) -> Decimal:
    raise InputError(f'{quote(text)} must be an integer, or a string such as "5/2"')


class _Object:
    """A JSON object with all of the `required` keys, and no others but the `optional` ones."""

    def __init__(self, value: Any, required: str, optional: str = "") -> None:
        self.items: dict[str, Any] = _typed(value, dict, "an object")
        known = f"{required} {optional}".split()
        for key in self.items:
            if key not in known:
                raise unknown("key", key, known)
        for key in required.split():
            if key not in self.items:
                raise InputError(f"the key {key!r} is missing")

    def get(self, key: str, read: Callable[[Any], T]) -> T:
        with place(key):
            return read(self.items[key])

    def maybe(self, key: str, read: Callable[[Any], T]) -> T | None:
        return self.get(key, read) if key in self.items else None


def _typed(value: Any, kind: type[T], name: str) -> T:
    if type(value) is not kind:
        raise InputError(f"expected {name}, found {quote(value)}")
    return value


def _text(value: Any) -> str:
    return _typed(value, str, "a string")


def _count(value: Any) -> int:
    count = _typed(value, int, "an integer")
    if count < 0:
        raise InputError("a count cannot be negative")
    return count


def _index(value: Any) -> int:
    return _count(value) - 1


def _number(value: Any) -> Number:
    if not _EXACT.fullmatch(_text(value)):
        raise InputError(f'expected a number such as "5/2", found {quote(value)}')
    return parse_number(value)


def _ratio(value: Any) -> Ratio:
    return math.inf if value == "inf" else Fraction(_number(value))


def _list(read: Callable[[Any], T]) -> Callable[[Any], tuple[T, ...]]:
    def read_all(value: Any) -> tuple[T, ...]:
        items, found = _typed(value, list, "a list"), []
        try:
            for item in items:
                found.append(read(item))
        except InputError as error:
            raise type(error)(f"entry {len(found) + 1}: {error}") from None
        return tuple(found)

    return read_all


def _mapping(read: Callable[[Any], T]) -> Callable[[Any], dict[str, T]]:
    return lambda value: {k: read(v) for k, v in _typed(value, dict, "an object").items()}


def _certificate(value: Any) -> Certificate:
    if not isinstance(value, dict) or value.get("format") != FORMAT:
        raise InputError(f'not a certificate: it lacks "format": "{FORMAT}"')
    if type(value.get("version")) is not int or value["version"] != VERSION:
        raise InputError(f"this release reads version {VERSION} of the format, and no other")
    top = _Object(
        value, "format version class poa game", "smoothness design classical fewer_users pair"
    )
    return Certificate(
        top.get("class", _class),
        _bounds(top),
        top.maybe("design", _design),
        top.maybe("classical", _classical),
        top.maybe("fewer_users", _fewer_users),
        top.maybe("pair", _pair),
    )


def _class(value: Any) -> GameClass:
    part = _Object(value, "kind n bases", "parameters rounded")
    game_class = GameClass(
        part.get("kind", _text),
        part.get("n", lambda n: None if n == "inf" else _count(n)),
        part.get("bases", _list(_basis)),
        part.maybe("parameters", _mapping(_number)) or {},
        part.maybe("rounded", _rounding),
    )
    with place("rounded"):  # the remark is printed, so it may hold formulas and nothing else
        for formula in game_class.rounding.formulas if game_class.rounding else ():
            game_class.tree(formula)
    return game_class


def _function(value: Any) -> Function:
    return value if isinstance(value, str) else _list(_number)(value)


def _basis(value: Any) -> Basis:
    part = _Object(value, "system", "user")
    return Basis(part.get("system", _function), part.maybe("user", _function))


def _rounding(value: Any) -> Rounding:
    part = _Object(value, "significant_digits formulas note")
    if part.get("note", _text) != ROUNDING_NOTE:
        raise InputError(f"the note must read: {ROUNDING_NOTE}")
    digits, formulas = part.get("significant_digits", _count), part.get("formulas", _list(_text))
    limits.ROUNDING_DIGITS.require(digits)
    limits.BASES.require(len(formulas) // 3)
    return Rounding(digits, formulas)


def _bounds(part: _Object) -> Bounds:
    lower, upper = part.get("poa", _interval)
    return Bounds(lower, upper, part.maybe("smoothness", _smoothness), part.get("game", _game))


def _interval(value: Any) -> tuple[Ratio, Ratio]:
    if not isinstance(value, dict):
        return _ratio(value), _ratio(value)
    part = _Object(value, "lower upper")
    return part.get("lower", _ratio), part.get("upper", _ratio)


def _smoothness(value: Any) -> Smoothness:
    part = _Object(value, "lambda mu", "trees")
    lam, mu = (Fraction(part.get(key, _number)) for key in ("lambda", "mu"))
    return Smoothness(lam, mu, part.maybe("trees", _list(_mapping(_text))))


def _game(value: Any) -> CycleGame:
    part = _Object(value, "users cycles")
    return CycleGame(part.get("users", _count), part.get("cycles", _list(_cycle)))


def _cycle(value: Any) -> Cycle:
    part = _Object(value, "basis weight equilibrium alternative")
    arcs = part.get("equilibrium", _arc), part.get("alternative", _arc)
    return Cycle(part.get("basis", _index), part.get("weight", _number), *arcs)


def _arc(value: Any) -> Arc:
    part = _Object(value, "offset length")
    return Arc(part.get("offset", _count), part.get("length", _count))


def _design(value: Any) -> LocalRule | FixedRule:
    rules = _Object(value, "rules sign", "user tolls").get("rules", _text)
    if rules == "local":
        part = _Object(value, "rules sign user")
        return LocalRule(part.get("sign", _text), part.get("user", _list(_list(_number))))
    if rules == "fixed":
        part = _Object(value, "rules sign tolls")
        return FixedRule(part.get("sign", _text), part.get("tolls", _list(_number)))
    raise unknown("rules", rules, ("local", "fixed"))


def _classical(value: Any) -> Bounds | Inadmissible:
    if isinstance(value, dict) and "inadmissible" in value:
        where = _Object(value, "inadmissible").get(
            "inadmissible", lambda v: _Object(v, "basis load")
        )
        return Inadmissible(where.get("basis", _index), where.get("load", _count))
    return _bounds(_Object(value, "poa game", "smoothness"))


def _fewer_users(value: Any) -> FewerUsers:
    part = _Object(value, "smoothness", "tolls")
    return FewerUsers(part.get("smoothness", _smoothness), part.maybe("tolls", _list(_number)))


def _pair(value: Any) -> Pair:
    part = _Object(value, "smoothness", "violated")
    return Pair(part.get("smoothness", _smoothness), part.maybe("violated", _row))


def _row(value: Any) -> Row:
    part = _Object(value, "basis x y z")
    return Row(part.get("basis", _index), *(part.get(key, _count) for key in "xyz"))
