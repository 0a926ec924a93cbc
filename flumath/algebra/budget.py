"""Budgets of size and of time.

Size comes first. The cost of a polynomial operation is known before it starts, so refusing by size
needs no interruption of native code and gives the same report on every machine. The clock is a backstop.
"""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass


class OverBudget(Exception):
    """The computation was given up. Catch this to fall back on a cheaper method."""


class TooLarge(OverBudget):
    def __init__(self, reason: str = "the formulas grow too large") -> None:
        super().__init__(reason)


class OutOfTime(OverBudget):
    def __init__(self, reason: str = "it ran out of time") -> None:
        super().__init__(reason)


def step_seconds(time_limit: float) -> float:
    """The time for one step of a run: a longer limit helps, but one step cannot take it all."""
    return 20.0 if math.isinf(time_limit) else max(time_limit / 3, min(time_limit, 20.0))


@dataclass
class _Account:
    work: float
    deadline: float
    parent: "_Account | None"


_account: ContextVar[_Account | None] = ContextVar("account", default=None)


@contextmanager
def budget(work: float = math.inf, seconds: float = math.inf, *, separate: bool = False) -> Iterator[None]:
    """Allow the enclosed code so much work (about one unit a product of two terms) and so much time.

    The enclosing budget is charged too, unless this one is `separate`.

    >>> with budget(100):
    ...     spend(101)
    Traceback (most recent call last):
    flumath.algebra.budget.TooLarge: the formulas grow too large
    """
    parent = None if separate else _account.get()
    deadline = min(time.monotonic() + seconds, parent.deadline if parent else math.inf)
    token = _account.set(_Account(work, deadline, parent))
    try:
        yield
    finally:
        _account.reset(token)


def spend(work: float = 0) -> None:
    """Charge for work about to be done. With no argument, only look at the clock: call it in long loops."""
    work = float(work)
    first = account = _account.get()
    if first is None:
        return
    if time.monotonic() > first.deadline:
        raise OutOfTime
    while account:
        if work > account.work:
            raise TooLarge
        account = account.parent
    account = first
    while account:
        account.work -= work
        account = account.parent
