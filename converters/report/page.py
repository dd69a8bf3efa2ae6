"""report.html: one file that needs no other."""

from collections import defaultdict
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2

from slabline.converters.display_units import Units, rounded_up
from slabline.converters.plots import Plot
from slabline.converters.report import figures
from slabline.converters.tables import design_tables
from slabline.solver.checks.verdict import NOT_CHECKED
from slabline.solver.model.shapes import dimension, measure
from slabline.solver.model.slab import Load
from slabline.solver.results import Findings


def write_report(path: Path, findings: Findings, summary: dict[str, Any], plots: list[Plot]) -> None:
    slab, collapse, units = findings.slab, findings.collapse, Units(findings.output.units)
    mechanism, drawn = (collapse.governing.mechanism, collapse.drawn) if collapse else (None, None)
    template = resources.files("slabline.templates").joinpath("report.html").read_text("utf-8")
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"fixed": _fixed, "figures": _figures, "shown": units.sentence}
    environment.filters |= {"rounded_up": rounded_up, "working": _working}
    environment.filters |= {"unit": units.name, "of": lambda value, unit: value * units.scale(unit)}
    pictures: dict[str, list[tuple[Plot, str]]] = defaultdict(list)
    for plot in _with_zones_together(plots):
        pictures[plot.source.split(",")[0]].append((plot, figures.plot_figure(slab, plot, units)))
    joints, profiles = (
        findings.design.review.punching if findings.design else [],
        findings.path.peak.profiles if findings.path else (),
    )
    page = environment.from_string(template).render(
        summary=summary,
        slab=slab,
        notes=findings.notes,
        not_checked=NOT_CHECKED,
        loads=[_load_row(load, units) for load in slab.loads],
        plan=figures.plan_figure(findings, units),
        pictures=pictures,
        most_lines=figures.MOST_LINES_LISTED,
        pattern=drawn and figures.mechanism_figure(slab, drawn.optimised, units, drawn.lines),
        mechanism=mechanism and figures.mechanism_figure(slab, mechanism, units),
        curve=findings.path and figures.curve_figure(findings, findings.hand_checks, units),
        profiles=[(profile.point, figures.profile_figure(profile, units)) for profile in profiles],
        punching=joints and figures.punching_figure(slab, joints, units),
        tables=design_tables(findings),
    )
    path.write_text(page, encoding="utf-8")


def _figures(value: float, digits: int = 4) -> str:
    return f"{value:,.0f}" if abs(value) >= 10**digits - 0.5 else f"{value:.{digits}g}"


def _working(value: float) -> str:
    return "0" if abs(value) < 1e-9 else _figures(value)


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


def _load_row(load: Load, units: Units) -> list[str]:
    unit, extent = (("kN", "{:.0f} points"), ("kN/m", "{:.2f} m"), ("kPa", "{:.2f} m²"))[dimension(load.shape)]
    actions = {"down": load.down, "along x": load.along_x, "along y": load.along_y, "outward": load.outward}
    value = ", ".join(f"{size:.4g} {unit} {way}" for way, size in actions.items() if size) or "0"
    value = "varies" if load.profile else value
    if load.couple:
        value = "moment x {:.4g} kNm, y {:.4g} kNm".format(*load.couple)
    size = measure(load.shape)
    return [
        load.name,
        load.case or "already factored",
        units.sentence(value),
        units.sentence(extent.format(size)),
        _fixed(load.resultant * units.scale("kN")),
    ]
