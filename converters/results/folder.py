"""Replaces the results in a folder all at once, or not at all."""

import itertools
import json
import os
import re
import shutil
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from slabline.solver.errors import InputError

ALWAYS_WRITTEN = ("results.dxf", "results.vtu", "steps.pvd", "reinforcement.csv", "report.html", "summary.json")
OUTPUTS = (
    *ALWAYS_WRITTEN,
    "safe_field.vtu",
    "schedule.csv",
    "schedule.xlsx",
    "bars.dxf",
    "drawing_with_results.dxf",
    "reactions.csv",
)
FOR_VIEWERS = ("supports.vtu", "yield_lines.vtu", "bars.vtu", "paraview_scene.py", "results.msh", "results.msh.opt")
STEPS_FOLDER, EARLIER = "steps", ".earlier"
_ABANDONED_AFTER_S = 24 * 3600
_STEP_FILE = re.compile(r"step_\d{4}\.vtu")


def check_folder(folder: Path, inputs: Sequence[Path]) -> None:
    """Finds out before a long run that its results could not be written."""
    for given in inputs:
        for name in (*OUTPUTS, *FOR_VIEWERS):
            if (folder / name).exists() and given.exists() and (folder / name).samefile(given):
                raise InputError(
                    f"{given} is an input, and the results would replace it. Choose another folder with --out."
                )
    existing = next(path for path in (folder.absolute(), *folder.absolute().parents) if path.exists())
    if not existing.is_dir() or not os.access(existing, os.W_OK):
        raise InputError(f"{folder} is not a folder that can be written. Choose another with --out.")
    for name in (*OUTPUTS, *FOR_VIEWERS, STEPS_FOLDER):
        if (folder / name).exists() and (folder / name).is_dir() != (name == STEPS_FOLDER):
            raise InputError(
                f"{folder / name} is in the way of a result. Move it, or choose another folder with --out."
            )


def check_current(folder: Path, inputs: Sequence[Path]) -> None:
    for given in inputs:
        if given.exists() and given.stat().st_mtime > (folder / "summary.json").stat().st_mtime:
            raise InputError(
                f"{given} has changed since its results were written. Run it again, or give the folder {folder}."
            )


@contextmanager
def replacing(folder: Path, keep: Path | None = None) -> Iterator[Path]:
    """Gives an empty folder to write in. Afterwards its files replace the earlier results; other files stay.

    The earlier results are deleted, unless they are to be moved to `keep`.
    """
    try:
        # Not mkdtemp: on Windows, files made in its private folder stay unreadable to colleagues once moved.
        work = folder / f".writing-{uuid.uuid4().hex[:8]}"
        work.mkdir(parents=True)
        _remove_abandoned(folder)
        try:
            (work / "new").mkdir()
            yield work / "new"
            _swap(folder, work / "new", work / "old")
            (work / "old").mkdir(exist_ok=True)
            (work / "old").replace(keep) if keep else shutil.rmtree(work / "old", ignore_errors=True)
        finally:
            shutil.rmtree(work / "new", ignore_errors=True)
            # Earlier results that could not be put back stay here, rather than being lost.
            if not _results_in(work / "old"):
                shutil.rmtree(work, ignore_errors=True)
    except OSError as error:
        raise InputError(
            f"the results cannot be written to {folder} ({error.strerror}). Close programs that have them open, "
            "make room, or choose another folder with --out. Earlier results are unchanged."
        ) from None


def put_back(folder: Path, earlier: Path, existed: bool) -> None:
    """Undoes `replacing`. Results that cannot be put back stay where they were kept."""
    with suppress(OSError):
        _swap(folder, earlier, earlier / "undone")
        shutil.rmtree(earlier)
        (folder / STEPS_FOLDER).rmdir()
        if not existed:
            folder.rmdir()


def _remove_abandoned(folder: Path) -> None:
    """What a killed run had begun to write. Recent folders may belong to a run that still goes on."""
    for work in folder.glob(".writing-*"):
        with suppress(OSError):
            if time.time() - work.stat().st_mtime > _ABANDONED_AFTER_S and not _results_in(work / "old"):
                shutil.rmtree(work)


def _results_in(folder: Path) -> list[Path]:
    steps = [path for path in sorted(folder.glob(f"{STEPS_FOLDER}/*")) if _STEP_FILE.fullmatch(path.name)]
    named = [folder / name for name in (*OUTPUTS, *FOR_VIEWERS)]
    return [path.relative_to(folder) for path in (*steps, *named) if path.is_file()]


def _written_before(folder: Path) -> set[str]:
    """A file that merely has a result's name, such as the user's own bars.dxf, is not among these."""
    names = {*ALWAYS_WRITTEN, "safe_field.vtu", STEPS_FOLDER}
    with suppress(OSError, ValueError, LookupError, TypeError):
        names.update(json.loads((folder / "summary.json").read_text("utf-8"))["files"])
    return names


def _swap(folder: Path, new: Path, old: Path) -> None:
    ours, moves = _written_before(folder), []
    for name in _results_in(folder):
        if name.parts[0] in ours:
            moves.append((folder / name, old / name))
        elif (new / name).exists():
            spare = (folder / f"{name.stem}-yours{n or ''}{name.suffix}" for n in itertools.count())
            moves.append((folder / name, next(path for path in spare if not path.exists())))
    moves += [(new / name, folder / name) for name in _results_in(new)]
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.replace(source)
        raise
