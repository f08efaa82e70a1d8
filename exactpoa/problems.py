"""What is asked of a class, as a value that a claim or a sweep can carry."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from .checker import limits
from .checker.errors import InputError, place, quote, unknown
from .checker.statement import Basis, GameClass

if TYPE_CHECKING:
    from .result import Result

QUESTIONS = ("analyze", "design", "design-fixed")
SIGNS = ("taxes", "rebates")


@dataclass(frozen=True)
class Problem:
    of: str = "analyze"
    sign: str | None = None
    allow_negative: bool = False
    digits: int | None = None  # to round irrational bases to

    def __post_init__(self) -> None:
        if self.of not in QUESTIONS:
            raise unknown("value of `of`", self.of, QUESTIONS)
        if self.sign is not None and self.sign not in SIGNS:
            raise unknown("sign", self.sign, SIGNS)
        if not isinstance(self.allow_negative, bool):
            raise InputError(f"allow_negative is true or false, not {quote(self.allow_negative)}")
        if self.of == "analyze" and (self.sign or self.allow_negative):
            raise InputError("a sign, or leave to go negative, applies to a design only")

    def allowed(self, kind: str) -> str:
        """The sign of the rules, as a certificate names it."""
        free = kind == "cost" or self.allow_negative
        return self.sign or ("any" if free else "non-negative")

    def prepared(self, game_class: GameClass) -> GameClass:
        """The class that the certificate will state. Refuses a class that does not fit."""
        if self.of == "analyze":
            for j, basis in enumerate(game_class.bases, 1):
                if basis.user is None:
                    raise InputError(
                        f"basis {j} has no user function; give `user` or `latency`, or design one"
                    )
        else:
            self._check_design(game_class)
            if any(basis.user is not None for basis in game_class.bases):
                bases = tuple(Basis(basis.system) for basis in game_class.bases)
                game_class = replace(game_class, bases=bases)
        if self.digits is None:
            return game_class
        from .rounding import round_class

        return round_class(game_class, self.digits)

    def _check_design(self, game_class: GameClass) -> None:
        if game_class.kind == "welfare" and (self.of == "design-fixed" or self.sign):
            raise InputError("--fixed and --sign are about tolls, which only cost games have")
        if game_class.kind == "cost" and self.allow_negative:
            raise InputError(
                "--allow-negative is for welfare games; tolls have any sign by default"
            )
        if self.of == "design-fixed":
            limits.FIXED_BASES.require(len(game_class.bases))
        elif game_class.n is None:
            mend = "n=inf needs --fixed; or give" if game_class.kind == "cost" else "it needs"
            raise InputError(f"a local rule is a table of n values, so {mend} a finite n")
        else:
            with place("n"):
                limits.DESIGN_USERS.require(game_class.n)

    def solve(self, prepared: GameClass, highs: bool = True, width: object = None) -> "Result":
        from .analysis import analyze
        from .incentives import design

        if self.of == "analyze":
            return analyze(prepared, highs=highs, width=width)
        return design(
            prepared,
            fixed=self.of == "design-fixed",
            sign=self.sign,
            allow_negative=self.allow_negative,
            highs=highs,
            width=width,
        )
