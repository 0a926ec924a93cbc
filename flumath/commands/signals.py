"""The signals that ask a run to stop. Each raises `Stopped`, so that workers and drafts are cleared away."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_STOPPING = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


class Stopped(BaseException):
    def __init__(self, number: int) -> None:
        self.status = 128 + number  # as a shell reports it


def stop(number: int) -> None:
    raise Stopped(number)


@contextmanager
def handled(handler: Callable[[int], None]) -> Iterator[None]:
    """A signal that is ignored, as under `nohup`, stays so. Only the main thread receives any."""
    previous = {
        number: signal.signal(number, lambda number, _: handler(number))
        for number in (_STOPPING if threading.current_thread() is threading.main_thread() else ())
        if signal.getsignal(number) not in (signal.SIG_IGN, None)
    }
    try:
        yield
    finally:
        for number, action in previous.items():
            signal.signal(number, action)


@contextmanager
def postponed() -> Iterator[Callable[[], bool]]:
    """A signal takes effect only after the enclosed code, which can ask whether one has come."""
    received: list[int] = []
    try:
        with handled(received.append):
            yield lambda: bool(received)
    finally:
        if received:
            signal.raise_signal(received[0])
