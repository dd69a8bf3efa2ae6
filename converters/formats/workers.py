"""Runs a library in a process of its own, so that its crash or hang is an error and not the end of Slabline."""

import pickle
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from slabline.converters.processes import apart

_MAIN = Path(__file__).with_name("worker_main.py")
_POLL_S, _LONGEST_S = 0.25, 600


class Stopped(Exception):
    """The worker crashed, or did not finish. The message follows the library's name."""


def call_worker(script: Path, request: Any, seconds: float, files: Mapping[str, bytes] | None = None) -> Any:
    """What the script's `answer(*request)` returns, in an empty folder that holds only `files`.

    `seconds` start afresh whenever it makes a file named "progress" there.
    """
    with tempfile.TemporaryDirectory(prefix="slabline-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for file_name, content in (files or {}).items():
            (folder / file_name).write_bytes(content)
        (folder / "request").write_bytes(pickle.dumps(request))
        status = _run(script, folder, seconds)
        if not (folder / "answer").exists():
            raise Stopped(f"stopped with status {status}")
        return pickle.loads((folder / "answer").read_bytes())


def _run(script: Path, folder: Path, seconds: float) -> int:
    """The worker ends when its input is closed, and so never outlives this process."""
    command, quiet = [sys.executable, "-P", str(_MAIN), str(script)], subprocess.DEVNULL
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, **apart()) as worker:
        try:
            start = last = time.monotonic()
            while time.monotonic() < min(last + seconds, start + max(seconds, _LONGEST_S)):
                # Windows does not break off a wait for Ctrl-C.
                with suppress(subprocess.TimeoutExpired):
                    return worker.wait(_POLL_S)
                with suppress(OSError):
                    (folder / "progress").unlink()
                    last = time.monotonic()
            raise Stopped(f"did not finish in {last - start + seconds:.0f} s")
        finally:
            worker.kill()
