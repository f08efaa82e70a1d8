"""The worst-case game in Gambit's strategic format, as a list of payoffs."""

from itertools import product

from ..checker import limits
from ..checker.errors import place
from ..checker.exact import bits, full
from ..checker.exhaustive import laid_out
from ..checker.finite import resource_game
from ..checker.proof import Theorem, tables_for


def render(theorem: Theorem) -> str:
    cycles, users = theorem.certificate.bounds.game, theorem.certificate.bounds.game.users
    with place(f"the game has {users} users, and so 2^{users} allocations"):
        limits.ALLOCATIONS.require(2**users)
        limits.GAME_STEPS.require(2**users * users * users * len(cycles.cycles))
        limits.EXPORT_BYTES.require(2**users * users * limits.digits(bits(theorem.equilibrium)))
    game = resource_game(theorem.played.kind, *laid_out(cycles, tables_for(theorem.played, users)))
    payoffs = dict(zip(game.allocations, game.payoffs, strict=True))
    players = " ".join(f'"User {i + 1}"' for i in range(users))
    strategies = " ".join(['{ "equilibrium" "alternative" }'] * users)
    meaning = "costs, negated" if game.sign > 0 else "utilities"
    lines = [
        f'NFG 1 R "Worst-case game" {{ {players} }}',
        f"{{ {strategies} }}",
        f'"The payoffs are the users\' {meaning}."',
        "",
    ]
    for profile in product((0, 1), repeat=users):  # in Gambit the first user's action runs fastest
        lines.append(" ".join(full(-game.sign * value) for value in payoffs[profile[::-1]]))
    return "\n".join(lines) + "\n"
