"""The price of anarchy of a class."""

from dataclasses import replace

from . import certificate
from .any_n import Narrowing, read_width
from .checker.parts import Bounds, Certificate, Inadmissible
from .checker.proof import premise_fails
from .checker.statement import GameClass
from .lp.program import Program
from .lp.simplex import Search
from .problems import Problem
from .progress import stage
from .readers.classes import ClassSource, load_class
from .result import Result, certified


def analyze(
    source: ClassSource,
    /,
    *,
    classical: bool = False,
    width: object = None,
    highs: bool = True,
    **parameters: object,
) -> Result:
    """The exact price of anarchy of a class, with its proof, already checked.

    `source` and `parameters` are as for `load_class`. `classical` adds the robust price of anarchy.
    With n=inf, `width` is how narrow an interval to seek if no exact value can be proved.
    `highs=False` leaves out the float solve that proposes where to start.
    """
    game_class, search = Problem().prepared(load_class(source, **parameters)), Search(highs)
    wanted = read_width(width)
    robust: Bounds | Inadmissible | None = None
    if game_class.n is None:
        narrowing = Narrowing(game_class, search)
        proof = narrowing.certificate(narrowing.to_width(wanted))
        if classical:
            ordinary = Narrowing(game_class, search, classical=True)
            robust = ordinary.inadmissible() or ordinary.to_width(wanted).bounds
        return certified(replace(proof, classical=robust), search)
    bounds = _solve(game_class, search, classical=False)
    if classical:
        robust = _inadmissible(game_class) or _solve(game_class, search, classical=True)
    return certified(Certificate(game_class, bounds, classical=robust), search)


def _solve(game_class: GameClass, search: Search, classical: bool) -> Bounds:
    stage("evaluating the bases")
    program = Program(game_class.sign, game_class.tables, search, classical)
    stage("solving the LP")
    return certificate.bounds(game_class.sign, program.solve())


def _inadmissible(game_class: GameClass) -> Inadmissible | None:
    for j, table in enumerate(game_class.tables):
        for k in range(1, len(table.system)):
            if premise_fails(game_class.sign, table, k):
                return Inadmissible(j, k)
    return None
