"""Runs tasks in processes on this machine.

When a worker of the standard pools dies, they hang or fail every task, and cannot say whose it was.
"""

import multiprocessing
import os
import signal
import sys
import tempfile
from collections import deque
from collections.abc import Generator
from contextlib import suppress
from multiprocessing.connection import wait
from threading import Event
from typing import Any

from slabline.converters.processes import starting_deaf
from slabline.solver.caches import code_folder
from slabline.study.task import Outcome, Task, run_task

_ATTEMPTS = 2
_POLL_S = 0.2


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(tasks: list[Task], workers: int, stop: Event) -> Generator[tuple[Task, Outcome]]:
    waiting = deque((task, 1) for task in tasks)
    idle: list[Any] = []
    busy: dict[Any, tuple[Task, int]] = {}
    processes: dict[Any, Any] = {}
    # Windows waits on at most 63 handles.
    workers = min(workers, 60) if sys.platform == "win32" else workers
    # A worker that is killed, as all are on Windows, cannot clear its own temporary files.
    scratch = tempfile.TemporaryDirectory(prefix="slabline-", ignore_cleanup_errors=True)
    try:
        while waiting or busy:
            stopping = stop.is_set()
            while waiting and len(busy) < workers and not stopping:
                pipe = idle.pop() if idle else _start(processes, scratch.name)
                busy[pipe] = waiting.popleft()
                # A worker that has died is found below.
                with suppress(OSError):
                    pipe.send(busy[pipe][0])
            ready: list[Any] = wait(list(busy), 0 if stopping else _POLL_S) if busy else []
            for pipe in ready:
                task, attempt = busy.pop(pipe)
                try:
                    outcome = pipe.recv()
                    idle.append(pipe)
                except (EOFError, OSError):
                    if attempt < _ATTEMPTS or stop.is_set():
                        waiting.appendleft((task, attempt + 1))
                        continue
                    outcome = Outcome("failed", "Its process died twice, perhaps for want of memory. Try --workers 1.")
                yield task, outcome
            if stopping:
                return
    finally:
        for pipe, process in processes.items():
            pipe.close()
            process.kill()
        for process in processes.values():
            process.join()
        scratch.cleanup()


def _start(processes: dict[Any, Any], scratch: str) -> Any:
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs, scratch), daemon=True)
    with starting_deaf():
        process.start()
        processes[ours] = process
    theirs.close()
    return ours


def _serve(pipe: Any, scratch: str) -> None:
    # Ctrl-C would cut a nonlinear path short, and that must not come back as a result.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    # Settled first, as it may lie among the temporary files and must outlast this study.
    code_folder()
    tempfile.tempdir = scratch
    for variable in ("NUMBA_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[variable] = "1"
    with suppress(EOFError, OSError):
        while True:
            pipe.send(run_task(pipe.recv()))
