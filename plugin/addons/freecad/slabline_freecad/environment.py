"""Installs the solver into a Python environment of its own, a step at a time, so that the window stays alive."""

from __future__ import annotations

import os
import re
import shutil
import subprocess
import sys
import uuid
import zlib
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from .errors import SlablineError
from .pythons import OLDEST, Python, as_a_stranger
from .record import keep_record, record_file

ROOM_GB = 2
_CURES = {
    r"No space left|not enough space": f"The disk is full. Make {ROOM_GB} GB of room.",
    r"Long Path": "A path is too long for Windows. Ask whoever runs this machine to enable long paths.",
    r"is invalid|not a valid wheel|Invalid wheel|BadZipFile": "The wheel is damaged or renamed. Fetch it again.",
    r"ProxyError|ConnectionError|SSLError|ConnectTimeout|timed out|connection broken": (
        "The download failed. Check the connection and the proxy, or install from a folder of wheels."
    ),
    r"No matching distribution|ResolutionImpossible|not a supported wheel": (
        "A library was not found for this Python. Choose another Python, or check the folder of wheels."
    ),
}


class Step(NamedTuple):
    doing: str
    command: list[str]


def environments() -> Path:
    """On Windows not in FreeCAD's folder, which an office copies to its server at each log-in."""
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/AppData/Local"), "Slabline")
    if sys.platform == "darwin":
        return Path(os.path.expanduser("~/Library/Application Support/Slabline"))
    return Path(os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share"), "Slabline")


def _own_prefix() -> str:
    """Each FreeCAD on the machine has a workbench of its own, and clears only that one's environments."""
    return f"env-{zlib.crc32(os.fsencode(record_file())):08x}-"


def usable(found: list[Python]) -> list[Python]:
    """One that cannot make its own pip borrows another's."""
    fit = [python for python in found if python.will_do]
    if not fit:
        raise SlablineError(
            f"The solver cannot be installed: it needs a 64-bit Python {OLDEST[0]}.{OLDEST[1]} or later, and none was "
            "found. Install one from python.org or with your system's package manager, and try again."
        )
    fit = [python for python in fit if python.can_make_pip or any(other.has_pip for other in found)]
    if not fit:
        raise SlablineError(
            "The solver cannot be installed: no Python here has pip. On Debian or Ubuntu, install python3-venv."
        )
    return sorted(fit, key=lambda python: not python.can_make_pip)


def is_slabline(source: Path) -> bool:
    """The package index is never asked for that name, which is not Slabline's there."""
    if source.is_dir():
        return (source / "pyproject.toml").is_file() and (source / "plugin" / "addons" / "freecad").is_dir()
    return source.is_file() and source.match("slabline-*.whl")


def has_wheels_beside(source: Path) -> bool:
    return source.is_file() and any(source.parent.glob("numpy-*.whl"))


class Setup:
    """Starts at once. An earlier environment stays in use until this one is whole."""

    def __init__(self, source: Path, python: Python, found: list[Python], download: bool) -> None:
        if not is_slabline(source):
            raise SlablineError(f"{source} is neither Slabline's wheel, slabline-*.whl, nor its source folder.")
        self.folder = environments() / f"{_own_prefix()}{uuid.uuid4().hex[:4]}"
        self.log = environments() / "install.log"
        self.python = str(self.folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python"))
        self.steps, self.done = self._steps(source, python, found, download), 0
        # What the machine still lacks, once the solver is installed.
        self.faults = ""
        self._scratch, self._is_kept = self.folder / "scratch", False
        self._process: subprocess.Popen[bytes] | None = None
        try:
            self._scratch.mkdir(parents=True)
            if shutil.disk_usage(self.folder).free < ROOM_GB * 1e9:
                raise OSError(0, f"it needs {ROOM_GB} GB of free room")
            self.log.write_bytes(b"")
            self._start()
        except OSError as error:
            self.close()
            raise self._refusal(error) from None

    def news(self) -> str:
        line = self._printed().strip().rpartition("\n")[2].strip()
        return re.sub(r"\s*\(from .*|(?<=^Installing collected packages):.*", "", line)[:80]

    def advance(self) -> bool:
        """To be called again and again. True once the solver is installed."""
        assert self._process
        if self._process.poll() is None:
            return False
        printed, command = self._printed(), self.steps[self.done].command
        if command[-1] == "doctor":
            self.faults = "\n".join(
                " ".join(each.split()) for each in re.findall(r"FAULT (.*(?:\n +Cure: .*)?)", printed)
            )
        elif self._process.returncode:
            raise SlablineError(self._failure(printed))
        elif command[-1] == "record":
            self._take_over(printed.strip().rpartition("\n")[2])
        self.done += 1
        try:
            if self.done < len(self.steps):
                self._start()
        except OSError as error:
            raise self._refusal(error) from None
        return self.done == len(self.steps)

    def close(self) -> None:
        """Cancels what still goes on, and leaves nothing of an installation that did not finish."""
        if self._process:
            self._process.kill()
            self._process.wait()
        shutil.rmtree(self._scratch if self._is_kept else self.folder, ignore_errors=True)

    def _steps(self, source: Path, python: Python, found: list[Python], download: bool) -> list[Step]:
        make, pip = [python.program, "-m", "venv", str(self.folder)], [self.python, "-m", "pip"]
        if not python.can_make_pip:
            make.append("--without-pip")
            pip = [next(other.program for other in found if other.has_pip), "-m", "pip", "--python", self.python]
        pip += ["install", "--only-binary=:all:", "--no-input", "--progress-bar=off", "--disable-pip-version-check"]
        # Only a user who installs from that folder has vouched for the other wheels in it.
        pip += [] if download else ["--no-index", f"--find-links={source.absolute().parent.as_uri()}"]
        return [
            Step("Making an environment", make),
            Step("Installing the solver and its libraries", [*pip, str(source.absolute())]),
            Step("Starting the solver", [self.python, "-m", "slabline", "plugin", "record"]),
            Step("Checking the installation", [self.python, "-m", "slabline", "doctor"]),
        ]

    def _start(self) -> None:
        with self.log.open("ab") as log:
            self._from = log.tell()
            command = self.steps[self.done].command
            self._process = subprocess.Popen(
                command, cwd=self._scratch, stdout=log, stderr=subprocess.STDOUT, **as_a_stranger(self._scratch)
            )

    def _printed(self) -> str:
        """By the step that goes on."""
        with suppress(OSError):
            return self.log.read_bytes()[self._from :].decode("utf-8", "replace").replace("\r", "")
        return ""

    def _take_over(self, record: str) -> None:
        keep_record(record)
        self._is_kept = True
        for earlier in self.folder.parent.glob(f"{_own_prefix()}*"):
            if earlier != self.folder:
                shutil.rmtree(earlier, ignore_errors=True)

    def _refusal(self, error: OSError) -> SlablineError:
        return SlablineError(
            f"The solver cannot be installed in {self.folder.parent} ({error.strerror}). Make room, or ask whoever "
            "runs this machine for the right to write and run programs there."
        )

    def _failure(self, printed: str) -> str:
        last = (re.findall(r"^ *(?:ERROR|Error): (.*)", printed, re.MULTILINE) or [self.news()])[-1]
        unknown = f"{self.steps[self.done].doing} failed: {last[:300]}"
        reason = next((cure for signs, cure in _CURES.items() if re.search(signs, printed)), unknown)
        return f"The solver was not installed. {reason}\n\nThe details are in {self.log}."
