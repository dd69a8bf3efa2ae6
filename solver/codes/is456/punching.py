"""IS 456: shear in flat slabs."""

import math

from slabline.solver.codes.is456.materials import cube_strength
from slabline.solver.codes.is456.shear import link_stress
from slabline.solver.codes.sections import PunchedSection, ShearSteel
from slabline.solver.model.materials import MPA
from slabline.solver.working import UNWRITTEN, Working


def opening_reach(depth: float, thickness: float) -> float:
    """IS 456:2000, 31.6.1.2: how near [m] an opening counts, in a slab of this `thickness` [m]. Unused: `depth`."""
    return 10 * thickness


def punching_strength(section: PunchedSection, working: Working = UNWRITTEN) -> float:
    """IS 456:2000, 31.6.3.1: ks·τc [kPa] of the `section`. Writes its `working`."""
    sides = section.perimeter.sides
    shape = min(0.5 + min(sides) / max(sides), 1.0) if max(sides) else 1.0
    working.add("ks", "0.5 + the shorter side over the longer ≤ 1", shape)
    cube = working.add("fck,cube", "", MPA * cube_strength(section.concrete), "MPa")
    return working.add("vc", "ks·0.25·√fck,cube, in MPa", shape * 0.25 * math.sqrt(cube * MPA), "MPa", "31.6.3.1")


def maximum_punching_resistance(section: PunchedSection, working: Working = UNWRITTEN) -> float:
    """IS 456:2000, 31.6.3.2: the most shear [kPa] on the `section` with any shear steel. Writes its `working`."""
    return working.add("vcs,max", "1.5·vc", 1.5 * punching_strength(section), "MPa", "31.6.3.2")


def punching_steel(section: PunchedSection, stress: float, working: Working = UNWRITTEN) -> ShearSteel:
    """IS 456:2000, 31.6.3.2: the rings of shear steel for the `section`. Writes its `working`.

    They take all of the `stress` [kPa] above half of τc, out to where it has fallen to that half.
    """
    depth, length, share = section.depth, section.perimeter.length, punching_strength(section) / 2
    flow = (stress - share) * length / link_stress(section.steel)
    working.add("Asw/s", "(v − vc/2)·u / (0.87·fy), fy ≤ 415 MPa", flow, "mm²/m", "31.6.3.2")
    outer = working.add("uout", "2·u·v/vc", length * stress / share, "mm")
    return ShearSteel(flow * depth / 2, depth / 2, depth / 2, 2 * depth, outer, depth / 2)
