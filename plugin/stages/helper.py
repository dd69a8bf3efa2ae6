"""A process that analyses a structure beside the main one. Python's lock would make threads wait for each other.

It is sent the slab and its mesh, and then one task at a time: a generator function and its other arguments.
A number, at any time, is how many cores it may use.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO, Any

from slabline.converters.processes import apart
from slabline.solver.errors import InputError, SolverError
from slabline.stages.packing import packed


class HelperLost(Exception):
    """The process could not start, or ended. Its task is still to be done."""


class Helper:
    def __init__(self, cores: int) -> None:
        self._sending, self._allowed = threading.Lock(), 0
        limits = {"NUMBA_NUM_THREADS": str(cores), "OPENBLAS_NUM_THREADS": "1"}
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | limits | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            **apart(),
        )

    def send(self, message: Any) -> None:
        assert self._process.stdin
        try:
            with self._sending:
                self._process.stdin.write(packed(message))
                self._process.stdin.flush()
        except (OSError, ValueError):
            raise HelperLost from None

    def allow(self, cores: int) -> None:
        """From its next result on."""
        if cores != self._allowed:
            self._allowed = cores
            with suppress(HelperLost):
                self.send(cores)

    def results(self, work: Callable[..., Iterator[Any]], arguments: tuple[Any, ...]) -> Iterator[Any]:
        """Raises the InputError or SolverError that the task raised."""
        assert self._process.stdout
        self.send((work, arguments))
        while True:
            try:
                kind, value = pickle.load(self._process.stdout)
            except (OSError, ValueError, EOFError, pickle.UnpicklingError):
                raise HelperLost from None
            if kind == "error":
                raise value
            if kind == "end":
                return
            yield value

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        for pipe in (self._process.stdin, self._process.stdout):
            with suppress(OSError):
                assert pipe
                pipe.close()


def _send_all(outbox: queue.SimpleQueue[bytes], pipe: IO[bytes]) -> None:
    """In a thread, so that the analysis goes on while the main process is too busy to read."""
    try:
        while True:
            pipe.write(outbox.get())
            pipe.flush()
    finally:
        os._exit(1)


class _Inbox(queue.SimpleQueue[Any]):
    cores = 1

    def fill(self, pipe: IO[bytes]) -> None:
        """In a thread. The process ends with the main one, however that ends."""
        try:
            while True:
                message = pickle.load(pipe)
                if isinstance(message, int):
                    self.cores = message
                else:
                    self.put(message)
        finally:
            os._exit(1)


def _serve() -> None:
    outbox, pipe = queue.SimpleQueue[bytes](), os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    # On Windows a library hangs as it loads while a thread reads the standard input.
    orders = os.fdopen(os.dup(0), "rb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    threading.Thread(target=_send_all, args=(outbox, pipe), daemon=True).start()
    # Loading, or on a first run compiling, goes on while the main process meshes and designs.
    from slabline.solver.cores import at_most
    from slabline.solver.nonlinear.section import load_kernels
    from slabline.solver.plate.structure import Structure

    inbox = _Inbox()
    threading.Thread(target=inbox.fill, args=(orders,), daemon=True).start()
    load_kernels()
    structure = Structure(*inbox.get())
    with at_most(1):
        structure.get_ready()
    while True:
        work, arguments = inbox.get()
        items = work(structure, *arguments)
        try:
            while True:
                with at_most(inbox.cores):
                    outbox.put(packed(("item", next(items))))
        except StopIteration:
            outbox.put(packed(("end", None)))
        except (InputError, SolverError) as error:
            outbox.put(packed(("error", error)))


if __name__ == "__main__":
    _serve()
