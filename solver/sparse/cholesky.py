"""Cholesky factorisation of matrices that share one pattern, whose analysis is done once.

A matrix is given as the values of its lower triangle, column by column.
"""

import os
from typing import Protocol

import numpy as np

from slabline.solver.arrays import Floats, Ints, aligned
from slabline.solver.errors import InputError
from slabline.solver.sparse import frontal
from slabline.solver.sparse.fronts import Fronts, fronts_of
from slabline.solver.sparse.libraries import Cholmod, Pardiso, mkl


class Cholesky(Protocol):
    def factorise(self, lower_triangle: Floats) -> bool:
        """False where the matrix is not positive definite."""

    def solve(self, right_side: Floats) -> Floats: ...


class Multifrontal:
    """A `rough` factor is rounded to single precision once it is found: half the memory to read for each solution."""

    def __init__(self, fronts: Fronts, rough: bool = False) -> None:
        self._fronts = fronts
        self._factor = aligned(fronts.factor_starts[-1], np.float32 if rough else float)
        self._work, self._local, self._sums = map(aligned, (fronts.work_size, fronts.most_rows, 8 * fronts.most_rows))

    def factorise(self, lower_triangle: Floats) -> bool:
        return frontal.factorise(self._fronts, lower_triangle, self._factor, self._work)

    def solve(self, right_side: Floats) -> Floats:
        ordered, solution = np.asarray(right_side, float)[self._fronts.order], np.empty(len(right_side))
        frontal.solve(self._fronts, self._factor, ordered, self._local, self._sums)
        solution[self._fronts.order] = ordered
        return solution


class Pattern:
    """Where the lower triangle has entries. Each analysis takes a factorisation of its own."""

    def __init__(self, starts: Ints, rows: Ints) -> None:
        self._starts, self._rows = starts, rows
        self._fronts = fronts_of(starts, rows)

    def cholesky(self, rough: bool = False) -> Cholesky:
        chosen = os.environ.get("SLABLINE_SOLVER")
        if chosen == "cholmod":
            return Cholmod(self._starts, self._rows)
        if chosen == "pardiso":
            if mkl() is None:
                raise InputError(
                    'SLABLINE_SOLVER is "pardiso", which is not installed. Unset it, or install pypardiso.'
                )
            return Pardiso(mkl(), self._starts, self._rows)
        return Multifrontal(self._fronts, rough)
