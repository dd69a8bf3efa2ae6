"""EC2: deflection by span over depth, and cracks."""

import math

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.sections import Bay, CrackedSection
from slabline.solver.model.materials import MPA, Concrete
from slabline.solver.working import UNWRITTEN, Working


def basic_span_over_depth(ratio: float, concrete: Concrete, working: Working = UNWRITTEN) -> float:
    """EN 1992-1-1:2004, equations 7.16a and 7.16b: l/d [-], for K = 1 and no compression steel.

    From the `ratio` [-] of tension steel that is required, and fck of the `concrete`. Writes its `working`.
    """
    root = math.sqrt(concrete.fck / MPA)
    reference = working.add("ρ0", "√fck / 1000, fck in MPa", root / 1000, "%", "7.4.2 (2)")
    basic = 11 + 1.5 * root * reference / ratio
    if ratio > reference:
        return working.add("(l/d)0", "11 + 1.5·√fck·ρ0/ρ", basic, "", "7.16b")
    basic += 3.2 * root * (reference / ratio - 1) ** 1.5
    return working.add("(l/d)0", "11 + 1.5·√fck·ρ0/ρ + 3.2·√fck·(ρ0/ρ − 1)^1.5", basic, "", "7.16a")


def slenderness(bay: Bay, working: Working = UNWRITTEN) -> float:
    """EN 1992-1-1:2004, 7.4.2: the `bay`'s span over depth, as a share [-] of its limit. Writes its `working`.

    The formula grows without bound for light steel, so the caps of the UK annex apply.
    """
    system = {"flat": 1.2, "cantilever": 0.4}.get(bay.system, (1.0, 1.3, 1.5)[bay.continuous_ends])
    working.add("K", "for this system", system, "", "table 7.4N")
    ratio = working.add("ρ", "As,req / d", max(bay.required / bay.depth, 1e-4), "%")
    basic = basic_span_over_depth(ratio, bay.concrete, working)
    stress = min(500 * MPA / bay.steel.fyk * bay.provided / max(bay.required, 1e-9), 1.5)
    working.add("Fs", "(500/fyk)·As,prov/As,req ≤ 1.5", stress, "", "7.17")
    longest = 8.5 if bay.system == "flat" else 7.0
    long = min(longest / bay.span, 1.0) if bay.has_partitions else 1.0
    working.add("Fl", f"{longest:g} m / l ≤ 1, under partitions", long, "", "7.4.2 (2)")
    limit = working.add("(l/d)max", "K·Fl·min((l/d)0·Fs, 40)", system * long * min(basic * stress, 40.0))
    return working.add("l/d", "", bay.span / bay.depth) / max(limit, 1e-9)


def effective_ratio(section: CrackedSection, working: Working = UNWRITTEN) -> Floats:
    """EN 1992-1-1:2004, equation 7.10: ρp,eff [-] of the `section`. Writes its `working`."""
    stretched = section.thickness - section.neutral_axis
    ratio = section.area / np.minimum(2.5 * section.axis_distance, stretched / (3 - (section.evenness > 0)))
    return working.add("ρp,eff", "As / min(2.5·(h − d), (h − x)/3); h/2 for the last where x = 0", ratio, "%", "7.10")


def strain_difference(section: CrackedSection, ratio: Floats, working: Working = UNWRITTEN) -> Floats:
    """EN 1992-1-1:2004, equation 7.9: εsm − εcm [-] of the `section` under long-term load.

    The `ratio` [-] is ρp,eff. Writes its `working`.
    """
    concrete, modulus = section.concrete, section.steel.modulus
    working.add("fctm", "", concrete.fctm, "MPa", "table 3.1")
    stiffening = 0.4 * concrete.fctm / ratio * (1 + modulus / concrete.modulus * ratio)
    strain = np.maximum(section.stress - stiffening, 0.6 * section.stress) / modulus
    return working.add("εsm − εcm", "max(σs − 0.4·fctm·(1 + αe·ρp,eff)/ρp,eff, 0.6·σs) / Es", strain, "‰", "7.9")


def close_crack_spacing(axis_distance: Floats, diameter: Floats, ratio: Floats, k2: Floats | float) -> Floats:
    """EN 1992-1-1:2004, equation 7.11: sr,max [m], for ribbed bars that lie close together.

    From their `axis_distance` [m] and `diameter` [m], the `ratio` [-] ρp,eff, and `k2` [-] of equation 7.13.
    """
    return 3.4 * (axis_distance - diameter / 2) + 0.8 * k2 * 0.425 * diameter / ratio


def crack_spacing(area: Floats, diameter: Floats, axis_distance: Floats, thickness: Floats) -> Floats:
    """EN 1992-1-1:2004, 7.3.4 (3): sr,max [m] in bending, with the neutral axis taken as shallow.

    From the bars' `area` [m²/m], `diameter` [m] and `axis_distance` [m]. Without bars it is 1.3 times the
    `thickness` [m].
    """
    ratio = area / np.minimum(2.5 * axis_distance, thickness / 3)
    return np.minimum(close_crack_spacing(axis_distance, diameter, ratio, 0.5), 1.3 * thickness)


def crack_width(section: CrackedSection, working: Working = UNWRITTEN) -> Floats:
    """EN 1992-1-1:2004, equations 7.8, 7.13 and 7.14: wk [m] of the `section`. Writes its `working`."""
    ratio = effective_ratio(section, working)
    strain = strain_difference(section, ratio, working)
    k2 = working.add("k2", "0.5 in bending, 1 in a tie", (1 + section.evenness) / 2, "", "7.13")
    close = close_crack_spacing(section.axis_distance, section.diameter, ratio, k2)
    apart = 1.3 * (section.thickness - section.neutral_axis)
    spacing = np.where(section.spacing <= 5 * section.axis_distance, close, apart)
    working.add("sr,max", "3.4·c + 0.34·k2·φ/ρp,eff; 1.3·(h − x) where s > 5·(h − d)", spacing, "mm", "7.11, 7.14")
    return working.add("w", "sr,max·(εsm − εcm)", strain * spacing, "mm", "7.8")
