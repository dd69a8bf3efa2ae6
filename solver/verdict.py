"""The checks that a run passed or failed, in words."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from slabline.solver.collapse.assessment import Collapse
from slabline.solver.errors import at
from slabline.solver.results import Findings

NOT_CHECKED = "Not checked: punching, shear, crack width, service deflection, patterned live load, anchorage."


@dataclass(frozen=True)
class Check:
    """`passed` is None where the result neither proves nor disproves the slab."""

    name: str
    passed: bool | None
    text: str


def rounded(bound: float, rounding: Callable[[float], int]) -> str:
    """Four figures, rounded away from the collapse load so that what is shown is still a bound."""
    if not bound:
        return "0"
    places = 3 - math.floor(math.log10(abs(bound)))
    return f"{rounding(round(bound * 10.0**places, 5)) / 10.0**places:.{max(places, 0)}f}"


def bounds_in_words(lower: float | None, upper: float | None) -> str:
    least, most = rounded(lower or 0.0, math.floor), rounded(upper or 0.0, math.ceil)
    if lower is None or upper is None:
        return f"at most {most}" if lower is None else f"at least {least}"
    return f"between {least} and {most}"


def _collapse_checks(collapse: Collapse) -> list[Check]:
    bracket, drawn = collapse.governing, collapse.drawn
    name, fixed = bracket.combination.name, " and ".join(bracket.settings.fixed_cases)
    if bracket.fails_under_fixed:
        text = (
            f"The slab collapses under the {fixed} load of {name} alone, which is held fixed. The mechanism is drawn."
        )
    elif bracket.unstable:
        text = (
            f"The slab is a mechanism: under {name} it moves with no resistance, as drawn. It needs steel across "
            "the lines shown, or supports that hold it."
        )
    else:
        text = f"The collapse load factor is {bounds_in_words(collapse.lower, collapse.upper)} on {name}"
        text += f", with its {fixed} load held fixed" if fixed else ""
        text += "." if collapse.gap is None else f" (gap {collapse.gap:.2%})."
    proven = collapse.lower is not None and collapse.lower >= 1 + bracket.problem.polygon_error
    disproven = collapse.upper is not None and collapse.upper < 1
    found = [Check("collapse", True if proven else False if disproven else None, text)]
    if drawn and drawn.as_drawn and drawn.optimised:
        as_drawn, optimised = drawn.as_drawn.load_factor, drawn.optimised.load_factor
        text = f"Your pattern gives {as_drawn:.4g} as drawn, and {optimised:.4g} with its nodes moved"
        if collapse.upper:
            text += (
                f": {as_drawn / collapse.upper - 1:.1%} and {optimised / collapse.upper - 1:.1%} above the upper bound"
            )
        found.append(Check("pattern", None, text + "."))
    return found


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
    if findings.collapse:
        found += _collapse_checks(findings.collapse)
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
