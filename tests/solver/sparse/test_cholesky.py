"""The multifrontal factorisation, against dense algebra and other programs."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import sparse

import slabline
from jobs import job
from slabline.solver.sparse import libraries
from slabline.solver.sparse.cholesky import Multifrontal, Pattern, Rough
from slabline.solver.sparse.fronts import fronts_of
from slabline.solver.sparse.libraries import mkl
from slabline.solver.sparse.patterns import lower_pattern


def assembled(seed, size, parts, width):
    """A sum of small dense matrices, which may fall into pieces, and which unknowns each uses."""
    random, matrix, uses = np.random.default_rng(seed), np.eye(size), np.zeros((parts, size))
    for used in uses:
        unknowns = random.choice(size, min(width, size), replace=False)
        root = random.normal(size=(len(unknowns), 3))
        matrix[np.ix_(unknowns, unknowns)] += root @ root.T
        used[unknowns] = 1
    return matrix, sparse.csr_array(uses)


@given(st.integers(0, 999), st.integers(1, 150), st.integers(0, 40), st.integers(1, 30))
def test_it_solves_as_dense_algebra_does(seed, size, parts, width):
    matrix, uses = assembled(seed, size, parts, width)
    lower, (starts, rows) = sparse.csc_array(np.tril(matrix)), lower_pattern(uses)
    assert np.array_equal(starts, lower.indptr) and np.array_equal(rows, lower.indices)
    right_side = np.random.default_rng(seed).normal(size=size)
    for precision, error in ((float, 1e-10), (np.float32, 1e-4)):
        solver = Multifrontal(fronts_of(starts, rows), precision)
        assert solver.factorise(lower.data)
        assert solver.solve(right_side) == approx(np.linalg.solve(matrix, right_side), abs=error)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("least", "is_exact"), [(1e-2, False), (1e-10, True), (-1e-10, False)])
def test_a_rough_factor_turns_exact_when_single_precision_will_not_do(seed, least, is_exact):
    matrix, uses = assembled(seed, 90, 200, 12)
    starts, rows = lower_pattern(uses)
    solver = Rough(fronts_of(starts, rows), starts, rows)
    matrix += (least - np.linalg.eigvalsh(matrix)[0]) * np.eye(90)
    assert solver.factorise(sparse.csc_array(np.tril(matrix)).data) == (least > 0)
    assert solver.is_exact == is_exact
    if least > 0:
        assert solver.solve(np.ones(90)) == approx(np.linalg.solve(matrix, np.ones(90)), rel=0.02)


@pytest.mark.parametrize("library", ["", "superlu"])
@pytest.mark.parametrize("seed", range(5))
def test_it_tells_a_definite_matrix_from_one_that_just_is_not(seed, library, monkeypatch):
    monkeypatch.setenv("SLABLINE_SOLVER", library)
    matrix, uses = assembled(seed, 90, 60, 12)
    solver, least = Pattern(*lower_pattern(uses)).cholesky(), np.linalg.eigvalsh(matrix)[0]
    for shift, is_definite in ((1.001, False), (np.nan, False), (0.999, True)):
        lower = sparse.csc_array(np.tril(matrix))
        lower.data[lower.indptr[:-1]] -= shift * least
        assert solver.factorise(lower.data) == is_definite
    # A failure leaves nothing behind.
    assert (matrix - 0.999 * least * np.eye(90)) @ solver.solve(np.ones(90)) == approx(np.ones(90))


@pytest.mark.parametrize("library", ["cholmod", "pardiso", "superlu"])
def test_another_program_gives_the_same_slab(library, monkeypatch):
    given = job(run=("elastic", "nonlinear"), size=0.5, nonlinear={"kind": "geometric", "steps": 2})
    own = slabline.run(given).fields
    monkeypatch.setenv("SLABLINE_SOLVER", library)
    if library == "pardiso" and mkl() is None:
        with pytest.raises(slabline.InputError, match="install pypardiso"):
            slabline.run(given)
        pytest.skip("PARDISO is an extra")
    theirs = slabline.run(given).fields
    assert theirs["mx"] == approx(own["mx"], abs=1e-9)
    assert theirs["nx"] == approx(own["nx"], abs=1e-3 * own["nx"].max())


@pytest.mark.parametrize(("asked", "words"), [("cholmod", "SuperLU stands in"), ("mumps", "is not used")])
def test_a_library_that_is_not_there_is_owned_up_to(asked, words, monkeypatch):
    own = slabline.run(job(size=1)).fields["mx"]
    monkeypatch.setattr(libraries, "cvxopt", lambda: None)
    monkeypatch.setenv("SLABLINE_SOLVER", asked)
    results = slabline.run(job(size=1))
    assert words in " ".join(results.summary["warnings"]) and results.fields["mx"] == approx(own, abs=1e-9)


def test_the_ordering_keeps_a_grid_s_factor_sparse():
    """In the order of its rows, a grid of n by n fills a band of n³ entries."""
    side = 150
    node = np.arange(side**2).reshape(side, side)
    cells = np.stack([node[:-1, :-1], node[1:, :-1], node[:-1, 1:], node[1:, 1:]], axis=-1).ravel()
    uses = sparse.csr_array((np.ones(len(cells)), cells, np.arange(0, len(cells) + 1, 4)))
    assert fronts_of(*lower_pattern(uses)).factor_starts[-1] < side**3 / 2
