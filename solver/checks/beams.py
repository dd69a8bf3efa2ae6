"""A beam that is too small for any steel, for the checks of bending, shear and detailing."""

from dataclasses import dataclass

from slabline.solver.design.beams.beam import DesignedBeam, Fault
from slabline.solver.design.design import Design


@dataclass(frozen=True, eq=False)
class BeamTooSmall:
    beam: DesignedBeam
    fault: Fault
    point: tuple[float, float]
    # A width and a depth that would do, if one was found.
    size: tuple[float, float] | None
    # Other beams that fail in the same way.
    others: list[str]


def too_small(design: Design, *faults: Fault) -> BeamTooSmall | None:
    failing = [(beam, fault) for fault in faults for beam in design.beams if fault in beam.faults]
    if not failing:
        return None
    beam, fault = max(failing, key=lambda each: max(each[0].own_review.bending.value, each[0].own_review.struts.value))
    others = dict.fromkeys(other.line.name for other, _ in failing if other is not beam)
    return BeamTooSmall(beam, fault, beam.faults[fault], design.size_for(beam), list(others))
