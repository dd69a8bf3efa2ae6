"""What is said of a beam that is too small."""

from slabline.converters.wording.sentence import Position, Quantity, Sentence, Text
from slabline.solver.checks.beams import BeamTooSmall
from slabline.solver.checks.record import Check
from slabline.solver.design.beams.beam import Fault

_MOST_NAMED = 6
_FAULTS: dict[Fault, str] = {
    "bending": "is too small for its moment",
    "struts": "is too small for its shear and torsion",
    "bars": "has no room for its bars",
    "links": "needs links too close to concrete round",
    "notch": "is cut into by an opening or the slab's edge",
}


def too_small_text(small: BeamTooSmall, check: Check) -> Text:
    line = small.beam.line
    sizes = Quantity(line.width, "mm"), Quantity(line.depth, "mm")
    text = Sentence("At {}, {} ({:.0f} by {:.0f}) {}. ", Position(small.point), line.name, *sizes, _FAULTS[small.fault])
    if small.size:
        text += Sentence(
            "One about {:.0f} wide and {:.0f} deep would do.", *(Quantity(each, "mm") for each in small.size)
        )
    else:
        text += "Move the one or the other." if small.fault == "notch" else "Shorten its span, or lighten its load."
    more = f" and {len(small.others) - _MOST_NAMED} more" * (len(small.others) > _MOST_NAMED)
    return text + f" Also too small: {'; '.join(small.others[:_MOST_NAMED])}{more}." * bool(small.others)
