"""The check of the room for the bars, and of the least amount of steel."""

from dataclasses import dataclass

from slabline.solver.checks.beams import too_small
from slabline.solver.checks.record import Check
from slabline.solver.design.design import Design
from slabline.solver.design.shortfalls import Shortfall
from slabline.solver.model.slab import FACES


@dataclass(frozen=True, eq=False)
class DetailingFaults:
    crowded: Shortfall | None
    too_light: Shortfall | None
    # Where the crowded steel is listed as an area, the diameter that it was taken to have.
    assumed_bar: float | None


def detailing_check(design: Design) -> Check | None:
    """It is listed only where it does not pass."""
    if small := too_small(design, "bars", "notch"):
        return Check("detailing", False, small, place=small.point)
    crowded, light, slab = design.review.crowded, design.review.below_minimum, design.actions.slab
    if not (worst := crowded or light):
        return None
    is_open = crowded and any(not each.is_sized and each.face == FACES[crowded.face] for each in slab.reinforcement)
    facts = DetailingFaults(crowded, light, design.settings.bar if is_open else None)
    return Check("detailing", None if is_open and not light else False, facts, place=worst.worst)
