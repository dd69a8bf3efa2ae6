"""EC2: a beam's flange, its least steel, and its web in shear and torsion."""

import math

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.ec2 import flexure
from slabline.solver.codes.ec2.materials import partial_factor
from slabline.solver.codes.ec2.national import NationalChoices
from slabline.solver.codes.ec2.shear import concrete_shear_strength, strut_strength
from slabline.solver.codes.sections import Web, WebSteel
from slabline.solver.model.flanges import Flange
from slabline.solver.model.materials import MPA, Concrete, Steel
from slabline.solver.working import UNWRITTEN, Working

FLATTEST_STRUT = 2.5  # cot θ, 6.7N


def outstands(flange: Flange) -> Floats:
    """EN 1992-1-1:2004, equations 5.7a and 5.7b: beff,i [m] on each side of the `flange`."""
    length = flange.distance_between_zero_moments
    return np.minimum(np.minimum(0.2 * flange.room + 0.1 * length, 0.2 * length), flange.room)


def minimum_steel(width: float, depth: float, concrete: Concrete, steel: Steel) -> float:
    """EN 1992-1-1:2004, 9.2.1.1 (1): As,min [m²] of this `concrete` and `steel`.

    In a web of this `width` [m] and effective `depth` [m]. A flange in tension has the slab's own minimum.
    """
    return width * float(flexure.minimum_steel(np.array(depth), np.array(depth), concrete, steel))


def least_link_ratio(concrete: Concrete, steel: Steel) -> float:
    """EN 1992-1-1:2004, equation 9.5N: ρw,min [-], from fck of the `concrete` and fyk of the `steel`."""
    return 0.08 * math.sqrt(concrete.fck * MPA) / steel.fyk


def leg_spacing(depth: Floats) -> Floats:
    """EN 1992-1-1:2004, equation 9.8N: st,max [m] across a beam, from the effective `depth` [m]."""
    return np.minimum(0.75 * depth, 0.6)


def web_steel(
    national: NationalChoices, web: Web, shear: Floats, torsion: Floats, at_face: Floats, working: Working = UNWRITTEN
) -> WebSteel:
    """EN 1992-1-1:2004, 6.2.3, 6.3.2 and 9.2.2 to 9.2.3: the `web`'s truss, with the `national` factors.

    The links are for the `shear` [kN] and the `torsion` [kNm], at the flattest struts that carry the shear `at_face`
    [kN] with that torsion (6.2.1 (8)). Writes its `working`.
    """
    b, h, concrete, fy = web.width, web.height, web.concrete, web.steel.fy
    arm, strength = working.add("z", "0.9·d", 0.9 * web.depth, "mm"), strut_strength(national, concrete, working)
    wall = np.minimum(np.maximum(b * h / (2 * (b + h)), 2 * web.axis_distance), np.minimum(b, h) / 2)
    working.add("tef", "b·h / (2·(b + h)), and at least twice the bars' axis distance", wall, "mm", "6.3.2 (1)")
    sides = b - wall, np.minimum(h - wall, web.core_height)
    enclosed = working.add("Ak", "(b − tef)·(h − tef), within the links", sides[0] * sides[1], "m²")
    most_shear = working.add("VRd,max", "b·z·ν·fcd / 2, with struts at 45°", b * arm * strength / 2, "kN", "6.9")
    most_torsion = working.add("TRd,max", "ν·fcd·Ak·tef, with struts at 45°", strength * enclosed * wall, "kNm", "6.30")
    struts = working.add("utilisation", "Vface / VRd,max + T / TRd,max", at_face / most_shear + torsion / most_torsion)
    cot = np.minimum(1 / np.tan(np.arcsin(np.clip(struts, 1e-9, 1.0)) / 2), FLATTEST_STRUT)

    cracking = 2 * enclosed * wall * 0.7 * concrete.fctm / partial_factor(national, concrete)
    plain = b * web.depth * concrete_shear_strength(national, web.steel_ratio, web.depth, concrete, UNWRITTEN)
    # By 6.31, the least links suffice for a web that shear and torsion do not crack.
    flow = torsion / (2 * enclosed) * (torsion / cracking + shear / plain > 1)
    for_torsion, girth = flow / (fy * cot), 2 * (sides[0] + sides[1])
    least = least_link_ratio(concrete, web.steel) * b
    # Slight torsion has its steel, but needs no more bars than shear does.
    is_twisted = (flow > 0) & (torsion > cracking / 4)
    along = np.minimum(0.75 * web.depth, np.where(is_twisted, np.minimum((b + h) / 4, np.minimum(b, h)), np.inf))
    for_shear = np.maximum(shear / (arm * fy * cot), least - 2 * for_torsion)
    return WebSteel(
        struts, for_shear, for_torsion, flow * girth * cot / 2 * arm, along, leg_spacing(web.depth), is_twisted
    )


def hanger_strength(concrete: Concrete, steel: Steel) -> float:
    """EN 1992-1-1:2004, 6.2.1 (9) and 9.2.5: fywd [kPa] of the `steel`. Unused: `concrete`."""
    return steel.fy


def side_steel(web: Web, is_twisted: bool) -> tuple[float, float]:
    """EN 1992-1-1:2004, 7.3.3 (3) and 9.2.3 (4): the area [m²] and the spacing [m] at each side of the `web`.

    The area is that of 7.1 with kc = 0.4, k = 0.5 and σs = fyk. One that `is_twisted` has a bar in every 350 mm.
    """
    if web.height < 1 - 1e-6:
        return 0.0, 0.35 if is_twisted else math.inf
    stretched = float(np.max(web.width)) * web.height / 2
    return 0.4 * 0.5 * web.concrete.fctm * stretched / web.steel.fyk, 0.3
