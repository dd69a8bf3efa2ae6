"""A place says where something is: on layers of the drawing, or at typed coordinates."""

from collections.abc import Sequence
from dataclasses import dataclass

import shapely

from slabline.converters.formats.drawing import Layer
from slabline.solver.errors import InputError
from slabline.solver.model.shapes import circle

XY = tuple[float, float]


@dataclass(frozen=True)
class Part:
    """One layer or glob, or one typed shape in metres."""

    layer: str | None = None
    point: XY | None = None
    line: Sequence[XY] | None = None
    polygon: Sequence[XY] | None = None
    circle: tuple[float, float, float] | None = None
    # Whether a coordinate other than 0 was typed without its unit.
    is_bare: bool = False
    # Shapes that were picked from the layer, and stand in for the whole of it.
    picked: Layer | None = None

    @property
    def label(self) -> str:
        return self.layer or next(key for key in ("point", "line", "polygon", "circle") if getattr(self, key))

    def typed_shape(self) -> Layer:
        if self.point:
            return Layer(points=[shapely.Point(self.point)])
        if self.line:
            return Layer(curves=[shapely.LineString(self.line)])
        polygon = circle(*self.circle) if self.circle else shapely.Polygon(self.polygon)
        if not polygon.is_valid:
            raise InputError("the polygon crosses itself or has no area. List its corners in order.")
        return Layer(curves=[shapely.LineString(polygon.exterior)])


def describe(place: list[Part]) -> str:
    return ", ".join(dict.fromkeys(part.label for part in place))
