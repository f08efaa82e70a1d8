"""The document for a theorem over a range."""

from ...checker.ranges.parts import RangeCertificate
from . import page, range_proof, range_statement
from .range_names import Names


def render(certificate: RangeCertificate, source: bytes) -> str:
    page.require_room(len(certificate.statement.game_class.bases))
    names = Names(certificate.statement)
    statement = range_statement.lines(certificate, names)
    return page.document(statement, range_proof.lines(certificate, names), source)
