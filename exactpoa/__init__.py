"""Exact, certified price of anarchy. The public API is what `__all__` names; see docs/python.md."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .analysis import analyze
    from .checker.errors import ExactPoAError, InputError, InvalidCertificateError, LimitError
    from .checker.finite import Game
    from .checker.statement import GameClass
    from .claims import Verdict, assert_bound, check
    from .concrete import GameResult, analyze_game
    from .incentives import design
    from .readers.classes import load_class, make_class
    from .readers.games import load_game, make_game
    from .result import Result, verify
    from .rounding import round_class
    from .sweeps import SweepPoint, sweep

__version__ = "0.1.0"

__all__ = [
    "ExactPoAError",
    "Game",
    "GameClass",
    "GameResult",
    "InputError",
    "InvalidCertificateError",
    "LimitError",
    "Result",
    "SweepPoint",
    "Verdict",
    "analyze",
    "analyze_game",
    "assert_bound",
    "check",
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
    "analysis": "analyze",
    "checker.errors": "ExactPoAError InputError InvalidCertificateError LimitError",
    "checker.finite": "Game",
    "checker.statement": "GameClass",
    "claims": "Verdict assert_bound check",
    "concrete": "GameResult analyze_game",
    "incentives": "design",
    "readers.classes": "load_class make_class",
    "readers.games": "load_game make_game",
    "result": "Result verify",
    "rounding": "round_class",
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
