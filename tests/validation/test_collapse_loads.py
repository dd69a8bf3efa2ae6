"""Exact collapse loads must lie inside the bracket, and textbook patterns be met or beaten.

Exact values: Fox (1974) for the clamped square, Sokol-Supel and Sawczuk (1979) for two loads, Johansen for the rest.
"""

import math

import pytest
from pytest import approx

from helpers import collapse
from jobs import box, line, mats, point, support

CIRCLE = {"circle": [0, 0, 1]}
CLAMPED = [support(kind="fixed")]


def three_edges(depth=1.0):
    return [support(line((0, depth), (0, 0), (1, 0), (1, depth)))]


def two_loads(x):
    return [{"force": 0.5, "on": [point(x, 0), point(-x, 0)]}]


def soil(profile, total):
    """One kN of soil pressure pushes a circular raft up against its wall."""
    return [{"pressure": -1 / total, "profile": profile}]


# The load, the widest gap, and the slab.
EXACT = {
    "square, simple": (24, 0.01, {}),
    "square, four pins": (8, 0.02, {"supports": [support([point(x, y) for x in (0, 1) for y in (0, 1)])]}),
    "circle, simple": (6, 0.01, {"outline": CIRCLE}),
    "circle, clamped": (6 * 1.5, 0.01, {"outline": CIRCLE, "supports": CLAMPED, "steel": mats("moment", 1, 0.5)}),
    "point load, clamped": (4 * math.pi, 0.02, {"supports": CLAMPED, "loads": [{"force": 1, "on": point(0.4, 0.55)}]}),
    "circle, loads at 0.5": (9.674, 0.02, {"outline": CIRCLE, "loads": two_loads(0.5)}),
    "circle, loads at 0.7": (13.141, 0.02, {"outline": CIRCLE, "loads": two_loads(0.7)}),
}
PATTERNS = {
    "1.75 by 1": (15.300, 0.01, {"outline": box(0, 0, 1.75, 1)}),
    "square, free edge": (14.141, 0.01, {"supports": three_edges()}),
    "1 by 0.4, free edge": (26.032, 0.01, {"outline": box(0, 0, 1, 0.4), "supports": three_edges(0.4)}),
    "free edge, 1.5 m": (16.0, 0.01, {"supports": three_edges(), "steel": mats("moment", (1, 1.5))}),
    "free edge, 3.5 m": (21.222, 0.01, {"supports": three_edges(), "steel": mats("moment", (1, 3.5))}),
    "clamped circle on a pin": (20.463, 0.02, {"outline": CIRCLE, "supports": [*CLAMPED, support(point(0, 0))]}),
    "load on a free edge": (
        math.pi + 2,
        0.02,
        {
            "outline": box(0, 0, 6, 2),
            "supports": [support(line((0, 2), (0, 0), (6, 0), (6, 2)), "fixed")],
            "loads": [{"force": 1, "on": point(3, 2)}],
        },
    ),
    "raft, uniform": (12 * math.pi, 0.01, {"outline": CIRCLE, "supports": CLAMPED, "loads": soil("1", math.pi)}),
    "raft, paraboloid": (
        60 * math.pi / 7,
        0.01,
        {"outline": CIRCLE, "supports": CLAMPED, "loads": soil("1 - x^2 - y^2", math.pi / 2)},
    ),
    "raft, inverse paraboloid": (
        20 * math.pi,
        0.01,
        {"outline": CIRCLE, "supports": CLAMPED, "loads": soil("x^2 + y^2", math.pi / 2)},
    ),
}


@pytest.mark.parametrize("name", EXACT)
def test_exact_load_is_inside_the_bracket(name):
    exact, gap, slab = EXACT[name]
    found = collapse(gap=gap, **slab)
    assert found["polygon_error"] < 0.003
    margin = found["polygon_error"] + 1e-9
    assert found["lower"] * (1 - margin) <= exact <= found["upper"] * (1 + margin)
    assert found["upper"] == approx(exact, rel=0.005)
    assert found["gap"] <= gap


@pytest.mark.parametrize("name", PATTERNS)
def test_pattern_is_met_or_beaten(name):
    pattern, gap, slab = PATTERNS[name]
    found = collapse(gap=gap, **slab)
    assert found["lower"] <= pattern * (1 + found["polygon_error"])
    assert found["upper"] <= pattern * 1.005
    assert found["gap"] <= gap


def test_clamped_square():
    found = collapse(supports=CLAMPED)
    assert 42.68 <= found["lower"] <= 42.851 <= found["upper"] <= 43.10


def test_square_without_top_steel():
    found = collapse(steel=mats("moment", 1, 0))
    assert found["lower"] <= 21.58 and 21.38 <= found["upper"] <= 21.58
    assert found["gap"] <= 0.01
