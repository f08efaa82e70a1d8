"""The count of work on one certificate. It can only reject."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..core import limits

_budget: ContextVar[limits.Budget | None] = ContextVar("budget", default=None)


@contextmanager
def counted(budget: limits.Budget) -> Iterator[None]:
    token = _budget.set(budget)
    try:
        yield
    finally:
        _budget.reset(token)


def spend(operations: int, bits: int = 0) -> None:
    """So many operations on numbers of this length."""
    limits.DIGITS.require(limits.digits(bits))
    if (budget := _budget.get()) is not None:
        budget.spend(operations * limits.steps(bits))
