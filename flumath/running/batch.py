"""Several specs at once, one worker each, with the current step shown on a terminal."""

import os
import shutil
import sys
import threading
import time
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from functools import partial
from pathlib import Path

from flumath.running.job import Job, Outcome
from flumath.running.streams import message
from flumath.running.supervisor import supervise

_QUIET_SECONDS = 1.5  # a run shorter than this shows no progress


def run_all(jobs: Sequence[Job]) -> Generator[tuple[Job, Outcome], None, None]:
    """In the order given. On any exception, Ctrl-C included, every worker is ended before it passes on."""
    stop, started = threading.Event(), time.monotonic()
    steps = ["starting"] * len(jobs)
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    pool = ThreadPoolExecutor(min(cores, 8))
    try:
        futures = [
            pool.submit(supervise, job, partial(steps.__setitem__, i), stop) for i, job in enumerate(jobs)
        ]
        for i, (job, future) in enumerate(zip(jobs, futures, strict=True)):
            while not wait([future], timeout=0.1).done:
                if (elapsed := time.monotonic() - started) > _QUIET_SECONDS:
                    _status(f"{Path(job.path).stem}: {steps[i]} ({elapsed:.0f} s)")
            _status("")
            yield job, future.result()
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)
        _status("")


def _status(line: str) -> None:
    if sys.stderr and sys.stderr.isatty():
        width = shutil.get_terminal_size().columns - 1
        line = "".join(filter(str.isprintable, line))
        message("\r" + line[:width].ljust(width), end="\r")
