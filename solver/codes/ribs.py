"""What the codes ask of ribs that are smeared into a slab and have no links."""

from typing import NamedTuple

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.aci318 import Aci318
from slabline.solver.codes.code import Code
from slabline.solver.codes.is456 import Is456
from slabline.solver.model.materials import INCH, Concrete
from slabline.solver.model.ribs import Ribs
from slabline.solver.working import UNWRITTEN, Working

# EC2 5.3.1 (6) and IS 456 30.5.
WIDEST_SPACING = 1.5


class Limit(NamedTuple):
    """Sizes are in m."""

    what: str
    value: float
    bound: float
    is_least: bool
    clause: str

    @property
    def is_met(self) -> bool:
        return self.value >= self.bound - 1e-6 if self.is_least else self.value <= self.bound + 1e-6


def rib_limits(code: Code, ribs: Ribs, depth: float) -> list[Limit]:
    """ACI 318-19, 9.8.1 and 9.8.3; IS 456:2000, 30.5; EN 1992-1-1:2004, 5.3.1 (6), whose topping IS 456 borrows."""
    below, stem = depth - ribs.topping, "the depth below the topping"
    if isinstance(code, Aci318):
        return [
            Limit("the width", ribs.width, 4 * INCH, True, "ACI 318 9.8.1.2"),
            Limit(stem, below, 3.5 * ribs.width, False, "ACI 318 9.8.1.3"),
            Limit("the clear spacing", ribs.clear, 30 * INCH, False, "ACI 318 9.8.1.4"),
            Limit("the topping", ribs.topping, max(ribs.clear / 12, 2 * INCH), True, "ACI 318 9.8.3.1"),
        ]
    topping = Limit("the topping", ribs.topping, max(ribs.clear / 10, 0.05), True, "EC2 5.3.1 (6)")
    if isinstance(code, Is456):
        width = Limit("the width", ribs.width, 0.065, True, "IS 456 30.5")
        return [width, Limit(stem, below, 4 * ribs.width, False, "IS 456 30.5"), topping]
    return [Limit(stem, below, 4 * ribs.width, False, "EC2 5.3.1 (6)"), topping]


def are_joists(code: Code, ribs: Ribs, depth: float) -> bool:
    return ribs.is_open and all(limit.is_met for limit in rib_limits(code, ribs, depth))


def rib_shear_strength(
    code: Code,
    ribs: Ribs,
    thickness: float,
    ratio: Floats,
    depth: Floats,
    tension: Floats,
    concrete: Concrete,
    working: Working = UNWRITTEN,
) -> Floats:
    """The strength [kPa] on a rib's width, at the `ratio` [-] of steel to that width. Writes its `working`.

    A rib has none of the gain that IS 456 gives thin solid slabs.
    """
    strength = code.shear_strength(ratio, depth, thickness + 0 * depth, tension, concrete, "flat", working)
    if not isinstance(code, Aci318) or not ribs.is_open:
        return strength
    if are_joists(code, ribs, thickness):
        return working.add("vc,j", "1.1·vc, in joists", 1.1 * strength, "MPa", "9.8.1.5")
    most = np.minimum(strength, code.maximum_slab_shear(concrete) / 5)
    return working.add("vc,b", "vc ≤ φv·√f′c, in a beam with no stirrups", most, "MPa", "9.6.3.1")
