"""The design and the section cuts as they stand in summary.json."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from slabline.solver.checks.strength import DOUBTS
from slabline.solver.design.bars.schedule import Run, Schedule
from slabline.solver.design.cuts import RESULTANTS
from slabline.solver.design.design import Design
from slabline.solver.design.optimum.search import Optimum
from slabline.solver.design.shear.punching import Punching
from slabline.solver.fields import MM
from slabline.solver.model.materials import MPA, STEEL_DENSITY
from slabline.solver.results import Findings, MembraneDesign

Json = dict[str, Any]


def design_summary(design: Design, membrane: MembraneDesign | None) -> Json:
    review, actions = design.review, design.actions
    widest = review.cracks.widest if review.cracks else None
    summary: Json = {
        "code": actions.slab.code.name,
        "method": design.settings.method,
        "steel_kg": design.mass,
        "zone_steel_kg": STEEL_DENSITY * sum(zone.bars.area * zone.bars.shape.area for zone in design.zones),
        "required_steel_kg": design.required_mass,
        "zones": len(design.zones),
        "combinations": [combination.name for combination in actions.combinations],
        "averaging_width_m": max(design.averaging_widths, default=None),
        "crack_width_mm": None if widest is None or math.isinf(widest) else MM * widest,
        "punching": [punching_row(each) for each in review.punching],
        "one_way_shear": (shear := review.one_way)
        and {"at_m": list(shear.point), "combination": shear.combination, "shear_kN_per_m": shear.shear}
        | {"resistance_kN_per_m": shear.resistance, "utilisation": shear.utilisation, "width_m": shear.width},
        "edges": [
            {"name": edge.name, "at_m": list(edge.worst), "edge_shear_kN": edge.shear}
            | {"required_mm2_per_m": MM**2 * edge.needed, "u_bars": edge.u_bars.label}
            for edge in review.edges
        ],
        "beams": [
            {"name": b.region.name, "sagging_kNm": b.sagging, "hogging_kNm": b.hogging, "shear_kN": b.shear}
            | {"torsion_kNm": b.torsion, "utilisation": b.utilisation, "links": b.links.label}
            for b in review.beams
        ],
        "schedule": schedule_rows(design.schedule),
        "bar_runs": [each for run in design.schedule.runs for each in _straight_runs(design.schedule, run)],
    }
    if design.optimum:
        summary["optimum"] = _optimum(design.optimum)
    if membrane:
        summary["membrane"] = {"share": membrane.share, "deflection_mm": MM * membrane.deflection}
        summary["membrane"] |= {"load_factor": membrane.load_factor, "code_steel_kg": membrane.code_mass}
    return summary


def schedule_rows(schedule: Schedule) -> list[Json]:
    places: dict[str, dict[str, None]] = {}
    for run in schedule.runs:
        for mark in schedule.marks(run).values():
            places.setdefault(mark, {})[run.layer] = None
    return [
        {"mark": mark, "size": kind.size.name, "shape": kind.shape, "length_mm": round(MM * kind.length, 1)}
        | {"number": schedule.numbers[mark], "weight_kg": schedule.numbers[mark] * kind.mass}
        | {"legs_mm": [round(MM * leg, 1) for leg in kind.legs], "layers": " ".join(places[mark])}
        for mark, kind in schedule.kinds.items()
    ]


def _straight_runs(schedule: Schedule, run: Run) -> Iterator[Json]:
    """Like bars at even steps, in plan. A curved bar is a run for each chord, and an upright leg has none."""
    found: list[Json] = []
    for bar in run.bars:
        for start, end in zip(bar.path[:-1], bar.path[1:], strict=True):
            mark, last = schedule.marks(run)[bar.kind], found[-1] if found else None
            if last and (last["mark"], last["below_top_mm"]) == (mark, MM * bar.below_top):
                step = (start - last["start_m"]) / last["number"]
                parallel = np.abs(end - start - last["end_m"] + last["start_m"]).max() < 1e-4
                if parallel and (last["number"] == 1 or np.abs(step - last["step_m"]).max() < 1e-6):
                    last["number"], last["step_m"] = last["number"] + 1, step
                    continue
            found.append(
                {
                    "mark": mark,
                    "size": bar.kind.size.name,
                    "layer": run.layer,
                    "face": "top" if bar.is_top else "bottom",
                }
                | {"direction_deg": math.degrees(math.atan2(*(end - start)[::-1])) % 180}
                | {"diameter_mm": MM * bar.kind.size.diameter, "number": 1, "start_m": start, "end_m": end}
                | {"step_m": np.zeros(2), "below_top_mm": MM * bar.below_top}
            )
    for each in found:
        yield each | {key: each[key].round(6).tolist() for key in ("start_m", "end_m", "step_m")}


def punching_row(each: Punching) -> Json:
    section, rings = each.section, each.rings
    return {
        "name": each.joint.name,
        "kind": each.joint.kind,
        "position": each.position,
        "at_m": list(each.joint.loaded.centroid.coords[0]),
        "combination": each.combination,
        "force_kN": abs(each.force),
        "beta": each.beta,
        "depth_mm": MM * section.depth,
        "steel_ratio": section.steel_ratio,
        "perimeter_mm": MM * section.perimeter.length,
        "stress_MPa": each.stress / MPA,
        "strength_MPa": each.strength / MPA,
        "most_with_steel_MPa": each.ceiling / MPA,
        "utilisation": each.utilisation,
        "status": each.status,
        "remark": DOUBTS[each.doubt],
        "shear_steel": rings
        and {"area_per_ring_mm2": MM**2 * rings.steel.area_per_ring, "rings": len(rings.lines)}
        | {"ring_spacing_mm": MM * rings.steel.ring_spacing, "outer_perimeter_mm": MM * rings.steel.outer_length},
    }


def _optimum(optimum: Optimum) -> Json:
    return {
        "groups_kg": optimum.mass,
        "wood_armer_groups_kg": optimum.elastic_mass,
        "saving": 1 - optimum.mass / optimum.elastic_mass,
        "bimoment_error": optimum.bimoment_error,
        "groups": [
            {"name": group.name, "fixed": group.fixed is not None, "area_mm2_per_m": MM**2 * float(area)}
            | {"wood_armer_mm2_per_m": MM**2 * float(elastic)}
            for group, area, elastic in zip(optimum.groups, optimum.areas, optimum.elastic_areas, strict=True)
        ],
    }


def cuts_summary(findings: Findings) -> list[Json]:
    """`min` and `max` are over the ultimate combinations and their patterns."""
    listed = {combination.name: combination for combination in findings.slab.combinations}

    def named(values: np.ndarray) -> Json:
        return dict(zip(RESULTANTS, values.tolist(), strict=True))

    found = []
    for each in findings.cuts:
        ultimate = [name not in listed or listed[name].ultimate or not findings.ultimate for name in each.combinations]
        sections = [
            {"station_m": s.station, "at_m": list(s.line.centroid.coords[0]), "width_m": s.line.length}
            | {"min": named(s.resultants[ultimate].min(axis=0)), "max": named(s.resultants[ultimate].max(axis=0))}
            | {
                "combinations": {
                    n: named(row) for n, row in zip(each.combinations, s.resultants, strict=True) if n in listed
                }
            }
            for s in each.sections
        ]
        found.append({"name": each.cut.name, "kind": "strip" if each.cut.shape.area else "cut", "sections": sections})
    return found
