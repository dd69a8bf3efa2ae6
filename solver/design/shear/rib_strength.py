"""The shear that ribs, the webs between voids, and a topping alone can carry."""

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.code import Code
from slabline.solver.codes.ribs import rib_shear_strength
from slabline.solver.model.materials import Concrete
from slabline.solver.model.slab import Zone
from slabline.solver.working import UNWRITTEN, Working

# From the mean tensile strength to that which plain concrete is designed with: EC2 table 3.1 and 12.3.1.
_PLAIN = 0.7 * 0.8 / 1.5


def hollow_resistance(
    code: Code,
    concrete: Concrete,
    zone: Zone,
    direction: float,
    area: Floats,
    depth: Floats,
    tension: Floats,
    working: Working = UNWRITTEN,
) -> Floats:
    """For each metre, of shear that flows along a direction. `tension` is the membrane force for each metre."""
    ribs, thickness = zone.ribs, zone.thickness
    assert ribs and thickness
    if ribs.run_along(direction):
        working.add("bw", "the width of one rib", ribs.width, "mm")
        working.add("s", "their spacing", ribs.spacing, "mm")
        if ribs.has_spheres:
            # Approvals give a share of the solid slab's strength, which the ratio on the web alone would exceed.
            ratio = working.add("ρ", "As / d, as in the solid slab", area / depth, "%")
        else:
            ratio = working.add("ρ", "As·s / (bw·d)", area / (ribs.share * depth), "%")
        stress = working.add("σt", "membrane tension", tension / ribs.solid_depth(thickness), "MPa")
        strength = rib_shear_strength(code, ribs, thickness, ratio, depth, stress, concrete, working)
        return working.add("vRd", "that strength times d·bw/s", np.maximum(strength, 0.0) * depth * ribs.share, "kN/m")
    if ribs.is_open:
        ratio = working.add("ρ", "As / d, in the topping alone", area / depth, "%")
        sizes = ratio, depth, ribs.topping + 0 * depth, tension / ribs.topping
        strength = code.shear_strength(*sizes, concrete, "flat", working)
        return working.add("vRd", "vc·d", np.maximum(strength, 0.0) * depth, "kN/m")
    return _as_a_frame(concrete, zone, working) + 0 * depth


def _as_a_frame(concrete: Concrete, zone: Zone, working: Working) -> float:
    """Across voids, shear bends each cell's flanges and webs. No steel is placed for that, so none may crack."""
    ribs, thickness = zone.ribs, zone.thickness
    assert ribs and thickness
    core = ribs.core(thickness)
    strength = working.add("fctd", "0.7·0.8·fctm / 1.5, of plain concrete", _PLAIN * concrete.fctm, "MPa", "EC2 12.3.1")
    flange = working.add(
        "tf", "the thinner flange of a box like the void", min(core.top, thickness - core.bottom), "mm"
    )
    web = working.add("tw", "its web", core.share * ribs.spacing, "mm")
    height = working.add("hv", "its height", core.bottom - core.top, "mm")
    spacing, arm = (
        working.add("s", "", ribs.spacing, "mm"),
        working.add("z", "(h + hv) / 2", (thickness + height) / 2, "mm"),
    )
    most = min(2 * flange**2 / (3 * (spacing - web)), web**2 * arm / (3 * spacing * height))
    return working.add("vRd", "fctd·min(2·tf² / (3·(s − tw)), tw²·z / (3·s·hv))", strength * most, "kN/m")
