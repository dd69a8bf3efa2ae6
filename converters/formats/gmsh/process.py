"""Runs gmsh in a process of its own, so that its crash or hang is an error and a user's gmsh session is safe."""

import platform
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from slabline.converters.formats.workers import Stopped, call_worker
from slabline.solver.errors import SolverError

TIME_LIMIT_S = 600
_WORKER = Path(__file__).with_name("worker.py")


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
    try:
        outcome, value = call_worker(_WORKER, (task, arguments), seconds, files)
    except Stopped as error:
        raise GmshError(f"gmsh {error}") from None
    if outcome == "missing":
        raise SolverError(f"gmsh cannot be loaded ({value}). {GMSH_CURE}")
    if outcome == "error":
        raise GmshError(value)
    return value
