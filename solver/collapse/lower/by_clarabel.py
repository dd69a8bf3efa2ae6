"""The lower bound's programme by Clarabel: slower, but it can tell why there is no answer."""

import clarabel
import numpy as np
from scipy import sparse

from slabline.solver.collapse.lower.programme import ConeProgramme, Optimum
from slabline.solver.errors import SolverError


def by_clarabel(programme: ConeProgramme, careful: bool = False) -> Optimum:
    count, lifts = len(programme.capacity), programme.lifts
    balance = sparse.hstack([programme.matrix, sparse.csr_array(programme.load[:, None])], format="csr")
    yielding = sparse.kron(sparse.eye_array(count), sparse.csr_array(np.vstack([np.eye(3), -np.eye(3)])), format="csr")
    yielding.resize((6 * count, 3 * count + 1))
    yielding.eliminate_zeros()
    matrix = sparse.vstack([balance[~lifts], -balance[lifts], yielding], format="csc")
    right_side = np.concatenate([-programme.fixed[~lifts], programme.fixed[lifts], programme.capacity.ravel()])
    cones = [clarabel.ZeroConeT(int((~lifts).sum())), clarabel.NonnegativeConeT(int(lifts.sum()))]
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
    values, duals, motion = np.array(found.x), np.array(found.z), np.empty(len(lifts))
    motion[np.argsort(lifts, kind="stable")] = duals[: len(lifts)] * np.where(np.sort(lifts), -1, 1)
    return Optimum(values[:-1].reshape(-1, 3), float(values[-1]), duals[len(lifts) :].reshape(-1, 2, 3), motion)
