"""The time limit. Long loops call `tick`, which ends them once the time is up.

The clock only says when to stop searching. It has no part in any verdict.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..checker.core.errors import ExactPoAError

_deadline = ContextVar("deadline", default=math.inf)


class TimeLimitError(ExactPoAError):
    """The time limit came before anything was proved."""


@contextmanager
def limited(seconds: float | None) -> Iterator[None]:
    """The work inside has so long, or what is left of an outer limit. None adds no limit."""
    end = math.inf if seconds is None else time.monotonic() + seconds
    token = _deadline.set(min(end, _deadline.get()))
    try:
        yield
    finally:
        _deadline.reset(token)


def seconds_left() -> float:
    return _deadline.get() - time.monotonic()


def tick() -> None:
    if seconds_left() <= 0:
        raise TimeLimitError("the time limit was reached before anything was proved")
