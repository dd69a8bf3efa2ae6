"""What a geometry file holds, whatever its format."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.model.mesh import Mesh

METRES_PER_UNIT = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1.0, "in": 0.0254, "ft": 0.3048, "yd": 0.9144}
GROUP_KINDS = ("point", "curve", "surface", "volume")


@dataclass
class Layer:
    """A DXF layer or a physical group. A closed curve may stand for its line or for the area inside it."""

    points: list[BaseGeometry] = field(default_factory=list)
    curves: list[BaseGeometry] = field(default_factory=list)
    areas: list[BaseGeometry] = field(default_factory=list)
    read: Counter[str] = field(default_factory=Counter)
    ignored: Counter[str] = field(default_factory=Counter)
    texts: list[tuple[str, BaseGeometry]] = field(default_factory=list)

    @property
    def shapes(self) -> list[BaseGeometry]:
        return self.points + self.curves + self.areas

    def __add__(self, other: "Layer") -> "Layer":
        shapes = self.points + other.points, self.curves + other.curves, self.areas + other.areas
        return Layer(*shapes, texts=self.texts + other.texts)

    def scaled(self, factor: float) -> "Layer":
        points, curves, areas = (
            list(shapely.transform(shapes, lambda xy: xy * factor)) for shapes in (self.points, self.curves, self.areas)
        )
        texts = [(text, shapely.Point(place.x * factor, place.y * factor)) for text, place in self.texts]
        return Layer(points, curves, areas, texts=texts)


@dataclass
class Drawing:
    """Coordinates are the file's own. `surfaces` is set by formats that know which areas are material."""

    path: Path
    layers: dict[str, Layer]
    declared_unit: str | None = None
    surfaces: Layer | None = None
    mesh: Mesh | None = None
    # Of a solid: each thickness, and where.
    thicknesses: list[tuple[float, BaseGeometry]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    # gmsh's physical groups, by name and dimension. Those that share a name are one of the `layers`.
    groups: dict[tuple[str, int], Layer] = field(default_factory=dict)
