"""The price of anarchy of a class."""

from fractions import Fraction

from . import certificate
from .any_n import DEFAULT_WIDTH, Narrowing
from .checker.errors import InputError
from .checker.exact import full
from .checker.parts import Bounds, Certificate, Inadmissible
from .checker.proof import premise_fails
from .checker.statement import GameClass
from .lp.program import Program
from .lp.simplex import Search
from .progress import stage
from .readers.classes import ClassSource, load_class
from .readers.values import to_exact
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
    game_class, search = load_class(source, **parameters), Search(highs)
    require_users(game_class)
    wanted = read_width(width)
    robust: Bounds | Inadmissible | None = None
    if game_class.n is None:
        found = Narrowing(game_class, search).to_width(wanted)
        if classical:
            ordinary = Narrowing(game_class, search, classical=True)
            robust = ordinary.inadmissible() or ordinary.to_width(wanted).bounds
        proof = Certificate(game_class, found.bounds, None, robust, found.fewer_users)
        return certified(proof, search)
    bounds = _solve(game_class, search, classical=False)
    if classical:
        robust = _inadmissible(game_class) or _solve(game_class, search, classical=True)
    return certified(Certificate(game_class, bounds, classical=robust), search)


def require_users(game_class: GameClass) -> None:
    for j, basis in enumerate(game_class.bases, 1):
        if basis.user is None:
            raise InputError(
                f"basis {j} has no user function; give `user` or `latency`, or design one"
            )


def read_width(width: object) -> Fraction:
    wanted = DEFAULT_WIDTH if width is None else Fraction(to_exact(width, "width"))
    if wanted <= 0:
        raise InputError(f"the width must be positive, not {full(wanted)}")
    return wanted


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
