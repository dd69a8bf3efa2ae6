"""Exact collapse loads must lie inside the bracket, and textbook patterns be met or beaten."""

import pytest
from pytest import approx

from collapse_cases import EXACT, PATTERNS, cone_as_solved
from helpers import collapse


@pytest.mark.parametrize("name", EXACT)
def test_exact_load_is_inside_the_bracket(name):
    exact, gap, slab = EXACT[name]
    found = collapse(gap=gap, **slab)
    assert found["polygon_error"] < 0.003
    margin = found["polygon_error"] + 1e-9
    assert found["lower"] * (1 - margin) <= exact <= found["upper"] * (1 + margin)
    assert found["upper"] == approx(exact, rel=0.005)
    assert found["gap"] <= gap
    if name == "square, clamped":
        assert found["lower"] >= 42.68 and found["upper"] <= 43.10


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * ("paraboloid" in name)) for name in PATTERNS]
)
def test_pattern_is_met_or_beaten(name):
    pattern, gap, slab = PATTERNS[name]
    found = collapse(gap=gap, **slab)
    assert found["lower"] <= pattern * (1 + found["polygon_error"])
    assert found["upper"] <= pattern * 1.005
    assert found["gap"] <= gap
    if name.startswith("raft"):
        # On the slab that is solved, the pattern needs no allowance.
        cone = cone_as_solved(name)
        assert found["lower"] <= cone
        assert cone == approx(pattern, rel=0.005)
    if name == "square, no top steel":
        # Independent programmes bracket it between 21.38 and 21.58.
        assert found["lower"] <= 21.58 and 21.38 <= found["upper"] <= 21.58
