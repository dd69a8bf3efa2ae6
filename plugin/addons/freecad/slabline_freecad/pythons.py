"""Finds the Pythons on this machine, and starts programs apart from FreeCAD's own settings."""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any, NamedTuple

import FreeCAD

OLDEST = (3, 11)
# They would point another Python at FreeCAD's libraries, or pip at another folder.
_FREECADS_OWN = ("PYTHONHOME", "PYTHONPATH", "PIP_USER", "PIP_TARGET", "PIP_PREFIX")
_QUESTION = (
    "import importlib.util as u, json, sys;"
    "print(json.dumps([sys.executable, sys.version_info[:3], sys.maxsize > 2**32,"
    " bool(u.find_spec('ensurepip')), bool(u.find_spec('pip'))]))"
)


class Python(NamedTuple):
    program: str
    version: list[int]
    is_64_bit: bool
    can_make_pip: bool
    has_pip: bool

    @property
    def will_do(self) -> bool:
        # An AppImage's files lie in another place at each start.
        passing = os.environ.get("APPIMAGE") and os.environ.get("APPDIR")
        return tuple(self.version) >= OLDEST and self.is_64_bit and not (passing and self.program.startswith(passing))

    def __str__(self) -> str:
        return f"Python {'.'.join(map(str, self.version))} at {self.program}"


def as_a_stranger(scratch: Path | None = None) -> dict[str, Any]:
    """Arguments of Popen. A process that is killed leaves its temporary files, so they go in `scratch`."""
    environment = {key: value for key, value in os.environ.items() if key not in _FREECADS_OWN}
    environment["PYTHONIOENCODING"] = "utf-8"
    if scratch:
        environment["TMPDIR"] = str(scratch)
    return {
        "env": environment,
        "stdin": subprocess.DEVNULL,
        "creationflags": getattr(subprocess, "CREATE_NO_WINDOW", 0),
    }


def pythons() -> list[Python]:
    """FreeCAD's own comes first."""
    found = {}
    for program in dict.fromkeys(map(os.path.realpath, _programs())):
        try:
            done = subprocess.run([program, "-c", _QUESTION], capture_output=True, timeout=10, **as_a_stranger())
            python = Python(*json.loads(done.stdout))
        except (OSError, ValueError, TypeError, subprocess.TimeoutExpired):
            continue
        found[python.program] = python
    return list(found.values())


def _programs() -> list[str]:
    own = [Path(FreeCAD.getHomePath(), "bin", name) for name in ("python.exe", "python3", "python")]
    names = ["python3", "python", "py", *(f"python3.{minor}" for minor in range(OLDEST[1], OLDEST[1] + 10))]
    # A Mac gives its windowed programs a short PATH.
    usual = [Path("/opt/homebrew/bin/python3"), Path("/usr/local/bin/python3")] if sys.platform == "darwin" else []
    found = [*map(str, own), *filter(None, map(shutil.which, names)), *map(str, usual)]
    # A Mac's own is too old, and asks to download Apple's tools when it is started.
    return [each for each in found if os.path.isfile(each) and (sys.platform, each) != ("darwin", "/usr/bin/python3")]
