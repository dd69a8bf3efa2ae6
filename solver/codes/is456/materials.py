"""IS 456: concrete and reinforcing steel."""

import math
import re

from slabline.solver.codes.ec2 import STRAIN_AT_MAXIMUM_FORCE
from slabline.solver.model.materials import MPA, Concrete, Steel

CYLINDER_OVER_CUBE = 0.8
GAMMA_C = 1.5  # 36.4.2.1
# Weaker bars are of plain mild steel.
MILD_STEEL = 251 * MPA


def concrete_grade(text: str) -> tuple[str, float] | None:
    """IS 456:2000, table 2: the name and the cylinder strength [kPa] of the grade in `text`, as "M30"."""
    cube = re.fullmatch(r"M(\d\d)", text.upper().replace(" ", ""))
    return (cube[0], CYLINDER_OVER_CUBE * int(cube[1]) * MPA) if cube and 15 <= int(cube[1]) <= 80 else None


def steel_grade(text: str) -> tuple[float, float] | None:
    """IS 456:2000, 5.6: fy [kPa] and the strain [-] at maximum force of the bars in `text`, as "Fe500".

    IS 1786 states elongations at fracture, which make its bars EC2's class B at least.
    """
    grade = re.fullmatch(r"FE(250|415|500|550)D?", text.upper().replace(" ", ""))
    return (int(grade[1]) * MPA, STRAIN_AT_MAXIMUM_FORCE["B"]) if grade else None


def cube_strength(concrete: Concrete) -> float:
    """IS 456:2000, table 2: fck [MPa] of the `concrete` on cubes, as the code's formulas take it."""
    return concrete.fck / CYLINDER_OVER_CUBE / MPA


def design_concrete(name: str, fck: float) -> Concrete:
    """IS 456:2000, 6.2.2, 6.2.3.1 and 38.1 (c): the concrete called `name`, of the cylinder strength `fck` [kPa]."""
    cube = fck / CYLINDER_OVER_CUBE
    root = math.sqrt(cube * MPA)
    fc, ft = 0.67 * cube / GAMMA_C, 0.7 * 0.7 * root / GAMMA_C
    return Concrete(name, fc, ft, 5000 * root, 0.2, fck, 0.7 * root, graded=True)


def design_steel(name: str, fyk: float, strain_at_maximum: float) -> Steel:
    """IS 456:2000, 38.1 (e): the steel called `name`, from its fy, `fyk` [kPa], and `strain_at_maximum` [-] force."""
    return Steel(name, 0.87 * fyk, fyk, rupture_strain=0.9 * strain_at_maximum)
