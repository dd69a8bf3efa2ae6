"""The checks that a run passed or failed, in words."""

from dataclasses import dataclass

import numpy as np

from slabline.solver.errors import at
from slabline.solver.results import Findings

NOT_CHECKED = "Not checked: punching, shear, crack width, service deflection, patterned live load, anchorage."


@dataclass(frozen=True)
class Check:
    """`passed` is None where the result neither proves nor disproves the slab."""

    name: str
    passed: bool | None
    text: str


def checks(findings: Findings) -> list[Check]:
    found = [Check(stage, None, f"Not finished: {reason}") for stage, reason in findings.failures.items()]
    if findings.design:
        overloaded = findings.design.required.overloaded.any(axis=(2, 3))
        if overloaded.any():
            moment = np.where(overloaded, findings.design.required.moment.max(axis=(2, 3)), -1.0)
            worst = findings.mesh.nodes[findings.mesh.elements.ravel()[moment.argmax()]]
            area = float(findings.mesh.areas @ overloaded.mean(axis=1))
            text = (
                f"The section is too shallow for its moment or its steel over {area:.2g} m², worst at {at(worst)} "
                f"with {moment.max():.0f} kNm/m. Thicken it there."
            )
            found.append(Check("flexure", False, text))
        else:
            found.append(
                Check(
                    "flexure",
                    True,
                    f"The section carries every design moment, with {findings.design.mass:,.0f} kg of designed steel.",
                )
            )
    if bracket := findings.collapse:
        text = f"The slab collapses at no more than {bracket.upper:.4g} × {bracket.combination.name}."
        found.append(Check("collapse", False if bracket.upper < 1 else None, text))
    if path := findings.path:
        peak = path.peak
        text = (
            f"The nonlinear path peaks at {peak.load_factor:.4g} × {path.combination.name} and "
            f"{1000 * peak.deflection:.3g} mm. It ended at {1000 * path.steps[-1].deflection:.3g} mm: "
            f"{path.stop_reason}."
        )
        failed = peak.load_factor < 1 and path.stop_reason in ("rupture", "crushing", "instability")
        found.append(Check("nonlinear", False if failed else None, text))
    return sorted(found, key=lambda check: check.passed is not False)
