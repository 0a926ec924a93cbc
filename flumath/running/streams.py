"""Standard output and standard error, either of which may be closed, full or a broken pipe."""

import io
import os
import sys
from contextlib import suppress
from typing import TextIO


class OutputFailed(Exception):
    """The result could not be printed."""


def prepare() -> None:
    """A closed stream is opened on the null device, or the next file to be opened would take its number."""
    for number, name in enumerate(("stdin", "stdout", "stderr")):
        try:
            os.fstat(number)
        except OSError:
            os.set_inheritable(os.open(os.devnull, os.O_RDWR), True)  # it gets the lowest free number
        if number and isinstance(stream := getattr(sys, name), io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def output(text: str, end: str = "\n") -> None:
    if sys.stdout is None:
        raise OutputFailed("it is closed")
    try:
        print(text, end=end, flush=True)
    except OSError as fault:
        _discard(sys.stdout)
        raise OutputFailed((fault.strerror or str(fault)).lower()) from fault


def message(text: str, end: str = "\n") -> None:
    """To standard error. A message that cannot be shown is lost, and the exit status stays the same."""
    if sys.stderr is not None:
        try:
            print(text, end=end, file=sys.stderr, flush=True)
        except OSError:
            _discard(sys.stderr)


def _discard(stream: TextIO) -> None:
    """Python would try again to write what is left as it exits, and change the exit status."""
    with suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
