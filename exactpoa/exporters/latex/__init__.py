"""A theorem and its proof, as a LaTeX document whose body can be pasted into a manuscript.

Each step is shown where it is short. Where it is long, the text says what the machine checked.
`source` is always the certificate's bytes, whose hash the page cites.
"""

from ...checker.core.exact import full
from ...checker.core.parts import Theorem
from . import page, proof, statement


def render(theorem: Theorem, source: bytes) -> str:
    page.require_room(len(theorem.played.bases), len(full(theorem.certificate.bounds.lower)))
    return page.document(statement.lines(theorem), proof.lines(theorem), source)
