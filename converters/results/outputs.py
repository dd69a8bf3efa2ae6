"""Writes every result file."""

import json
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from slabline.converters.results.dxf.writer import write_drawings
from slabline.converters.results.gmsh_views import write_views
from slabline.converters.results.known import Known
from slabline.converters.results.plots import plots_of
from slabline.converters.results.report.page import write_report
from slabline.converters.results.run import Run
from slabline.converters.results.spreadsheets import write_spreadsheets
from slabline.converters.results.summary.document import as_shown
from slabline.converters.results.summary.types import Summary
from slabline.converters.results.tables import design_tables
from slabline.converters.results.vtk import write_overlays, write_safe_field, write_steps, write_vtu

_SCENE = Path(__file__).with_name("paraview_scene.py")


def write_outputs(new: Path, run: Run, summary: Summary, msh: bool, known: Known) -> None:
    start, findings, fields = time.perf_counter(), run.findings, run.fields
    # Compression needs no lock of Python's, so it goes on beside the drawing.
    with ThreadPoolExecutor(1) as beside:
        grids = beside.submit(_write_grids, new, run, summary)
        plots = plots_of(findings.mesh, fields, run.units, known)
        tables = design_tables(findings, run.units)
        write_drawings(new, run, plots, tables, known)
        shutil.copyfile(_SCENE, new / _SCENE.name)
        if msh:
            write_views(new / "results.msh", run, summary)
        write_spreadsheets(new, run, tables)
        write_report(new / "report.html", run, as_shown(summary, run), plots, tables, known)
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
