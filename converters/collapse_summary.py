"""The collapse part of summary.json."""

from typing import Any

from slabline.solver.collapse.assessment import Collapse
from slabline.solver.collapse.drawn import DrawnPattern
from slabline.solver.collapse.mechanism import Mechanism
from slabline.solver.collapse.segments import equilibrium_of
from slabline.solver.model.slab import Slab


def collapse_summary(slab: Slab, collapse: Collapse) -> dict[str, Any]:
    bracket = collapse.governing
    reactions = bracket.field.reactions if bracket.field else {}
    summary = {
        "combination": bracket.combination.name,
        "lower": collapse.lower,
        "upper": collapse.upper,
        "gap": collapse.gap,
        "polygon_error": bracket.problem.polygon_error,
        "fixed_cases": list(bracket.settings.fixed_cases),
        "combinations": {b.combination.name: {"lower": b.lower, "upper": b.upper} for b in collapse.brackets},
        "reactions": [{"support": slab.supports[index].name, "up_kN": force} for index, force in reactions.items()],
    }
    if bracket.mechanism:
        summary |= _mechanism(bracket.mechanism)
    return summary | ({"pattern": _pattern(collapse.drawn)} if collapse.drawn else {})


def _pattern(drawn: DrawnPattern) -> dict[str, Any]:
    stages = {"as_drawn": drawn.as_drawn, "optimised": drawn.optimised}
    return {"compatible": drawn.fault is None, "adjustment_mm": 1000 * drawn.adjustment} | {
        name: mechanism and {"load_factor": mechanism.load_factor} | _mechanism(mechanism)
        for name, mechanism in stages.items()
    }


def _mechanism(mechanism: Mechanism) -> dict[str, Any]:
    segments, shears = equilibrium_of(mechanism)
    return {
        "internal_work_kNm": mechanism.dissipation,
        "factored_work_kNm": mechanism.factored_work,
        "fixed_work_kNm": mechanism.fixed_work,
        "yield_lines": [
            {"kind": line.kind, "start_m": list(line.start), "end_m": list(line.end), "length_m": line.length}
            | {"moment_kNm_per_m": line.moment, "rotation": abs(line.rotation), "work_kNm": line.work}
            for line in mechanism.lines
        ],
        "segments": [
            {"at_m": list(s.centre), "area_m2": s.area, "factored_load_kNm": s.factored_load}
            | {"fixed_load_kNm": s.fixed_load, "yield_lines_kNm": s.yield_lines, "nodal_forces_kNm": s.nodal_forces}
            | {"load_factor": s.load_factor}
            for s in segments
        ],
        "edge_shears": [
            {"at_m": list(s.point), "where": "free edge" if s.at_free_edge else "step in strength", "shear_kN": s.force}
            for s in shears
        ],
    }
