"""What is said of the collapse bounds and of the engineer's own pattern."""

import math
from collections.abc import Callable, Iterator

from slabline.converters.wording.sentence import Position, Sentence, Text
from slabline.solver.checks.bounds import OwnPattern
from slabline.solver.checks.record import Check
from slabline.solver.collapse.assessment import Collapse
from slabline.solver.collapse.drawn import DrawnPattern, Misfit
from slabline.solver.collapse.ductility import DuctilityDoubt, ductility_doubts
from slabline.solver.model.slab import Slab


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


def collapse_text(collapse: Collapse, check: Check) -> Text:
    bracket = collapse.governing
    name, fixed = bracket.combination.name, " and ".join(bracket.settings.fixed_cases)
    if bracket.fails_under_fixed:
        return (
            f"The slab collapses under the {fixed} load of {name} alone, which is held fixed. The mechanism is drawn."
        )
    if bracket.unstable:
        return (
            f"The slab is a mechanism: under {name} it moves with no resistance, as drawn. It needs steel across "
            "the lines shown, or supports that hold it."
        )
    text = f"The collapse load factor is {bounds_in_words(collapse.lower, collapse.upper)} on {name}"
    text += f", with its {fixed} load held fixed" if fixed else ""
    return text + ("." if collapse.gap is None else f" (gap {collapse.gap:.2%}).")


def pattern_text(own: OwnPattern, check: Check) -> Text:
    text = f"Your pattern gives {own.as_drawn:.4g} as drawn, and {own.optimised:.4g} with its nodes moved"
    if own.upper:
        text += f": {own.as_drawn / own.upper - 1:.1%} and {own.optimised / own.upper - 1:.1%} above the upper bound"
    return text + "."


def collapse_warnings(slab: Slab, collapse: Collapse) -> Iterator[Text]:
    governing, drawn = collapse.governing, collapse.drawn
    is_wide = collapse.gap and collapse.gap > governing.settings.gap
    if is_wide and governing.problem.cells.twist.any():
        yield (
            f"The collapse bounds are {collapse.gap:.1%} apart. Both hold: the lower lets open ribs carry no twist, "
            "and the upper lets them twist as a solid slab can, so more effort may not close the gap."
        )
    elif is_wide:
        yield (
            f"The collapse bounds are {collapse.gap:.1%} apart at the limit of effort, not "
            f"{governing.settings.gap:.1%}. Both hold. For a narrower gap, raise effort in [collapse]."
        )
    if governing.mechanism and not governing.unstable:
        yield from map(_ductility, ductility_doubts(slab, governing.mechanism))
    if drawn and drawn.fault:
        yield "Your yield-line pattern is not a mechanism: " + _fault(drawn)
    if drawn and drawn.idle:
        template = "{} lines of your pattern do not turn, one of them at {}."
        yield Sentence(template, len(drawn.idle), Position(drawn.idle[0]))


def _fault(drawn: DrawnPattern) -> Text:
    if not isinstance(drawn.fault, Misfit):
        return f"{str(drawn.fault).rstrip('.') or 'it forms under the fixed loads alone'}."
    return Sentence(
        "its segments cannot turn together, least of all at {}. A line between two segments must point at the place "
        "where their axes meet.",
        Position(drawn.fault.point),
    )


def _ductility(doubt: DuctilityDoubt) -> Text:
    needs = "plastic analysis needs a check of rotation capacity (EC2 5.6.2)."
    if doubt.of == "neutral axis":
        template = "Ductility: x/d is {:.2f} on the yield line at {}. Above {}, {}"
        return Sentence(template, math.ceil(100 * doubt.value) / 100, Position(doubt.point), doubt.most, needs)
    if doubt.of == "moment ratio":
        return (
            f"Ductility: the support moment is {doubt.value:.2f} times the span moment. Outside {doubt.least} to "
            f"{doubt.most}, {needs}"
        )
    return "Ductility: plastic analysis needs steel of class B or C (EC2 5.6.2)."
