"""Opens a mesh along hinges and joints: each side gets nodes of its own."""

import numpy as np
import shapely

from slabline.solver.arrays import Flags, Ints, norm
from slabline.solver.errors import InputError, at
from slabline.solver.model.cells import clusters
from slabline.solver.model.hinges import Hinge
from slabline.solver.model.mesh import SIDES, Mesh
from slabline.solver.model.shapes import parts, tolerance_of
from slabline.solver.model.slab import Slab


def opened(mesh: Mesh, whole: Slab, cure: str) -> Mesh:
    """A joint has no gap in the mesh: moving its nodes would kink the supports that meet it, and so clamp them."""
    if not whole.hinges:
        return mesh
    # Sides are numbered four to an element. Neighbours run along the one that they share in opposite directions.
    slots = (9 * np.arange(len(mesh.elements))[:, None, None] + SIDES).reshape(-1, 3)
    node = mesh.elements.ravel()
    order = np.argsort(node[slots[:, 1]], kind="stable")
    shared = np.flatnonzero(np.diff(node[slots[order, 1]]) == 0)
    pairs = np.stack([slots[order[shared]], slots[order[shared + 1], ::-1]], axis=1)
    is_hinge, is_joint = np.zeros((2, len(pairs)), bool)
    for hinge in whole.hinges:
        (is_joint if hinge.is_joint else is_hinge)[_followed(mesh, node[pairs[:, 0]], hinge, whole, cure)] = True

    # The corners of elements stay one node only where a side that is not cut joins them.
    is_cut = np.zeros(len(mesh.nodes), bool)
    is_cut[node[pairs[is_hinge | is_joint]]] = True
    group = clusters(len(node), pairs[~(is_hinge | is_joint)].transpose(0, 2, 1).reshape(-1, 2))
    keys, number = np.unique(np.column_stack([node, group * is_cut[node]]), axis=0, return_inverse=True)
    return Mesh(mesh.nodes[keys[:, 0]], number.reshape(-1, 9), number[pairs[is_hinge & ~is_joint]])


def _followed(mesh: Mesh, sides: Ints, hinge: Hinge, whole: Slab, cure: str) -> Flags:
    """The sides that lie on a line. One that was missed would carry a moment, so none may be."""
    hair = 2 * tolerance_of(whole.plan)
    shapely.prepare(hinge.shape)
    on = shapely.dwithin(hinge.shape, shapely.points(mesh.nodes), hair)[sides].all(axis=1)
    xy = mesh.nodes[sides[on]]
    chords = shapely.linestrings(xy) if len(xy) else np.empty(0, object)
    # A curved side strays from its two chords by a quarter of its rise.
    rise = norm(xy[:, 1] - (xy[:, 0] + xy[:, 2]) / 2)
    missed = parts(hinge.shape.difference(shapely.union_all(shapely.buffer(chords, 1.5 * hair + rise / 2))), 1)
    if missed:
        kind, place = "joint" if hinge.is_joint else "hinge", max(missed, key=lambda line: line.length)
        middle = at(place.interpolate(0.5, normalized=True))
        raise InputError(f"[[hinge]]: the mesh does not follow the {kind} {hinge.name} at {middle}. {cure}")
    return on
