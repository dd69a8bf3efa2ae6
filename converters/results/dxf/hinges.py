"""Hinges and joints on a drawing."""

from slabline.converters.results.dxf.sheet import Sheet
from slabline.converters.results.hinge_marks import COLOUR, label_of, marks_of
from slabline.solver.model.slab import Slab


def draw_hinges(sheet: Sheet, slab: Slab) -> None:
    for hinge in slab.hinges:
        layer = sheet.layer("SL-JOINTS" if hinge.is_joint else "SL-HINGES", COLOUR)
        for line in marks_of(hinge, sheet.text_height):
            sheet.shape(layer, line)
        sheet.text(layer, *label_of(hinge, sheet.text_height))
