"""Timoshenko and Woinowsky-Krieger's plates, the skew plates of Morley and Razzaque, and Levy's table."""

import math

import numpy as np
import pytest
from pytest import approx

import slabline
from helpers import reactions, rigidity
from jobs import MODULUS, box, job, line, point, support
from laboratory import LEVY, deflections_at, levy, rhombus, value_at


def navier(x, y, a, b, nu, terms=199):
    """w·D/q and mx/q of a thin, simply supported rectangle."""
    m, n = np.meshgrid(np.arange(1, terms, 2), np.arange(1, terms, 2))
    kx, ky = m * math.pi / a, n * math.pi / b
    w = 16 / (math.pi**2 * m * n * (kx**2 + ky**2) ** 2) * np.sin(kx * x) * np.sin(ky * y)
    return w.sum(), (w * (kx**2 + nu * ky**2)).sum()


@pytest.mark.parametrize(("nu", "moment", "twist"), [(0.2, 0.04420, 0.03712), (0.3, 0.04789, 0.03248)])
def test_navier_square(nu, moment, twist):
    results = slabline.run(job(box(0, 0, 10, 10), nu=nu))
    elastic = results.summary["elastic"]
    assert elastic["max_deflection_mm"] == approx(1e3 * 0.0040624 * 1e4 / rigidity(100, nu), rel=0.005)
    assert elastic["max_mx_kNm_per_m"] == approx(100 * moment, rel=0.005)
    # Sagging along the diagonal of the corner at the origin is negative: the corner is held down.
    assert value_at(results, "mxy", 0, 0) == approx(-100 * twist, rel=0.015)
    assert value_at(results, "vx", 0, 5) == approx(0.338 * 10, rel=0.02)


def test_deflection_and_moment_converge_at_fourth_order():
    deflection, moment = navier(3, 2, 6, 4, 0.3, 1999)
    # Marcus's moment gives the shear deflection of a simply supported polygon exactly.
    marcus = (moment + navier(2, 3, 4, 6, 0.3, 1999)[1]) / 1.3
    exact = 1e3 * (deflection / rigidity(200, 0.3) + marcus / (5 / 6 * MODULUS * 1e3 / 2.6 * 0.2))
    errors = []
    for size in (1.0, 0.5, 0.25):
        results = slabline.run(job(box(0, 0, 6, 4), thickness=200, size=size))
        errors.append([value_at(results, "deflection", 3, 2) / exact - 1, value_at(results, "mx", 3, 2) / moment - 1])
    rates = -np.diff(np.log2(np.abs(errors)), axis=0)
    assert rates.min() > 3.3


@pytest.mark.parametrize(
    ("thickness", "twist", "expected"),
    [(10, "held", (0.408, 1.91, 1.08)), (10, "free", (0.4134, 1.922, 1.106)), (100, "free", (0.4248, 1.956, 1.143))],
    ids=["Morley, thin", "Grbac and Ribaric, L/h 1000", "Grbac and Ribaric, L/h 100"],
)
def test_morley_skew_plate(thickness, twist, expected):
    corners, centre = rhombus(30)
    results = slabline.run(job({"polygon": corners}, [support(twist=twist)], thickness=thickness))
    found = [value_at(results, name, *centre) for name in ("deflection", "m1", "m2")]
    found[0] *= rigidity(thickness, 0.3) / 1e4
    assert found == approx(expected, rel=0.02)


def test_razzaque_skew_plate():
    corners, centre = rhombus(60)
    results = slabline.run(job({"polygon": corners}, [support([line(*corners[:2]), line(*corners[2:])])]))
    assert value_at(results, "deflection", *centre) * rigidity(100, 0.3) / 1e5 == approx(0.7945, rel=0.02)
    assert value_at(results, "my", *centre) / 10 == approx(0.9589, rel=0.02)


@pytest.mark.parametrize(("kind", "deflection", "moment"), [("simple", 5.3 / 1.3, 3.3), ("fixed", 1.0, 1.3)])
def test_circle(kind, deflection, moment):
    results = slabline.run(job({"circle": [1, 2, 5]}, [support(kind=kind)], thickness=50))
    assert value_at(results, "deflection", 1, 2) == approx(1e3 * deflection * 5**4 / 64 / rigidity(50, 0.3), rel=0.005)
    assert value_at(results, "mx", 1, 2) == approx(moment * 25 / 16, rel=0.005)


def test_point_load_and_corner_pins():
    loaded = slabline.run(job(loads=[{"force": 1.0, "on": point(2, 2)}], thickness=20))
    assert value_at(loaded, "deflection", 2, 2) == approx(1e3 * 0.01160 * 16 / rigidity(20, 0.3), rel=0.005)
    pinned = slabline.run(job(supports=[support([point(x, y) for x in (0, 4) for y in (0, 4)])], thickness=20))
    assert value_at(pinned, "deflection", 2, 2) == approx(1e3 * 0.02551 * 4**4 / rigidity(20, 0.3), rel=0.01)
    assert reactions(pinned) == approx([4.0] * 4, rel=1e-3)


def test_levy_large_deflections():
    loads, deflections = np.transpose(LEVY)
    assert deflections_at(slabline.run(levy()).summary, loads) / 20 == approx(deflections, rel=0.03)
