"""Any number of users: finite games from below, proof trees from above, until the two meet."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from flint import fmpq

from . import certificate
from .checker import rules
from .checker.errors import InputError
from .checker.exact import Number, Ratio, full
from .checker.parts import Bounds, Certificate, FewerUsers, FixedRule, Inadmissible, Smoothness
from .checker.polynomial import ONE, combine, degree
from .checker.statement import GameClass
from .lp.program import NU, SIGMA, Program, R
from .lp.prover import broken_premise, prove
from .lp.rationals import from_poa, simplest, to_flint, to_fraction, to_poa
from .lp.simplex import Point, Search, Solution
from .progress import stage
from .readers.values import to_exact

DEFAULT_WIDTH = Fraction(1, 1000)
_MULTIPLES = (Fraction(12, 25), 1, 4, 64, 4096, 2**22)  # of the last rise, as guesses
_LARGEST_TABLE = 140_000  # users times bases, in the last finite LP
_PATIENCE = 2000  # users, after which a value that still doubles is left without an upper bound


class Found(NamedTuple):
    bounds: Bounds
    tolls: tuple[Number, ...]  # those of the upper bound, in a design
    fewer_users: FewerUsers | None = None


class Narrowing:
    """`tolls` is the sign of the fixed tolls to design, or None to analyse the class as it is."""

    def __init__(
        self,
        game_class: GameClass,
        search: Search,
        classical: bool = False,
        tolls: str | None = None,
    ) -> None:
        self.no_tolls: tuple[Number, ...] = (0,) * len(game_class.bases) if tolls else ()
        _ = game_class.polynomials  # so that an error quotes the user's formula, not a tolled one
        self.played = (
            rules.under(game_class, FixedRule(tolls, self.no_tolls)) if tolls else game_class
        )
        self.game_class, self.sign, self.search = game_class, game_class.sign, search
        self.classical, self.tolls = classical, tolls
        if row := broken_premise(self.sign, self.played.polynomials, False):
            raise InputError(
                f"basis {row.basis + 1}, system: at k = {full(row.x)} the value is negative"
            )

    def certificate(self, found: Found) -> Certificate:
        rule = FixedRule(self.tolls, found.tolls) if self.tolls else None
        return Certificate(self.game_class, found.bounds, rule, fewer_users=found.fewer_users)

    def inadmissible(self) -> Inadmissible | None:
        row = broken_premise(self.sign, self.played.polynomials, True)
        return None if row is None else Inadmissible(row.basis, row.x)

    def to_width(self, width: Fraction) -> Found:
        """The exact value, or else the first interval this narrow, or else the best one."""
        for step, found in enumerate(self.intervals()):
            lower, upper = found.bounds.lower, found.bounds.upper
            # The first steps are cheap, and the next one may still give the exact value.
            if step >= 2 and not isinstance(upper, float) and upper - lower <= width:
                break
        return found

    def intervals(self, aims: Sequence[Fraction] = ()) -> Iterator[Found]:
        """Ever narrower intervals. `aims` are upper bounds that are worth a try."""
        upper: Ratio = math.inf
        pair, tolls, before, soaring = None, self.no_tolls, Fraction(1), False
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
                soaring, before = lower > 2 * before and isinstance(upper, float), lower
            found = Found(
                Bounds(lower, upper, pair, certificate.cycle_game(solution.tagged)), tolls
            )
            if lower == upper:
                yield found if self.classical else self._with_fewest_users(found)
                return
            yield found
            if soaring and n >= _PATIENCE:
                return

    def _sizes(self) -> Iterator[int]:
        bases = self.played.polynomials
        # Where k F(k) and C(k) differ in degree, the value is expected to grow without end.
        hopeless = not self.tolls and any(degree(f) + 1 != degree(c) for c, f in bases)
        n = max(8, *(degree(c) + 1 for c, _ in bases))  # C is not 0 on all of 1..degree+1
        yield n
        while 4 * n * len(bases) <= (_LARGEST_TABLE // 50 if hopeless else _LARGEST_TABLE):
            n *= 4
            yield n

    def _program(self, n: int) -> Program:
        tables = self.played.up_to(n).tables
        return Program(self.sign, tables, self.search, self.classical, self.tolls)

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
            yield program.with_least_tolls(vertex) if self.tolls else vertex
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
        if poa == 1:
            return found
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


def read_width(width: object) -> Fraction:
    wanted = DEFAULT_WIDTH if width is None else Fraction(to_exact(width, "width"))
    if wanted <= 0:
        raise InputError(f"the width must be positive, not {full(wanted)}")
    return wanted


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
