"""The best local rule for any number of users."""

from ..checker.core.errors import InputError
from ..checker.core.parts import Certificate
from ..question import Question, Search


def solve(question: Question, search: Search) -> Certificate:
    raise InputError("a local rule needs a finite n")
