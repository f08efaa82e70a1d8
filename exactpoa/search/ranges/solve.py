"""From a question about a range to its pieces."""

from ...checker.ranges.parts import Piece, RangeCertificate
from ...question import Search
from ...range_question import Findings, RangeQuestion


def solve(question: RangeQuestion, search: Search, findings: Findings) -> None:
    statement = question.statement
    findings.certificate = RangeCertificate(statement, (Piece(statement.ranges[0].interval),))
