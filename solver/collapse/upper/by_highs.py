"""The yield-line programmes by HiGHS, which finds a vertex, and can tell why there is no answer."""

from typing import Any, Literal

import highspy
import numpy as np
from scipy import sparse

from slabline.solver.arrays import Floats
from slabline.solver.collapse.problem import FixedLoadsTooGreat
from slabline.solver.errors import RefusedOption, SolverError

Algorithm = Literal["interior", "presolved", "vertex", "simplex"]
# Each falls back on those after it.
_OPTIONS: dict[Algorithm, dict[str, Any]] = {
    "interior": {"solver": "ipx", "run_crossover": "off", "presolve": "off", "ipm_optimality_tolerance": 1e-6},
    "presolved": {"solver": "ipx", "run_crossover": "off", "ipm_optimality_tolerance": 1e-6},
    "vertex": {"solver": "ipx", "run_crossover": "on"},
    "simplex": {"solver": "simplex", "presolve": "off"},
}


def by_highs(
    costs: Floats, matrix: sparse.csc_array, right_side: Floats, lower: Floats, upper: Floats, algorithm: Algorithm
) -> tuple[Floats, Floats] | None:
    """The values and the duals. None if infeasible."""
    programme = highspy.HighsLp()
    programme.num_row_, programme.num_col_ = matrix.shape
    programme.col_cost_, programme.col_lower_ = costs, lower
    programme.col_upper_ = upper
    programme.row_lower_ = programme.row_upper_ = right_side
    programme.a_matrix_.start_, programme.a_matrix_.index_ = matrix.indptr, matrix.indices
    programme.a_matrix_.value_ = matrix.data
    status = highspy.HighsModelStatus
    for options in list(_OPTIONS.values())[list(_OPTIONS).index(algorithm) :]:
        highs = _set_up({"output_flag": False, "simplex_iteration_limit": 1000 + 10 * len(right_side), **options})
        if highs.passModel(programme) == highspy.HighsStatus.kError:
            raise SolverError("HiGHS refused the yield-line programme.")
        highs.run()
        outcome = highs.getModelStatus()
        # Without presolve, the interior-point method takes rows that nearly repeat for a contradiction.
        if outcome == status.kInfeasible and options is not _OPTIONS["interior"]:
            return None
        if outcome in (status.kUnbounded, status.kUnboundedOrInfeasible):
            raise FixedLoadsTooGreat
        if outcome == status.kOptimal:
            solution = highs.getSolution()
            return np.array(solution.col_value), np.array(solution.row_dual)
    raise SolverError(f"the yield-line programme ended with: {highs.modelStatusToString(outcome)}.")


def _set_up(options: dict[str, Any]) -> Any:
    highs = highspy.Highs()
    for key, value in options.items():
        if highs.setOptionValue(key, value) != highspy.HighsStatus.kOk:
            raise RefusedOption(
                f"HiGHS {highs.version()} refuses the option {key} = {value}. Run slabline doctor for the cure."
            )
    return highs
