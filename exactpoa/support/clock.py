"""The time limit. Long loops call `tick`, which ends them once the time is up.

The clock only says when to stop searching. It has no part in any verdict.
"""

import math
import signal
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from ..checker.core.errors import ExactPoAError

_deadline = ContextVar("deadline", default=math.inf)
_may_use_alarm = ContextVar("may_use_alarm", default=False)
_ALARM_DELAY = 0.5  # seconds past the limit, so that a loop which ticks comes first
NOTHING_PROVED = "the time limit was reached before anything was proved"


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
        raise TimeLimitError(NOTHING_PROVED)


def allow_alarm() -> None:
    """For the main thread of the command line. A library leaves its host's signals alone."""
    _may_use_alarm.set(hasattr(signal, "setitimer"))


@contextmanager
def enforced() -> Iterator[None]:
    """Where an alarm is allowed, it also ends work that never ticks, such as evaluating a table."""
    tick()
    if not _may_use_alarm.get() or seconds_left() == math.inf:
        yield
        return

    def ring(*_: object) -> None:
        raise TimeLimitError(NOTHING_PROVED)

    signal.signal(signal.SIGALRM, ring)
    signal.setitimer(signal.ITIMER_REAL, max(0, seconds_left()) + _ALARM_DELAY)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
