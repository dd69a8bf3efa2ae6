"""What each support carries."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Floats, Ints, norm
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.slab import Support
from slabline.solver.plate.element import PER_NODE, SLOPE_X, U, W
from slabline.solver.plate.supports import Restraint


@dataclass(frozen=True)
class Reaction:
    """What a support applies to the slab. Moments are about its centroid.

    `moment_x` is ∫ x dR of the upward reaction R plus the couples that bend in the same plane; so for y.
    """

    support: Support
    up: float
    along_x: float
    along_y: float
    moment_x: float
    moment_y: float
    # The in-plane forces at its nodes, added without regard to direction: on a closed edge their sum is nil.
    thrust: float


@dataclass(frozen=True, eq=False)
class ReactionEquations:
    """A support's own rows of the equations."""

    restraint: Restraint
    rows: Ints
    arms: Floats
    # Its share of the out-of-balance force in each row: supports that hold one node share it equally.
    share: Floats
    springs: sparse.csr_array

    def reaction(self, unknowns: Floats, out_of_balance: Floats) -> Reaction:
        force = self.share * out_of_balance[self.rows] - self.springs @ unknowns
        if self.restraint.contact:
            force -= self.restraint.contact.resistance(unknowns)[self.rows]
        force = force.reshape(-1, PER_NODE)
        along_x, along_y, down = force[:, : W + 1].sum(axis=0)
        moment_x, moment_y = -(force[:, W] @ self.arms + force[:, SLOPE_X:].sum(axis=0))
        thrust = norm(force[:, :2]).sum()
        return Reaction(self.restraint.support, *map(float, (-down, along_x, along_y, moment_x, moment_y, thrust)))


def reaction_equations_of(mesh: Mesh, restraints: Sequence[Restraint]) -> list[ReactionEquations]:
    holds = np.zeros((len(restraints), len(mesh.nodes), PER_NODE), bool)
    for restraint, held in zip(restraints, holds, strict=True):
        held[restraint.held_down, W] = True
        for first, pairs in ((U, restraint.shifts), (SLOPE_X, restraint.slopes)):
            for nodes, _ in pairs:
                held[nodes, first : first + 2] = True
    holders = np.maximum(holds.sum(axis=0), 1).ravel()
    reaction_equations = []
    for restraint, held in zip(restraints, holds.reshape(len(holds), -1), strict=True):
        springs = restraint.springs.tocsr()
        touched = np.concatenate([np.flatnonzero(held), springs.indices, restraint.contact.reading.indices])
        nodes = np.unique(touched // PER_NODE)
        rows = (PER_NODE * nodes[:, None] + np.arange(PER_NODE)).ravel()
        arms = mesh.nodes[nodes] - restraint.support.shape.centroid.coords[0]
        reaction_equations.append(ReactionEquations(restraint, rows, arms, held[rows] / holders[rows], springs[rows]))
    return reaction_equations
