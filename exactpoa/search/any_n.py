"""Any number of users: finite games from below, proof trees from above, until the two meet."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from ..checker.core.classes import GameClass
from ..checker.core.exact import Number, Ratio, is_unbounded
from ..checker.core.parts import (
    Bounds,
    Certificate,
    FewerUsers,
    FixedRule,
    Row,
    Smoothness,
)
from ..checker.core.polynomial import ONE, combine, degree
from ..checker.kinds import designs
from ..question import UNDECIDED, Question, Search
from ..support.progress import stage
from . import certificate
from .program import NU, SIGMA, Program, R
from .prover import prove
from .rationals import from_poa, simplest, to_flint, to_fraction, to_poa
from .simplex import Point, Solution

_JUST_BELOW = Fraction(1, 10**12)
_MULTIPLES = (Fraction(12, 25), 1, 4, 64, 4096, 2**22)  # of the last rise, as guesses
_LARGEST_TABLE = 140_000  # users times bases, in the last finite LP
_PATIENCE = 2000  # users, after which a value that still doubles is left without an upper bound


class Found(NamedTuple):
    bounds: Bounds
    tolls: tuple[Number, ...]  # those of the upper bound, in a design
    fewer_users: FewerUsers | None = None


def solve(question: Question, search: Search) -> Certificate:
    toll_sign = None if question.rules is None else question.rules.sign
    narrowing = Narrowing(question.game_class, search, toll_sign=toll_sign)
    if not question.claimed and question.pair is None:
        return narrowing.certificate(narrowing.to_width(question.width))
    aims = [aim for bound in question.claimed for aim in bound.thresholds]
    # Just below an aim, for claims that need a strict bound or whose value is irrational.
    aims += [simplest(a * (1 - 2 * _JUST_BELOW), a * (1 - _JUST_BELOW)) for a in aims if a >= 1]
    for step, found in enumerate(narrowing.intervals(aims)):
        verdict = question.decide(found.bounds.lower, found.bounds.upper)
        if step >= 1 and (question.pair is not None or verdict != UNDECIDED):
            break
    return narrowing.certificate(found)


def robust(question: Question, search: Search) -> Bounds:
    return Narrowing(question.game_class, search, classical=True).to_width(question.width).bounds


class Narrowing:
    """`toll_sign` is that of the fixed tolls to design, or None to analyse the class."""

    def __init__(
        self,
        game_class: GameClass,
        search: Search,
        classical: bool = False,
        toll_sign: str | None = None,
    ) -> None:
        self.no_tolls: tuple[Number, ...] = (0,) * len(game_class.bases) if toll_sign else ()
        self.played = (
            designs.under(game_class, FixedRule(toll_sign, self.no_tolls))
            if toll_sign
            else game_class
        )
        self.game_class, self.sign, self.search = game_class, game_class.sign, search
        self.classical, self.toll_sign = classical, toll_sign

    def certificate(self, found: Found) -> Certificate:
        rule = FixedRule(self.toll_sign, found.tolls) if self.toll_sign else None
        return Certificate(self.game_class, found.bounds, rule, fewer_users=found.fewer_users)

    def to_width(self, width: Fraction) -> Found:
        """The exact value, or else the first interval this narrow, or else the best one."""
        for step, found in enumerate(self.intervals()):
            lower, upper = found.bounds.lower, found.bounds.upper
            # The first steps are cheap, and the next one may still give the exact value.
            if step >= 2 and not is_unbounded(upper) and upper - lower <= width:
                break
        return found

    def intervals(self, aims: Sequence[Fraction] = ()) -> Iterator[Found]:
        """Ever narrower intervals. `aims` are upper bounds that are worth a try."""
        upper: Ratio = math.inf
        pair, tolls, before, still_doubling = None, self.no_tolls, Fraction(1), False
        for n in self._sizes():
            stage(f"n=inf: solving with {n} users")
            program = self._program(n)
            solution = program.solve()
            lower = self._value(solution)
            if isinstance(lower, Fraction):
                for target in _targets(lower, lower - before, aims):
                    if target >= upper:
                        break
                    stage(f"n=inf: proving an upper bound, from {n} users")
                    if proved := self._prove(program, solution, target):
                        upper, (pair, tolls) = target, proved
                still_doubling, before = lower > 2 * before and is_unbounded(upper), lower
            found = Found(
                Bounds(lower, upper, pair, certificate.cycle_game(solution.tagged)), tolls
            )
            if lower == upper:
                yield found if self.classical else self._with_fewest_users(found)
                return
            yield found
            if still_doubling and n >= _PATIENCE:
                return

    def _sizes(self) -> Iterator[int]:
        bases = self.played.polynomials
        # Where k F(k) and C(k) differ in degree, the value is expected to grow without end.
        expect_unbounded = not self.toll_sign and any(degree(f) + 1 != degree(c) for c, f in bases)
        n = max(8, *(degree(c) + 1 for c, _ in bases))  # C is not 0 on all of 1..degree+1
        yield n
        while 4 * n * len(bases) <= (_LARGEST_TABLE // 50 if expect_unbounded else _LARGEST_TABLE):
            n *= 4
            yield n

    def _program(self, n: int) -> Program:
        tables = self.played.up_to(n).tables
        return Program(self.sign, tables, self.search, self.classical, self.toll_sign)

    def _value(self, solution: Solution) -> Ratio:
        return to_poa(self.sign, solution.point[R] if solution.point else None)

    def _prove(
        self, program: Program, solution: Solution, target: Fraction
    ) -> tuple[Smoothness, tuple[Number, ...]] | None:
        for point in self._candidates(program, solution, from_poa(self.sign, target)):
            tolls = certificate.tolls(point)
            bases = self.played.polynomials
            if tolls:
                pairs = zip(bases, tolls, strict=True)
                bases = [(c, combine((1, f), (toll, {ONE: 1}))) for (c, f), toll in pairs]
            pair = certificate.smoothness(self.sign, point[R], point[NU])
            proved = prove(self.sign, bases, pair, self.classical)
            if isinstance(proved, Smoothness):
                return proved, tolls
        return None

    def _candidates(self, program: Program, solution: Solution, r: fmpq) -> Iterator[Point]:
        """Points that reach r at the finite n and may do so at every n; short numbers first."""
        vertex = solution.point or []
        if vertex[R] == r and vertex[NU] > 0:
            yield program.with_least_tolls(vertex) if self.toll_sign else vertex
        centre = program.centre(r, 4 * max(map(abs, vertex)) + 4)
        if centre is None or centre[NU] <= 0:
            return
        tried = [vertex]
        for digits in (1, 2, 3, 4, 6, 9):
            nu = _near(centre[NU], digits)
            point = [r, nu, *(nu * _near(sigma / nu, digits) for sigma in centre[SIGMA:])]
            if point not in tried:
                tried.append(point)
                yield point
        yield centre

    def _with_fewest_users(self, found: Found) -> Found:
        stage("n=inf: finding the fewest users")
        poa, most = found.bounds.lower, found.bounds.game.users
        if poa == 1:  # any game will do in which the two allocations are one, and have a value
            tables = enumerate(self.played.up_to(most).tables)
            k, j = min((k, j) for j, table in tables for k, c in enumerate(table.system) if c)
            game = certificate.cycle_game([(Row(j, k, k, k), fmpq(1))])
            return found._replace(bounds=found.bounds._replace(game=game))
        users = bisect_left(
            range(most), poa, 1, key=lambda n: self._value(self._program(n).solve())
        )
        if users < most:
            game = certificate.cycle_game(self._program(users).solve().tagged)
            found = found._replace(bounds=found.bounds._replace(game=game))
        if users == 1:
            return found
        program = self._program(users - 1)
        point = program.with_positive_nu(program.solve().point or [])
        if not point[NU]:  # every basis is 0 on these loads, so there is no ratio to bound
            return found
        pair = certificate.smoothness(self.sign, point[R], point[NU])
        return found._replace(fewer_users=FewerUsers(pair, certificate.tolls(point) or None))


def _targets(lower: Fraction, rise: Fraction, aims: Sequence[Fraction]) -> list[Fraction]:
    """Upper bounds to try. If the finite values near their limit like 1/n, it lies a third of the
    last rise above `lower`. A guess that is wrong only costs time: each needs its own proof."""
    rise = rise or lower / 10**6
    guesses = {simplest(lower + rise / 8, lower + rise / 2), lower, *aims}
    guesses |= {simplest(lower + rise * t * 3 / 4, lower + rise * t) for t in _MULTIPLES}
    return sorted(target for target in guesses if target >= lower)


def _near(value: fmpq, digits: int) -> fmpq:
    """The simplest fraction that agrees with the value to about so many digits."""
    exact = to_fraction(value)
    margin = abs(exact) / 10**digits
    return to_flint(simplest(exact - margin, exact + margin))
