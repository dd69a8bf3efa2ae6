"""Runs Slabline as a process of its own, since FreeCAD's Python lacks its libraries."""

from __future__ import annotations

import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import FreeCAD

from .document import check_slab, items_of
from .errors import SlablineError
from .job import LISTS, in_document_terms, job_text
from .plan import body_of
from .pythons import as_a_stranger
from .record import REINSTALL, installed, keep_record
from .results import add_results

PREFERENCES = "User parameter:BaseApp/Preferences/Mod/Slabline"
# The version of what Slabline hands back.
HANDOVER_VERSION = 1


def slabline_command() -> list[str]:
    """By the preference, else by the Python that installed this workbench."""
    return [FreeCAD.ParamGet(PREFERENCES).GetString("Python") or installed().python, "-m", "slabline"]


def has_solver() -> bool:
    try:
        installed()
    except SlablineError:
        return False
    return bool(shutil.which(slabline_command()[0]))


def adopt(python: str) -> None:
    """Makes it the preference. A workbench that has no record yet takes this Python's."""
    try:
        installed()
    except SlablineError:
        if python:
            keep_record(_record_of(python))
    FreeCAD.ParamGet(PREFERENCES).SetString("Python", python)


def _record_of(python: str) -> str:
    try:
        command = [python, "-m", "slabline", "plugin", "record"]
        return subprocess.run(command, capture_output=True, check=True, timeout=60, **as_a_stranger()).stdout.decode()
    except (OSError, subprocess.SubprocessError):
        raise SlablineError(f"{python} cannot run Slabline. Choose another, or Slabline > Install solver.") from None


def diagnosis() -> str:
    """What `slabline doctor` prints."""
    command = [*slabline_command(), "doctor"]
    try:
        done = subprocess.run(command, capture_output=True, timeout=120, **as_a_stranger())
    except (OSError, subprocess.TimeoutExpired):
        raise SlablineError(f"Slabline does not answer as {command[0]}. {_cure()}") from None
    return (done.stdout + done.stderr).decode("utf-8", "replace")


def results_folder(slab: Any) -> Path:
    """Beside the document; until that is saved, among FreeCAD's temporary files."""
    document = slab.Document
    if not document.FileName:
        return Path(document.TransientDir) / f"{slab.Name}-results"
    return Path(document.FileName).with_name(f"{Path(document.FileName).stem}-{slab.Name}-results")


class Run:
    """Starts at once. The document is not touched before `finish`."""

    def __init__(self, slab: Any, out: str | None = None) -> None:
        check_slab(slab)
        slab.Document.recompute()
        self.slab, self.job = slab, job_text(slab)
        self.labels = {kind.lower(): [item.Label for item in items_of(slab, kind)] for kind in LISTS}
        self.out = Path(out or results_folder(slab)).absolute()
        command = slabline_command()
        arguments = ["plugin", "solve", "job.toml", f"--out={self.out}", f"--top={body_of(slab).top!r}"]
        self.work = Path(tempfile.mkdtemp(prefix="slabline-"))
        try:
            (self.work / "job.toml").write_text(self.job, encoding="utf-8")
            with (self.work / "stdout").open("wb") as stdout, (self.work / "stderr").open("wb") as stderr:
                self.process = subprocess.Popen(
                    command + arguments, cwd=self.work, stdout=stdout, stderr=stderr, **as_a_stranger(self.work)
                )
        except OSError as error:
            shutil.rmtree(self.work, ignore_errors=True)
            raise SlablineError(f"Slabline cannot be started as {command[0]} ({error.strerror}). {_cure()}") from None

    def __enter__(self) -> Run:
        return self

    def __exit__(self, *error: object) -> None:
        self.close()

    def close(self) -> None:
        """Cancels the run if it still goes on."""
        self.process.kill()
        self.process.wait()
        shutil.rmtree(self.work, ignore_errors=True)

    def news(self) -> str:
        return self._printed("stderr").strip().rpartition("\n")[2]

    def finish(self) -> dict[str, Any]:
        """Once the process has ended: puts its results in the document, and returns the summary."""
        try:
            handover = json.loads((self.work / "handover.json").read_text("utf-8"))
        except (OSError, ValueError):
            raise SlablineError(self._failure()) from None
        if handover["format_version"] != HANDOVER_VERSION:
            raise SlablineError(f"This workbench is from another release than Slabline. {_cure()}")
        self.results = add_results(
            self.slab, self.job, handover, self.work / "handover.vtu", self._printed("stdout"), self.out
        )
        return handover["summary"]

    def _printed(self, stream: str) -> str:
        return (self.work / stream).read_text("utf-8", "replace")

    def _failure(self) -> str:
        printed = self._printed("stderr")
        error = re.search(r"^Error: (.*)", printed, re.MULTILINE | re.DOTALL)
        if error and "Usage:" not in printed:
            message = in_document_terms(error[1].replace("job.toml: ", "").strip(), self.labels)
            message = message.replace("Run slabline doctor", "Choose Slabline > Check installation")
            # The rest of the job is written by this workbench, so only the user's own tables can be bad TOML.
            return re.sub(r"^(.*) \(at line \d+, column \d+\)", r"More Tables: \1", message)
        last = f" Its last words were: {self.news()}" if self.news() else ""
        return (
            f"Slabline stopped with status {self.process.returncode}, and gave no results.{last}\n"
            f"If memory ran out, raise the mesh size. Otherwise check the installation. {_cure()}"
        )


def _cure() -> str:
    if FreeCAD.ParamGet(PREFERENCES).GetString("Python"):
        return "Choose a Python that has Slabline under Slabline > Choose Python, or clear that setting."
    return REINSTALL
