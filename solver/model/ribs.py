"""A topping on ribs, or two flanges about voids, in place of the solid slab."""

import math
from dataclasses import dataclass
from typing import NamedTuple

_PARALLEL = math.radians(1)


def are_parallel(one: float, other: float) -> bool:
    return abs(math.sin(one - other)) < _PARALLEL


class Core(NamedTuple):
    """The part of the depth that is not solid, measured from the top, and the share of its width that is web."""

    top: float
    bottom: float
    share: float


@dataclass(frozen=True)
class Ribs:
    topping: float
    width: float
    spacing: float
    # Radians from x: one for a ribbed slab, two for a waffle.
    directions: tuple[float, ...]
    # The flange beneath voids.
    soffit: float = 0.0
    # The diameter of tubes, with one direction, or of spheres, with two.
    void: float = 0.0
    # The diameter of the links that design may put in them; nil for none.
    link: float = 0.0
    # Where coffers are drawn, a point on the ribs' centre lines for each field of them.
    origins: tuple[tuple[float, float], ...] = ()

    @property
    def is_open(self) -> bool:
        """Whether the bottom bars have only the ribs to lie in."""
        return not self.soffit

    @property
    def has_spheres(self) -> bool:
        return bool(self.void) and len(self.directions) == 2

    @property
    def share(self) -> float:
        return self.width / self.spacing

    @property
    def clear(self) -> float:
        return self.void or self.spacing - self.width

    def run_along(self, direction: float) -> bool:
        return any(are_parallel(direction, own) for own in self.directions)

    def is_topping_alone(self, direction: float) -> bool:
        return self.is_open and not self.run_along(direction)

    def core(self, depth: float) -> Core:
        """Round voids count as boxes that have their mean area and second moment."""
        if not self.void:
            return Core(self.topping, depth - self.soffit, self.share)
        height = self.void * math.sqrt(0.75 if len(self.directions) == 1 else 0.6)
        top = self.topping + (self.void - height) / 2
        return Core(top, top + height, 1 - (depth - self.solid_depth(depth)) / height)

    def solid_depth(self, depth: float) -> float:
        """Of a solid slab that weighs as much."""
        if not self.void:
            return depth - (depth - self.topping - self.soffit) * (1 - self.share) ** len(self.directions)
        if len(self.directions) == 1:
            return depth - math.pi * self.void**2 / 4 / self.spacing
        skew = abs(math.sin(self.directions[1] - self.directions[0]))
        return depth - math.pi * self.void**3 / 6 * skew / self.spacing**2

    def moduli(self, depth: float) -> tuple[float, float]:
        """Of the uncracked section along the ribs, for each metre, at the bottom and at the top."""
        top, bottom, share = self.core(depth)
        area, first, second = ((depth**n - (1 - share) * (bottom**n - top**n)) / n for n in (1, 2, 3))
        centroid, inertia = first / area, second - first**2 / area
        return inertia / (depth - centroid), inertia / centroid
