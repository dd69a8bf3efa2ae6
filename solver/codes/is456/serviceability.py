"""IS 456: deflection by span over depth, and cracks."""

import math

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.sections import Bay, CrackedSection
from slabline.solver.model.materials import MPA
from slabline.solver.working import UNWRITTEN, Working


def tension_steel_factor(ratio: float, stress: float) -> float:
    """IS 456:2000, figure 4: kt [-], from the tension steel's `ratio` [-] and its `stress` [kPa] in service.

    By the formula that the curves follow (SP 24, 22.2.1).
    """
    return 1 / max(0.225 + 0.00322 * stress / MPA + 0.625 * math.log10(100 * max(ratio, 1e-6)), 0.5)


def slenderness(bay: Bay, working: Working = UNWRITTEN) -> float | None:
    """IS 456:2000, 23.2.1, with 24.1 and 31.2.1: the `bay`'s span over depth, as a share [-] of its limit.

    A span that is continuous at one end takes the mean of 20 and 26. Writes its `working`.
    """
    if (bay.system == "cantilever" and bay.span > 10) or (bay.system == "flat" and bay.thickness < 0.1249):
        return None
    basic = 7 if bay.system == "cantilever" else (20, 23, 26)[bay.continuous_ends]
    working.add("(l/d)0", "for this system", basic, "", "23.2.1 (a)")
    stress = 0.58 * bay.steel.fyk * bay.required / max(bay.provided, 1e-9)
    working.add("fs", "0.58·fy·As,req/As,prov", stress, "MPa", "figure 4")
    factor = tension_steel_factor(bay.provided / bay.depth, stress)
    working.add("kt", "1 / (0.225 + 0.00322·fs + 0.625·log(100·As,prov/d)) ≤ 2, in MPa", factor, "", "figure 4")
    other = min(10 / bay.span, 1.0) * (0.9 if bay.system == "flat" else 1.0)
    working.add("kl", "10 m / l ≤ 1; times 0.9 in a flat slab", other, "", "23.2.1 (b), 31.2.1")
    limit = working.add("(l/d)max", "(l/d)0·kt·kl", basic * factor * other)
    return working.add("l/d", "", bay.span / bay.depth) / limit


def mean_surface_strain(section: CrackedSection, working: Working = UNWRITTEN) -> Floats:
    """IS 456:2000, annex F: εm [-] at the surface of the `section`, with tension stiffening. Writes its `working`."""
    stretched, modulus = section.thickness - section.neutral_axis, section.steel.modulus
    stiffening = MPA * stretched * section.surface_gain / (3 * modulus * section.area)
    strain = np.maximum(section.stress / modulus * section.surface_gain - stiffening, 0.0)
    return working.add("εm", "(σs − (h − x)/(3·As))·(h − x) / (Es·(d − x)), in N and mm", strain, "‰", "annex F")


def crack_width(section: CrackedSection, working: Working = UNWRITTEN) -> Floats:
    """IS 456:2000, annex F: Wcr [m] at the surface of the `section`, midway between bars. Writes its `working`."""
    strain, stretched = mean_surface_strain(section, working), section.thickness - section.neutral_axis
    to_bar = np.hypot(section.spacing / 2, section.axis_distance) - section.diameter / 2
    working.add("acr", "√((s/2)² + (h − d)²) − φ/2", to_bar, "mm")
    # A crack that runs right through has no compressed concrete to close it.
    closing = 2 * (to_bar - section.axis_distance + section.diameter / 2) / stretched * (section.evenness == 0)
    formula = "3·acr·εm / (1 + 2·(acr − c)/(h − x)); 3·acr·εm where x = 0"
    return working.add("w", formula, 3 * to_bar * strain / (1 + closing), "mm", "annex F")
