"""ACI 318: concrete, reinforcing steel, and the factors that reduce their strength."""

import math
import re

from slabline.solver.codes.ec2 import STRAIN_AT_MAXIMUM_FORCE
from slabline.solver.model.materials import MPA, PSI, Concrete, Steel
from slabline.solver.working import UNWRITTEN, Working

PHI_FLEXURE, PHI_SHEAR = 0.9, 0.75  # table 21.2.1


def concrete_grade(text: str) -> tuple[str, float] | None:
    """ACI 318-19, table 19.2.1.1: the name and f′c [kPa] of the concrete in `text`, as "4000 psi" or "28 MPa"."""
    specified = re.fullmatch(r"(\d+(?:\.\d+)?)(PSI|KSI|MPA)", text.upper().replace(" ", ""))
    if not specified:
        return None
    strength = float(specified[1]) * {"PSI": PSI, "KSI": 1000 * PSI, "MPA": MPA}[specified[2]]
    return (text.strip(), strength) if 17 * MPA <= strength <= 105 * MPA else None


def steel_grade(text: str) -> tuple[float, float] | None:
    """ACI 318-19, 20.2.1.3: fy [kPa] and the strain [-] at maximum force of the bars in `text`, as "Grade 60".

    ASTM A615 states elongations at fracture, which make its bars EC2's class B at least.
    """
    grade = re.fullmatch(r"GRADE(?:(40|60|75|80)|(280|420|520|550))", text.upper().replace(" ", ""))
    if not grade:
        return None
    return int(grade[1]) * 1000 * PSI if grade[1] else int(grade[2]) * MPA, STRAIN_AT_MAXIMUM_FORCE["B"]


def design_concrete(name: str, fck: float) -> Concrete:
    """ACI 318-19, 19.2.2.1 and 19.2.3.1: the concrete called `name`, whose f′c is `fck` [kPa].

    The path to failure cracks at φ for plain concrete times 5√f′c (14.5.2.1).
    """
    root = math.sqrt(fck / PSI) * PSI
    return Concrete(name, PHI_FLEXURE * fck, 0.6 * 5 * root, 57_000 * root, 0.2, fck, 7.5 * root, graded=True)


def design_steel(name: str, fyk: float, strain_at_maximum: float) -> Steel:
    """ACI 318-19, 20.2.2: the steel called `name`, from its fy, `fyk` [kPa], and its `strain_at_maximum` [-] force."""
    return Steel(name, PHI_FLEXURE * fyk, fyk, 29e6 * PSI, rupture_strain=0.9 * strain_at_maximum)


def root_strength(concrete: Concrete, working: Working = UNWRITTEN) -> float:
    """ACI 318-19, 22.5.3.1, 22.6.3.1 and 25.4.1.4: √f′c of the `concrete` as a stress [kPa]. Writes its `working`."""
    return working.add("√f′c", "in psi, ≤ 100 psi", min(math.sqrt(concrete.fck / PSI), 100.0) * PSI, "MPa", "22.5.3.1")


def phi_shear(concrete: Concrete, working: Working = UNWRITTEN) -> float:
    """ACI 318-19, table 21.2.1: φ [-] for shear, or 1 for `concrete` that was measured. Writes its `working`."""
    return working.add("φv", "", PHI_SHEAR if concrete.graded else 1.0, "", "table 21.2.1")


def link_strength(steel: Steel) -> float:
    """ACI 318-19, table 20.2.2.4(a): fyt [kPa], as much of the `steel`'s strength as counts in shear."""
    return min(steel.fyk, 60_000 * PSI)
