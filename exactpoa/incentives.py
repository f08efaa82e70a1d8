"""The rules that make the price of anarchy least."""

import math
from collections.abc import Sequence
from fractions import Fraction

from flint import fmpq

from . import certificate
from .any_n import Narrowing, read_width
from .checker import rules
from .checker.exact import simplify
from .checker.parts import Bounds, Certificate, FixedRule, LocalRule, Row
from .checker.statement import GameClass
from .lp.chain import Chain
from .lp.program import Program, R
from .lp.rationals import ONE, to_number, to_poa
from .lp.rows import Rows
from .lp.simplex import Search
from .problems import SIGNS, Problem
from .progress import stage
from .readers.classes import ClassSource, load_class
from .result import Result, certified


def design(
    source: ClassSource,
    /,
    *,
    fixed: bool = False,
    sign: str | None = None,
    allow_negative: bool = False,
    width: object = None,
    highs: bool = True,
    **parameters: object,
) -> Result:
    """The best rule for a class, with a checked proof that it reaches its value and none beats it.

    The class's own user functions play no part. `fixed` allows one constant toll for each basis
    only. `sign` is "taxes" or "rebates". `allow_negative` lets welfare rules go below 0. The rest
    is as for `analyze`.
    """
    problem = Problem("design-fixed" if fixed else "design", sign, allow_negative)
    game_class, search = problem.prepared(load_class(source, **parameters)), Search(highs)
    allowed, wanted = problem.allowed(game_class.kind), read_width(width)
    if game_class.n is None:
        narrowing = Narrowing(game_class, search, tolls=allowed)
        return certified(narrowing.certificate(narrowing.to_width(wanted)), search)
    return certified((_fixed if fixed else _local)(game_class, allowed, search), search)


def _fixed(game_class: GameClass, sign: str, search: Search) -> Certificate:
    stage("solving the LP")
    untolled = FixedRule(sign, (0,) * len(game_class.bases))
    program = Program(1, rules.under(game_class, untolled).tables, search, tolls=sign)
    solution = program.solve()
    point = solution.point or []  # r = ν = σ = 0 is always feasible
    if not point[R]:
        return Certificate(game_class, certificate.bounds(1, solution), untolled)
    # Some optimum has ν > 0: see "Fixed tolls" in docs/method.md.
    point = program.with_least_tolls(program.with_positive_nu(point))
    rule = FixedRule(sign, certificate.tolls(point))
    return Certificate(game_class, certificate.bounds(1, solution._replace(point=point)), rule)


def _local(game_class: GameClass, sign: str, search: Search) -> Certificate:
    """The bases share nothing but r, so each is solved alone and the worst one decides."""
    s, chains = game_class.sign, []
    for j, table in enumerate(game_class.tables, 1):
        stage(f"solving the LP of basis {j} of {len(game_class.bases)}")
        chains.append(Chain(s, Rows(s, table.system), sign == "non-negative", search))
        chains[-1].solve()
    values = [to_poa(s, chain.r) for chain in chains]
    worst = values.index(max(values))
    game = certificate.cycle_game((Row(worst, *row), w) for row, w in chains[worst].weights())
    r = chains[worst].r
    if not r:  # every rule is as bad, so leave the users their equal shares
        shares = tuple(
            tuple(simplify(Fraction(value, k)) for k, value in enumerate(table.system[1:], 1))
            for table in game_class.tables
        )
        return Certificate(
            game_class, Bounds(math.inf, math.inf, None, game), LocalRule(sign, shares)
        )

    stage("choosing among the optimal rules")
    solutions = [c.monotone(c.r or r) or (c.r != r and c.monotone(r)) or c.f[1:-1] for c in chains]
    scale = _scale(sign, chains, solutions)
    rule = LocalRule(sign, tuple(tuple(to_number(s * scale * v) for v in f) for f in solutions))
    bounds = Bounds(values[worst], values[worst], certificate.smoothness(s, r, 1 / scale), game)
    return Certificate(game_class, bounds, rule)


def _scale(sign: str, chains: Sequence[Chain], solutions: Sequence[Sequence[fmpq]]) -> fmpq:
    """The factor that just gives every toll its sign. One factor for all keeps all equilibria."""
    if sign not in SIGNS:
        return ONE
    ratios = (  # f(k) >= r C(k)/k > 0, by the row (k, 0, 0)
        chain.rows.system[k] / (k * value)
        for chain, f in zip(chains, solutions, strict=True)
        for k, value in enumerate(f, 1)
    )
    return max(ratios) if sign == "taxes" else min(ratios)
