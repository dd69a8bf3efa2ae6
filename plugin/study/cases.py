"""Spreads a study out into its cases, each with all the input that it needs."""

import glob
import json
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any

from slabline.converters.formats.gmsh.script import safe_script
from slabline.converters.formats.readers import MEGABYTES_AT_MOST
from slabline.job.reader import DRAWING_SUFFIXES, read_job
from slabline.solver.errors import InputError, within
from slabline.study.keys import changed, flattened, looked_up
from slabline.study.panel import check_panel
from slabline.study.schema import Json, Say, StudyTable, parsed_toml
from slabline.study.task import Task

MOST_CASES = 20_000


@dataclass(frozen=True)
class Case:
    number: int
    # What sets it apart: its job, its drawing, and the value of every key that any case changes.
    inputs: Json
    # Or why it cannot run.
    task: Task | str


def cases_of(path: Path, study: StudyTable, own_tables: Json, say: Say) -> list[Case]:
    """Every job, with every drawing, with every listed case, at every point of the grids."""
    with within(f"{path}: [study]"):
        jobs = _files(path, "job", study.job, skip=path) or {"": path}
        drawings = _files(path, "drawings", study.drawings)
        listed = [flattened(case) for case in study.case] or [{}]
        points = _grid_points(study.grid) or [{}]
        if (count := len(jobs) * max(len(drawings), 1) * len(listed) * len(points)) > MOST_CASES:
            raise InputError(f"it has {count:,} cases, and the limit is {MOST_CASES:,}. Split it.")
        keys = list(dict.fromkeys(key for changes in (*listed, *points) for key in changes))
        if both := sorted({key for case in listed for key in case} & {key for point in points for key in point}):
            raise InputError(f'"{both[0]}" is set by both case and grid. Remove it from one.')
        if drawings and any(key in keys for key in ("geometry", "geometry.file")):
            raise InputError("both drawings and a case or grid choose the drawing. Remove one.")
        # An empty table changes nothing.
        overrides = {key: value for key, value in flattened(own_tables).items() if value != {}}
    bases = {name: {} if file == path else parsed_toml(file, say) for name, file in jobs.items()}
    read = cache(_drawing_bytes)
    cases: list[Case] = []
    for job, drawing, case, point in product(jobs, drawings or [""], listed, points):
        changes = case | point | ({"geometry.file": drawing} if drawing else {})
        with within(f"{path}: [study]"):
            content = changed(changed(bases[job], overrides), changes)
        inputs = {"job": job} if len(jobs) > 1 else {}
        inputs |= {"drawing": drawing} if drawing else {}
        inputs |= {key: changes[key] if key in changes else _given(content, key) for key in keys}
        # A path starts from the file that it is written in.
        is_own = bool({"geometry", "geometry.file"} & (overrides | changes).keys())
        try:
            task: Task | str = _task(content, (path if is_own else jobs[job]).parent, study.files, read)
        except InputError as error:
            task = str(error).replace("the job: ", "")
        cases.append(Case(len(cases) + 1, inputs, task))
    if all(isinstance(case.task, str) for case in cases):
        which = f", of {next(iter(jobs))}" if study.job else ""
        raise InputError(f"{path}: no case can run. In case 1{which}: {cases[0].task}")
    return cases


def _given(content: Json, key: str) -> Any:
    try:
        return looked_up(content, key)
    except KeyError:
        return None


def _files(study: Path, key: str, patterns: list[str], skip: Path | None = None) -> dict[str, Path]:
    found: dict[str, Path] = {}
    for pattern in (pattern.replace("\\", "/") for pattern in patterns):
        is_file = (study.parent / pattern).is_file()
        names = [pattern] if is_file else sorted(glob.glob(pattern, root_dir=study.parent, recursive=True))
        paths = {Path(name).as_posix(): study.parent / name for name in names}
        paths = {name: path for name, path in paths.items() if path.is_file() and not (skip and path.samefile(skip))}
        if not paths:
            raise InputError(f'{key}: there is no file "{pattern}". A path starts from the study\'s folder.')
        found |= paths
    if key == "job" and (drawn := [name for name in found if Path(name).suffix.lower() in DRAWING_SUFFIXES]):
        raise InputError(f'job: "{drawn[0]}" is a drawing. List it under drawings.')
    return found


def _grid_points(grids: list[Json]) -> list[Json]:
    """A point that two grids share is one point."""
    points: dict[str, Json] = {}
    for grid in map(flattened, grids):
        for key, values in grid.items():
            if not isinstance(values, list) or not values:
                raise InputError(f'grid: "{key}" needs a list of values, such as [1, 2, 3].')
        if (count := math.prod(map(len, grid.values()))) > MOST_CASES:
            raise InputError(f"grid: it has {count:,} cases, and the limit is {MOST_CASES:,}. Split it.")
        for values in product(*grid.values()):
            point = dict(zip(grid, values, strict=True))
            points.setdefault(json.dumps(point, sort_keys=True, default=str), point)
    return list(points.values())


def _task(content: Json, folder: Path, files: bool, read: Callable[[Path], bytes]) -> Task:
    if "panel" in content:
        check_panel(content)
        return Task(content, None, files)
    name = read_job(content).job.geometry.file
    if name is None:
        return Task(content, None, files)
    drawing = folder / name.replace("\\", "/")
    return Task(changed(content, {"geometry.file": drawing.name}), read(drawing), files)


def _drawing_bytes(path: Path) -> bytes:
    """A script travels with the scripts that it includes."""
    try:
        if not path.is_file():
            raise InputError(f"[geometry] file: {path.name} does not exist. Check its path.")
        if path.stat().st_size > 1e6 * MEGABYTES_AT_MOST.get(path.suffix.lower(), 1):
            raise InputError(f"[geometry] file: {path.name} is no drawing, or too large. `slabline inspect` says more.")
        return safe_script(path, []).encode() if path.suffix.lower() == ".geo" else path.read_bytes()
    except OSError as error:
        raise InputError(
            f"[geometry] file: {path.name} cannot be read ({error.strerror}). Close it elsewhere."
        ) from None
