"""The content of summary.json."""

from importlib.metadata import version
from typing import Any

import numpy as np

from slabline.converters.check_summary import check_row
from slabline.converters.collapse_summary import collapse_summary
from slabline.converters.design_summary import cuts_summary, design_summary
from slabline.converters.geometry_summary import geometry_summary
from slabline.converters.nonlinear_summary import nonlinear_summary, service_summary
from slabline.converters.reactions import reaction_rows
from slabline.solver.checks.verdict import checks, verdict
from slabline.solver.fields import MM, Field
from slabline.solver.model.slab import Combination
from slabline.solver.plate.soil import soil_pressure
from slabline.solver.results import Findings

FORMAT_VERSION = 1
Json = dict[str, Any]


def summary_of(findings: Findings, fields: dict[str, Field]) -> Json:
    """An analysis that did not run has no key."""
    found = checks(findings)
    headline = verdict(found)
    summary: Json = {
        "format_version": FORMAT_VERSION,
        "slabline_version": version("slabline"),
        "title": findings.title,
        "input_hash": findings.input_hash,
        "units": findings.output.units,
        "verdict": {"passed": headline.passed, "load_factor": headline.factor, "text": headline.text},
        "checks": [check_row(check, findings.failures) for check in found],
        "geometry": geometry_summary(findings.slab, findings.unit),
        "mesh": {"nodes": len(findings.mesh.nodes), "elements": len(findings.mesh.elements)},
    }
    if findings.elastic:
        each = {
            combination.name: _elastic(findings, combination)
            for combination in findings.slab.combinations
            if combination.name in findings.elastic
        }
        kinds = {case.name: case.kind for case in findings.slab.cases}
        summary["elastic"] = {
            "combination": findings.heaviest.name,
            **each[findings.heaviest.name],
            "combinations": each,
            "cases": [
                {"case": case, "kind": kinds.get(case or ""), "reactions": reaction_rows(reactions)}
                for case, reactions in findings.by_case.items()
            ],
        }
    if findings.cuts:
        summary["cuts"] = cuts_summary(findings)
    if findings.design:
        summary["design"] = design_summary(findings.design, findings.membrane_design)
    if findings.collapse:
        summary["collapse"] = collapse_summary(findings.slab, findings.collapse)
    if findings.path:
        summary["nonlinear"] = nonlinear_summary(findings)
    if findings.service:
        summary["service"] = service_summary(findings.service)
    return summary | {
        "hand_methods": [
            {key: getattr(check, key) for key in ("method", "source", "quantity", "hand", "computed", "note")}
            for check in findings.hand_checks
        ],
        "fields": {name: {"unit": field.unit, "source": field.source} for name, field in fields.items()},
        "timings_s": dict(findings.timings),
        "assumptions": list(findings.notes.assumed),
        "warnings": list(findings.notes.warnings),
    }


def _elastic(findings: Findings, combination: Combination) -> Json:
    state = findings.elastic[combination.name]
    extremes = {
        f"{word}_{name}_kNm_per_m": float(extreme(column))
        for name, column in zip(("mx", "my", "mxy"), state.moment.T, strict=True)
        for word, extreme in (("max", np.max), ("min", np.min))
    }
    if findings.slab.beds:
        pressure, area = (
            soil_pressure(findings.slab, findings.mesh, state),
            sum(bed.shape.area for bed in findings.slab.beds),
        )
        carried = sum(r.up for r in state.reactions if any(r.support is bed for bed in findings.slab.beds))
        extremes |= {"max_soil_pressure_kPa": float(pressure.max()), "min_soil_pressure_kPa": float(pressure.min())}
        extremes |= {"mean_soil_pressure_kPa": carried / area}
    return {
        "factors": dict(combination.factors),
        "total_load_kN": findings.slab.total_load(combination),
        "total_reaction_kN": sum(reaction.up for reaction in state.reactions),
        "max_deflection_mm": MM * float(state.deflection[np.abs(state.deflection).argmax()]),
        **extremes,
        "reactions": reaction_rows(state.reactions),
    }
