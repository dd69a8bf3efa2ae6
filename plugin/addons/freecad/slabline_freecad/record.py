"""What the installer wrote down for this workbench, which cannot import Slabline."""

from __future__ import annotations

import json
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import FreeCAD

from .errors import SlablineError, SolverMissing

REINSTALL = (
    "Choose Slabline > Install solver, or in a terminal where Slabline works run: slabline plugin install freecad"
)
_WORKBENCH = Path(__file__).parent.parent


class InstalledStage(NamedTuple):
    name: str
    gives: str
    by_default: bool


class Installation(NamedTuple):
    python: str
    stages: tuple[InstalledStage, ...]


def record_file() -> Path:
    """A workbench that was copied by hand has none, and its folder is not Slabline's to change."""
    own = _WORKBENCH / "installed.json"
    return own if own.exists() else Path(FreeCAD.getUserAppDataDir(), "slabline-installed.json")


def installed() -> Installation:
    record = _read()
    with suppress(KeyError, TypeError):
        python, stages = record["python"], tuple(InstalledStage(**row) for row in record["stages"])
        if isinstance(python, str) and {tuple(map(type, stage)) for stage in stages} == {(str, str, bool)}:
            return Installation(python, stages)
    if "source" in record and "python" not in record:
        raise SolverMissing(f"Slabline's solver is not installed yet. {REINSTALL}")
    # The terminal's installer will not replace a folder that lacks its record.
    raise SolverMissing(
        "The workbench's installed.json is missing or damaged. Choose Slabline > Install solver.\n"
        f"With a terminal instead: Delete the folder {_WORKBENCH}. Then run: slabline plugin install freecad"
    )


def keep_record(text: str) -> None:
    """`text` is what the solver prints of itself."""
    path = record_file()
    draft = path.with_suffix(".draft")
    try:
        draft.write_text(json.dumps({**_read(), **json.loads(text)}), encoding="utf-8")
        draft.replace(path)
    except (OSError, ValueError, TypeError) as error:
        raise SlablineError(f"{path} cannot be written ({error}). Install the workbench in your own folder.") from None


def source_of_workbench() -> Path | None:
    """The wheel or source folder that it came from, where that is still there."""
    source = _read().get("source")
    places = [*([Path(source)] if isinstance(source, str) else []), *_WORKBENCH.glob("slabline-*.whl")]
    places += [path.parent for path in _WORKBENCH.resolve().parent.parent.parent.glob("pyproject.toml")]
    return next((place for place in places if place.exists()), None)


def _read() -> dict[str, Any]:
    with suppress(OSError, ValueError, TypeError):
        return dict(json.loads(record_file().read_text("utf-8")))
    return {}
