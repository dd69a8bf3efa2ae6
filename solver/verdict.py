"""The checks that a run passed or failed, in words."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from slabline.solver.collapse.assessment import Collapse
from slabline.solver.errors import at
from slabline.solver.nonlinear.path import LoadPath
from slabline.solver.nonlinear.service import Service
from slabline.solver.results import Findings

NOT_CHECKED = "Not checked: punching, shear, limits on crack width and deflection, patterned live load, anchorage."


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


def _path_check(path: LoadPath, enhancement: float | None) -> Check:
    peak, last, name = path.peak, path.steps[-1], path.combination.name
    if last.fixed_share < 1:
        text = f"The slab carries only {last.fixed_share:.0%} of the held load of {name}: {path.stop_reason}."
        return Check("nonlinear", None if path.stop_reason == "interrupted" else False, text)
    text = f"The nonlinear peak is a factor of {peak.load_factor:.4g} on {name}, at {1000 * peak.deflection:.3g} mm"
    text += f", {enhancement:.2f} times the yield-line load." if enhancement else "."
    text += f" It ended at {1000 * last.deflection:.3g} mm: {path.stop_reason}."
    failed = peak.load_factor < 1 and path.stop_reason in ("rupture", "crushing", "instability", "ductility limit")
    return Check("nonlinear", False if failed else None, text)


def _service_check(service: Service) -> Check:
    name = service.combination.name
    if service.short_term is None or service.long_term is None:
        return Check("service", False, f"Once cracked, the slab does not carry {name} in bending.")
    short, long = (1000 * step.deflection for step in (service.short_term, service.long_term))
    return Check(
        "service", None, f"Cracked, it deflects {short:.3g} mm under {name}, and {long:.3g} mm in the long term."
    )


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
    if findings.path:
        found.append(_path_check(findings.path, findings.enhancement))
    found += map(_service_check, findings.service)
    return sorted(found, key=lambda check: check.passed is not False)
