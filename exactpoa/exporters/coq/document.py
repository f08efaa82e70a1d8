"""The file: definitions, the class and the statement, and only then the library and the proof."""

import warnings

from ...checker.core.exact import bits, decimal
from ...checker.core.parts import Theorem
from ...checker.wording import fingerprint
from . import classes, designs
from .coverage import Coverage, coverage
from .numbers import comment, in_decimal
from .parts import COMMON, Claim, library_text

_MANY_ROWS = 10**7  # pairs of loads; if most of them are tight, coqc needs about a minute
_MANY_BITS = 5000


def render(theorem: Theorem) -> str:
    covered = coverage(theorem)
    is_design = theorem.certificate.design is not None
    defining = ["Definitions", "Formulas", *(["Rules"] if is_design else [])]
    needed = [*COMMON, *(name for claim in covered.claims for name in claim.proof.library)]
    blocks = [
        _header(theorem, covered),
        _title("1. Definitions"),
        *map(library_text, defining),
        *(_design if is_design else _analysis)(theorem, covered.claims),
        _title("4. The library. From here on Coq checks everything, and nothing needs reading"),
        *(library_text(name) for name in dict.fromkeys(needed) if name not in defining),
        _title("5. The proof"),
        *(claim.proof.text for claim in covered.claims),
        _conclusion(covered.claims, is_design),
    ]
    for part in covered.omitted:
        warnings.warn(f"the Coq file does not prove {part}", stacklevel=4)
    if (cause := _why_slow(theorem)) is not None:
        warnings.warn(f"coqc may need minutes or more, since {cause}", stacklevel=4)
    return "\n\n".join(block.strip() for block in blocks) + "\n"


def _why_slow(theorem: Theorem) -> str | None:
    n, pair = theorem.played.n, theorem.certificate.bounds.smoothness
    if pair is None:
        return None
    if n is not None and n * n * len(theorem.played.bases) > _MANY_ROWS:
        return "its time grows like n^2"
    if bits(pair.lam) > _MANY_BITS:
        return "it multiplies long numbers bit by bit"
    return None


def _header(theorem: Theorem, covered: Coverage) -> str:
    about = (
        "A theorem on the price of anarchy, written by exactpoa for Coq 8.16. Read sections 1 to "
        "3, then run coqc on this file. It proves `statement` with no axiom if coqc succeeds and "
        "prints: Closed under the global context."
    )
    lines = [comment(about), comment(f"Fingerprint of the class: {fingerprint(theorem.played)}")]
    lines += [comment(f"NOT PROVED HERE: {part}.") for part in covered.omitted]
    return "\n".join(lines)


def _title(text: str) -> str:
    return f"(** * {text} *)"


def _analysis(theorem: Theorem, claims: list[Claim]) -> list[str]:
    played = theorem.played
    functions = [
        classes.function(played, j, role)
        for j in range(len(played.bases))
        for role in ("system", "user")
    ]
    return [
        _title("2. The class"),
        "\n".join([*classes.parameters(played), *functions]),
        "\n".join(classes.assembled(played)),
        _title("3. The statement"),
        *_values(claims),
        _statement("statement", claims, "the_class"),
    ]


def _design(theorem: Theorem, claims: list[Claim]) -> list[str]:
    """The rule comes after the statement, since its tables may fill pages."""
    played, rule = theorem.played, theorem.certificate.design
    bases = range(len(played.bases))
    systems = [classes.function(played, j, "system") for j in bases]
    return [
        _title("2. The class"),
        "\n".join([*classes.parameters(played), *systems]),
        *([] if rule is None else [designs.admissible(theorem, rule.rules)]),
        _title("3. The statement"),
        *_values(claims),
        _statement("statement (designed : class)", claims, "designed"),
        comment("The designed rule. The theorem is: statement the_class."),
        "\n".join(classes.user_function(theorem, j) for j in bases),
        "\n".join(classes.assembled(played)),
    ]


def _values(claims: list[Claim]) -> list[str]:
    values = dict(value for claim in claims for value in claim.values)
    return [
        f"Definition {name} : Q := {in_decimal(value)}.".replace(" \n", "\n")
        + ("" if value.denominator == 1 else f"  (* about {decimal(value)} *)")
        for name, value in values.items()
    ]


def _statement(head: str, claims: list[Claim], subject: str) -> str:
    conjuncts = [
        f"  {comment(claim.words)}\n  {claim.statement.replace('the_class', subject)}"
        for claim in claims
    ]
    return f"Definition {head} : Prop :=\n" + " /\\\n".join(conjuncts) + "."


def _conclusion(claims: list[Claim], is_design: bool) -> str:
    proof = claims[-1].name
    for claim in reversed(claims[:-1]):
        proof = f"(conj {claim.name} {proof})"
    return (
        f"Theorem price_of_anarchy : statement{' the_class' if is_design else ''}.\n"
        f"Proof. exact {proof}. Qed.\n\n"
        "Print Assumptions price_of_anarchy."
    )
