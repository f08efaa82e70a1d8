"""Writes the certificate format of docs/format.md."""

from typing import Any

from ..checker.core.classes import Function
from ..checker.core.exact import full
from ..checker.core.parts import (
    Bounds,
    CycleGame,
    FixedRule,
    Inadmissible,
    LocalRule,
    Smoothness,
    Theorem,
)
from ..checker.document import FORMAT, VERSION
from ..checker.wording import class_object
from .layout import to_json

Object = dict[str, Any]


def render(theorem: Theorem) -> str:
    certificate = theorem.certificate
    document = {"format": FORMAT, "version": VERSION, "class": class_object(certificate.game_class)}
    document |= _bounds(certificate.bounds)
    if certificate.design is not None:
        document["design"] = _design(certificate.design)
    if certificate.classical is not None:
        document["classical"] = _classical(certificate.classical)
    if certificate.fewer_users is not None:
        pair, tolls = certificate.fewer_users
        document["fewer_users"] = _present(smoothness=_smoothness(pair), tolls=_function(tolls))
    if certificate.pair is not None:
        pair, row = certificate.pair
        violated = None if row is None else row._replace(basis=row.basis + 1)._asdict()
        document["pair"] = _present(smoothness=_smoothness(pair), violated=violated)
    return to_json(document)


def summary(theorem: Theorem) -> Object:
    """The proof without its trees, for `--json`."""
    bounds, classical = theorem.certificate.bounds, theorem.certificate.classical
    found = {**_pair(bounds.smoothness), "users": bounds.game.users, "game": _game(bounds.game)}
    if isinstance(classical, Inadmissible):
        found |= {"robust_poa": None, "robust": _classical(classical)}
    elif classical is not None:
        ends = {"lower": full(classical.lower), "upper": full(classical.upper)}
        found["robust_poa"] = None if classical.value is None else full(classical.value)
        found["robust"] = ends | _pair(classical.smoothness)
    return found


def _present(**fields: Any) -> Object:
    return {key: value for key, value in fields.items() if value is not None}


def _function(function: Function | None) -> str | list[str] | None:
    return list(map(full, function)) if isinstance(function, tuple) else function


def _bounds(bounds: Bounds) -> Object:
    lower, upper = full(bounds.lower), full(bounds.upper)
    return _present(
        poa=lower if lower == upper else {"lower": lower, "upper": upper},
        smoothness=None if bounds.smoothness is None else _smoothness(bounds.smoothness),
        game=_game(bounds.game),
    )


def _pair(pair: Smoothness | None) -> Object:
    if pair is None:
        return {"lambda": None, "mu": None}
    return {"lambda": full(pair.lam), "mu": full(pair.mu)}


def _smoothness(pair: Smoothness) -> Object:
    return _pair(pair) | _present(trees=None if pair.trees is None else list(map(dict, pair.trees)))


def _game(game: CycleGame) -> Object:
    cycles = [
        {
            "basis": cycle.basis + 1,
            "weight": full(cycle.weight),
            "equilibrium": cycle.equilibrium._asdict(),
            "alternative": cycle.alternative._asdict(),
        }
        for cycle in game.cycles
    ]
    return {"users": game.users, "cycles": cycles}


def _design(rule: LocalRule | FixedRule) -> Object:
    if isinstance(rule, LocalRule):
        return {"rules": "local", "sign": rule.sign, "user": list(map(_function, rule.user))}
    return {"rules": "fixed", "sign": rule.sign, "tolls": _function(rule.tolls)}


def _classical(part: Bounds | Inadmissible) -> Object:
    if isinstance(part, Bounds):
        return _bounds(part)
    return {"inadmissible": {"basis": part.basis + 1, "load": part.load}}
