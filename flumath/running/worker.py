"""The worker process: it derives one task after another and sends each result as soon as it has it."""

import gc
import os
import pickle
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any, BinaryIO

from flumath.errors import SpecError, failure
from flumath.running.job import Job

if TYPE_CHECKING:
    from flumath.study.steps import Study

Send = Callable[[str, Any], None]
_HEARTBEAT = 0.5


def main() -> None:
    """The request comes on standard input, and messages leave on what was standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the supervisor ends this process
    channel = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints must not corrupt the messages
    job, deadline, done, abandoned = pickle.load(sys.stdin.buffer)
    send = partial(_send, channel)
    try:
        threading.Thread(target=_exit_when_orphaned, daemon=True).start()
        _work(job, deadline, done, abandoned, send)
    except SpecError as error:
        send("error", error)
    except Exception as fault:
        send("died", failure(fault))
    send("finished", None)
    os._exit(0)  # tearing sympy's caches down takes a noticeable time


def _exit_when_orphaned() -> None:
    if os.name == "nt":  # there a pending read of standard input blocks the loading of some libraries
        return
    os.read(0, 1)
    os._exit(1)


def _send(channel: BinaryIO, kind: str, content: Any) -> None:
    try:
        channel.write(pickle.dumps((kind, content)))
        channel.flush()
    except OSError:
        os._exit(1)


class _Steps(list[str]):
    """The stack of running steps. It sends the innermost name, which is also a sign of life."""

    def __init__(self, send: Send) -> None:
        super().__init__()
        self._send, self._name, self._told = send, "", 0.0

    def append(self, name: str) -> None:
        super().append(name)
        self._tell()

    def pop(self, index: Any = -1) -> str:
        name = super().pop(index)
        self._tell()
        return name

    def _tell(self) -> None:
        name = next(filter(None, reversed(self)), "")
        if name != self._name or time.monotonic() > self._told + _HEARTBEAT:
            self._name, self._told = name, time.monotonic()
            self._send("step", name)


def _work(job: Job, deadline: float, done: set[str], abandoned: dict[str, str], send: Send) -> None:
    gc.disable()  # the imports make many objects and no garbage
    from flumath.analysis.next_generation.reproduction import studied
    from flumath.importing.loading import load
    from flumath.interpretation.opening import run_values

    gc.freeze()
    gc.set_threshold(50_000, 20, 100)
    gc.enable()
    spec = load(job.path)
    study = studied(spec, run_values(spec, job.scenario, job.settings), job.time_limit)
    study.deadline = time.monotonic() + deadline - time.time()
    study.running, study.abandoned = _Steps(send), abandoned
    plan = list(_plan(job, study, send))
    send("planned", [name for name, _, _ in plan])
    told = 0
    for name, kind, derive in plan:
        if name not in done:
            send("task", name)
            result = study.assemble(name, derive)
            if result is not None:
                send(kind, result)
            send("done", (name, [(skip.step, skip.reason) for skip in study.skipped[told:]]))
            told = len(study.skipped)


def _plan(job: Job, study: "Study", send: Send) -> Iterator[tuple[str, str, Callable[[], Any]]]:
    """Each task's name, the kind of message that it gives, and the task."""
    from flumath.record.tasks import tasks

    if job.command == "show":
        yield job.quantity, "shown", partial(_show, job, study, send)
        return
    parts = [(name, "record", derive) for name, derive in tasks(study, claims_only=job.command == "check")]
    if job.formats:
        from flumath.running.report_tasks import interleaved

        yield from interleaved(job, study, parts)
    else:
        yield from parts


def _show(job: Job, study: "Study", send: Send) -> str | None:
    """The reason for a refusal is sent by itself: other steps may have failed without causing it."""
    from flumath.running.show import shown
    from flumath.study.steps import Unavailable

    send("record", {"notes": list(study.spec.notes)})
    try:
        return shown(study, job.quantity, job.notation)
    except Unavailable as reason:
        send("refusal", str(reason))
        return None
