"""What a geometry file holds, whatever its format."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import compress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.model.mesh import Mesh

METRES_PER_UNIT = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1.0, "in": 0.0254, "ft": 0.3048, "yd": 0.9144}
GROUP_KINDS = ("point", "curve", "surface", "volume")


class Label(NamedTuple):
    words: str
    # Where it is inserted.
    place: BaseGeometry
    # Roughly through its middle, from its first letter to its last.
    line: BaseGeometry


class Band(NamedTuple):
    """A polyline with a width. Its centre line is among the layer's curves too."""

    centre: BaseGeometry
    width: float


class Dimension(NamedTuple):
    length: float
    # As it reads on the sheet.
    words: str
    place: BaseGeometry


@dataclass
class Layer:
    """A DXF layer or a physical group. A closed curve may stand for its line or for the area inside it."""

    points: list[BaseGeometry] = field(default_factory=list)
    curves: list[BaseGeometry] = field(default_factory=list)
    areas: list[BaseGeometry] = field(default_factory=list)
    read: Counter[str] = field(default_factory=Counter)
    ignored: Counter[str] = field(default_factory=Counter)
    texts: list[Label] = field(default_factory=list)
    bands: list[Band] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)

    @property
    def shapes(self) -> list[BaseGeometry]:
        return self.points + self.curves + self.areas

    def __add__(self, other: "Layer") -> "Layer":
        shapes = self.points + other.points, self.curves + other.curves, self.areas + other.areas
        return Layer(*shapes, texts=self.texts + other.texts, bands=self.bands + other.bands)

    def scaled(self, factor: float) -> "Layer":
        def moved(shapes: list[BaseGeometry]) -> list[BaseGeometry]:
            return list(shapely.transform(shapes, lambda xy: xy * factor)) if factor != 1 else list(shapes)

        places, lines = moved([text.place for text in self.texts]), moved([text.line for text in self.texts])
        centres = moved([band.centre for band in self.bands])
        return Layer(
            moved(self.points),
            moved(self.curves),
            moved(self.areas),
            texts=list(map(Label, (text.words for text in self.texts), places, lines)),
            bands=list(map(Band, centres, (factor * band.width for band in self.bands))),
        )

    def where(self, wanted: Callable[[np.ndarray], Any]) -> "Layer":
        """`wanted` is given an array of shapes, and says which to keep."""

        def kept(things: list[Any], shapes: list[BaseGeometry]) -> list[Any]:
            return list(compress(things, wanted(np.array(shapes, object)))) if things else []

        return Layer(
            kept(self.points, self.points),
            kept(self.curves, self.curves),
            kept(self.areas, self.areas),
            read=self.read,
            ignored=self.ignored,
            texts=kept(self.texts, [text.place for text in self.texts]),
            bands=kept(self.bands, [band.centre for band in self.bands]),
            dimensions=kept(self.dimensions, [each.place for each in self.dimensions]),
        )


@dataclass(frozen=True)
class Storey:
    """One floor of a building model."""

    name: str
    # Of the top of its slab, in metres.
    height: float
    read: Callable[[], "Drawing"]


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
    # A building model has no layers of its own: each storey that has a slab is a drawing. The lowest comes first.
    storeys: list[Storey] = field(default_factory=list)
    # Whether this is such a storey, whose unit and roles are certain.
    is_storey: bool = False
    # The footprints of the walls that it does not know to be of concrete, and so are taken as masonry.
    masonry: list[BaseGeometry] = field(default_factory=list)
    # The same layers with their heights, where these differ. An area may then be an upright face.
    in_space: dict[str, Layer] = field(default_factory=dict)
    # At one level of those, what a layer means in a role: an upright line is a column, but only a wall's edge.
    in_role: dict[tuple[str, str], Layer] = field(default_factory=dict)
    # What does not hold the slab up, such as the walls above it. Only its exact name finds one of these, never a glob.
    aside: dict[str, Layer] = field(default_factory=dict)
    # The layers that are frozen or switched off. They are read like the others.
    hidden: set[str] = field(default_factory=set)
    # Whether the header says so, apart from its unit; None where it is silent.
    is_imperial: bool | None = None
    # The height of the top of each of the `thicknesses`. Empty where the top is level throughout.
    tops: list[float] = field(default_factory=list)
    # The layers whose areas are beams that stand above the slab, flush with its soffit.
    upstands: set[str] = field(default_factory=set)
