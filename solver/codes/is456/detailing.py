"""IS 456: the spacing, development and laps of bars."""

import numpy as np

from slabline.solver.codes.is456.materials import MILD_STEEL, cube_strength
from slabline.solver.model.materials import MPA, Concrete, Steel
from slabline.solver.working import UNWRITTEN, Working


def widest_spacing(thickness: float) -> float:
    """IS 456:2000, 26.3.3 (b) and 31.7.1: the widest spacing [m] of main bars, in a slab of this `thickness` [m]."""
    return min(2 * thickness, 0.3)


def bond_strength(concrete: Concrete, steel: Steel) -> float:
    """IS 456:2000, 26.2.1.1: τbd [kPa] of the `concrete`. Deformed `steel` bonds 60 % better than plain."""
    plain = np.interp(cube_strength(concrete), [15, 20, 25, 30, 35, 40], [1.0, 1.2, 1.4, 1.5, 1.7, 1.9])
    return MPA * float(plain) * (1.0 if steel.fyk < MILD_STEEL else 1.6)


def anchorage(
    diameter: float, concrete_below: float, concrete: Concrete, steel: Steel, working: Working = UNWRITTEN
) -> float:
    """IS 456:2000, 26.2.1: Ld [m], for `steel` of this `diameter` [m] in the `concrete`.

    Writes its `working`. Unused: `concrete_below`.
    """
    bond = working.add("τbd", "", bond_strength(concrete, steel), "MPa", "26.2.1.1")
    return working.add("ld", "φ·fyd / (4·τbd)", diameter * steel.fy / (4 * bond), "mm", "26.2.1")


def lap(diameter: float, concrete_below: float, concrete: Concrete, steel: Steel) -> float:
    """IS 456:2000, 26.2.5.1 (c): the lap [m], for `steel` of this `diameter` [m] in the `concrete`.

    It has the factor of 1.4 for laps that are near the top or near each other, whatever the `concrete_below` [m].
    """
    return 1.4 * max(anchorage(diameter, concrete_below, concrete, steel), 30 * diameter)
