"""The lower bound: the greatest load that a moment field carries within Johansen's criterion, found by Clarabel.

The field lies in the convex hull of its control values, so it is safe everywhere if they are.
"""

import clarabel
import numpy as np
from scipy import sparse

from slabline.solver.arrays import Flags
from slabline.solver.collapse.lower.statics import statics_of
from slabline.solver.collapse.problem import FACTORED, FIXED, Problem
from slabline.solver.collapse.records import MomentField, Triangles
from slabline.solver.errors import SolverError

# A symmetric tensor (xx, yy, xy) is positive semi-definite when this image of it lies in the second-order cone.
TO_CONE = np.array([[1.0, 1, 0], [1, -1, 0], [0, 0, 2]])


def solve_lower_bound(problem: Problem, mesh: Triangles, careful: bool = False) -> MomentField:
    """The careful solution is slower, for when the quick one fails its check."""
    statics = statics_of(problem, mesh)
    count = 6 * len(mesh.corners)
    balance = sparse.hstack([statics.matrix, sparse.csr_array(statics.loads[:, [FACTORED]])], format="csr")
    free, lifting = statics.support < 0, statics.may_lift
    both_faces = sparse.csr_array(np.vstack([TO_CONE, -TO_CONE]))
    yielding = sparse.kron(sparse.eye_array(count), both_faces, format="csr")
    yielding.resize((6 * count, 3 * count + 1))
    yielding.eliminate_zeros()
    capacity = np.repeat(problem.cells.capacity[mesh.cell] @ TO_CONE.T, 6, axis=0).ravel()
    matrix = sparse.vstack([balance[free], -balance[lifting], yielding], format="csc")
    right_side = np.concatenate([-statics.loads[free, FIXED], statics.loads[lifting, FIXED], capacity])
    cones = [clarabel.ZeroConeT(int(free.sum())), clarabel.NonnegativeConeT(int(lifting.sum()))]
    cones += [clarabel.SecondOrderConeT(3)] * (2 * count)
    objective = np.zeros(matrix.shape[1])
    objective[-1] = -1.0

    settings = clarabel.DefaultSettings()
    settings.verbose = False
    settings.tol_gap_rel = settings.tol_gap_abs = 1e-7 if careful else 1e-4
    settings.tol_feas = 1e-9 if careful else 1e-7
    settings.iterative_refinement_enable = careful
    settings.equilibrate_enable = False
    settings.direct_solve_method = "qdldl"
    quadratic = sparse.csc_array((matrix.shape[1],) * 2)
    found = clarabel.DefaultSolver(quadratic, objective, matrix, right_side, cones, settings).solve()
    status = str(found.status)
    if "PrimalInfeasible" in status:
        raise SolverError("no moment field was found that carries the fixed loads")
    if "DualInfeasible" in status:
        raise SolverError("the loads stand on the supports")
    values, duals = np.array(found.x), np.array(found.z)[-6 * count :]
    # What Clarabel says of its answer does not matter: it counts only once it has been checked.
    activity = [(duals * capacity).reshape(-1, 36).sum(axis=1), duals[::3].reshape(-1, 12).sum(axis=1)]
    return MomentField(mesh, values[:-1].reshape(-1, 6, 3), float(values[-1]), np.maximum(np.transpose(activity), 0.0))


def busiest(field: MomentField, share: float) -> Flags:
    """The fewest triangles that hold a share of the dual mechanism's work, and of its curvature."""
    marked = np.zeros(len(field.activity), bool)
    for amount in field.activity.T:
        ordered = -np.sort(-amount)
        # The margin marks mirror images alike.
        marked |= amount >= 0.99 * ordered[np.searchsorted(np.cumsum(ordered), share * ordered.sum())]
    return marked
