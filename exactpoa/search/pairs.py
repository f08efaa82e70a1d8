"""Tries someone's (λ, μ): finds its proof, or a row that it violates."""

from ..checker.core import limits
from ..checker.core.classes import GameClass
from ..checker.core.parts import Pair, Smoothness
from ..question import Search
from .program import Program
from .prover import prove
from .rationals import to_flint


def try_pair(game_class: GameClass, pair: Smoothness) -> Pair | None:
    if game_class.n is not None:
        return _on_rows(game_class, pair)
    if (small := _on_rows(game_class.up_to(16), pair)).violated:
        return small
    proved = prove(game_class.sign, game_class.polynomials, pair)
    if isinstance(proved, Smoothness):
        return Pair(proved)
    # The checker tabulates the class up to the row's loads, so they must be within its limits.
    most = min(limits.USERS.most, limits.TABLE_VALUES.most // len(game_class.bases))
    if proved is not None and proved.x + proved.y <= most:
        return Pair(pair, proved)
    large = _on_rows(game_class.up_to(most // 100), pair)
    return large if large.violated else None


def _on_rows(game_class: GameClass, pair: Smoothness) -> Pair:
    sign = game_class.sign
    point = [to_flint((sign - pair.mu) / pair.lam), to_flint(1 / pair.lam)]
    rows = [row.tag for row in Program(sign, game_class.tables, Search()).violated(point)]
    return Pair(pair, min(rows, key=lambda row: row.x + row.y, default=None))
