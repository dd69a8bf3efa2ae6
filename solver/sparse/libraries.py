"""Other programs' Cholesky factorisations: the cross-check of Slabline's own, and a choice for the user."""

import ctypes
import os
import weakref
from functools import cache
from typing import Any, NamedTuple

import numba
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from slabline.solver.arrays import Floats, Ints
from slabline.solver.errors import InputError, SolverError


class Choice(NamedTuple):
    """`library` is None for Slabline's own. `instead` says why it is not the one that was asked for."""

    library: str | None
    instead: str = ""


def chosen() -> Choice:
    asked = os.environ.get("SLABLINE_SOLVER", "").strip().lower()
    if asked == "cholmod" and not cvxopt():
        return Choice(
            "SuperLU",
            'SLABLINE_SOLVER is "cholmod", which is not installed, so scipy\'s slower SuperLU stands in. '
            "Unset it, or install cvxopt.",
        )
    if asked == "pardiso" and not mkl():
        raise InputError('SLABLINE_SOLVER is "pardiso", which is not installed. Unset it, or install pypardiso.')
    names = {"cholmod": "CHOLMOD", "pardiso": "PARDISO", "superlu": "SuperLU"}
    if asked and asked not in names:
        return Choice(None, f'SLABLINE_SOLVER is "{asked}", and is not used. Unset it, or choose: {", ".join(names)}.')
    return Choice(names.get(asked))


@cache
def cvxopt() -> Any:
    try:
        import cvxopt.cholmod
    except (ImportError, OSError):
        return None
    return cvxopt


class Cholmod:
    """Through cvxopt, where that is installed."""

    def __init__(self, library: Any, starts: Ints, rows: Ints) -> None:
        size, self._dense, self._cholmod = len(starts) - 1, library.matrix, library.cholmod
        columns = np.repeat(np.arange(size, dtype=np.int64), np.diff(starts))
        self._matrix = library.spmatrix(1.0, self._dense(rows.astype(np.int64)), self._dense(columns), (size, size))
        self._factor = self._cholmod.symbolic(self._matrix)

    def factorise(self, lower_triangle: Floats) -> bool:
        self._matrix.V = self._dense(lower_triangle)
        try:
            self._cholmod.numeric(self._matrix, self._factor)
        except ArithmeticError:
            return False
        return True

    def solve(self, right_side: Floats) -> Floats:
        solution = self._dense(np.ascontiguousarray(right_side))
        self._cholmod.solve(self._factor, solution)
        return np.asarray(solution).reshape(right_side.shape)


class SuperLU:
    """scipy's. With every pivot on the diagonal, a symmetric matrix is definite just where they are all positive."""

    def __init__(self, starts: Ints, rows: Ints) -> None:
        self._starts, self._rows = starts.astype(np.int32), rows.astype(np.int32)

    def factorise(self, lower_triangle: Floats) -> bool:
        lower = sparse.csc_array((lower_triangle, self._rows, self._starts), shape=(len(self._starts) - 1,) * 2)
        whole = (lower + sparse.tril(lower, -1).T).tocsc()
        try:
            self._factor = splu(whole, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        except RuntimeError:
            return False
        return np.array_equal(self._factor.perm_r, self._factor.perm_c) and bool((self._factor.U.diagonal() > 0).all())

    def solve(self, right_side: Floats) -> Floats:
        return self._factor.solve(right_side)


@cache
def mkl() -> Any:
    try:
        from pypardiso import ps
    except (ImportError, OSError):
        return None
    return ps.libmkl


class Pardiso:
    """Intel's solver, on x86 where pypardiso is installed. That package's own calls copy the pattern each time."""

    _ANALYSE, _FACTORISE, _SOLVE, _RELEASE = 11, 22, 33, -1
    _NOT_DEFINITE = -4

    def __init__(self, library: Any, starts: Ints, rows: Ints) -> None:
        self._library, self._handle = library, np.zeros(64, np.int64)
        # The lower triangle by columns is the upper one by rows, which is what PARDISO takes.
        self._starts, self._rows = starts.astype(np.int32), rows.astype(np.int32)
        self._values: Floats = np.ones(len(rows))
        self._options = np.zeros(64, np.int32)
        # Own options; METIS ordering; indices from zero.
        self._options[[0, 1, 34]] = 1, 2, 1
        self._call(self._ANALYSE)
        weakref.finalize(self, _pardiso, library, self._handle, self._RELEASE, self._starts, self._rows, self._options)

    def factorise(self, lower_triangle: Floats) -> bool:
        self._values = np.ascontiguousarray(lower_triangle)
        return self._call(self._FACTORISE) == 0

    def solve(self, right_side: Floats) -> Floats:
        solution = np.empty(len(right_side))
        self._call(self._SOLVE, np.ascontiguousarray(right_side), solution)
        return solution

    def _call(self, phase: int, *vectors: Floats) -> int:
        error = _pardiso(
            self._library, self._handle, phase, self._starts, self._rows, self._options, self._values, *vectors
        )
        if error not in (0, self._NOT_DEFINITE):
            raise SolverError(f"PARDISO failed with error {error}. Unset SLABLINE_SOLVER to do without it.")
        return error


def _pardiso(library: Any, handle: Ints, phase: int, starts: Ints, rows: Ints, options: Ints, *arrays: Floats) -> int:
    values, right_side, solution = (*arrays, None, None, None)[:3]
    one, definite, size, quiet, error = (np.array([n], np.int32) for n in (1, 2, len(starts) - 1, 0, 0))
    arguments = (
        handle,
        one,
        one,
        definite,
        np.array([phase], np.int32),
        size,
        values,
        starts,
        rows,
        None,
        one,
        options,
    )
    call = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * 16)(("pardiso", library))
    # PARDISO crashes if the thread count changes between its phases.
    before = library.MKL_Set_Num_Threads_Local(numba.config.NUMBA_NUM_THREADS)
    call(*(None if a is None else a.ctypes.data for a in (*arguments, quiet, right_side, solution, error)))
    library.MKL_Set_Num_Threads_Local(before)
    return int(error[0])
