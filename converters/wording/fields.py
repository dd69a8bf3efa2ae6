"""Which analysis and load a result field belongs to."""

from slabline.converters.wording.sentence import Quantity, Sentence
from slabline.solver.fields import Field


def source_text(field: Field) -> Sentence:
    if field.at_deflection is None:
        return Sentence("{}", field.source)
    return Sentence("{} at {:.0f}", field.source, Quantity(field.at_deflection, "mm"))
