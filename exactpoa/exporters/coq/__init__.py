"""A theorem as one Coq file."""

from ...checker.core.errors import InputError
from ...checker.core.parts import Theorem
from . import any_n, classes
from .numbers import rational
from .parts import COMMON, NotCovered, library_text


def render(theorem: Theorem) -> str:
    played, bounds = theorem.played, theorem.certificate.bounds
    if played.n is not None or bounds.smoothness is None or isinstance(bounds.upper, float):
        raise InputError("only upper bounds for n=inf are covered")
    try:
        rows = any_n.rows(theorem)
    except NotCovered as reason:
        raise InputError(str(reason)) from None
    lines = [library_text("Definitions"), library_text("Formulas")]
    for j in range(len(played.bases)):
        lines += [classes.function(played, j, "system"), classes.user_function(theorem, j)]
    lines += classes.assembled(played)
    lines += map(library_text, (*COMMON, *rows.library))
    lines += [
        f"Definition lambda : Q := {rational(bounds.smoothness.lam)}.",
        f"Definition mu : Q := {rational(bounds.smoothness.mu)}.",
        rows.text,
        f"Theorem upper_bound : poa_at_most the_class {rational(bounds.upper)}.",
        "Proof. apply (upper_bound_from_rows _ _ _ _ all_rows). by_computation. Qed.",
        "Print Assumptions upper_bound.\n",
    ]
    return "\n".join(lines)
