"""Writes every result file."""

import json
import shutil
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path

from slabline.converters.results.dxf.writer import write_drawings
from slabline.converters.results.folder import EARLIER, put_back, replacing
from slabline.converters.results.gmsh_views import write_views
from slabline.converters.results.plots import KnownPlots, plots_of
from slabline.converters.results.report.page import write_report
from slabline.converters.results.run import Run
from slabline.converters.results.spreadsheets import write_spreadsheets
from slabline.converters.results.summary.document import as_shown, summary_of
from slabline.converters.results.summary.types import Summary
from slabline.converters.results.tables import design_tables
from slabline.converters.results.vtk import write_overlays, write_safe_field, write_steps, write_vtu
from slabline.solver.errors import InputError

_SCENE = Path(__file__).with_name("paraview_scene.py")


class Writer:
    """What it has drawn for a preview it does not draw again."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._plots = folder, KnownPlots()
        # Where the results from before a preview wait for the run to end.
        self._earlier = folder / EARLIER
        self._has_previewed = False

    def write(self, run: Run, summary: Summary, msh: bool = False) -> None:
        with replacing(self._folder) as new:
            self._write_into(new, run, summary, msh)

    def preview(self, run: Run) -> bool:
        """False where the files could not be replaced. They may be closed by the time the run ends."""
        with suppress(InputError), replacing(self._folder, self._earlier) as new:
            self._write_into(new, run, summary_of(run), False)
        self._has_previewed = self._earlier.exists()
        return self._has_previewed

    @contextmanager
    def undoing_on_error(self) -> Iterator[None]:
        """A run that ends in an error leaves the folder as it was. One that is interrupted leaves its preview."""
        existed = self._folder.exists()
        shutil.rmtree(self._earlier, ignore_errors=True)
        try:
            yield
        except Exception:
            if self._has_previewed:
                put_back(self._folder, self._earlier, existed)
            raise
        except KeyboardInterrupt:
            shutil.rmtree(self._earlier, ignore_errors=True)
            raise
        shutil.rmtree(self._earlier, ignore_errors=True)

    def _write_into(self, new: Path, run: Run, summary: Summary, msh: bool) -> None:
        start, findings, fields = time.perf_counter(), run.findings, run.fields
        # Compression needs no lock of Python's, so it goes on beside the drawing.
        with ThreadPoolExecutor(1) as beside:
            grids = beside.submit(_write_grids, new, run, summary)
            plots = plots_of(findings.mesh, fields, run.units, self._plots)
            tables = design_tables(findings, run.units)
            write_drawings(new, run, plots, tables)
            shutil.copyfile(_SCENE, new / _SCENE.name)
            if msh:
                write_views(new / "results.msh", run, summary)
            write_spreadsheets(new, run, tables)
            write_report(new / "report.html", run, as_shown(summary, run), plots, tables)
            grids.result()
        summary["timings_s"]["export"] = time.perf_counter() - start
        summary["files"] = sorted([*(path.name for path in new.iterdir()), "summary.json"])
        text = json.dumps(summary, indent=1, allow_nan=False)
        (new / "summary.json").write_text(text + "\n", encoding="utf-8")


def _write_grids(folder: Path, run: Run, summary: Summary) -> None:
    findings = run.findings
    write_vtu(folder / "results.vtu", findings, run.fields.values())
    write_steps(folder / "steps.pvd", findings)
    if findings.collapse and findings.collapse.governing.field:
        write_safe_field(folder / "safe_field.vtu", findings.collapse.governing)
    write_overlays(folder, findings.slab, summary)
