"""Searches for just the certificate that settles one claim."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction

from .any_n import Narrowing
from .checker import limits
from .checker.parts import Bounds, Pair, Smoothness
from .checker.proof import Theorem
from .checker.statement import GameClass
from .lp.program import Program
from .lp.prover import prove
from .lp.rationals import simplest, to_flint
from .lp.simplex import Search
from .readers.claims import Claim
from .result import checked

_HAIR = Fraction(1, 10**12)


def settle(claim: Claim, aims: Sequence[Fraction], settled: Callable[[Bounds], bool]) -> Theorem:
    """`aims` are the values of the price of anarchy at which the verdict changes."""
    game_class, problem = claim.game_class, claim.problem
    if game_class.n is not None:
        theorem = problem.solve(game_class)._theorem
        if claim.pair is None:
            return theorem
        certificate = theorem.certificate
    else:
        tolls = None if problem.of == "analyze" else problem.allowed(game_class.kind)
        narrowing = Narrowing(game_class, Search(), tolls=tolls)
        # Just below an aim, for claims that need a strict bound or whose value is irrational.
        below = [simplest(aim * (1 - 2 * _HAIR), aim * (1 - _HAIR)) for aim in aims if aim >= 1]
        for step, found in enumerate(narrowing.intervals([*aims, *below])):
            if step >= 1 and (claim.pair is not None or settled(found.bounds)):
                break
        certificate = narrowing.certificate(found)
    return checked(replace(certificate, pair=claim.pair and _try_pair(game_class, claim.pair)))


def _try_pair(game_class: GameClass, pair: Smoothness) -> Pair | None:
    if game_class.n is not None:
        return _on_rows(game_class, pair)
    if (small := _on_rows(game_class.up_to(16), pair)).violated:
        return small
    proved = prove(game_class.sign, game_class.polynomials, pair)
    if isinstance(proved, Smoothness):
        return Pair(proved)
    # The checker tabulates the class up to the row's loads, so they must be within its limits.
    most = min(limits.USERS.most, limits.TABLE_VALUES.most // len(game_class.bases))
    if proved is not None and proved.x + proved.y <= most:
        return Pair(pair, proved)
    large = _on_rows(game_class.up_to(most // 100), pair)
    return large if large.violated else None


def _on_rows(game_class: GameClass, pair: Smoothness) -> Pair:
    sign = game_class.sign
    point = [to_flint((sign - pair.mu) / pair.lam), to_flint(1 / pair.lam)]
    rows = [row.tag for row in Program(sign, game_class.tables, Search()).violated(point)]
    return Pair(pair, min(rows, key=lambda row: row.x + row.y, default=None))
