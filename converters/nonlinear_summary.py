"""The nonlinear and service parts of summary.json."""

from typing import Any

import numpy as np

from slabline.converters.reactions import reaction_rows
from slabline.solver.fields import MM
from slabline.solver.model.materials import MPA
from slabline.solver.nonlinear.damage import Profile
from slabline.solver.nonlinear.service import Service
from slabline.solver.nonlinear.trace import Step
from slabline.solver.results import Findings


def nonlinear_summary(findings: Findings) -> dict[str, Any]:
    path = findings.path
    assert path is not None
    events = {
        "first_crack": path.first_crack,
        "first_yield": path.first("yielded"),
        "first_crushing": path.first("crushed"),
    }
    return {
        "combination": path.combination.name,
        "fixed_cases": list(path.settings.fixed_cases),
        "curve": [{"deflection_mm": 0.0, "load_factor": 0.0}, *map(_point, path.steps)],
        "peak_load_factor": path.peak.load_factor,
        "peak_deflection_mm": MM * path.peak.deflection,
        "stop_reason": path.stop_reason,
        **{key: step and _point(step) for key, step in events.items()},
        "yield_line_load_factor": findings.yield_line_factor,
        "enhancement": findings.enhancement,
        "reactions": reaction_rows(path.peak.state.reactions),
        "probes": [
            {"at_m": list(at_peak.point), "peak": _profile(at_peak), "last": _profile(last)}
            for at_peak, last in zip(path.peak.profiles, path.steps[-1].profiles, strict=True)
        ],
    }


def service_summary(services: list[Service]) -> dict[str, Any]:
    def term(step: Step | None) -> dict[str, float] | None:
        if step is None or step.damage is None:
            return None
        return {"deflection_mm": MM * step.deflection, "crack_width_mm": MM * float(step.damage.crack_width.max())}

    return {
        s.combination.name: {"short_term": term(s.short_term), "long_term": term(s.long_term)}
        | {"creep": s.limits.creep, "shrinkage": s.limits.shrinkage, "least_span_ratio": s.limits.total}
        | {"span_ratio": s.sag and s.sag.span_ratio}
        | {"after_partitions_mm": s.after_partitions and MM * s.after_partitions.deflection}
        for s in services
    }


def _point(step: Step) -> dict[str, float]:
    return {"deflection_mm": MM * step.deflection, "load_factor": step.load_factor}


def _profile(profile: Profile) -> dict[str, Any]:
    stresses = dict(zip(("sx_MPa", "sy_MPa", "sxy_MPa"), (profile.concrete.T / MPA).tolist(), strict=True))
    bars = np.column_stack([MM * profile.bar_depth, np.degrees(profile.bar_direction), profile.bar_stress / MPA])
    return {
        "depth_mm": (MM * profile.depth).tolist(),
        **stresses,
        "bars": [dict(zip(("depth_mm", "direction_deg", "stress_MPa"), row, strict=True)) for row in bars.tolist()],
    }
