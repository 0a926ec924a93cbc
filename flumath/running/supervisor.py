"""The supervisor: it collects a worker's results, and ends the worker when time is up.

A call into FLINT or LAPACK cannot be interrupted, and Windows has neither fork nor SIGALRM; but a process
can be killed everywhere. If a worker dies or stalls, a new one carries on without the step to blame.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any

from flumath.algebra.budget import step_seconds
from flumath.errors import Location, Problem, SpecError
from flumath.record.parts import empty_record, merge
from flumath.running.job import Job, Outcome

CRASHED = "the computation crashed, perhaps because it ran out of memory"
_TOO_LATE = "the time limit was reached"
_GRACE = 0.7  # seconds past the limit, for a worker to stop by itself and send what it has
_MOST_WORKERS = 4
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def supervise(job: Job, progress: Callable[[str], None], stop: threading.Event) -> Outcome:
    """`progress` is told each step's name. Once `stop` is set the worker is killed."""
    outcome = Outcome(empty_record(Path(job.path).stem))
    if os.path.abspath(job.path).startswith(("/dev/stdin", "/dev/fd/", "/proc/self/fd/")):
        cause = "a spec cannot be read from standard input or a pipe"  # the worker does not have this one's
        outcome.error = SpecError(Problem(cause, Location(job.path), "save it as a file"))
        return outcome
    deadline = time.time() + job.time_limit
    abandoned: dict[str, str] = {}
    reason: str | None = None
    for _ in range(_MOST_WORKERS):
        worker = _Worker(job, outcome, progress)
        reason = worker.run(deadline, abandoned, stop)
        if reason is None or not outcome.planned or time.time() > deadline or stop.is_set():
            break
        if worker.step and worker.step not in abandoned:
            abandoned[worker.step] = reason
        else:
            outcome.done.add(worker.task)
            outcome.skipped.append((worker.task, reason))
    if reason:
        outcome.skipped += [(task, reason) for task in outcome.planned if task not in outcome.done]
    outcome.error = outcome.error or _without_result(job, outcome, reason)
    outcome.skipped = list(dict.fromkeys(outcome.skipped))
    outcome.record["skipped"] = [{"step": step, "reason": why} for step, why in outcome.skipped]
    return outcome


def _without_result(job: Job, outcome: Outcome, reason: str | None) -> SpecError | None:
    """An error if the run has nothing to show, which must not pass for a success."""
    if not outcome.planned:
        lacking = "the spec was not read"
    elif job.command != "show" and outcome.record["states"] is None:
        lacking = "nothing was derived"
    elif job.command == "check" and outcome.record["claims"] is None:
        lacking = "no claim was checked"
    else:
        return None
    reason = reason or outcome.skipped[0][1]
    hint = "allow more with --time-limit" * (reason == _TOO_LATE)
    return SpecError(Problem(f"{lacking}: {reason}", Location(job.path), hint))


class _Worker:
    def __init__(self, job: Job, outcome: Outcome, progress: Callable[[str], None]) -> None:
        self.job, self.outcome, self.progress = job, outcome, progress
        self.task = self.step = ""

    def run(self, deadline: float, abandoned: dict[str, str], stop: threading.Event) -> str | None:
        """None if it finished, and otherwise why not."""
        # -P keeps the current folder, which may be a stranger's, off the path; the root finds this flumath.
        root = str(Path(__file__).resolve().parents[2])
        path = "pass" if root in sys.path[1:] else f"import sys; sys.path.insert(0, {root!r})"
        command = [sys.executable, "-P", "-c", f"{path}; from flumath.running.worker import main; main()"]
        environment = _ONE_THREAD | os.environ | {"PYTHONHASHSEED": "0"}
        process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=environment)
        assert process.stdin and process.stdout
        messages: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        try:
            threading.Thread(target=_listen, args=(process.stdout, messages), daemon=True).start()
            with suppress(OSError):
                process.stdin.write(pickle.dumps((self.job, deadline, self.outcome.done, abandoned)))
                process.stdin.flush()
            return self._collect(messages, deadline, stop)
        finally:
            process.kill()
            process.wait()
            with suppress(OSError):
                process.stdin.close()

    def _collect(
        self, messages: "queue.SimpleQueue[tuple[str, Any]]", deadline: float, stop: threading.Event
    ) -> str | None:
        heard = time.time()
        while not stop.is_set() and time.time() < deadline + _GRACE:
            try:
                kind, content = messages.get(timeout=0.05)
            except queue.Empty:
                if self.task and time.time() > heard + step_seconds(self.job.time_limit) + 2:
                    return "it ran out of time"
                continue
            heard = time.time()
            if kind == "finished":
                return None
            if kind == "died":
                return str(content)
            self._receive(kind, content)
        return _TOO_LATE

    def _receive(self, kind: str, content: Any) -> None:
        outcome = self.outcome
        if kind in ("task", "step"):
            self.task, self.step = (content, "") if kind == "task" else (self.task, content)
            self.progress(self.step or self.task)
        elif kind == "planned" and outcome.planned and content != outcome.planned:
            raise SpecError(Problem("the spec changed while it was being analysed", Location(self.job.path)))
        elif kind == "done":
            outcome.done.add(content[0])
            outcome.skipped += content[1]
        elif kind == "record":
            merge(outcome.record, content)
        elif kind == "section":
            outcome.sections[content[0]] = content[1]
        else:
            setattr(outcome, kind, content)


def _listen(stream: IO[bytes], messages: "queue.SimpleQueue[tuple[str, Any]]") -> None:
    with stream, suppress(EOFError, OSError, MemoryError, pickle.UnpicklingError):
        while True:
            messages.put(pickle.load(stream))
    messages.put(("died", CRASHED))
