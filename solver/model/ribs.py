"""A topping on ribs, in place of the solid slab."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Ribs:
    topping: float
    width: float
    spacing: float
    # Radians from x: one for a ribbed slab, two for a waffle.
    directions: tuple[float, ...]
