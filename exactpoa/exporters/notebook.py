"""A theorem as a notebook shows it. This is a screen, so long numbers become decimals."""

from fractions import Fraction

from ..checker.core.classes import Function, GameClass
from ..checker.core.exact import Number, Ratio, decimal, full
from ..checker.core.formula import Call, parse
from ..checker.core.parts import Bounds, Inadmissible, Theorem
from ..checker.core.words import counted, letter_of, outward, users_of
from .literal import as_typed
from .typesetting import formula, inequality, number

_SHOWN = 6


def typeset(theorem: Theorem) -> str:
    certificate, played = theorem.certificate, theorem.played
    bounds, name = certificate.bounds, "optimal PoA" if certificate.design else "PoA"
    lines = [_stated(name, bounds) + rf" \quad \text{{({played.kind} games, {users_of(played)})}}"]
    if isinstance(certificate.classical, Inadmissible):
        lines.append(r"\text{ordinary smoothness is inadmissible}")
    elif certificate.classical is not None:
        lines.append(_stated("robust PoA", certificate.classical))

    def function(given: Function | None) -> str:
        if isinstance(given, str):
            return formula(played, given) or _long_list(played, given)
        more = r", \dots" * (len(given or ()) > 4)
        return f"({', '.join(map(brief, (given or ())[:4]))}{more})"

    for j, (system, user) in enumerate(played.bases[:_SHOWN], 1):
        letter = letter_of(played)
        lines.append(rf"{letter}_{{{j}}} = {function(system)}, \quad F_{{{j}}} = {function(user)}")
    if len(played.bases) > _SHOWN:
        lines.append(rf"\text{{and {len(played.bases) - _SHOWN} more bases}}")
    if played.rounding:
        lines.append(rf"\text{{about the class rounded to {played.rounding.digits} digits}}")
    if bounds.smoothness is not None:
        lam, mu = brief(bounds.smoothness.lam), brief(bounds.smoothness.mu)
        lines += [inequality(played), rf"(\lambda, \mu) = \left({lam},\ {mu}\right)"]
    if bounds.limit is None and bounds.closed_form is None:
        lines.append(rf"\text{{worst-case game: {counted(bounds.game.users, 'user')}}}")
    elif bounds.limit is None or any(row.grows for row, _ in bounds.limit.rows):
        lines.append(r"\text{lower bound: a limit of ever larger games}")
    else:
        lines.append(r"\text{worst-case game: too large to write out}")
    return display(lines)


def _long_list(game_class: GameClass, text: str) -> str:
    """Only what follows the list is shown."""
    node = game_class.tree(text)
    if not isinstance(node, Call) or node.op != "then":
        return r"\dots"
    tail = as_typed(node.args[1], game_class.constants)
    shown = tail if len(tail) <= 600 else r"\dots"
    return rf"\text{{a table up to }} k = {len(node.args) - 2}, \text{{ then }} {shown}"


def display(lines: list[str]) -> str:
    return r"$\displaystyle\begin{aligned}&" + r" \\ &".join(lines) + r"\end{aligned}$"


def brief(value: Number | Ratio) -> str:
    if len(full(value)) <= 30:
        return number(value)
    digits, _, exponent = decimal(value).partition("e")
    return rf"{{\approx}}{digits}" + (rf" \cdot 10^{{{int(exponent)}}}" if exponent else "")


def _stated(name: str, bounds: Bounds) -> str:
    if bounds.closed_form is not None:
        exact = bounds.closed_form.value
        typeset = as_typed(parse(str(exact), ()), {}) if len(str(exact)) <= 200 else r"\dots"
        return rf"\text{{{name}}} = {typeset} \approx {decimal(exact.approximation())}"
    lower, upper = bounds.lower, bounds.upper
    is_finite = isinstance(lower, Fraction) and isinstance(upper, Fraction)
    if is_finite and lower < upper and "approx" in brief(lower) + brief(upper):
        below, above = outward(Fraction(lower), Fraction(upper))
        return rf"{below} \le \text{{{name}}} \le {above}"
    if bounds.value is None:
        return rf"{brief(bounds.lower)} \le \text{{{name}}} \le {brief(bounds.upper)}"
    value = brief(bounds.value)
    return rf"\text{{{name}}} {'' if 'approx' in value else '='} {value}"
