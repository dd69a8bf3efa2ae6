"""The forces that the two sides of a hinge apply to each other. They are nodal forces, so they obey statics."""

from collections.abc import Sequence

import numpy as np

from slabline.solver.arrays import Flags, Floats, norm
from slabline.solver.model.slab import RIGID
from slabline.solver.plate.elastic import Solution
from slabline.solver.plate.element import PER_NODE, U, W
from slabline.solver.plate.structure import Structure


def tie_forces(structure: Structure, solutions: Sequence[Solution]) -> Floats:
    """(hinged pairs, states, along x, along y and down): what the first side of each pair takes from the second."""
    mesh, sides = structure.mesh, structure.mesh.hinged
    length = norm(np.diff(mesh.nodes[sides], axis=2)).sum(axis=2)[..., None, None, None]
    forces = np.stack([each.holding[sides][..., : W + 1] for each in solutions], axis=3)
    is_held = _held(structure)[sides][:, :, :, None]
    # Each side first takes what its middle suggests for its ends, and then its share of what is left there.
    middle = (forces * ~is_held)[:, :, 1:2]
    ends, first = sides[:, :, ::2], np.repeat(middle / 4, 2, axis=2)
    taken, served = np.zeros((len(mesh.nodes), *forces.shape[3:])), np.zeros((len(mesh.nodes), 1, 1))
    np.add.at(taken, ends, first)
    np.add.at(served, ends, length)
    # At a support, what is left is its reaction.
    left = (forces[:, :, ::2] - taken[ends]) * length / served[ends] * ~is_held[:, :, ::2]
    whole = middle[:, :, 0] + (first + left).sum(axis=2)
    return (whole[:, 0] - whole[:, 1]) / 2


def _held(structure: Structure) -> Flags:
    """(nodes, 3): where a rigid support acts."""
    held = np.zeros((len(structure.mesh.nodes), W + 1), bool)
    for restraint in structure.restraints:
        held[restraint.held_down, W] = True
        for nodes, _ in restraint.shifts:
            held[nodes, U:W] = True
        if restraint.support.vertical == RIGID:
            reading = restraint.contact.reading
            held[reading.indices[np.abs(reading.data) > 1e-3] // PER_NODE, W] = True
    return held
