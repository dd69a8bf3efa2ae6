"""Linear elastic analysis of the uncracked concrete section."""

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError, SolverError
from slabline.solver.plate.state import State, recover
from slabline.solver.plate.structure import Structure

_MOST_PASSES = 60


def elastic_tangent(structure: Structure) -> Floats:
    """The 6×6 section stiffness at every Gauss point."""
    concrete, thickness = structure.slab.concrete, structure.thickness[:, None, None, None]
    nu = concrete.poisson
    plane_stress = concrete.modulus / (1 - nu**2) * np.array([[1, nu, 0], [nu, 1, 0], [0, 0, (1 - nu) / 2]])
    tangent = np.zeros((*structure.elements.bending.weight.shape, 6, 6))
    tangent[..., :3, :3] = plane_stress * thickness
    tangent[..., 3:, 3:] = plane_stress * thickness**3 / 12
    return tangent


def analyse_elastic(structure: Structure) -> dict[str, State]:
    """The state under each combination; from one factorisation, unless the slab lifts off its supports."""
    rule, expansion, contact = structure.elements.bending, structure.freedoms.expansion, structure.contact
    loads = {combination.name: structure.load(combination) for combination in structure.slab.combinations}
    tangent = elastic_tangent(structure)
    stiffness = structure.stiffness(np.zeros((*rule.weight.shape, 8)), np.zeros((*rule.weight.shape, 6)), tangent)
    if not structure.solver.factorise(stiffness + structure.contact_stiffness(None) if contact else stiffness):
        raise SolverError("the stiffness matrix is singular. Check for parts that hang on a point, and the supports.")

    states = {}
    for name, load in loads.items():
        unknowns, out_of_balance = np.zeros(len(load)), -load
        # Even a linear slab takes a second pass, for the round-off that very thin plates and stiff springs leave.
        for attempt in range(_MOST_PASSES):
            if contact and not structure.solver.factorise(stiffness + structure.contact_stiffness(unknowns)):
                break
            unknowns = unknowns - expansion @ structure.solver.solve(expansion.T @ out_of_balance)
            strain = structure.strains(unknowns, rule)
            force = np.einsum("epij,epj->epi", tangent, strain[..., :6])
            out_of_balance = structure.section_resistance(strain, force) + structure.support_resistance(unknowns) - load
            settled = not contact or np.abs(expansion.T @ out_of_balance).max() <= 1e-8 * np.abs(load).sum()
            if attempt and settled:
                states[name] = recover(structure, unknowns, force, out_of_balance)
                break
        if name not in states:
            raise InputError(
                f"under combination {name} the slab lifts off its supports or tips over. Add weight, or let a support "
                "hold it down."
            )
    return states
