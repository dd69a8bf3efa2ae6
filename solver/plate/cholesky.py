"""Supernodal Cholesky factorisation (CHOLMOD, through cvxopt) of matrices that share one pattern."""

import numpy as np
from cvxopt import cholmod, matrix, spmatrix

from slabline.solver.arrays import Floats, Ints


class Cholesky:
    """The ordering and the symbolic analysis are done once."""

    def __init__(self, starts: Ints, rows: Ints) -> None:
        size = len(starts) - 1
        columns = np.repeat(np.arange(size, dtype=np.int64), np.diff(starts))
        self._matrix = spmatrix(1.0, matrix(rows.astype(np.int64)), matrix(columns), (size, size))
        self._factor = cholmod.symbolic(self._matrix)

    def factorise(self, lower_triangle: Floats) -> bool:
        """False where the matrix is not positive definite."""
        self._matrix.V = matrix(lower_triangle)
        try:
            cholmod.numeric(self._matrix, self._factor)
        except ArithmeticError:
            return False
        return True

    def solve(self, right_side: Floats) -> Floats:
        solution = matrix(np.ascontiguousarray(right_side))
        cholmod.solve(self._factor, solution)
        return np.asarray(solution).reshape(right_side.shape)
