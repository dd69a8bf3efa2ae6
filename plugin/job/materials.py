"""The design code, and concrete and steel from a grade or from measured values."""

import re
from dataclasses import replace

from slabline.converters.wording.notes import Notes
from slabline.job.schema import ConcreteTable, Job, SteelTable
from slabline.solver.codes import ec2
from slabline.solver.codes.aci318 import Aci318
from slabline.solver.codes.code import Code
from slabline.solver.codes.is456 import CYLINDER_OVER_CUBE, Is456
from slabline.solver.errors import InputError, suggestion, within
from slabline.solver.model.materials import MPA, PSI, Concrete, Steel

_CODES: dict[str, type[Code]] = {code.name: code for code in (ec2.Ec2, Aci318, Is456)}
_EC2_GRADES = {f"C{fck}/{cube}": fck for fck, cube in ec2.CYLINDER_TO_CUBE.items()}


def code_from(job: Job, notes: Notes) -> Code:
    """With none named, it is the code that the concrete's grade belongs to."""
    name: str | None = job.design.code
    if name is None:
        grade = job.slab and job.slab.concrete and job.slab.concrete.grade
        with within("[slab] concrete"):
            name = _concrete_grade(grade)[2] if grade else "EC2"
        if name != "EC2":
            notes.assumed.append(f"The code is {name}, as the grade {grade} belongs to it.")
    if job.design.national is None:
        return _CODES[name]()
    if name != "EC2":
        raise InputError(f"[design] national: these choices are EC2's, and the code is {name}. Remove them.")
    return ec2.Ec2(**job.design.national.model_dump(exclude_none=True))


def _concrete_grade(text: str) -> tuple[str, float, str]:
    """Its name, its cylinder strength, and its code."""
    name = text.upper().replace(" ", "")
    name = next((grade for grade in _EC2_GRADES if grade.split("/")[0] == name), name)
    if name in _EC2_GRADES:
        return name, _EC2_GRADES[name] * MPA, "EC2"
    if (cube := re.fullmatch(r"M(\d\d)", name)) and 15 <= int(cube[1]) <= 80:
        return name, CYLINDER_OVER_CUBE * int(cube[1]) * MPA, "IS 456"
    if specified := re.fullmatch(r"(\d+(?:\.\d+)?)(PSI|KSI|MPA)", name):
        strength = float(specified[1]) * {"PSI": PSI, "KSI": 1000 * PSI, "MPA": MPA}[specified[2]]
        if 17 * MPA <= strength <= 105 * MPA:
            return text.strip(), strength, "ACI 318"
    raise InputError(
        f'"{text}" is not a concrete grade.{suggestion(name, _EC2_GRADES)} Use C12/15 to C90/105, M15 to M80, '
        '"2500 psi" to "15000 psi", or measured values such as { fc = 25.2 }.'
    )


def _steel_grade(text: str) -> tuple[float, float]:
    """Its yield strength, and its strain at maximum force."""
    name, by_class = text.upper().replace(" ", ""), ec2.STRAIN_AT_MAXIMUM_FORCE
    if grade := re.fullmatch(r"B([456]\d0)([ABC])", name):
        return int(grade[1]) * MPA, by_class[grade[2]]
    # ASTM A615 and IS 1786 state elongations at fracture, which make their bars class B at least.
    if grade := re.fullmatch(r"(?:FE(250|415|500|550)D?|GRADE(280|420|520|550))", name):
        return int(grade[1] or grade[2]) * MPA, by_class["B"]
    if grade := re.fullmatch(r"GRADE(40|60|75|80)", name):
        return int(grade[1]) * 1000 * PSI, by_class["B"]
    raise InputError(
        f'"{text}" is not a steel grade. Use one like "B500B", "Grade 60" or "Fe500", or measured values like '
        "{ fy = 450 }."
    )


def concrete_from(table: ConcreteTable, code: Code, notes: Notes) -> Concrete:
    if table.fc is None:
        concrete = code.concrete(*_concrete_grade(str(table.grade))[:2])
    else:
        ft = ec2.mean_tensile_strength(max(table.fc - 8 * MPA, table.fc / 2)) if table.ft is None else table.ft
        name = f"fc {table.fc / MPA:g} MPa"
        concrete = Concrete(name, table.fc, ft, ec2.secant_modulus(table.fc), ec2.POISSON, table.fc, ft)
        if code.name != "EC2":
            notes.warnings.append(
                f'{name} is a measured value, and takes no safety factor. A grade reads "{code.default_grades[0]}".'
            )
        derived = {"ft": f"{ft / MPA:.2f} MPa", "Ec": f"{concrete.modulus / MPA:.0f} MPa", "nu": f"{ec2.POISSON}"}
        notes.assumed += [
            f"Concrete {key} = {value}, by EC2." for key, value in derived.items() if getattr(table, key) is None
        ]
    given = {"ft": table.ft, "modulus": table.Ec, "poisson": table.nu}
    return replace(concrete, **{key: value for key, value in given.items() if value is not None})  # type: ignore[arg-type]


def steel_from(table: SteelTable, code: Code) -> Steel:
    if table.fy is None:
        steel = code.steel(str(table.grade).strip(), *_steel_grade(str(table.grade)))
    else:
        steel = Steel(f"fy {table.fy / MPA:g} MPa", table.fy, table.fy)
    given = {"modulus": table.Es, "hardening": table.Esh, "rupture_strain": table.rupture_strain}
    steel = replace(steel, **{key: value for key, value in given.items() if value is not None})  # type: ignore[arg-type]
    if steel.hardening >= steel.modulus:
        raise InputError("Esh is the slope after yield, and must be less than Es.")
    return steel
