"""One concrete game: its equilibria, its price of anarchy, and the best smoothness bounds on it."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from .checker.core.errors import InvalidCertificateError
from .checker.core.exact import Number, Ratio, full, is_unbounded, short, with_decimal
from .checker.core.words import counted
from .concrete.checks import Robustness, check_average, check_robustness
from .concrete.game import Game
from .question import Search
from .readers.games import load_game
from .search.games import pair_of, robustness, worst_average
from .support.files import FilePath
from .support.progress import stage

Allocation = tuple[int, ...]  # each user's action, counted from 0
Pair = tuple[Fraction, Fraction]
_SHOWN = 8


@dataclass(frozen=True, repr=False)
class GameResult:
    """What `analyze_game` has found and checked. A pair (λ, μ) is None if there is none."""

    kind: str
    equilibria: Mapping[Allocation, Fraction]  # each with the system's cost or welfare
    optimum: Allocation
    optimal_value: Fraction
    poa: Ratio | None  # None: there is no pure equilibrium
    generalized_poa: Ratio
    generalized_pair: Pair | None
    generalized_witness: Mapping[tuple[Allocation, Allocation], Fraction]  # see docs/games.md
    robust_poa: Ratio | None  # None: ordinary smoothness is inadmissible
    robust_pair: Pair | None
    average_poa: Ratio  # that of the worst average coarse correlated equilibrium
    average_equilibrium: Mapping[Allocation, Fraction]  # its probabilities

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints. Actions count from 1 there, as on screen."""

        def exact(value: Number | Ratio | None) -> str | None:
            return None if value is None else full(value)

        def listed(values: Mapping[Allocation, Fraction], key: str) -> list[dict[str, Any]]:
            return [{"actions": _from_one(a), key: full(v)} for a, v in values.items()]

        pairs = {"": self.generalized_pair, "robust_": self.robust_pair}
        return {
            "kind": self.kind,
            "poa": exact(self.poa),
            "generalized_poa": exact(self.generalized_poa),
            "robust_poa": exact(self.robust_poa),
            **{
                prefix + name: None if pair is None else full(pair[i])
                for prefix, pair in pairs.items()
                for i, name in enumerate(("lambda", "mu"))
            },
            "equilibria": listed(self.equilibria, "value"),
            "optimum": listed({self.optimum: self.optimal_value}, "value")[0],
            "generalized_witness": [
                {"actions": _from_one(a), "deviation": _from_one(b), "probability": full(p)}
                for (a, b), p in self.generalized_witness.items()
            ],
            "average_poa": exact(self.average_poa),
            "average_equilibrium": listed(self.average_equilibrium, "probability"),
        }

    def __str__(self) -> str:
        poa = (
            "none, as there is no pure equilibrium" if self.poa is None else with_decimal(self.poa)
        )
        lines = [f"Price of anarchy: {poa}"]
        if self.kind == "welfare" and isinstance(self.poa, Fraction):
            lines.append(f"Efficiency (its reciprocal): {with_decimal(1 / self.poa)}")
        relation, witness = "attains", []
        if self.average_poa != self.generalized_poa:
            relation, witness = "stays below", ["These pairs of allocations attain the bound:"]
            witness += [
                f"  {_shown(a)} against {_shown(b)}: probability {short(p)}"
                for (a, b), p in self.generalized_witness.items()
            ]
        return "\n".join(
            [
                *lines,
                "Generalized price of anarchy: "
                + _bound(self.generalized_poa, self.generalized_pair),
                f"Robust price of anarchy: {_bound(self.robust_poa, self.robust_pair)}",
                "",
                "An allocation lists each user's action, counted from 1.",
                "Optimum:",
                *_lines({self.optimum: self.optimal_value}, self.kind),
                f"Pure equilibria: {len(self.equilibria)}",
                *_lines(self.equilibria, self.kind),
                "Worst average coarse correlated equilibrium: ratio "
                f"{with_decimal(self.average_poa)}, which {relation} the generalized bound",
                *_lines(self.average_equilibrium, "probability"),
                *witness,
            ]
        )

    def __repr__(self) -> str:
        poa = "none" if self.poa is None else short(self.poa)
        return f"<GameResult: price of anarchy {poa}, {counted(len(self.optimum), 'user')}>"

    def _repr_latex_(self) -> str:
        from .exporters.notebook import (
            brief,
            display,  # loads SymPy
        )

        values = {"": self.poa, "generalized ": self.generalized_poa, "robust ": self.robust_poa}
        return display(
            [
                rf"\text{{{name}PoA: }}" + (r"\text{none}" if value is None else brief(value))
                for name, value in values.items()
            ]
        )


def analyze_game(game: Game | FilePath, /, *, highs: bool = True) -> GameResult:
    """Everything about one game (a `Game` or a game file), by enumeration and exact LPs."""
    stage("enumerating the game")
    game, search = game if isinstance(game, Game) else load_game(game), Search(highs)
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
    except InvalidCertificateError as error:
        raise RuntimeError(f"the checker has rejected the solver's proof: {error}") from None
    worst_first = sorted(game.equilibria, key=lambda a: -game.sign * game.system[a])
    return GameResult(
        kind=game.kind,
        equilibria={game.allocations[a]: Fraction(game.system[a]) for a in worst_first},
        optimum=game.allocations[game.optimum],
        optimal_value=Fraction(game.system[game.optimum]),
        poa=game.poa,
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
    )


def _checked(game: Game, classical: bool, search: Search) -> Robustness:
    proof = robustness(game, classical, search)
    check_robustness(game, proof, classical)
    return proof


def _bound(value: Ratio | None, pair: Pair | None) -> str:
    if value is None:
        return (
            "inadmissible, since the users' payoffs do not bound the system's at every allocation"
        )
    if pair is not None:
        return f"{with_decimal(value)}, by (λ, μ) = ({short(pair[0])}, {short(pair[1])})"
    return "inf" if is_unbounded(value) else f"{with_decimal(value)}, approached as λ grows"


def _from_one(allocation: Allocation) -> list[int]:
    return [action + 1 for action in allocation]


def _shown(allocation: Allocation) -> str:
    return f"({', '.join(map(str, _from_one(allocation)))})"


def _lines(values: Mapping[Allocation, Fraction], word: str) -> list[str]:
    lines = [
        f"  {_shown(allocation)}: {word} {short(value)}"
        for allocation, value in list(values.items())[:_SHOWN]
    ]
    return lines + [f"  … and {len(values) - _SHOWN} more"] * (len(values) > _SHOWN)
