"""A ribbed or voided section as plies: flanges that are plates, and webs that work only along themselves."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from slabline.solver.arrays import Floats, Ints, dyad, heading, twisting
from slabline.solver.model.materials import Concrete
from slabline.solver.model.ribs import Ribs
from slabline.solver.model.slab import CRACKED_TORSION, Slab, Zone


@dataclass(frozen=True, eq=False)
class Ply:
    elements: Ints
    role: Literal["topping", "web", "soffit"]
    # From the top of its section to its own.
    top: float
    thickness: float
    # From the six strains of the slab's mid-plane to its own.
    mapping: Floats
    # Of a web: the share of the slab's width that it fills, and its direction.
    share: float = 1.0
    direction: float = 0.0

    def elastic(self, concrete: Concrete) -> Floats:
        nu = 0.0 if self.role == "web" else concrete.poisson
        plane_stress = concrete.modulus / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
        own = np.kron(np.diag([self.thickness, self.thickness**3 / 12]), plane_stress)
        return self.share * self.mapping.T @ own @ self.mapping


def _part_along(direction: float) -> Floats:
    """From strains to the part of them that is a stretch in one direction."""
    axis = dyad(heading(direction))
    return np.outer(axis * [1, 1, 2], axis)


def plies_of(slab: Slab, zone: Zone, elements: Ints) -> Iterator[Ply]:
    ribs, depth, whole = zone.ribs, zone.thickness or slab.thickness, np.eye(3)
    assert ribs is not None
    core = ribs.core(depth)

    def mapping(top: float, bottom: float, kept: Floats, levered: Floats) -> Floats:
        level = zone.offset(slab.thickness) + (top + bottom - depth) / 2
        return np.block([[kept, level * levered], [0 * kept, kept]])

    levered = whole
    if ribs.is_open and len(ribs.directions) == 1:
        # Across the ribs the topping is no flange to anything, as no steel there could hold the couple.
        levered = (whole + _part_along(ribs.directions[0]) - _part_along(ribs.directions[0] + np.pi / 2)) / 2
    yield Ply(elements, "topping", 0.0, core.top, mapping(0.0, core.top, whole, levered))
    for direction in ribs.directions:
        along = _part_along(direction)
        own = mapping(core.top, core.bottom, along, along)
        yield Ply(elements, "web", core.top, core.bottom - core.top, own, core.share, direction)
    if not ribs.is_open:
        yield Ply(elements, "soffit", core.bottom, depth - core.bottom, mapping(core.bottom, depth, whole, whole))


def rib_twist(ribs: Ribs, depth: float) -> tuple[Floats, float]:
    """What picks the ribs' twist out of the curvatures, and their cracked stiffness against it over the shear modulus.

    Flanges about voids carry the torque themselves, and skew ribs are given none.
    """
    if not ribs.is_open or abs(np.sin(2 * (ribs.directions[-1] - ribs.directions[0]))) > 0.01:
        return np.zeros(3), 0.0
    short, long = sorted((ribs.width, depth - ribs.topping))
    constant = long * short**3 * (1 - 0.63 * short / long) / 3
    twist = twisting(heading(ribs.directions[0])) * [2, 2, 1]
    return twist, CRACKED_TORSION * len(ribs.directions) * constant / (4 * ribs.spacing)
