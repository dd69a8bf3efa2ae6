"""Runs gmsh in a process of its own, so that its crash or hang is an error and a user's gmsh session is safe."""

import pickle
import platform
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from slabline.converters.processes import apart
from slabline.solver.errors import SolverError

TIME_LIMIT_S = 600
_WORKER = Path(__file__).with_name("worker.py")
_POLL_S = 0.25


def _cure() -> str:
    if sys.platform != "linux":
        return "Run: python -m pip install --force-reinstall gmsh"
    if platform.machine() != "x86_64":
        return "gmsh has no wheel for this processor. Install Slabline in a conda environment that has python-gmsh."
    return (
        "It needs the gmsh package, and on Debian or Ubuntu: "
        "sudo apt-get install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1"
    )


GMSH_CURE = _cure()


class GmshError(Exception):
    """gmsh refused the task, crashed on it, or did not finish."""


def call_gmsh(
    task: str, files: Mapping[str, bytes] | None = None, seconds: float = TIME_LIMIT_S, **arguments: Any
) -> Any:
    """Runs a function of `worker` in an empty folder that holds only `files`."""
    with tempfile.TemporaryDirectory(prefix="slabline-", ignore_cleanup_errors=True) as name:
        folder = Path(name)
        for file_name, content in (files or {}).items():
            (folder / file_name).write_bytes(content)
        (folder / "request").write_bytes(pickle.dumps((task, arguments)))
        status = _run_worker(folder, seconds)
        if not (folder / "answer").exists():
            raise GmshError(f"gmsh stopped with status {status}")
        outcome, value = pickle.loads((folder / "answer").read_bytes())
    if outcome == "missing":
        raise SolverError(f"gmsh cannot be loaded ({value}). {GMSH_CURE}")
    if outcome == "error":
        raise GmshError(value)
    return value


def _run_worker(folder: Path, seconds: float) -> int:
    """The worker ends when its input is closed, and so never outlives this process."""
    command, quiet = [sys.executable, "-P", str(_WORKER)], subprocess.DEVNULL
    with subprocess.Popen(command, cwd=folder, stdin=subprocess.PIPE, stdout=quiet, stderr=quiet, **apart()) as worker:
        try:
            deadline = time.monotonic() + seconds
            while time.monotonic() < deadline:
                # Windows does not break off a wait for Ctrl-C.
                with suppress(subprocess.TimeoutExpired):
                    return worker.wait(_POLL_S)
            raise GmshError(f"gmsh did not finish in {seconds:.0f} s")
        finally:
            worker.kill()
