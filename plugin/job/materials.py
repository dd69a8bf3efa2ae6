"""Concrete and steel from a grade or from measured values."""

import re
from dataclasses import replace

from slabline.job.schema import ConcreteTable, SteelTable, suggestion
from slabline.solver.design.codes import ec2
from slabline.solver.errors import InputError
from slabline.solver.model.materials import MPA, Concrete, Steel
from slabline.solver.notes import Notes


def concrete_from(table: ConcreteTable, notes: Notes) -> Concrete:
    if table.fc is None:
        grades = {f"C{fck}/{cube}": fck for fck, cube in ec2.CYLINDER_TO_CUBE.items()}
        name = str(table.grade).upper().replace(" ", "")
        name = next((grade for grade in grades if grade.split("/")[0] == name), name)
        if name not in grades:
            raise InputError(
                f'"{table.grade}" is not a concrete grade.{suggestion(name, grades)} Use C12/15 to C90/105, or '
                "measured values such as { fc = 25.2 }."
            )
        concrete = ec2.graded_concrete(name, grades[name] * MPA)
    else:
        ft = ec2.mean_tensile_strength(max(table.fc - 8 * MPA, table.fc / 2)) if table.ft is None else table.ft
        name = f"fc {table.fc / MPA:g} MPa"
        concrete = Concrete(name, table.fc, ft, ec2.secant_modulus(table.fc), ec2.POISSON, table.fc, ft)
        derived = {"ft": f"{ft / MPA:.2f} MPa", "Ec": f"{concrete.modulus / MPA:.0f} MPa", "nu": f"{ec2.POISSON}"}
        notes.assumed += [
            f"Concrete {key} = {value}, by EC2." for key, value in derived.items() if getattr(table, key) is None
        ]
    given = {"ft": table.ft, "modulus": table.Ec, "poisson": table.nu}
    return replace(concrete, **{key: value for key, value in given.items() if value is not None})  # type: ignore[arg-type]


def steel_from(table: SteelTable) -> Steel:
    if table.fy is None:
        grade = re.fullmatch(r"B([456]\d0)([ABC])", str(table.grade).upper().replace(" ", ""))
        if not grade:
            raise InputError(
                f'"{table.grade}" is not a steel grade. Use one like "B500B", or measured values like {{ fy = 450 }}.'
            )
        steel = ec2.graded_steel(grade[0], int(grade[1]) * MPA, grade[2])
    else:
        steel = Steel(f"fy {table.fy / MPA:g} MPa", table.fy, table.fy)
    given = {"modulus": table.Es, "hardening": table.Esh, "rupture_strain": table.rupture_strain}
    steel = replace(steel, **{key: value for key, value in given.items() if value is not None})  # type: ignore[arg-type]
    if steel.hardening >= steel.modulus:
        raise InputError("Esh is the slope after yield, and must be less than Es.")
    return steel
