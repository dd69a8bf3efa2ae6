"""Solves for the best mechanism on a set of candidate lines, with HiGHS."""

from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from scipy import sparse

from slabline.solver.arrays import Flags, Floats
from slabline.solver.collapse.kinematics import Kinematics, Lines
from slabline.solver.collapse.problem import NoCollapseLoad
from slabline.solver.errors import SolverError

# Every rotation costs at least this share of a typical capacity, so that an unreinforced face does not leave
# the solution unbounded or full of idle lines. Load factors are worked out without it.
_LEAST_COST = 1e-5
_MAX_ROUNDS = 25
_VIOLATION = 2e-3


@dataclass(frozen=True, eq=False)
class Solution:
    """`lines` starts with the layout's links; `lifts` is the deflection of each loose node."""

    kinematics: Kinematics
    lines: Lines
    rotations: Floats
    lifts: Floats
    duals: Floats
    factor: float

    @property
    def inner_lines(self) -> Lines:
        return self.lines[np.arange(len(self.kinematics.links.pairs), len(self.rotations))]

    def active(self, share: float = 1e-6) -> Flags:
        """The lines that turn through more than a share of the total."""
        ends = self.kinematics.nodes[self.lines.pairs]
        turning = np.abs(self.rotations) * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        return turning > share * turning.sum()


def solve(kinematics: Kinematics, candidates: Lines, vertex: bool = False) -> Solution | None:
    """None where the lines allow no mechanism. A vertex solution has few lines, but poor duals for adding more."""
    lines = kinematics.links + candidates
    turning = kinematics.rotation_columns(lines)
    lifting, fixed_work = kinematics.deflection_columns()
    ends = kinematics.nodes[lines.pairs]
    cost = np.maximum(lines.resistance, _LEAST_COST * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)[:, None])
    costs = np.concatenate([cost[:, 0] - lines.work[:, 1], cost[:, 1] + lines.work[:, 1], -fixed_work])
    count = len(ends)
    lower = np.concatenate([np.zeros(2 * count), np.full(len(fixed_work), -np.inf)])
    right_side = np.zeros(kinematics.row_count)
    right_side[-1] = 1.0
    found = minimise(costs, sparse.hstack([turning, -turning, lifting], format="csc"), right_side, lower, None, vertex)
    if found is None:
        return None
    values, duals = found
    rotations, lifts = values[:count] - values[count : 2 * count], values[2 * count :]
    dissipated = np.where(rotations > 0, lines.resistance[:, 0], -lines.resistance[:, 1]) @ rotations
    factor = float(dissipated - lines.work[:, 1] @ rotations - fixed_work @ lifts)
    return Solution(kinematics, lines, rotations, lifts, duals, factor)


def solve_adaptively(kinematics: Kinematics, candidates: Lines, chosen: Flags) -> Solution:
    """Starts with the chosen lines, and adds those on which the dual solution breaks the yield criterion."""
    ends = kinematics.nodes[candidates.pairs]
    length = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
    chosen, history = chosen.copy(), []
    for _ in range(_MAX_ROUNDS):
        solution = solve(kinematics, candidates[chosen])
        if solution is None:
            if chosen.all():
                raise NoCollapseLoad("the loads stand on the supports, and no mechanism makes them work.")
            chosen |= length <= 2 * length[chosen].max(initial=length.min())
            continue
        demand = kinematics.demand(candidates, solution.duals)
        excess = np.maximum(demand - candidates.resistance[:, 0], -demand - candidates.resistance[:, 1]) / length
        broken = np.flatnonzero((excess > _VIOLATION) & ~chosen)
        history.append(solution.factor)
        if not len(broken) or (len(history) > 2 and history[-3] - history[-1] < 3e-4 * abs(history[-1])):
            break
        chosen[broken[np.argsort(-excess[broken])[: 2 * len(kinematics.nodes)]]] = True
    if solution is None:
        raise SolverError("the yield-line search found no mechanism.")
    return solution


def sharpened(solution: Solution) -> Solution:
    """The same load factor from as few lines as the simplex method leaves."""
    inner = solution.active(1e-8)[len(solution.kinematics.links.pairs) :]
    for lines in (solution.inner_lines[inner], solution.inner_lines):
        sharp = solve(solution.kinematics, lines, vertex=True)
        if sharp is not None and sharp.factor <= solution.factor + 1e-4 * abs(solution.factor) + 1e-6:
            return sharp
    return solution


def minimise(
    costs: Floats, matrix: sparse.csc_array, right_side: Floats, lower: Floats, upper: Floats | None, vertex: bool
) -> tuple[Floats, Floats] | None:
    """The values and duals of a linear programme with equality rows; None where it is infeasible."""
    programme = highspy.HighsLp()
    programme.num_row_, programme.num_col_ = matrix.shape
    programme.col_cost_, programme.col_lower_ = costs, lower
    programme.col_upper_ = np.full(len(costs), np.inf) if upper is None else upper
    programme.row_lower_ = programme.row_upper_ = right_side
    programme.a_matrix_.start_, programme.a_matrix_.index_ = matrix.indptr, matrix.indices
    programme.a_matrix_.value_ = matrix.data
    interior = {"solver": "ipx", "run_crossover": "off", "presolve": "off", "ipm_optimality_tolerance": 1e-6}
    attempts: list[dict[str, Any]] = [{"solver": "ipx", "run_crossover": "on"}, {"solver": "simplex"}]
    status = highspy.HighsModelStatus
    for options in attempts if vertex else [interior, *attempts]:
        highs = highspy.Highs()
        for key, value in {"output_flag": False, **options}.items():
            highs.setOptionValue(key, value)
        highs.passModel(programme)
        highs.run()
        outcome = highs.getModelStatus()
        if outcome == status.kInfeasible:
            return None
        if outcome in (status.kUnbounded, status.kUnboundedOrInfeasible):
            raise NoCollapseLoad("the slab collapses under the loads that are held fixed.")
        if outcome == status.kOptimal:
            solution = highs.getSolution()
            return np.array(solution.col_value), np.array(solution.row_dual)
    raise SolverError(f"the yield-line programme ended with: {highs.modelStatusToString(outcome)}.")
