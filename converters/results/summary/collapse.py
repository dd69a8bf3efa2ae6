"""The collapse part of summary.json."""

from slabline.converters.results.summary import types
from slabline.solver.collapse.assessment import Collapse
from slabline.solver.collapse.drawn import DrawnPattern
from slabline.solver.collapse.mechanism import Mechanism
from slabline.solver.collapse.segments import equilibrium_of
from slabline.solver.model.slab import Slab


def collapse_summary(slab: Slab, collapse: Collapse) -> types.Collapse:
    bracket = collapse.governing
    reactions = bracket.field.reactions if bracket.field else {}
    mechanism: types.Mechanism = _mechanism(bracket.mechanism) if bracket.mechanism else {}
    summary: types.Collapse = {
        "combination": bracket.combination.name,
        "lower": collapse.lower,
        "upper": collapse.upper,
        "gap": collapse.gap,
        "polygon_error": bracket.problem.polygon_error,
        "fixed_cases": list(bracket.settings.fixed_cases),
        "combinations": {b.combination.name: {"lower": b.lower, "upper": b.upper} for b in collapse.brackets},
        "reactions": [{"support": slab.supports[index].name, "up_kN": force} for index, force in reactions.items()],
        **mechanism,
    }
    if collapse.drawn:
        summary["pattern"] = _pattern(collapse.drawn)
    return summary


def _pattern(drawn: DrawnPattern) -> types.Pattern:
    def with_factor(mechanism: Mechanism | None) -> types.PatternMechanism | None:
        return {"load_factor": mechanism.load_factor, **_mechanism(mechanism)} if mechanism else None

    return {
        "compatible": drawn.fault is None,
        "adjustment_mm": 1000 * drawn.adjustment,
        "as_drawn": with_factor(drawn.as_drawn),
        "optimised": with_factor(drawn.optimised),
    }


def _mechanism(mechanism: Mechanism) -> types.Mechanism:
    segments, shears = equilibrium_of(mechanism)
    return {
        "internal_work_kNm": mechanism.dissipation,
        "factored_work_kNm": mechanism.factored_work,
        "fixed_work_kNm": mechanism.fixed_work,
        "yield_lines": [
            {
                "kind": line.kind,
                "start_m": list(line.start),
                "end_m": list(line.end),
                "length_m": line.length,
                "moment_kNm_per_m": line.moment,
                "rotation": abs(line.rotation),
                "work_kNm": line.work,
            }
            for line in mechanism.lines
        ],
        "segments": [
            {
                "at_m": list(segment.centre),
                "area_m2": segment.area,
                "factored_load_kNm": segment.factored_load,
                "fixed_load_kNm": segment.fixed_load,
                "yield_lines_kNm": segment.yield_lines,
                "nodal_forces_kNm": segment.nodal_forces,
                "load_factor": segment.load_factor,
            }
            for segment in segments
        ],
        "edge_shears": [
            {"at_m": list(s.point), "where": "free edge" if s.at_free_edge else "step in strength", "shear_kN": s.force}
            for s in shears
        ],
    }
