"""The lower bound: the greatest load that a moment field carries within Johansen's criterion.

The field lies in the convex hull of its control values, so it is safe everywhere if they are.
"""

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Flags
from slabline.solver.collapse.lower.by_clarabel import by_clarabel
from slabline.solver.collapse.lower.interior import by_interior_point
from slabline.solver.collapse.lower.programme import ConeProgramme
from slabline.solver.collapse.lower.statics import statics_of
from slabline.solver.collapse.problem import Problem
from slabline.solver.collapse.records import MomentField, Triangles

# A symmetric tensor (xx, yy, xy) is positive semi-definite when this image of it lies in the second-order cone.
TO_CONE = np.array([[1.0, 1, 0], [1, -1, 0], [0, 0, 2]])
_FROM_CONE = np.linalg.inv(TO_CONE)


def programme_of(problem: Problem, mesh: Triangles) -> ConeProgramme:
    statics = statics_of(problem, mesh)
    kept = (statics.support < 0) | statics.may_lift
    from_cone = sparse.kron(sparse.eye_array(6 * len(mesh.corners)), sparse.csr_array(_FROM_CONE), format="csr")
    capacity = np.repeat(problem.cells.capacity[mesh.cell] @ TO_CONE.T, 6, axis=0)
    matrix, loads, lifts = statics.matrix[kept], statics.loads[kept], statics.may_lift[kept]
    if count := (untwisted := _untwisted(problem, mesh)).shape[0]:
        matrix = sparse.vstack([matrix, untwisted], format="csr")
        loads, lifts = np.pad(loads, ((0, count), (0, 0))), np.pad(lifts, (0, count))
    load, fixed = loads.T.copy()
    return ConeProgramme(matrix @ from_cone, load, fixed, lifts, capacity)


def _untwisted(problem: Problem, mesh: Triangles) -> sparse.csr_array:
    """An equation for each control point between open ribs."""
    weights = np.repeat(problem.cells.twist[mesh.cell], 6, axis=0)
    points = np.flatnonzero(weights.any(axis=1))
    places = np.arange(len(points)).repeat(3), (3 * points[:, None] + np.arange(3)).ravel()
    return sparse.csr_array((weights[points].ravel(), places), shape=(len(points), weights.size))


def solve_lower_bound(problem: Problem, mesh: Triangles, careful: bool = False, tolerance: float = 1e-4) -> MomentField:
    """The careful solution is slower, for when the quick one fails its check."""
    programme = programme_of(problem, mesh)
    found = (None if careful else by_interior_point(programme, tolerance)) or by_clarabel(programme, careful)
    work, curvature = (found.duals * programme.capacity).reshape(-1, 36), found.duals[..., 0].reshape(-1, 12)
    activity = np.maximum(np.column_stack([work.sum(axis=1), curvature.sum(axis=1)]), 0.0)
    return MomentField(
        mesh, found.x.reshape(-1, 6, 3) @ _FROM_CONE.T, found.factor, activity, found.motion[: len(activity)]
    )


def busiest(field: MomentField, share: float, least: float) -> Flags:
    """The fewest triangles that hold a share of the dual mechanism's work, and of its curvature.

    No fewer than the share `least` of them, so that the places that come next are refined in the same round.
    """
    marked = np.zeros(len(field.activity), bool)
    for amount in field.activity.T:
        ordered = -np.sort(-amount)
        # The margin marks mirror images alike.
        count = max(int(np.searchsorted(np.cumsum(ordered), share * ordered.sum())), int(least * len(ordered)))
        marked |= amount >= 0.99 * ordered[count]
    return marked
