"""Cholesky factorisation of matrices that share one pattern, whose analysis is done once.

A matrix is given as the values of its lower triangle, column by column.
"""

import os
from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Floats, Ints, aligned
from slabline.solver.cores import side_by_side
from slabline.solver.errors import InputError
from slabline.solver.sparse import frontal
from slabline.solver.sparse.fronts import Fronts, fronts_of
from slabline.solver.sparse.libraries import Cholmod, Pardiso, mkl
from slabline.solver.sparse.patterns import lower_pattern

# Entries of the factor.
_WORTH_A_THREAD = 1_500_000


class Cholesky(Protocol):
    def factorise(self, lower_triangle: Floats) -> bool:
        """False where the matrix is not positive definite."""

    def solve(self, right_side: Floats) -> Floats: ...


class Multifrontal:
    """A `rough` factor is rounded to single precision once it is found: half the memory to read for each solution."""

    def __init__(self, fronts: Fronts, rough: bool = False) -> None:
        self._fronts = fronts
        self._factor = aligned(fronts.factor_starts[-1], np.float32 if rough else float)
        self._local, self._sums = aligned((2, fronts.most_rows)), aligned((2, 8 * fronts.most_rows))
        self._work, self._was_used = np.empty(0), False
        self._shared = fronts.pivot_starts[fronts.part_starts[2]]

    def factorise(self, lower_triangle: Floats) -> bool:
        work, is_definite = self._work if len(self._work) else aligned(self._fronts.work_size), [False] * 3
        # The room to work in is kept only by a solver that is used again and again.
        self._work, self._was_used = work if self._was_used else self._work, True

        def of(part: int) -> None:
            is_definite[part] = frontal.factorise(self._fronts, part, lower_triangle, self._factor, work)

        self._both_halves(of)
        if is_definite[0] and is_definite[1]:
            of(2)
        return is_definite[2]

    def solve(self, right_side: Floats) -> Floats:
        fronts, factor, size = self._fronts, self._factor, len(right_side)
        x, solution = np.zeros(2 * size - self._shared), np.empty(size)
        x[:size] = right_side[fronts.order]
        self._both_halves(lambda part: frontal.forward(fronts, part, factor, x, self._local[part]))
        x[self._shared : size] += x[size:]
        frontal.forward(fronts, 2, factor, x, self._local[0])
        frontal.backward(fronts, 2, factor, x, self._local[0], self._sums[0])
        self._both_halves(lambda part: frontal.backward(fronts, part, factor, x, self._local[part], self._sums[part]))
        solution[fronts.order] = x[:size]
        return solution

    def _both_halves(self, work: Callable[[int], None]) -> None:
        if len(self._factor) < _WORTH_A_THREAD:
            work(0)
            work(1)
        else:
            side_by_side(lambda: work(0), lambda: work(1))


class Pattern:
    """Where the lower triangle has entries. Each analysis takes a factorisation of its own."""

    def __init__(self, starts: Ints, rows: Ints) -> None:
        self._starts, self._rows = starts, rows.astype(np.int32)
        self._fronts = fronts_of(starts, rows)

    def values_of(self, lower: sparse.sparray) -> Floats:
        """Of a lower triangle whose entries all lie in the pattern."""
        entries = lower.tocoo()
        low, high = self._starts[entries.col], self._starts[entries.col + 1] - 1
        while (low < high).any():
            middle = (low + high) // 2
            is_beyond = self._rows[middle] < entries.row
            low, high = np.where(is_beyond, middle + 1, low), np.where(is_beyond, high, middle)
        return np.bincount(low, entries.data, len(self._rows)).astype(float, copy=False)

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


def load_kernels() -> None:
    """By using them on the smallest of matrices. A first run compiles them."""
    solver = Multifrontal(fronts_of(*lower_pattern(sparse.csr_array(np.ones((1, 1))))))
    solver.factorise(np.ones(1))
    solver.solve(np.ones(1))
