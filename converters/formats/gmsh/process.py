"""Runs gmsh in a process of its own, so that its crash or hang is an error and a user's gmsh session is safe."""

import pickle
import subprocess
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from slabline.solver.errors import SolverError

TIME_LIMIT_S = 600
_WORKER = Path(__file__).with_name("worker.py")


class GmshError(Exception):
    """gmsh refused the task, crashed on it, or did not finish."""


def call_gmsh(
    task: str, files: Mapping[str, bytes] | None = None, seconds: float = TIME_LIMIT_S, **arguments: Any
) -> Any:
    """Runs a function of `worker` in an empty folder that holds only `files`."""
    with tempfile.TemporaryDirectory(prefix="slabline-") as name:
        folder = Path(name)
        for file_name, content in (files or {}).items():
            (folder / file_name).write_bytes(content)
        (folder / "request").write_bytes(pickle.dumps((task, arguments)))
        command = [sys.executable, "-P", str(_WORKER)]
        try:
            done = subprocess.run(command, cwd=folder, capture_output=True, stdin=subprocess.DEVNULL, timeout=seconds)
        except subprocess.TimeoutExpired:
            raise GmshError(f"gmsh did not finish in {seconds:.0f} s") from None
        if not (folder / "answer").exists():
            raise GmshError(f"gmsh stopped with status {done.returncode}")
        outcome, value = pickle.loads((folder / "answer").read_bytes())
    if outcome == "missing":
        raise SolverError(
            f"gmsh cannot be loaded ({value}). On Debian or Ubuntu run: "
            "sudo apt-get install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1"
        )
    if outcome == "error":
        raise GmshError(value)
    return value
