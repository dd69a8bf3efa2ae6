"""Solves for the best mechanism on a set of candidate lines, with HiGHS."""

from dataclasses import dataclass
from typing import Any, Literal

import highspy
import numpy as np
from scipy import sparse

from slabline.solver.arrays import Flags, Floats
from slabline.solver.collapse.problem import FIXED, FixedLoadsTooGreat, NoCollapseLoad
from slabline.solver.collapse.upper.kinematics import Kinematics, Lines
from slabline.solver.errors import SolverError

# Every rotation costs at least this share of a typical capacity, so that an unreinforced face does not leave
# the solution unbounded or full of idle lines. Load factors are worked out without it.
_LEAST_COST = 1e-5
_MAX_ROUNDS = 25
_MOST_LINES_A_NODE = 20
_VIOLATION = 2e-3

Method = Literal["interior", "presolved", "vertex", "simplex"]
# Each method falls back on those after it.
_OPTIONS: dict[Method, dict[str, Any]] = {
    "interior": {"solver": "ipx", "run_crossover": "off", "presolve": "off", "ipm_optimality_tolerance": 1e-6},
    "presolved": {"solver": "ipx", "run_crossover": "off", "ipm_optimality_tolerance": 1e-6},
    "vertex": {"solver": "ipx", "run_crossover": "on"},
    "simplex": {"solver": "simplex", "presolve": "off"},
}


@dataclass(frozen=True, eq=False)
class MechanismSolution:
    """`lines` starts with the layout's links; `lifts` is the deflection of each loose node."""

    kinematics: Kinematics
    lines: Lines
    rotations: Floats
    lifts: Floats
    duals: Floats
    factor: float


def solve(kinematics: Kinematics, candidates: Lines, method: Method = "interior") -> MechanismSolution | None:
    """None where the lines allow no mechanism. A vertex solution has few lines, but poor duals for adding more."""
    lines = kinematics.links + candidates
    turning = kinematics.rotation_columns(lines)
    lifting, fixed_work = kinematics.deflection_columns()
    costs = np.concatenate([*rotation_costs(kinematics, lines), -fixed_work])
    count = len(lines.pairs)
    lower = np.concatenate([np.zeros(2 * count), np.full(len(fixed_work), -np.inf)])
    upper = np.concatenate([np.full(2 * count, np.inf), kinematics.greatest_lifts])
    matrix = sparse.hstack([turning, -turning, lifting], format="csc")
    found = minimise(costs, matrix, kinematics.independent_rows(lines.pairs), lower, upper, method)
    if found is None:
        return None
    values, duals = found
    rotations, lifts = values[:count] - values[count : 2 * count], values[2 * count :]
    dissipated = np.where(rotations > 0, lines.resistance[:, 0], -lines.resistance[:, 1]) @ rotations
    factor = float(dissipated - lines.work[:, FIXED] @ rotations - fixed_work @ lifts)
    return MechanismSolution(kinematics, lines, rotations, lifts, duals, factor)


def rotation_costs(kinematics: Kinematics, lines: Lines) -> tuple[Floats, Floats]:
    """Of sagging and of hogging: dissipation less the work of the fixed loads."""
    ends = kinematics.nodes[lines.pairs]
    cost = np.maximum(lines.resistance, _LEAST_COST * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)[:, None])
    return cost[:, 0] - lines.work[:, FIXED], cost[:, 1] + lines.work[:, FIXED]


def solve_adaptively(kinematics: Kinematics, candidates: Lines, chosen: Flags) -> MechanismSolution:
    """Starts with the chosen lines, and adds those on which the dual solution breaks the yield criterion."""
    ends = kinematics.nodes[candidates.pairs]
    length = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    chosen = chosen.copy()
    history: list[float] = []
    for _ in range(_MAX_ROUNDS):
        solution = solve(kinematics, candidates[chosen])
        if solution is None:
            if history or chosen.sum() > _MOST_LINES_A_NODE * len(kinematics.nodes):
                break
            if chosen.all():
                raise NoCollapseLoad("the loads stand on the supports, and no mechanism makes them work.")
            waiting = np.flatnonzero(~chosen)
            chosen[waiting[np.argsort(length[waiting])[: 5 * len(kinematics.nodes)]]] = True
            continue
        demand = kinematics.demand(candidates, solution.duals)
        excess = np.maximum(demand - candidates.resistance[:, 0], -demand - candidates.resistance[:, 1]) / length
        broken = np.flatnonzero((excess > _VIOLATION) & ~chosen)
        history.append(solution.factor)
        stalled = len(history) > 1 and history[-2] - history[-1] < 1e-4 * abs(history[-1])
        if not len(broken) or (stalled and len(broken) < len(kinematics.nodes) / 10):
            break
        chosen[broken[np.argsort(-excess[broken])[: 2 * len(kinematics.nodes)]]] = True
    if solution is None:
        raise SolverError("the yield-line search found no mechanism.")
    return solution


def minimise(
    costs: Floats, matrix: sparse.csc_array, rows: Flags, lower: Floats, upper: Floats, method: Method
) -> tuple[Floats, Floats] | None:
    """The values and duals of the programme in which the chosen rows are 0, but the last is 1. None if infeasible."""
    matrix, right_side = matrix[rows], np.zeros(rows.sum())
    right_side[-1] = 1.0
    programme = highspy.HighsLp()
    programme.num_row_, programme.num_col_ = matrix.shape
    programme.col_cost_, programme.col_lower_ = costs, lower
    programme.col_upper_ = upper
    programme.row_lower_ = programme.row_upper_ = right_side
    programme.a_matrix_.start_, programme.a_matrix_.index_ = matrix.indptr, matrix.indices
    programme.a_matrix_.value_ = matrix.data
    status = highspy.HighsModelStatus
    for options in list(_OPTIONS.values())[list(_OPTIONS).index(method) :]:
        highs = highspy.Highs()
        for key, value in {
            "output_flag": False,
            "simplex_iteration_limit": 1000 + 10 * len(right_side),
            **options,
        }.items():
            highs.setOptionValue(key, value)
        highs.passModel(programme)
        highs.run()
        outcome = highs.getModelStatus()
        # Without presolve, the interior-point method takes rows that nearly repeat for a contradiction.
        if outcome == status.kInfeasible and options is not _OPTIONS["interior"]:
            return None
        if outcome in (status.kUnbounded, status.kUnboundedOrInfeasible):
            raise FixedLoadsTooGreat
        if outcome == status.kOptimal:
            solution = highs.getSolution()
            duals = np.zeros(len(rows))
            duals[rows] = solution.row_dual
            return np.array(solution.col_value), duals
    raise SolverError(f"the yield-line programme ended with: {highs.modelStatusToString(outcome)}.")
