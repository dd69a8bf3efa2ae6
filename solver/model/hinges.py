"""Lines at which the slab is not continuous."""

from dataclasses import dataclass

from shapely.geometry.base import BaseGeometry


@dataclass(frozen=True)
class Hinge:
    """It carries shear and forces in plane, but no moment. A joint carries nothing."""

    name: str
    shape: BaseGeometry
    is_joint: bool = False
