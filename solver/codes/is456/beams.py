"""IS 456: a beam's flange, its least steel, and its web in shear and torsion."""

import math

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.is456.shear import beam_shear_strength, link_stress, maximum_beam_shear
from slabline.solver.codes.sections import Web, WebSteel
from slabline.solver.model.flanges import Flange
from slabline.solver.model.materials import MPA, Concrete, Steel
from slabline.solver.working import UNWRITTEN, Working


def outstands(flange: Flange) -> Floats:
    """IS 456:2000, 23.1.2: the effective width [m] on each side of the `flange`."""
    length = flange.distance_between_zero_moments
    if flange.is_isolated:
        return np.minimum(flange.room, length / (length / (flange.web + flange.room.sum()) + 4) / 2)
    return np.minimum(flange.room, length / 12 + 3 * flange.thickness)


def minimum_steel(width: float, depth: float, concrete: Concrete, steel: Steel) -> float:
    """IS 456:2000, 26.5.1.1 (a): the least area [m²] of the `steel`.

    In a web of this `width` [m] and effective `depth` [m]. Unused: `concrete`.
    """
    return 0.85 * MPA / steel.fyk * width * depth


def web_steel(web: Web, shear: Floats, torsion: Floats, at_face: Floats, working: Working = UNWRITTEN) -> WebSteel:
    """IS 456:2000, 40.4, 41.3 to 41.4 and 26.5.1.5 to 26.5.1.7: the `web`'s stirrups.

    For the `shear` [kN] and the `torsion` [kNm]. The code has no spacing for legs across a beam, so EC2's is borrowed.
    Writes its `working`. Unused: `at_face`.
    """
    b, area, fy = web.width, web.width * web.depth, link_stress(web.steel)
    stress = working.add("τve", "(V + 1.6·T/b) / (b·d)", (shear + 1.6 * torsion / b) / area, "MPa", "41.3.1")
    most = working.add("τc,max", "for the grade", maximum_beam_shear(web.concrete), "MPa", "table 20")
    struts = working.add("utilisation", "τve / τc,max", stress / most)
    concrete = beam_shear_strength(web.steel_ratio, web.concrete)
    # b1 and d1 are between the centres of the corner bars.
    b1 = b - 2 * web.axis_distance
    d1 = web.core_height - (web.core_width - b1)
    torque = torsion * (stress > concrete)
    for_torsion = torque / (2 * b1 * d1 * fy)
    in_all = np.maximum(
        (torque > 0) * (2 * for_torsion + shear / (2.5 * d1 * fy)), np.maximum(stress - concrete, 0.4 * MPA) * b / fy
    )
    # Slight torsion has its steel, but needs no more bars than shear does.
    is_twisted = 1.6 * torque / b / area > concrete / 2
    closed = np.minimum(np.minimum(web.core_width, web.core_height), (web.core_width + web.core_height) / 4)
    along = np.minimum(np.minimum(0.75 * web.depth, 0.3), np.where(is_twisted, closed, np.inf))
    moment, across = torque * (1 + web.height / b) / 1.7, np.minimum(0.75 * web.depth, 0.6)
    return WebSteel(struts, in_all - 2 * for_torsion, for_torsion, moment, along, across, is_twisted)


def hanger_strength(concrete: Concrete, steel: Steel) -> float:
    """IS 456:2000, 40.4: 0.87 fy [kPa] in stirrups of this `steel`. Unused: `concrete`."""
    return link_stress(steel)


def side_steel(web: Web, is_twisted: bool) -> tuple[float, float]:
    """IS 456:2000, 26.5.1.3 and 26.5.1.7 (b): the area [m²] and the spacing [m] at each side of the `web`.

    It needs them when deeper than 750 mm, or than 450 mm if it `is_twisted`.
    """
    if web.height <= (0.45 if is_twisted else 0.75) + 1e-6:
        return 0.0, math.inf
    width = float(np.max(web.width))
    return 0.001 * width * web.height / 2, min(0.3, width)
