"""Hinges and joints on the report's plans."""

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from slabline.converters.results.hinge_marks import COLOUR, label_of, marks_of
from slabline.solver.model.shapes import size_of
from slabline.solver.model.slab import Slab

_COLOUR = "#{:02x}{:02x}{:02x}".format(*COLOUR)


def draw_hinges(axes: Axes, slab: Slab) -> None:
    size = size_of(slab.plan) / 70
    for hinge in slab.hinges:
        lines = [line.coords for line in marks_of(hinge, size)]
        axes.add_collection(LineCollection(lines, color=_COLOUR, linewidth=1.0, zorder=4))


def name_hinges(axes: Axes, slab: Slab) -> None:
    for hinge in slab.hinges:
        text, x, y = label_of(hinge, size_of(slab.plan) / 70)
        axes.annotate(text, (x, y), fontsize=8, color=_COLOUR, parse_math=False)
