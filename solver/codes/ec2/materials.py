"""EC2: concrete and reinforcing steel."""

import re

import numpy as np

from slabline.solver.codes.ec2.national import NationalChoices
from slabline.solver.model.materials import MPA, Concrete, Steel

POISSON = 0.2  # 3.1.3 (4)
CYLINDER_TO_CUBE = {
    **{12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45},
    **{40: 50, 45: 55, 50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105},
}
STRENGTH_CLASSES = {f"C{fck}/{cube}": fck for fck, cube in CYLINDER_TO_CUBE.items()}
STRAIN_AT_MAXIMUM_FORCE = {"A": 0.025, "B": 0.05, "C": 0.075}  # table C.1


def concrete_grade(text: str) -> tuple[str, float] | None:
    """EN 1992-1-1:2004, table 3.1: the name and fck [kPa] of the strength class in `text`, as "C30/37" or "C30"."""
    given = text.upper().replace(" ", "")
    for name, fck in STRENGTH_CLASSES.items():
        if given in (name, name.split("/")[0]):
            return name, fck * MPA
    return None


def steel_grade(text: str) -> tuple[float, float] | None:
    """EN 1992-1-1:2004, table C.1: fyk [kPa] and εuk [-] of the steel in `text`, as "B500B"."""
    grade = re.fullmatch(r"B([456]\d0)([ABC])", text.upper().replace(" ", ""))
    return (int(grade[1]) * MPA, STRAIN_AT_MAXIMUM_FORCE[grade[2]]) if grade else None


def mean_tensile_strength(fck: float) -> float:
    """EN 1992-1-1:2004, table 3.1: fctm [kPa], from the cylinder strength `fck` [kPa]."""
    mpa = fck / MPA
    return MPA * (0.3 * mpa ** (2 / 3) if mpa <= 50 else 2.12 * float(np.log(1 + (mpa + 8) / 10)))


def secant_modulus(fcm: float) -> float:
    """EN 1992-1-1:2004, table 3.1: Ecm [kPa], from the mean cylinder strength `fcm` [kPa]."""
    return 22_000 * MPA * (fcm / MPA / 10) ** 0.3


def partial_factor(national: NationalChoices, concrete: Concrete) -> float:
    """EN 1992-1-1:2004, table 2.1N: the `national` γc [-], or 1 for `concrete` that was measured."""
    return national.gamma_c if concrete.graded else 1.0


def design_concrete(national: NationalChoices, name: str, fck: float) -> Concrete:
    """EN 1992-1-1:2004, 3.1.6: the concrete called `name`, of `fck` [kPa], with the `national` factors and αct = 1."""
    fctm, modulus = mean_tensile_strength(fck), secant_modulus(fck + 8 * MPA)
    fcd, fctd = national.alpha_cc * fck / national.gamma_c, 0.7 * fctm / national.gamma_c
    return Concrete(name, fcd, fctd, modulus, POISSON, fck, fctm, graded=True)


def design_steel(national: NationalChoices, name: str, fyk: float, strain_at_maximum: float) -> Steel:
    """EN 1992-1-1:2004, 3.2.7: the steel called `name`, with the horizontal top branch and εud = 0.9 εuk.

    From `fyk` [kPa], the `national` γs, and εuk, the `strain_at_maximum` [-] force.
    """
    return Steel(name, fyk / national.gamma_s, fyk, rupture_strain=0.9 * strain_at_maximum)
