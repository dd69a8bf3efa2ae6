"""Reads a job from a file, a mapping or a bare drawing, and words what is wrong with it."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from slabline.job.schema import Job, suggestion
from slabline.solver.errors import InputError

JobLike = str | PathLike[str] | Mapping[str, Any]
DRAWING_SUFFIXES = (".dxf", ".dwg", ".geo", ".msh", ".step", ".stp", ".brep")
_LISTS = ("zone", "support", "load", "combination", "reinforcement")
_ASSUMED_FOR_A_DRAWING = {
    "slab": {"thickness": 250},
    "load": [
        {"pressure": 1.5, "case": "dead", "name": "finishes"},
        {"pressure": 3.0, "case": "live", "name": "imposed"},
    ],
}


@dataclass(frozen=True)
class Source:
    job: Job
    # The job file or the bare drawing; None for a mapping.
    path: Path | None = None
    is_drawing: bool = False

    @property
    def label(self) -> str:
        return str(self.path) if self.path else "the job"

    @property
    def files(self) -> list[Path]:
        return [path for path in (self.path, self.drawing) if path]

    @property
    def drawing(self) -> Path | None:
        if self.is_drawing or self.job.geometry.file is None:
            return self.path if self.is_drawing else None
        return (self.path.parent if self.path else Path()) / self.job.geometry.file.replace("\\", "/")


def read_job(given: JobLike) -> Source:
    if isinstance(given, Mapping):
        return Source(_validated(dict(given), "the job"))
    path = Path(given)
    if path.suffix.lower() in DRAWING_SUFFIXES:
        return Source(_validated({"geometry": {"file": path.name}} | _ASSUMED_FOR_A_DRAWING, str(path)), path, True)
    return Source(_validated(_parsed(path), str(path)), path)


def _parsed(path: Path) -> dict[str, Any]:
    if not path.is_file():
        raise InputError(
            f"{path} is not a file. Give a job file or a drawing; `slabline init` writes a job to start from."
        )
    try:
        raw = path.read_bytes()
        text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"{path} cannot be read ({error.strerror}). Check its permissions.") from None
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"{path}, line {line}: the text is not UTF-8. Save the file with the encoding UTF-8."
        ) from None
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError, ValueError) as error:
        found = re.search(r"line (\d+)", str(error))
        line_text = text.split("\n")[int(found[1]) - 1].strip() if found else ""
        cure = "Correct the TOML there."
        if re.search(r"=\s*[-+]?\d+,\d", line_text):
            cure = "Write decimals with a point."
        elif "\\" in line_text:
            cure = "Write paths with / or in 'single quotes'."
        elif re.search(r"=\s*([-+.\d]+\s*)?[A-Za-z]", line_text):
            cure = 'Put text, and numbers with units, in "quotes".'
        raise InputError(f"{path}: {error}{f': {line_text[:100]}' if line_text else ''}. {cure}") from None


def _validated(content: dict[str, Any], label: str) -> Job:
    try:
        return Job.model_validate(content)
    except ValidationError as error:
        raise InputError("\n".join(f"{label}: {_worded(problem)}" for problem in error.errors()[:10])) from None


def _worded(problem: Any) -> str:
    path, given = list(problem["loc"]), problem["input"]
    message = problem["msg"].removeprefix("Value error, ").replace("Input should be", "must be")
    if problem["type"] == "missing" and isinstance(path[-1], str):
        key = path.pop()
        message = f'"{key}" is missing. Add it' if path else f"the table [{key}] is missing. Add it"
    elif problem["type"] == "missing":
        message = "too few numbers. Add the missing one"
    elif problem["type"] == "literal_error":
        choices = re.findall(r"'([^']*)'", problem["ctx"]["expected"])
        message += f", not {given!r}.{suggestion(str(given), choices)}"
    elif problem["type"] == "list_type" and len(path) == 1:
        message = f"write its heading with double brackets, [[{path[0]}]]"
    elif problem["type"] == "model_type":
        message = f"must be one table of keys, not {given!r:.60}"
    words = []
    if path and path[0] in _LISTS and len(path) > 1:
        words, path = [f"[[{path[0]}]] {path[1] + 1}"], path[2:]
    elif path:
        words, path = [str(path[0]) if path[0] in ("format_version", "title") else f"[{path[0]}]"], path[1:]
    words += [key for key in path if isinstance(key, str)]
    return (" ".join(words) + ": " if words else "") + message + ("" if message[-1] in ".?" else ".")
