"""report.html: one file that needs no other."""

from collections import defaultdict
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2

from slabline.converters.plots import Plot
from slabline.converters.report import figures
from slabline.converters.tables import COLUMNS, reinforcement_rows
from slabline.solver.model.shapes import dimension, measure
from slabline.solver.model.slab import Load
from slabline.solver.results import Findings
from slabline.solver.verdict import NOT_CHECKED


def write_report(path: Path, findings: Findings, summary: dict[str, Any], plots: list[Plot]) -> None:
    slab, collapse = findings.slab, findings.collapse
    mechanism, drawn = (collapse.governing.mechanism, collapse.drawn) if collapse else (None, None)
    template = resources.files("slabline.templates").joinpath("report.html").read_text("utf-8")
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"fixed": _fixed, "figures": lambda value, digits=4: f"{value:.{digits}g}"}
    pictures: dict[str, list[tuple[Plot, str]]] = defaultdict(list)
    for plot in _with_zones_together(plots):
        pictures[plot.source.split(",")[0]].append((plot, figures.plot_figure(slab, plot)))
    page = environment.from_string(template).render(
        summary=summary,
        slab=slab,
        notes=findings.notes,
        not_checked=NOT_CHECKED,
        loads=[_load_row(load) for load in slab.loads],
        plan=figures.plan_figure(findings),
        pictures=pictures,
        most_lines=figures.MOST_LINES_LISTED,
        pattern=drawn and figures.mechanism_figure(slab, drawn.optimised, drawn.lines),
        mechanism=mechanism and figures.mechanism_figure(slab, mechanism),
        curve=figures.curve_figure(findings) if findings.path else None,
        profiles=[(p.point, figures.profile_figure(p)) for p in findings.path.peak.profiles] if findings.path else [],
        headings=list(COLUMNS.values()),
        zones=[row.values() for row in reinforcement_rows(findings.design)] if findings.design else [],
    )
    path.write_text(page, encoding="utf-8")


def _fixed(value: float, places: int = 1) -> str:
    return f"{round(value, places) + 0.0:,.{places}f}"


def _with_zones_together(plots: list[Plot]) -> list[Plot]:
    """Leaves out what is zero everywhere, and shows the tension zone within its ring."""
    zones = [plot for plot in plots if plot.name in ("tension_zone", "compression_ring")]
    plots = [plot for plot in plots if plot not in zones]
    if zones:
        plots.append(
            replace(zones[0], heading="Sign of nx + ny", bands=[band for zone in zones for band in zone.bands])
        )
    return [plot for plot in plots if plot.strokes or any(band.rings for band in plot.bands)]


def _load_row(load: Load) -> list[str]:
    unit, extent = (("kN", "{:.0f} points"), ("kN/m", "{:.2f} m"), ("kPa", "{:.2f} m²"))[dimension(load.shape)]
    actions = {"down": load.down, "along x": load.along_x, "along y": load.along_y, "outward": load.outward}
    value = ", ".join(f"{size:.4g} {unit} {way}" for way, size in actions.items() if size) or "0"
    value = "varies" if load.profile else value
    size = measure(load.shape)
    return [load.name, load.case or "already factored", value, extent.format(size), _fixed(load.resultant)]
