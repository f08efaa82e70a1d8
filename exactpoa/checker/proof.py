"""The argument, from top to bottom. `check` returns only if every part of a certificate holds."""

import math
from fractions import Fraction
from typing import NamedTuple

from . import exhaustive as plain
from . import rules, smoothness
from .cycles import Played, check_shape, paid
from .errors import InvalidCertificateError, place
from .exact import Number, Ratio, ratio, short, with_decimal
from .parts import Bounds, Certificate, FixedRule, Inadmissible, LocalRule, Pair, Smoothness
from .statement import GameClass, Table
from .trees import check_all_rows


class Theorem(NamedTuple):
    """A certificate that has passed, with what the checker worked out on the way."""

    certificate: Certificate
    played: GameClass  # the class, under the designed rule if there is one
    equilibrium: Number  # the system's cost or welfare in the game's equilibrium
    alternative: Number


def check(certificate: Certificate, exhaustive: bool = False) -> Theorem:
    played, design = certificate.game_class, certificate.design
    if design is not None:
        if certificate.classical is not None or certificate.pair is not None:
            raise InvalidCertificateError("a design has no classical or pair part")
        with place("design"):
            played = rules.under(played, design)
    if any(basis.user is None for basis in played.bases):
        raise InvalidCertificateError("every basis needs a user function")

    game = _check_bounds(played, certificate.bounds, design, False, exhaustive)
    if certificate.classical is not None:
        with place("classical"):
            _check_classical(played, certificate.classical, exhaustive)
    if certificate.fewer_users is not None:
        with place("fewer_users"):
            _check_fewer_users(certificate, exhaustive)
    if certificate.pair is not None:
        with place("pair"):
            _check_pair(played, certificate.pair, exhaustive)
    if exhaustive:
        plain.check_allocations(
            played.kind, tables_for(played, game.game.users), certificate.bounds
        )
    return Theorem(certificate, played, game.equilibrium, game.alternative)


def tables_for(game_class: GameClass, users: int) -> list[Table]:
    """Tables that reach the loads of a game with so many users."""
    if game_class.n is not None:
        return game_class.tables
    _ = game_class.polynomials  # rejects lists, and formulas that mention n
    return game_class.up_to(users).tables


def _check_bounds(
    game_class: GameClass,
    bounds: Bounds,
    design: LocalRule | FixedRule | None,
    classical: bool,
    exhaustive: bool,
) -> Played:
    sign = game_class.sign
    with place("game"):
        check_shape(bounds.game, game_class)
        tables = tables_for(game_class, bounds.game.users)
        game = Played(bounds.game, tables)
        share = Fraction(game.equilibrium, bounds.game.users)
        for user, stay, move in game.choices():
            with place(f"user {user + 1}"):
                if design is not None:
                    rules.check_stays(design, sign, tables, stay, move)
                    continue
                # Ordinary smoothness holds the users' deviations against the system's value.
                before = share if classical else paid(stay, tables)
                after = paid(move, tables)
                if sign * (after - before) < 0:
                    raise InvalidCertificateError(
                        f"not an equilibrium: its {'cost' if sign > 0 else 'utility'} is "
                        f"{with_decimal(before)} if it stays, and {with_decimal(after)} if it moves"
                    )
        if game.equilibrium == game.alternative == 0:
            raise InvalidCertificateError("both allocations have the value 0")
        _require_stated("lower", bounds.lower, ratio(sign, game.equilibrium, game.alternative))
    with place("smoothness"):
        upper: Ratio = math.inf
        if bounds.smoothness is not None:
            upper = _check_smooth(game_class, bounds.smoothness, classical, exhaustive)
        _require_stated("upper", bounds.upper, upper)
    return game


def _require_stated(side: str, stated: Ratio, proved: Ratio) -> None:
    if stated != proved:
        raise InvalidCertificateError(
            f"it gives the {side} bound {with_decimal(proved)}, "
            f"but {with_decimal(stated)} is stated"
        )


def _check_smooth(
    game_class: GameClass, pair: Smoothness, classical: bool, exhaustive: bool
) -> Ratio:
    upper = smoothness.bound(game_class.sign, pair)
    if game_class.n is None:
        check_all_rows(game_class, pair, classical)
    elif pair.trees is not None:
        raise InvalidCertificateError("proof trees belong to n=inf only")
    else:
        smoothness.check_rows(game_class.sign, game_class.tables, pair, classical)
    if exhaustive:
        tables = tables_for(game_class, plain.SAMPLE_USERS)
        plain.check_rows(game_class.sign, tables, pair, classical)
    return upper


def premise_fails(sign: int, table: Table, k: int) -> bool:
    """Ordinary smoothness needs k F(k) >= C(k), or for welfare k F(k) <= W(k)."""
    return sign * (k * table.user[k] - table.system[k]) < 0


def _check_classical(game_class: GameClass, part: Bounds | Inadmissible, exhaustive: bool) -> None:
    if isinstance(part, Inadmissible):
        table = _table(game_class, part.basis, part.load)
        if not premise_fails(game_class.sign, table, part.load):
            raise InvalidCertificateError(f"the premise does hold at load {part.load}")
        return
    # With n=inf the trees prove the premise. Without trees the bound is inf, true either way.
    for j, table in enumerate(game_class.tables if game_class.n else [], 1):
        for k in range(1, len(table.system)):
            if premise_fails(game_class.sign, table, k):
                raise InvalidCertificateError(f"the premise fails for basis {j} at load {k}")
    _check_bounds(game_class, part, None, True, exhaustive)


def _check_fewer_users(certificate: Certificate, exhaustive: bool) -> None:
    part, design, bounds = certificate.fewer_users, certificate.design, certificate.bounds
    if part is None or certificate.game_class.n is not None or bounds.value is None:
        raise InvalidCertificateError("this part belongs to an exact value with n=inf only")
    smaller = certificate.game_class.up_to(bounds.game.users - 1)
    if design is not None and part.tolls is not None:
        smaller = rules.under(smaller, FixedRule(design.sign, part.tolls))
    elif design is not None or part.tolls is not None:
        raise InvalidCertificateError("tolls stand here if and only if there is a design")
    upper = _check_smooth(smaller, part.smoothness, False, exhaustive)
    if upper >= bounds.lower:
        raise InvalidCertificateError(f"{short(upper)} is not below {short(bounds.lower)}")


def _check_pair(game_class: GameClass, part: Pair, exhaustive: bool) -> None:
    if part.violated is None:
        _check_smooth(game_class, part.smoothness, False, exhaustive)
        return
    basis, x, y, z = part.violated
    if not 0 <= z <= min(x, y) or part.smoothness.trees is not None:
        raise InvalidCertificateError("a violated row has 0 <= z <= min(x, y), and no trees")
    table = _table(game_class, basis, x + y - z)
    left, right = smoothness.sides(game_class.sign, table, part.smoothness, part.violated)
    if game_class.sign * (right - left) >= 0:
        raise InvalidCertificateError(f"the row holds: {short(left)} against {short(right)}")


def _table(game_class: GameClass, basis: int, users: int) -> Table:
    if not (0 <= basis < len(game_class.bases) and 1 <= users <= (game_class.n or users)):
        raise InvalidCertificateError("the basis or the load lies outside the class")
    return tables_for(game_class, users)[basis]
