"""The engineer's own yield lines, against the same patterns worked by hand."""

import math

import pytest
from pytest import approx

from helpers import collapse, moved
from jobs import box, line, mats, support


def envelope(left, right, skew=0.0):
    """Five lines in a 1.75 by 1 rectangle."""
    a, b = (left, 0.5), (1.75 - right, 0.5 + skew)
    return [line((0, 0), a, (0, 1)), line(a, b), line((1.75, 0), b, (1.75, 1))]


def checked(pattern, **slab):
    return collapse(gap=0.2, collapse={"pattern": pattern}, **slab)["pattern"]


def test_an_envelope_as_drawn_and_at_its_worst():
    found = checked(envelope(0.5, 0.5), outline=box(0, 0, 1.75, 1))
    assert found["as_drawn"]["load_factor"] == approx((4 * 1.75 + 4) / (1.75 / 2 - 1 / 6))
    assert sum(line["work_kNm"] for line in found["as_drawn"]["yield_lines"]) == approx(4 * 1.75 + 4)
    assert sorted(s["load_factor"] for s in found["as_drawn"]["segments"]) == approx(
        [1.75 / (1.75 / 8 - 1 / 12)] * 2 + [24] * 2
    )
    exact = 24 / (math.sqrt(3 + 1.75**-2) - 1 / 1.75) ** 2
    assert found["optimised"]["load_factor"] == approx(exact, rel=1e-6)
    assert [s["load_factor"] for s in found["optimised"]["segments"]] == approx([exact] * 4, rel=3e-3)


def test_a_slightly_skew_ridge_is_straightened():
    found = checked(envelope(0.6, 0.7, skew=0.01), outline=box(0, 0, 1.75, 1))
    assert 2 < found["adjustment_mm"] < 10
    assert found["optimised"]["load_factor"] == approx(15.300, rel=1e-4)


@pytest.mark.parametrize("pattern", [envelope(0.6, 0.6, skew=0.3), [line((0, 0), (1.75, 1))]])
def test_lines_that_cannot_turn_are_refused(pattern):
    assert checked(pattern, outline=box(0, 0, 1.75, 1))["compatible"] is False


@pytest.mark.parametrize("bars", [0, 25])
def test_nodal_forces_at_a_free_edge_bring_the_segments_into_balance(bars):
    slab = {
        "outline": box(0, 0, 1, 0.4),
        "supports": [support(line((0, 0.4), (0, 0), (1, 0), (1, 0.4)))],
        "pattern": [line((0, 0), (0.2, 0.4)), line((1, 0), (0.75, 0.4))],
        "steel": mats("moment", (1, 1 + bars / 50), direction=bars),
    }
    best = checked(**moved(slab, 40))["optimised"]
    assert [s["load_factor"] for s in best["segments"]] == approx([best["load_factor"]] * 3, rel=3e-3)
    if not bars:
        assert best["load_factor"] == approx(26.032, rel=1e-4)
        cotangent = math.sqrt(best["yield_lines"][0]["length_m"] ** 2 - 0.4**2) / 0.4
        assert [s["shear_kN"] for s in best["edge_shears"]] == approx([cotangent] * 2, rel=3e-3)


def test_edge_shear_at_a_step_in_strength():
    stronger = {"face": "bottom", "direction": 90, "moment": 0.5, "on": box(0, 0.2, 1, 0.8)}
    found = checked([line((0, 0), (1, 1)), line((1, 0), (0, 1))], steel=[*mats("moment", 1), stronger])["as_drawn"]
    assert [(s["where"], s["shear_kN"]) for s in found["edge_shears"]] == [("step in strength", approx(0.5))] * 4
    assert sum(s["nodal_forces_kNm"] for s in found["segments"]) == approx(0, abs=1e-9)
