"""An element of a building model as the worker gives it, and how several are named in a message."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.ifc.materials import Material, Ply, build_up, material_of
from slabline.solver.arrays import Floats
from slabline.solver.errors import at

# Faces that are nearer than this, in metres, touch.
TOUCH = 0.01


@dataclass(eq=False)
class Element:
    # The IFC class, and its PredefinedType.
    kind: str
    role: str
    guid: str
    name: str
    # Its names, and those of its type.
    words: str
    bearing: bool | None
    # Its number in the file, and its name.
    storey: tuple[int, str]
    elevation: float | None
    materials: list[str]
    fault: str
    layers: Sequence[Ply] = ()
    # Whether the first layer is the lowest.
    rises: bool | None = None
    # The triangles of its body, or of each of its parts, whose materials `parts` names.
    solids: list[Floats] = field(default_factory=list)
    parts: list[str] = field(default_factory=list)

    @cached_property
    def triangles(self) -> Floats:
        return np.concatenate(self.solids)

    @cached_property
    def bottom(self) -> float:
        return float(self.triangles[..., 2].min())

    @cached_property
    def top(self) -> float:
        return float(self.triangles[..., 2].max())

    @cached_property
    def hull(self) -> BaseGeometry:
        return shapely.convex_hull(shapely.linestrings(self.triangles[..., :2].reshape(-1, 2)))

    @cached_property
    def material(self) -> Material:
        core = [name for name, _, _ in build_up(self.layers, None).core]
        return material_of(core or self.parts or self.materials, self.words)

    def __str__(self) -> str:
        return f'"{self.name}" ({self.guid})' if self.name else self.guid


def listed(things: Iterable[object], most: int = 3) -> str:
    words = list(dict.fromkeys(map(str, things)))
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")


def located(shapes: Sequence[BaseGeometry]) -> str:
    return "at " + listed(at(shape.representative_point()) for shape in sorted(shapes, key=lambda each: -each.area))


def mm(metres: float) -> str:
    return f"{round(1000 * metres, 1):g} mm"
