"""A theorem and its proof, as a LaTeX document whose body can be pasted into a manuscript.

No number is shortened. One that is too long for a line runs on over several, and a long table is
left to the certificate, to which the text then refers.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction

from ..checker.core.classes import Function, GameClass
from ..checker.core.errors import InputError
from ..checker.core.exact import Number, Ratio, decimal, full, is_unbounded
from ..checker.core.parts import Bounds, FixedRule, Inadmissible, LocalRule, Smoothness, Theorem
from ..checker.core.words import counted, letter_of, users_of
from ..checker.kinds.cycles import shared
from .layout import decimal_if_exact
from .typesetting import formula, inequality, number

_MOST_BASES, _MOST_DIGITS, _MOST_CYCLES = 60, 4000, 25
_PREAMBLE = r"""\documentclass{article}
\usepackage{amsmath,amsthm}
\newtheorem{theorem}{Theorem}
\begin{document}
% Paste from here. The text needs amsmath, amsthm and a theorem environment."""


def render(theorem: Theorem) -> str:
    certificate, played = theorem.certificate, theorem.played
    bounds = certificate.bounds
    _refuse_unwritten_kinds(theorem)
    digits = len(full(bounds.lower))
    if len(played.bases) > _MOST_BASES or digits > _MOST_DIGITS:
        raise InputError(
            f"the theorem has {len(played.bases)} bases and a value of {digits} digits; "
            f"a page holds {_MOST_BASES} and {_MOST_DIGITS}, so cite the certificate instead"
        )
    lines = [_PREAMBLE, r"\begin{theorem}\sloppy", *_class(played), *_statement(theorem)]
    lines += [r"\end{theorem}", "", r"\begin{proof}\sloppy"]
    if certificate.enclosure is not None:
        lines += [
            "Each irrational value of the functions was enclosed between two rationals, working",
            f"with {certificate.enclosure} digits. Each inequality below was checked with every",
            "term at its worse end, so it holds for the true values.",
            "",
        ]
    if bounds.smoothness is not None:
        lines += [*_upper(played, bounds, bounds.smoothness), ""]
    lines += [*_lower(theorem), *_extras(theorem), r"\end{proof}", "% Paste up to here."]
    return "\n".join([*lines, r"\end{document}", ""])


def _refuse_unwritten_kinds(theorem: Theorem) -> None:
    """The text below argues from one finite game and from polynomial trees, and from no more."""
    for part in (theorem.certificate.bounds, theorem.certificate.classical):
        if not isinstance(part, Bounds):
            continue
        if part.limit is not None or part.closed_form is not None:
            kind = "a limit of games"
        elif part.smoothness is not None and part.smoothness.tails is not None:
            kind = "tails"
        else:
            continue
        raise InputError(
            f"the proof uses {kind}, for which there is no LaTeX text; cite the certificate, "
            "whose theorem `exactpoa verify` prints"
        )


def _inline(value: Number | Ratio, spell: Callable[[Number], str] = full) -> str:
    """For use between dollar signs."""
    text = full(value) if is_unbounded(value) else spell(Fraction(value))
    if len(text) <= 40:
        return number(value) if is_unbounded(value) else text
    return "\\hspace{0pt plus 0.5pt}\\allowbreak%\n".join(
        text[i : i + 4] for i in range(0, len(text), 4)
    )


def _with_decimal(value: Ratio) -> str:
    if is_unbounded(value) or Fraction(value).denominator == 1 or "e" in decimal(value, 7):
        return f"${_inline(value)}$"
    relation = "=" if 10**3 % Fraction(value).denominator == 0 and value < 10**4 else r"\approx"
    return f"${_inline(value)} {relation} {decimal(value, 7)}$"


def _shortest(value: Number) -> str:
    return min(full(value), decimal_if_exact(value), key=len)


def _listed(values: Sequence[Number]) -> str | None:
    fits = len(values) <= 60 and sum(len(_shortest(value)) for value in values) <= 400
    return ", ".join(f"${_inline(value, _shortest)}$" for value in values) if fits else None


def _function(game_class: GameClass, name: str, given: Function | None) -> str:
    if isinstance(given, str):
        typeset = formula(game_class, given)
        if typeset and len(typeset) <= 600:
            return rf"$\displaystyle {name}(k) = {typeset}$"
    elif listed := _listed(given or ()):
        return rf"${name}(k) =$ {listed} for $k = 1, \dots, {game_class.n}$"
    return f"${name}$ as given in the certificate"


def _class(game_class: GameClass) -> list[str]:
    users = users_of(game_class)
    letter, word = letter_of(game_class), "pays" if game_class.kind == "cost" else "gets"
    lines = [
        f"Consider the {game_class.kind} games with {users} in which a resource with $k$ users",
        f"adds ${letter}(k)$ to the system's {game_class.kind} and each of those users {word}",
        f"$F(k)$, where ${letter}(0) = 0$ and $({letter}, F)$ is a non-negative combination of",
        r"\begin{enumerate}\raggedright",
    ]
    for j, (system, user) in enumerate(game_class.bases, 1):
        first = _function(game_class, f"{letter}_{{{j}}}", system)
        lines.append(rf"\item {first};\quad {_function(game_class, f'F_{{{j}}}', user)}.")
    lines.append(r"\end{enumerate}")
    if game_class.rounding is not None:
        lines.append(
            f"(These tables are rounded to {game_class.rounding.digits} significant digits. "
            "The theorem is about the rounded class.)"
        )
    return lines


def _value(bounds: Bounds) -> str:
    if bounds.value is not None:
        return (
            "is unbounded"
            if is_unbounded(bounds.value)
            else f"is exactly {_with_decimal(bounds.value)}"
        )
    return f"lies between {_with_decimal(bounds.lower)} and {_with_decimal(bounds.upper)}"


def _statement(theorem: Theorem) -> list[str]:
    certificate = theorem.certificate
    design, classical = certificate.design, certificate.classical
    if design is None:
        lines = [f"The price of anarchy of this class {_value(certificate.bounds)}."]
    else:
        lines = [f"The least price of anarchy over {_scope(design)} {_value(certificate.bounds)}."]
        if certificate.bounds.smoothness is not None:
            reached = "upper bound" if certificate.bounds.value is None else "value"
            lines.append(f"The functions $F_j$ above achieve this {reached}.")
    if certificate.fewer_users is not None:
        fewer = "no fewer" if design is None else "with fewer users other tolls do better"
        lines.append(f"It is attained with {certificate.bounds.game.users} users, and {fewer}.")
    if isinstance(classical, Inadmissible):
        lines.append("Ordinary smoothness does not apply to this class.")
    elif classical is not None:
        lines.append(f"The robust price of anarchy of ordinary smoothness {_value(classical)}.")
    return lines


def _scope(rule: LocalRule | FixedRule) -> str:
    if isinstance(rule, FixedRule):
        sign = {"taxes": r" \ge 0", "rebates": r" \le 0"}.get(rule.sign, "")
        return rf"all rules $F_j(k) = C_j(k)/k + \tau_j$ with constants $\tau_j{sign}$"
    return "all choices of the functions $F_j" + (
        r" \ge 0$" if rule.sign == "non-negative" else "$"
    )


def _upper(game_class: GameClass, bounds: Bounds, pair: Smoothness) -> list[str]:
    room = rf" and $x+y-z \le {game_class.n}$" if game_class.n else ""
    how = (
        "These finitely many inequalities were checked in exact arithmetic."
        if game_class.n
        else "The inequality is linear in $z$. At $z = 0$ and $z = \\min(x, y)$ it is a polynomial "
        "one, which the substitutions in the certificate reduce to polynomials with no negative "
        "coefficient."
    )
    bound = r"\lambda/(1-\mu)" if game_class.kind == "cost" else r"(1+\mu)/\lambda"
    return [
        r"\emph{Upper bound.}",
        rf"Let $\lambda = {_inline(pair.lam)}$ and $\mu = {_inline(pair.mu)}$.",
        rf"For every $j$ and all natural numbers with $z \le \min(x, y)${room},",
        rf"\[ {inequality(game_class)}. \]",
        how,
        "Take an equilibrium and an optimum, and for each resource let $x$, $y$ and $z$ count its",
        "users in the first, in the second and in both. Sum the inequality over the resources.",
        "The terms in $F$ add up to the changes in the users' payoffs when each alone moves to its",
        "action in the optimum. No user gains by that, so the terms may be dropped, and the price",
        f"of anarchy is at most ${bound} = {_inline(bounds.upper)}$.",
    ]


def _lower(theorem: Theorem) -> list[str]:
    bounds, kind = theorem.certificate.bounds, theorem.played.kind
    users, cycles = bounds.game
    lines = [
        r"\emph{Lower bound.}",
        f"Take {counted(users, 'user')} and {counted(len(cycles), 'cycle')}",
        f"of {counted(users, 'resource')}, numbered modulo {users}. A cycle's resources are $w$",
        "times the basis $j$. User $i$ has two actions: the first takes $x$ consecutive resources",
        "from $i+s$ on in every cycle, and the second takes $y$ from $i+t$ on; they share $z$.",
    ]
    if len(cycles) <= _MOST_CYCLES and all(len(full(cycle.weight)) <= 40 for cycle in cycles):
        lines += [r"\[ \begin{array}{rrrrrrr}", r"j & w & x & y & z & s & t \\ \hline"]
        for cycle in cycles:
            (s, x), (t, y) = cycle.equilibrium, cycle.alternative
            cells = (cycle.basis + 1, cycle.weight, x, y, shared(cycle, users), s, t)
            lines.append(" & ".join(map(full, cells)) + r" \\")
        lines.append(r"\end{array} \]")
    else:
        lines.append("The certificate lists these numbers for each cycle.")
    rules = ", under any of the rules in question" if theorem.certificate.design else ""
    lines.append(f"If all users take their first action, none gains by moving{rules}.")
    if theorem.certificate.enclosure is not None:
        first, second = ("least", "most") if kind == "cost" else ("most", "least")
        lines.append(
            f"This equilibrium has {kind} at {first} ${_inline(theorem.equilibrium, _shortest)}$, "
            f"and the second actions at {second} ${_inline(theorem.alternative, _shortest)}$."
        )
    elif len(full(theorem.equilibrium) + full(theorem.alternative)) <= 400:
        lines.append(
            f"This equilibrium has {kind} ${_inline(theorem.equilibrium)}$, and the second actions "
            f"have {kind} ${_inline(theorem.alternative)}$."
        )
    return [*lines, f"So the price of anarchy is at least ${_inline(bounds.lower)}$."]


def _extras(theorem: Theorem) -> list[str]:
    certificate, lines = theorem.certificate, []
    if certificate.fewer_users is not None:
        lam, mu, _, _ = certificate.fewer_users.smoothness
        tolls = " and the certificate's tolls for that case" if certificate.design else ""
        lines.append(
            rf"With one user fewer, $\lambda = {_inline(lam)}$ and $\mu = {_inline(mu)}${tolls} "
            "give a smaller bound."
        )
    if isinstance(certificate.classical, Inadmissible):
        j, k = certificate.classical.basis + 1, certificate.classical.load
        relation = "< C" if theorem.played.kind == "cost" else "> W"
        lines.append(
            rf"Ordinary smoothness fails, as ${k}\,F_{{{j}}}({k}) {relation}_{{{j}}}({k})$."
        )
    elif certificate.classical is not None:
        pair = certificate.classical.smoothness
        by = rf" the pair $({_inline(pair.lam)},\ {_inline(pair.mu)})$ and" if pair else ""
        lines.append(f"The robust value follows likewise, from{by} the certificate's second game.")
    return ["", *lines] if lines else []
