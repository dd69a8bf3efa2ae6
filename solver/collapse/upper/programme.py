"""Solves for the best mechanism on a set of candidate lines."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Flags, Floats, Ints
from slabline.solver.collapse.problem import FIXED, NoCollapseLoad
from slabline.solver.collapse.upper.by_highs import Algorithm, by_highs
from slabline.solver.collapse.upper.interior import by_interior_point
from slabline.solver.collapse.upper.kinematics import Kinematics, Lines
from slabline.solver.errors import SolverError

# Every rotation costs at least this share of a typical capacity, so that an unreinforced face does not leave
# the solution unbounded or full of idle lines. Load factors are worked out without it.
_LEAST_COST = 1e-5
_MAX_ROUNDS = 25
_MOST_LINES_A_NODE = 20
_VIOLATION = 2e-3

# A rough solution has duals for adding lines, and a vertex has few lines.
Method = Literal["rough", "close", "vertex", "simplex"]
_TOLERANCES: dict[Method, float] = {"rough": 2e-6, "close": 1e-7, "vertex": 1e-8}
_IN_HIGHS: dict[Method, Algorithm] = {"rough": "interior", "close": "vertex", "vertex": "vertex", "simplex": "simplex"}
# With no more rows than this, HiGHS is the quicker.
SMALL = 120


@dataclass(frozen=True, eq=False)
class MechanismSolution:
    """`lines` starts with the layout's links; `lifts` is the deflection of each loose node."""

    kinematics: Kinematics
    lines: Lines
    rotations: Floats
    lifts: Floats
    duals: Floats
    factor: float


def solve(kinematics: Kinematics, candidates: Lines, method: Method = "rough") -> MechanismSolution | None:
    """None where the lines allow no mechanism."""
    lines = kinematics.links + candidates
    turning = kinematics.rotation_columns(lines)
    lifting, fixed_work = kinematics.deflection_columns()
    costs = np.concatenate([*rotation_costs(kinematics, lines), -fixed_work])
    count = len(lines.pairs)
    lower = np.concatenate([np.zeros(2 * count), np.full(len(fixed_work), -np.inf)])
    upper = np.concatenate([np.full(2 * count, np.inf), kinematics.greatest_lifts])
    matrix = sparse.hstack([turning, -turning, lifting], format="csc")
    found = minimise(kinematics, lines.pairs, costs, matrix, lower, upper, method)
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
    kinematics: Kinematics,
    pairs: Ints,
    costs: Floats,
    matrix: sparse.csc_array,
    lower: Floats,
    upper: Floats,
    method: Method,
) -> tuple[Floats, Floats] | None:
    """The values and duals of the programme whose rows are 0, but the last is 1. None if infeasible."""
    rows, columns = kinematics.independent_rows(pairs), kinematics.moving_columns(matrix)
    costs, lower, upper = costs[columns], lower[columns], upper[columns]
    matrix, right_side = matrix[:, columns][rows], np.zeros(rows.sum())
    right_side[-1] = 1.0
    found = None
    if len(right_side) > SMALL and method != "simplex":
        found = by_interior_point(costs, matrix, right_side, lower, upper, _TOLERANCES[method])
    if found and method == "vertex":
        found = _vertex_within(found[0], costs, matrix, right_side, lower, upper)
    found = found or by_highs(costs, matrix, right_side, lower, upper, _IN_HIGHS[method])
    if found is None:
        return None
    values, duals = np.zeros(len(columns)), np.zeros(len(rows))
    values[columns], duals[rows] = found
    return values, duals


def _vertex_within(
    blend: Floats, costs: Floats, matrix: sparse.csc_array, right_side: Floats, lower: Floats, upper: Floats
) -> tuple[Floats, Floats] | None:
    """HiGHS is quick on the few columns that an interior solution uses."""
    for share in (1e-8, 1e-10):
        used = np.abs(blend) > share * np.abs(blend).max()
        with suppress(SolverError):
            if found := by_highs(costs[used], matrix[:, used], right_side, lower[used], upper[used], "vertex"):
                values = np.zeros(len(blend))
                values[used] = found[0]
                return values, found[1]
    return None
