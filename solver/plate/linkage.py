"""Finds the hinges that let parts of a slab fold with nothing to resist them."""

import numpy as np
from scipy import linalg

from slabline.solver.arrays import Floats, Ints, norm
from slabline.solver.errors import InputError, at
from slabline.solver.model.mesh import Mesh
from slabline.solver.plate.element import PER_NODE, SLOPE_X, W

# Parts that fit together at their hinges to within this share of their motion are a mechanism. A line that is a
# little bent or skew does lock them, but only by shears and twists that no slab has.
_NEARLY = 0.03


def refuse_linkage(mesh: Mesh, pieces: list[Ints], free: Floats) -> None:
    """`free` has as columns the rigid motions of the pieces that the supports leave open, were there no hinges."""
    if not free.shape[1]:
        return
    motions = free.reshape(len(mesh.nodes), PER_NODE, -1)
    drop, piece = motions[:, W], np.full(len(mesh.nodes), -1)
    moving, tearing = np.zeros((2, free.shape[1], free.shape[1]))
    for index, nodes in enumerate(pieces):
        piece[nodes] = index
        outer = np.setdiff1d(nodes, mesh.elements[:, 8])
        moving += drop[outer].T @ drop[outer] / len(outer)
    ties = mesh.hinged.transpose(0, 2, 1).reshape(-1, 2)
    ties = ties[(piece[ties[:, 0]] >= 0) & (piece[ties[:, 0]] != piece[ties[:, 1]])]
    link = np.sort(piece[ties]) @ [len(pieces), 1]
    for each in np.unique(link):
        gap = np.diff(drop[ties[link == each]], axis=1)[:, 0]
        tearing += gap.T @ gap / len(gap)
    misfit, modes = linalg.eigh(tearing, moving)
    if misfit[0] > _NEARLY**2:
        return
    fold = norm(np.diff((motions[:, SLOPE_X:] @ modes[:, 0])[ties], axis=1)[:, 0])
    places = mesh.nodes[ties[link == link[fold.argmax()], 0]]
    place = places[norm(places - places.mean(axis=0)).argmin()]
    raise InputError(
        f"[[hinge]]: the hinge at {at(place)} makes the slab a mechanism, or all but one: it can fold there with "
        "nothing to resist it. Put a support under the hinge, fix an edge, or move the hinge to a span that is "
        "continuous beyond it."
    )
