"""Exact, certified price of anarchy. The public API is what `__all__` names; see docs/python.md."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .analysis import analyze, design
    from .checker.core.classes import GameClass
    from .checker.core.errors import ExactPoAError, InputError, InvalidCertificateError, LimitError
    from .claims import Verdict, assert_bound, check
    from .concrete.game import Game
    from .derivation import derive
    from .games import GameResult, analyze_game
    from .range_results import RangeResult
    from .readers.classes import load_class, make_class
    from .readers.games import load_game, make_game
    from .readers.rounding import round_class
    from .results import Result, verify
    from .support.clock import TimeLimitError
    from .sweeps import SweepPoint, sweep

__version__ = "0.2.0"

__all__ = [
    "ExactPoAError",
    "Game",
    "GameClass",
    "GameResult",
    "InputError",
    "InvalidCertificateError",
    "LimitError",
    "RangeResult",
    "Result",
    "SweepPoint",
    "TimeLimitError",
    "Verdict",
    "analyze",
    "analyze_game",
    "assert_bound",
    "check",
    "derive",
    "design",
    "load_class",
    "load_game",
    "make_class",
    "make_game",
    "round_class",
    "sweep",
    "verify",
]

# Names load on first use, so that the checker starts fast and needs no third-party package.
_HOMES = {
    "analysis": "analyze design",
    "checker.core.errors": "ExactPoAError InputError InvalidCertificateError LimitError",
    "concrete.game": "Game",
    "checker.core.classes": "GameClass",
    "claims": "Verdict assert_bound check",
    "derivation": "derive",
    "range_results": "RangeResult",
    "games": "GameResult analyze_game",
    "readers.classes": "load_class make_class",
    "readers.games": "load_game make_game",
    "results": "Result verify",
    "readers.rounding": "round_class",
    "support.clock": "TimeLimitError",
    "sweeps": "SweepPoint sweep",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        from importlib import import_module

        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(import_module(f"{__name__}.{module}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
