"""Small drawings in the styles of offices and exporters, which can be saved turned, mirrored and moved."""

import itertools
import math
import tomllib

import ezdxf
from ezdxf.math import Matrix44

from slabline.cli.starters import start_from

MOVES = {
    "as drawn": Matrix44(),
    "turned": Matrix44.z_rotate(math.radians(37)),
    "mirrored": Matrix44.scale(-1, 1, 1),
    "moved": Matrix44.translate(4e5, 5e6, 0),
}


class Plan:
    """In metres, whatever the unit that it is saved in."""

    def __init__(self, units=6):
        self.document = ezdxf.new(units=units)
        self.space = self.document.modelspace()

    def line(self, layer, *points):
        for start, end in itertools.pairwise(points):
            self.space.add_line(start, end, {"layer": layer})
        return self

    def polyline(self, layer, *points, close=False, **keys):
        self.space.add_lwpolyline(points, close=close, dxfattribs={"layer": layer} | keys)
        return self

    def box(self, layer, x0, y0, x1, y1, loose=False, **keys):
        corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
        return self.line(layer, *corners, corners[0]) if loose else self.polyline(layer, *corners, close=True, **keys)

    def cross(self, layer, x0, y0, x1, y1):
        return self.line(layer, (x0, y0), (x1, y1)).line(layer, (x0, y1), (x1, y0))

    def text(self, layer, words, x, y, turn=0):
        self.space.add_text(words, height=0.12, rotation=turn, dxfattribs={"layer": layer, "insert": (x, y)})
        return self

    def face(self, layer, *corners):
        self.space.add_3dface(corners, dxfattribs={"layer": layer})
        return self

    def wall(self, layer, start, end, foot, head):
        return self.face(layer, (*start, foot), (*end, foot), (*end, head), (*start, head))

    def columns(self, layer, xs, ys, side=0.3):
        for x, y in itertools.product(xs, ys):
            self.box(layer, x - side / 2, y - side / 2, x + side / 2, y + side / 2)
        return self

    def beams(self, layer, xs, ys, width=0.2, side=0.3):
        """As their two faces, from column to column."""
        for offset in (-width / 2, width / 2):
            for (a, b), y in itertools.product(itertools.pairwise(xs), ys):
                self.line(layer, (a + side / 2, y + offset), (b - side / 2, y + offset))
            for x, (a, b) in itertools.product(xs, itertools.pairwise(ys)):
                self.line(layer, (x + offset, a + side / 2), (x + offset, b - side / 2))
        return self

    def saved(self, folder, move="as drawn", scale=1):
        return saved(self.document, folder, MOVES[move] @ Matrix44.scale(scale))


def saved(document, folder, matrix):
    for entity in document.modelspace():
        entity.transform(matrix)
    document.saveas(folder / "plan.dxf")
    return folder / "plan.dxf"


def first_job(path):
    """What `init` writes for a drawing, as a job that can be changed and run."""
    content = tomllib.loads(start_from(str(path), None)[0].read_text("utf-8"))
    content["geometry"]["file"] = path
    return content
