"""The records of the collapse bounds, the nonlinear path, and the designs that lean on them."""

import math
from collections.abc import Callable

from slabline.solver.checks.record import Check, inverse
from slabline.solver.collapse.assessment import Collapse
from slabline.solver.collapse.bracket import Bracket
from slabline.solver.design.design import Design
from slabline.solver.nonlinear.path import LoadPath
from slabline.solver.results import MembraneDesign
from slabline.solver.sheet import Sheet


def rounded(bound: float, rounding: Callable[[float], int], figures: int = 4) -> str:
    """Rounded away from the collapse load so that what is shown is still a bound."""
    if not bound:
        return "0"
    places = figures - 1 - math.floor(math.log10(abs(bound)))
    return f"{rounding(round(bound * 10.0**places, 5)) / 10.0**places:.{max(places, 0)}f}"


def bounds_in_words(lower: float | None, upper: float | None) -> str:
    least, most = rounded(lower or 0.0, math.floor), rounded(upper or 0.0, math.ceil)
    if lower is None or upper is None:
        return f"at most {most}" if lower is None else f"at least {least}"
    return f"between {least} and {most}"


def bracket_sheet(bracket: Bracket) -> Sheet:
    sheet = Sheet()
    if bracket.upper is not None:
        sheet.add("λ,upper", "internal work over that of the loads, in the mechanism", bracket.upper)
    if bracket.lower:
        sheet.add("λ,lower", "carried by a field of moments that balances the load and nowhere yields", bracket.lower)
        sheet.add("utilisation", "1 / λ,lower", inverse(bracket.lower))
    return sheet


def collapse_checks(collapse: Collapse) -> list[Check]:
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
    passed, used = (
        True if proven else False if disproven else None,
        None if collapse.lower is None else inverse(collapse.lower),
    )
    found = [
        Check("collapse", passed, text, used, "limit analysis", None, name, factor=collapse.lower, is_required=False)
    ]
    if drawn and drawn.as_drawn and drawn.optimised:
        as_drawn, optimised = drawn.as_drawn.load_factor, drawn.optimised.load_factor
        text = f"Your pattern gives {as_drawn:.4g} as drawn, and {optimised:.4g} with its nodes moved"
        if collapse.upper:
            text += (
                f": {as_drawn / collapse.upper - 1:.1%} and {optimised / collapse.upper - 1:.1%} above the upper bound"
            )
        found.append(Check("pattern", None, text + ".", is_required=False))
    return found


def path_check(path: LoadPath, enhancement: float | None) -> Check:
    peak, last, name = path.peak, path.steps[-1], path.combination.name
    if last.fixed_share < 1:
        text = f"The slab carries only {last.fixed_share:.0%} of the held load of {name}: {path.stop_reason}."
        return Check(
            "nonlinear", None if path.stop_reason == "interrupted" else False, text, combination=name, is_required=False
        )
    text = f"The nonlinear peak is a factor of {peak.load_factor:.4g} on {name}, at {1000 * peak.deflection:.3g} mm"
    text += f", {enhancement:.2f} times the yield-line load." if enhancement else "."
    text += f" It ended at {1000 * last.deflection:.3g} mm: {path.stop_reason}."
    failed = peak.load_factor < 1 and path.stop_reason in ("rupture", "crushing", "instability", "ductility limit")
    return Check("nonlinear", False if failed else None, text, combination=name, is_required=False)


def membrane_check(found: MembraneDesign, mass: float, code: str) -> Check:
    if found.share == 1 or found.load_factor is None:
        return Check(
            "membrane design",
            None,
            f"Membrane action saves no steel here: {found.limit}. The design is {code}'s.",
            is_required=False,
        )
    text = (
        f"This design goes beyond the codes. Its steel is for {found.share:.0%} of the elastic moments, {mass:,.0f} kg "
        f"in place of {found.code_mass:,.0f} kg. It relies on membrane action, which gives a load factor of "
        f"{found.load_factor:.3g} at {1000 * found.deflection:.3g} mm. It was cut no further because {found.limit}."
    )
    return Check(
        "membrane design", None, text, caveat="Its steel counts on membrane action, which goes beyond the codes."
    )


def optimum_check(design: Design) -> Check | None:
    if (optimum := design.optimum) is None:
        return None
    text = (
        f"By the {design.settings.method} method the bar groups need {optimum.mass:,.0f} kg, against "
        f"{optimum.elastic_mass:,.0f} kg for Wood-Armer moments: a saving of "
        f"{1 - optimum.mass / optimum.elastic_mass:.1%}."
    )
    if optimum.bimoment_error is not None:
        text += f" Bimoments balance within {optimum.bimoment_error:.2%}."
    return Check("optimum", None, text, is_required=False)
