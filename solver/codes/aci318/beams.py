"""ACI 318: a beam's flange, its least steel, and its web in shear and torsion."""

import math

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.aci318.materials import link_strength, phi_shear, root_strength
from slabline.solver.codes.sections import Web, WebSteel
from slabline.solver.model.flanges import Flange
from slabline.solver.model.materials import INCH, PSI, Concrete, Steel
from slabline.solver.working import UNWRITTEN, Working


def outstands(flange: Flange) -> Floats:
    """ACI 318-19, table 6.3.2.1 and 6.3.2.2: the overhang [m] on each side of the `flange`."""
    thicknesses, share = (8, 1 / 8) if flange.room.min() > flange.thickness else (6, 1 / 12)
    most = min(thicknesses * flange.thickness, share * flange.span.length)
    if flange.is_isolated:
        most = min(most, 1.5 * flange.web * (flange.thickness >= flange.web / 2))
    return np.minimum(flange.room, most)


def minimum_steel(width: float, depth: float, concrete: Concrete, steel: Steel) -> float:
    """ACI 318-19, 9.6.1.2: As,min [m²] of this `concrete` and `steel`, whose fy counts up to 80 ksi.

    In a web of this `width` [m] and effective `depth` [m]. The relief of 9.6.1.3 is not taken.
    """
    return max(3 * math.sqrt(concrete.fck / PSI), 200) * PSI / min(steel.fyk, 80_000 * PSI) * width * depth


def hooked_length(diameter: float, concrete: Concrete, steel: Steel) -> float:
    """ACI 318-19, 25.4.3.1: ldh [m] for `steel` of this `diameter` [m] in the `concrete`.

    The hook is taken to lie within a column's ties, so that ψr = ψo = 1.
    """
    grade = min(concrete.fck / PSI / 15_000 + 0.6, 1.0)
    length = steel.fyk * grade / (55 * root_strength(concrete)) * (diameter / INCH) ** 1.5 * INCH
    return max(length, 8 * diameter, 6 * INCH)


def web_steel(web: Web, shear: Floats, torsion: Floats, at_face: Floats, working: Working = UNWRITTEN) -> WebSteel:
    """ACI 318-19, 22.5, 22.7, 9.6.3 to 9.6.4 and 9.7.6: the `web`'s stirrups, with struts at 45° and vc = 2√f′c.

    For the `shear` [kN], and the `torsion` [kNm] where it exceeds the threshold. Writes its `working`.
    Unused: `at_face`.
    """
    b, h, fyt = web.width, web.height, link_strength(web.steel)
    phi, root = phi_shear(web.concrete, working), root_strength(web.concrete, working)
    threshold = working.add(
        "φ·Tth", "φv·√f′c·(b·h)² / (2·(b + h))", phi * root * (b * h) ** 2 / (2 * (b + h)), "kNm", "22.7.4.1"
    )
    is_twisted = torsion >= threshold
    enclosed = working.add("Aoh", "within the stirrups' centre line", web.core_width * web.core_height, "m²")
    girth = working.add("ph", "the length of that line", 2 * (web.core_width + web.core_height), "mm")
    by_shear = shear / (b * web.depth)
    stress = np.hypot(by_shear, is_twisted * torsion * girth / (1.7 * enclosed**2))
    working.add("v", "√((V/(b·d))² + (T·ph / (1.7·Aoh²))²), with T = 0 below φ·Tth", stress, "MPa", "22.7.7.1")
    struts = working.add(
        "utilisation", "v / vmax", stress / working.add("vmax", "φv·10·√f′c", phi * 10 * root, "MPa", "22.5.1.2")
    )

    by_steel, for_torsion = by_shear / phi - 2 * root, is_twisted * torsion / (phi * 2 * 0.85 * enclosed * fyt)
    for_shear = np.maximum(np.maximum(by_steel, 0.0) * b / fyt, max(0.75 * root, 50 * PSI) * b / fyt - 2 * for_torsion)
    least = 5 * root * b * h / fyt - np.maximum(for_torsion, 25 * PSI * b / fyt) * girth
    longitudinal = is_twisted * np.maximum(for_torsion * girth, least)
    halved = np.where(by_steel > 4 * root, 0.5, 1.0)
    along = np.minimum(
        halved * np.minimum(web.depth / 2, 24 * INCH), np.where(is_twisted, np.minimum(girth / 8, 12 * INCH), np.inf)
    )
    moment = longitudinal / 2 * web.steel.fy * web.depth
    return WebSteel(
        struts, for_shear, for_torsion, moment, along, halved * np.minimum(web.depth, 24 * INCH), is_twisted
    )


def hanger_strength(concrete: Concrete, steel: Steel) -> float:
    """ACI 318-19, table 21.2.1 and 20.2.2.4: φ·fyt [kPa] of the `steel`, in this `concrete`."""
    return phi_shear(concrete) * link_strength(steel)


def side_steel(web: Web, is_twisted: bool) -> tuple[float, float]:
    """ACI 318-19, 9.7.2.3 with 24.3.2, and 9.7.5.1: the area [m²] and the spacing [m] at each side of the `web`.

    The code sets no area. One that `is_twisted` has a bar in every 12 in.
    """
    spacing = 12 * INCH if is_twisted else math.inf
    if web.height > 36 * INCH:
        ease = 40_000 * PSI / (2 / 3 * web.steel.fyk)
        spacing = min(spacing, 12 * INCH * ease, max(15 * INCH * ease - 2.5 * web.axis_distance, 3 * INCH))
    return 0.0, spacing
