"""Slab C1 of Ghoneim and MacGregor (1994), which carried 1.63 times its yield-line load."""

import numpy as np
import pytest
from pytest import approx

import slabline
from helpers import STARTERS, value_at

SIDE = 1.829


@pytest.fixture(scope="module")
def c1():
    return slabline.run(STARTERS / "test-slab.toml")


def test_c1_reaches_91_mm_at_the_measured_load(c1):
    last = c1.summary["nonlinear"]["curve"][-1]
    assert last["deflection_mm"] == approx(91, abs=0.1)
    assert 66 < last["load_factor"] < 80
    assert last["load_factor"] / c1.summary["collapse"]["upper"] == approx(1.63, rel=0.1)


def test_c1_has_tension_in_the_centre_and_a_ring_of_compression(c1):
    assert value_at(c1, "n2", SIDE / 2, SIDE / 2) > 0
    x, y = (c1.nodes - SIDE / 2).T
    ring = np.maximum(abs(x), abs(y)) > 0.85 * SIDE / 2
    assert ring.sum() > 100
    assert np.mean(c1.fields["n2"][ring] < 0) > 0.95
    # No support holds it in plane, so the ring balances the net across the centre line.
    across = np.isclose(x, 0)
    order = np.argsort(y[across])
    nx = c1.fields["nx"][across][order]
    assert abs(np.trapezoid(nx, y[across][order])) < 0.05 * np.trapezoid(abs(nx), y[across][order])
