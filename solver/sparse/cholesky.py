"""Cholesky factorisation of matrices that share one pattern, whose analysis is done once.

A matrix is given as the values of its lower triangle, column by column.
"""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Floats, Ints, aligned
from slabline.solver.cores import side_by_side
from slabline.solver.sparse import frontal
from slabline.solver.sparse.fronts import Fronts, fronts_of
from slabline.solver.sparse.libraries import Cholmod, Pardiso, SuperLU, chosen, cvxopt, mkl
from slabline.solver.sparse.patterns import lower_pattern

# Entries of the factor.
_WORTH_A_THREAD, _WORTH_ROUNDING = 1_500_000, 500_000
# A rough factor may misjudge the stiffness of the softest shapes by this share.
_ROUGHNESS = 0.5


class Cholesky(Protocol):
    def factorise(self, lower_triangle: Floats) -> bool:
        """False where the matrix is not positive definite."""

    def solve(self, right_side: Floats) -> Floats: ...


class Multifrontal:
    def __init__(self, fronts: Fronts, precision: type = float) -> None:
        self._fronts, self._precision = fronts, precision
        self._factor = aligned(fronts.factor_starts[-1], precision)
        self._local, self._sums = (aligned((2, count * fronts.most_rows), precision) for count in (1, 8))
        self._work, self._was_used = np.empty(0), False
        self._shared = fronts.pivot_starts[fronts.part_starts[2]]

    def factorise(self, lower_triangle: Floats) -> bool:
        work = self._work if len(self._work) else aligned(self._fronts.work_size, self._precision)
        is_definite = [True, True, False]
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
        if not self._shared:
            return
        if len(self._factor) < _WORTH_A_THREAD:
            work(0)
            work(1)
        else:
            side_by_side(lambda: work(0), lambda: work(1))


class Rough:
    """Good enough to steer iterations: in single precision, until a matrix is too ill-conditioned for that."""

    def __init__(self, fronts: Fronts, starts: Ints, rows: Ints) -> None:
        self._fronts, self._starts, self._rows = fronts, starts.astype(rows.dtype), rows
        self._solver, self.is_exact = Multifrontal(fronts, np.float32), False
        self._softest = np.random.default_rng(0).normal(size=len(starts) - 1)

    def factorise(self, lower_triangle: Floats) -> bool:
        is_definite = self._solver.factorise(lower_triangle)
        if self.is_exact or (is_definite and self._is_faithful(lower_triangle)):
            return is_definite
        exact = Multifrontal(self._fronts)
        if exact.factorise(lower_triangle):
            self._solver, self.is_exact = exact, True
        return self.is_exact

    def solve(self, right_side: Floats) -> Floats:
        return self._solver.solve(right_side)

    def _is_faithful(self, lower_triangle: Floats) -> bool:
        """Round-off tells most on the softest shape, to which each test comes a step closer by inverse iteration."""
        diagonal = lower_triangle[self._starts[:-1]]
        load = diagonal * self._softest
        shape = self._solver.solve(load)
        lower = sparse.csc_array((lower_triangle, self._rows, self._starts), shape=(len(shape),) * 2)
        stiffness = shape @ (2 * (lower @ shape) - diagonal * shape)
        self._softest = shape / np.abs(shape).max()
        return bool(abs(stiffness - shape @ load) < _ROUGHNESS * (shape @ load))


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
        match chosen().library:
            case "CHOLMOD":
                return Cholmod(cvxopt(), self._starts, self._rows)
            case "PARDISO":
                return Pardiso(mkl(), self._starts, self._rows)
            case "SuperLU":
                return SuperLU(self._starts, self._rows)
        if rough and self._fronts.factor_starts[-1] >= _WORTH_ROUNDING:
            return Rough(self._fronts, self._starts, self._rows)
        return Multifrontal(self._fronts)


def load_kernels() -> None:
    """By using them on the smallest of matrices. A first run compiles them."""
    solver = Multifrontal(fronts_of(*lower_pattern(sparse.csr_array(np.ones((1, 1))))))
    solver.factorise(np.ones(1))
    solver.solve(np.ones(1))
