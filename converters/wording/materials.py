"""What the materials are called: by their grade, or by their measured strength."""

from slabline.converters.wording.sentence import Quantity, Sentence, Text
from slabline.solver.model.materials import Concrete, Steel


def concrete_text(concrete: Concrete) -> Text:
    return concrete.name if concrete.graded else Sentence("fc {:g}", Quantity(concrete.fc, "MPa"))


def steel_text(steel: Steel) -> Text:
    return Sentence("fy {:g}", Quantity(steel.fy, "MPa")) if steel.is_measured else steel.name
