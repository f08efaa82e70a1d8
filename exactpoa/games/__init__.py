"""One concrete game: its equilibria, its price of anarchy, and the best smoothness bounds on it."""

from collections.abc import Iterable
from fractions import Fraction

from ..checker.core.classes import SIGNS
from ..checker.core.errors import InvalidCertificateError
from ..checker.core.exact import Number, Ratio, ratio, with_decimal
from ..concrete.checks import Robustness, check_average, check_robustness
from ..concrete.game import Game
from ..concrete.names import numbered
from ..concrete.patterns import LargeGame, outcomes
from ..question import Search
from ..readers.games import load_game
from ..readers.questions import read_time_limit
from ..search.games import pair_of, robustness, worst_average
from ..support import clock
from ..support.files import FilePath
from ..support.progress import stage
from .result import GameResult

__all__ = ["GameResult", "analyze_game"]


def analyze_game(
    game: Game | LargeGame | FilePath, /, *, highs: bool = True, time_limit: object = None
) -> GameResult:
    """Everything about one game (a `Game` or a game file), by enumeration and exact LPs.

    After `time_limit` seconds it raises `TimeLimitError`.
    """
    stage("enumerating the game")
    with clock.limited(read_time_limit(time_limit)):
        if not isinstance(game, Game | LargeGame):
            game = load_game(game)
        return _by_patterns(game) if isinstance(game, LargeGame) else _in_full(game, Search(highs))


def _by_patterns(game: LargeGame) -> GameResult:
    sign, found = SIGNS[game.kind], outcomes(game.kind, game.resources, game.groups)
    worst_first = dict(sorted(found.equilibria.items(), key=lambda item: -sign * item[1]))
    anarchy, stability = _prices(sign, worst_first.values(), found.optimal_value)
    return GameResult(
        kind=game.kind,
        equilibria=None,
        optimum=None,
        optimal_value=found.optimal_value,
        poa=anarchy,
        price_of_stability=stability,
        equilibrium_patterns=worst_first,
        optimal_pattern=found.optimum,
        too_large=game.too_large,
        _groups=game.names,
        _by_pattern=True,
    )


def _prices(
    sign: int, worst_first: Iterable[Number], optimum: Number
) -> tuple[Ratio, Ratio] | tuple[None, None]:
    """The price of anarchy and that of stability, from the values of the equilibria."""
    values = list(worst_first)
    if not values:
        return None, None
    return ratio(sign, values[0], optimum), ratio(sign, values[-1], optimum)


def _in_full(game: Game, search: Search) -> GameResult:
    try:
        stage("finding the best smoothness bounds")
        generalized = _checked(game, False, search)
        robust: Robustness | None = None
        if list(map(sum, game.payoffs)) == list(game.system):  # then the two are one inequality
            robust = generalized
        elif game.inadmissible_at() is None:
            robust = _checked(game, True, search)
        stage("finding the worst average coarse correlated equilibrium")
        average = worst_average(game, search)
        average_poa = check_average(game, average)
    except clock.TimeLimitError:
        known = "the game has no pure equilibrium"
        if game.poa is not None:
            known = f"the price of anarchy is {with_decimal(game.poa)}"
        raise clock.TimeLimitError(
            f"the time limit was reached before the smoothness bounds were found; {known}"
        ) from None
    except InvalidCertificateError as error:
        raise RuntimeError(f"the checker has rejected the solver's proof: {error}") from None
    worst_first = sorted(game.equilibria, key=lambda a: -game.sign * game.system[a])
    equilibria = {game.allocations[a]: Fraction(game.system[a]) for a in worst_first}
    optimum, symmetry = game.allocations[game.optimum], game.symmetry
    anarchy, stability = _prices(game.sign, equilibria.values(), game.system[game.optimum])
    patterns = None
    if symmetry is not None:
        patterns = {symmetry.pattern(a): value for a, value in equilibria.items()}
    return GameResult(
        kind=game.kind,
        equilibria=equilibria,
        optimum=optimum,
        optimal_value=Fraction(game.system[game.optimum]),
        poa=anarchy,
        generalized_poa=generalized.value,
        generalized_pair=pair_of(game, generalized),
        generalized_witness={
            (game.allocations[a], game.allocations[other]): weight / sum(generalized.pairs.values())
            for (a, other), weight in sorted(generalized.pairs.items())
        },
        robust_poa=None if robust is None else robust.value,
        robust_pair=None if robust is None else pair_of(game, robust),
        average_poa=average_poa,
        average_equilibrium={game.allocations[a]: p for a, p in average.distribution.items()},
        price_of_stability=stability,
        equilibrium_patterns=patterns,
        optimal_pattern=None if symmetry is None else symmetry.pattern(optimum),
        _users=game.names or numbered(game.shape),
        _groups=() if symmetry is None else symmetry.groups,
        _by_pattern=symmetry is not None and symmetry.counted,
        _note=game.note,
    )


def _checked(game: Game, classical: bool, search: Search) -> Robustness:
    proof = robustness(game, classical, search)
    check_robustness(game, proof, classical)
    return proof
