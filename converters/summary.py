"""The content of summary.json."""

from importlib.metadata import version
from typing import Any

import numpy as np

from slabline.converters.collapse_summary import collapse_summary
from slabline.converters.geometry_summary import geometry_summary
from slabline.converters.nonlinear_summary import nonlinear_summary, service_summary
from slabline.converters.reactions import reaction_rows
from slabline.solver.fields import MM, Field
from slabline.solver.model.slab import Combination
from slabline.solver.results import Findings
from slabline.solver.verdict import checks

FORMAT_VERSION = 1
Json = dict[str, Any]


def summary_of(findings: Findings, fields: dict[str, Field]) -> Json:
    """An analysis that did not run has no key."""
    summary: Json = {
        "format_version": FORMAT_VERSION,
        "slabline_version": version("slabline"),
        "title": findings.title,
        "checks": [{"name": c.name, "passed": c.passed, "text": c.text} for c in checks(findings)],
        "geometry": geometry_summary(findings.slab, findings.unit),
        "mesh": {"nodes": len(findings.mesh.nodes), "elements": len(findings.mesh.elements)},
    }
    if findings.elastic:
        each = {combination.name: _elastic(findings, combination) for combination in findings.slab.combinations}
        summary["elastic"] = {
            "combination": findings.heaviest.name,
            **each[findings.heaviest.name],
            "combinations": each,
        }
    if design := findings.design:
        summary["design"] = {
            "steel_kg": design.mass,
            "required_steel_kg": design.required_mass,
            "zones": len(design.zones),
        }
    if findings.collapse:
        summary["collapse"] = collapse_summary(findings.slab, findings.collapse)
    if findings.path:
        summary["nonlinear"] = nonlinear_summary(findings)
    if findings.service:
        summary["service"] = service_summary(findings.service)
    return summary | {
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
    return {
        "total_load_kN": findings.slab.total_load(combination),
        "total_reaction_kN": sum(reaction.up for reaction in state.reactions),
        "max_deflection_mm": MM * float(state.deflection[np.abs(state.deflection).argmax()]),
        **extremes,
        "reactions": reaction_rows(state),
    }
