"""How hinges and joints are marked on a plan: a hinge is a line with rings on it, and a joint a double line."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.model.hinges import Hinge
from slabline.solver.model.shapes import parts

COLOUR = (200, 30, 120)


def marks_of(hinge: Hinge, size: float) -> Iterator[BaseGeometry]:
    """Lines to draw. `size` is about the height of text."""
    for line in parts(hinge.shape, 1):
        if hinge.is_joint:
            for side in (-1, 1):
                yield from parts(line.offset_curve(0.25 * side * size, join_style="mitre"), 1)
        else:
            yield line
            count = max(round(line.length / (8 * size)), 1)
            centres = shapely.line_interpolate_point(line, (np.arange(count) + 0.5) / count, normalized=True)
            yield from (shapely.LineString(centre.buffer(0.5 * size, 4).exterior) for centre in centres)


def label_of(hinge: Hinge, size: float) -> tuple[str, float, float]:
    """Its text and place. The middle of the line is left to the name of a support on it."""
    x, y = max(parts(hinge.shape, 1), key=lambda line: line.length).interpolate(0.8, normalized=True).coords[0]
    return f"{hinge.name} ({'joint' if hinge.is_joint else 'hinge'})", x + 0.8 * size, y + 0.8 * size
