"""What the installer wrote down for this workbench, which cannot import Slabline."""

from __future__ import annotations

import json
from pathlib import Path
from typing import NamedTuple

from .errors import SlablineError

REINSTALL = "In a terminal where Slabline works, run: slabline plugin install freecad"
_FILE = Path(__file__).parent.parent / "installed.json"


class InstalledStage(NamedTuple):
    name: str
    gives: str
    by_default: bool


class Installation(NamedTuple):
    python: str
    stages: tuple[InstalledStage, ...]


def installed() -> Installation:
    try:
        record = json.loads(_FILE.read_text("utf-8"))
        python, stages = record["python"], tuple(InstalledStage(**row) for row in record["stages"])
        if isinstance(python, str) and {tuple(map(type, stage)) for stage in stages} == {(str, str, bool)}:
            return Installation(python, stages)
    except (OSError, ValueError, KeyError, TypeError):
        pass
    # The installer will not replace a folder that lacks its record.
    raise SlablineError(
        f"The workbench's {_FILE.name} is missing or damaged. Delete the folder {_FILE.parent}. {REINSTALL}"
    )
