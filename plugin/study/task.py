"""One case, as it travels to a worker and back. It needs no file from the machine that sent it."""

import hashlib
import json
import os
import tempfile
import threading
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from slabline.converters.wording.files import TO_REPORT
from slabline.solver.errors import InputError, SolverError

Status = Literal["done", "unfinished", "failed", "not run"]
# matplotlib and the limit on BLAS's threads are the whole process's, and a cluster's worker may have several threads.
_ONE_AT_A_TIME = threading.Lock()


@dataclass(frozen=True)
class Task:
    job: dict[str, Any]
    # The content of the job's geometry file.
    drawing: bytes | None = None
    wants_files: bool = False

    @cached_property
    def fingerprint(self) -> str:
        """Names the stored result, so a change to this makes every user compute their studies again."""
        digest = hashlib.sha256(json.dumps(_canonical(self.job), sort_keys=True, default=str).encode())
        digest.update(self.drawing or b"")
        return digest.hexdigest()[:20]


def _canonical(value: Any) -> Any:
    """200 and 200.0 are the same input."""
    if isinstance(value, dict):
        return {key: _canonical(member) for key, member in value.items()}
    if isinstance(value, list):
        return [_canonical(member) for member in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


@dataclass(frozen=True)
class Outcome:
    """`unfinished` is a solver that gave up, whose other results stand. `failed` has no result."""

    status: Status
    message: str = ""
    # Untyped: it may be from an earlier release, and a panel adds to it.
    summary: dict[str, Any] = field(default_factory=dict)
    files: dict[str, bytes] = field(default_factory=dict)


def run_task(task: Task) -> Outcome:
    with _ONE_AT_A_TIME, tempfile.TemporaryDirectory(prefix="slabline-", ignore_cleanup_errors=True) as folder:
        try:
            return _analysed(task, Path(folder))
        except (InputError, SolverError) as error:
            return Outcome("failed", str(error).replace(folder + os.sep, "").replace("the job: ", ""))
        except Exception as error:
            return Outcome("failed", f"This is a fault in Slabline ({type(error).__name__}: {error}). {TO_REPORT}")


def _with_its_drawing(job: dict[str, Any], content: bytes | None, folder: Path) -> dict[str, Any] | Path:
    if content is None:
        return job
    drawing = folder / job["geometry"]["file"]
    drawing.write_bytes(content)
    is_bare = job == {"geometry": {"file": drawing.name}}
    return drawing if is_bare else job | {"geometry": job["geometry"] | {"file": str(drawing)}}


def _analysed(task: Task, folder: Path) -> Outcome:
    from slabline import api
    from slabline.solver.cores import at_most
    from slabline.study.panel import panel_of

    # The cases share out the cores.
    with at_most(1):
        panel = panel_of(task.job) if "panel" in task.job else None
        results = api.run(_with_its_drawing(panel.job if panel else task.job, task.drawing, folder))
    out = folder / "results"
    if task.wants_files:
        try:
            results.write(out)
        except InputError:
            # Some were written, and the case's message tells of the rest.
            if "export" not in results.failures:
                raise
    summary = {**results.summary, **({"panel": panel.results(results.summary)} if panel else {})}
    summary = json.loads(json.dumps(summary).replace(json.dumps(f"{folder}{os.sep}")[1:-1], ""))
    files = {path.relative_to(out).as_posix(): path.read_bytes() for path in out.rglob("*") if path.is_file()}
    if results.finished:
        return Outcome("done", "", summary, files)
    reasons = " ".join(f"{stage}: {reason}" for stage, reason in results.failures.items())
    return Outcome("unfinished", reasons, summary, files)
