"""The equilibrium of triangles whose moments are quadratic, in Bernstein form.

A triangle's 18 unknowns are mx, my and mxy at six control points: its corners, then the middles of its sides.
Every row is scaled to a force, except those for the normal moment along a side.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from slabline.solver.arrays import Flags, Floats, Ints, left_of, norm, unit
from slabline.solver.collapse.problem import Problem
from slabline.solver.collapse.records import Triangles

# The control point between corners i and j.
_BETWEEN = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])


@dataclass(frozen=True, eq=False)
class Statics:
    """`matrix` times the moments, plus `loads` times (load factor, 1), is the upward force that each row needs.

    That is nil unless the row has a `support`; where the support cannot hold down, it must not be negative.
    """

    matrix: sparse.csr_array
    loads: Floats
    support: Ints
    may_lift: Flags


def _contraction(a: Floats, b: Floats) -> Floats:
    """The weights of mx, my and mxy in a·M·b."""
    return np.stack(
        [a[..., 0] * b[..., 0], a[..., 1] * b[..., 1], a[..., 0] * b[..., 1] + a[..., 1] * b[..., 0]], axis=-1
    )


def statics_of(problem: Problem, mesh: Triangles) -> Statics:
    count, edges, vertices = len(mesh.corners), int(mesh.edge.max()) + 1, len(mesh.vertices)
    shear_rows, vertex_rows, moment_rows = count, count + 2 * edges, count + 2 * edges + vertices
    length, tangent = norm(mesh.steps), unit(mesh.steps)
    normal = -left_of(tangent)
    # The gradient of each barycentric coordinate.
    gradient = left_of(np.roll(mesh.steps, -1, axis=1)) / (2 * mesh.areas[:, None, None])
    forward = mesh.corners < np.roll(mesh.corners, -1, axis=1)
    rows, columns, values = [], [], []

    def add(row: Ints, control: int, weights: Floats, triangles: Ints | slice = slice(None)) -> None:
        rows.append(np.repeat(row, 3))
        columns.append((18 * np.arange(count)[triangles, None] + 3 * control + np.arange(3)).ravel())
        values.append(weights.ravel())

    for i in range(3):
        for j in range(3):
            add(
                np.arange(count), _BETWEEN[i, j], 2 * mesh.areas[:, None] * _contraction(gradient[:, i], gradient[:, j])
            )
    for side in range(3):
        n, t, edge = normal[:, side], tangent[:, side], mesh.edge[:, side]
        ends, twist = (side, (side + 1) % 3), _contraction(n, t)
        for end, corner in enumerate(ends):
            # Kirchhoff's shear, the transverse shear plus the twisting moment's rate along the side.
            row = shear_rows + 2 * edge + np.where(forward[:, side], end, 1 - end)
            for k in range(3):
                shear = _contraction(gradient[:, k], n) + np.sum(gradient[:, k] * t, axis=1, keepdims=True) * twist
                add(row, _BETWEEN[corner, k], -length[:, side, None] * shear)
            add(vertex_rows + mesh.corners[:, corner], corner, twist * (1 if end else -1))
        for place, control in enumerate((ends[0], 3 + side, ends[1])):
            row = moment_rows + 3 * edge + np.where(forward[:, side], place, 2 - place)
            add(row, control, _contraction(n, n) * np.where(forward[:, side], 1, -1)[:, None])
    # The normal moment is the same on both sides of a hinge, so making it nil on one is enough.
    size = moment_rows + 3 * edges
    for side in range(3):
        on_hinge = np.flatnonzero(
            (mesh.seam[:, side] >= 0) & problem.seams.hinged[mesh.seam[:, side]] & forward[:, side]
        )
        for control in (side, 3 + side, (side + 1) % 3):
            add(size + np.arange(len(on_hinge)), control, _contraction(*[normal[on_hinge, side]] * 2), on_hinge)
            size += len(on_hinge)
    matrix = sparse.csr_array(
        (np.concatenate(values), (np.concatenate(rows), np.concatenate(columns))), shape=(size, 18 * count)
    )

    loads, support, may_lift = np.zeros((size, 2)), np.full(size, -1), np.zeros(size, bool)
    loads[:count] = problem.cells.pressure[mesh.cell] * mesh.areas[:, None]
    on = mesh.seam >= 0
    seams, edge = problem.seams[mesh.seam[on]], mesh.edge[on]
    for end in (0, 1):
        row = shear_rows + 2 * edge + end
        loads[row], support[row], may_lift[row] = seams.load * length[on, None] / 2, seams.support, seams.may_lift

    nearest = KDTree(mesh.vertices)
    np.add.at(loads, vertex_rows + nearest.query(problem.force_points)[1], problem.forces)
    held = np.concatenate(
        [mesh.corners[on], np.roll(mesh.corners, -1, axis=1)[on], nearest.query(problem.pins.points)[1]]
    )
    owner = np.concatenate([seams.support, seams.support, problem.pins.support])
    lifts = np.concatenate([seams.may_lift, seams.may_lift, problem.pins.may_lift])
    for chosen in ((owner >= 0) & lifts, (owner >= 0) & ~lifts):
        support[vertex_rows + held[chosen]], may_lift[vertex_rows + held[chosen]] = owner[chosen], lifts[chosen]

    kept = np.ones(size, bool)
    kept[(moment_rows + 3 * edge[seams.clamped, None] + np.arange(3)).ravel()] = False
    matrix.data[np.abs(matrix.data) < 1e-13] = 0.0
    matrix.eliminate_zeros()
    return Statics(matrix[kept], loads[kept], support[kept], may_lift[kept])
