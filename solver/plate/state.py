"""A slab in equilibrium: displacements, section forces at the nodes, and reactions."""

from dataclasses import dataclass

import numpy as np

from slabline.solver.arrays import Floats, norm
from slabline.solver.model.mesh import gauss
from slabline.solver.model.slab import Support
from slabline.solver.plate.element import PER_NODE, SLOPE_X, U, W
from slabline.solver.plate.smoothing import bilinear_fit
from slabline.solver.plate.structure import Structure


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
class State:
    displacement: Floats  # u, v, w (down), βx, βy
    membrane: Floats  # nx, ny, nxy
    moment: Floats  # mx, my, mxy
    shear: Floats  # vx, vy
    reactions: tuple[Reaction, ...]

    @property
    def deflection(self) -> Floats:
        return self.displacement[:, W]


def principal(tensor: Floats) -> tuple[Floats, Floats, Floats]:
    """The larger and the smaller principal value of (xx, yy, xy), and the larger one's angle from x."""
    xx, yy, xy = np.moveaxis(tensor, -1, 0)
    radius = np.hypot((xx - yy) / 2, xy)
    return (xx + yy) / 2 + radius, (xx + yy) / 2 - radius, np.arctan2(2 * xy, xx - yy) / 2


def recover(structure: Structure, unknowns: Floats, force: Floats, out_of_balance: Floats) -> State:
    """`force` holds the section forces at the 3×3 points; `out_of_balance` is resistance less load."""
    elements, smoothing = structure.elements, structure.smoothing
    section = smoothing @ (bilinear_fit(3, gauss(2)[0]) @ force).reshape(-1, 6)
    shear_strain = np.einsum("epci,ei->epc", elements.shear_strain_matrix(), unknowns[elements.unknowns[:, 16:]])
    shear = smoothing @ (shear_strain * structure.shear_rigidity[:, None, None]).reshape(-1, 2)
    displacement = elements.nodal(structure.freedoms.without_drift(unknowns))
    return State(displacement, section[:, :3], section[:, 3:], shear, _reactions(structure, unknowns, out_of_balance))


def _reactions(structure: Structure, unknowns: Floats, out_of_balance: Floats) -> tuple[Reaction, ...]:
    count = len(structure.mesh.nodes)
    holds = []
    for restraint in structure.restraints:
        held = np.zeros((count, PER_NODE), bool)
        held[restraint.held_down, W] = True
        for first, pairs in ((U, restraint.shifts), (SLOPE_X, restraint.slopes)):
            for nodes, _ in pairs:
                held[nodes, first : first + 2] = True
        holds.append(held)
    # Supports that meet at a node share its reaction equally.
    per_holder = out_of_balance.reshape(count, PER_NODE) / np.maximum(np.sum(holds, axis=0), 1)
    reactions = []
    for restraint, held in zip(structure.restraints, holds, strict=True):
        force = per_holder * held - (restraint.springs @ unknowns + restraint.contact.resistance(unknowns)).reshape(
            count, PER_NODE
        )
        arm = structure.mesh.nodes - restraint.support.shape.centroid.coords[0]
        along_x, along_y, down = force[:, : W + 1].sum(axis=0)
        moment_x, moment_y = -(force[:, W] @ arm + force[:, SLOPE_X:].sum(axis=0))
        thrust = norm(force[:, :2]).sum()
        reactions.append(
            Reaction(restraint.support, *map(float, (-down, along_x, along_y, moment_x, moment_y, thrust)))
        )
    return tuple(reactions)
