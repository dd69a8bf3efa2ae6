"""What is said of a beam that is too small, or that the rules for beams do not cover."""

from slabline.converters.wording.sentence import Position, Quantity, Sentence, Text
from slabline.solver.checks.beams import BeamTooSmall
from slabline.solver.checks.record import Check
from slabline.solver.design.beams.beam import Fault
from slabline.solver.design.beams.doubts import Doubt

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


def doubt_text(doubt: Doubt) -> Text:
    what = {
        "deep": "is a deep beam, which is not checked. Design that span with struts and ties",
        "step": (
            "goes on at another level or line, off any support, and that joint is not checked. Move it to a support, "
            "or design it with struts and ties"
        ),
    }
    return Sentence("At {}, {} {}.", Position(doubt.point), doubt.beam, what[doubt.kind])
