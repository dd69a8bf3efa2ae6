"""Thin-plate examples of CSI's SAFE and of Timoshenko and Woinowsky-Krieger, read in others' transcriptions.

Slabline's plate also deforms in shear. So either that deflection is added to the reference, or the plate is made so
thin that it drops out. Values called derived are the project's own arithmetic, and not those authors'.
"""

import numpy as np
import pytest
from numpy.polynomial import legendre
from pytest import approx

import slabline
from helpers import rigidity
from jobs import box, job, line, point, support
from laboratory import value_at

INCH = 0.0254


def inches_at(results, places):
    return np.array([value_at(results, "deflection", x * INCH, y * INCH) for x, y in places]) / 25.4


def concrete(nu):
    return {"concrete": {"fc": 30, "Ec": "3000 ksi", "nu": nu}}


def test_safe_example_1_a_simply_supported_rectangle():
    """At its true thickness, where shear adds about 0.5 %. The default mesh then errs by under 1e-5."""
    thin = {(60, 60): 0.0492961, (60, 120): 0.0684443, (180, 60): 0.0906034, (180, 120): 0.1265195}
    # In a simply supported polygon, shear adds exactly Marcus's moment over the shear stiffness.
    m, n = np.meshgrid(np.arange(1, 400, 2), np.arange(1, 400, 2))
    kx, ky = m * np.pi / 360, n * np.pi / 240
    terms = 16 * (100 / 144) / (np.pi**2 * m * n * (kx**2 + ky**2))
    shear = np.array([np.sum(terms * np.sin(kx * x) * np.sin(ky * y)) for x, y in thin]) / (5 / 6 * 3e6 / 2.6 * 8)
    given = job(
        box(0, 0, 360 * INCH, 240 * INCH), loads=[{"pressure": "100 psf"}], thickness="8 in", slab=concrete(0.3)
    )
    found = inches_at(slabline.run(given), thin)
    assert found == approx(shear + list(thin.values()), rel=1e-5)


RAFT_PLACES = [(0, 0), (60, 60), (180, 0), (180, 120)]


def raft(*edges):
    """SAFE's example 6: 400 kip in the middle of 360 × 240 × 15 in, on 1 ksi/in of springs that also pull.

    Under a point, a thick plate's deflection has no limit. So the raft is a fiftieth as thick, with its load and its
    springs scaled as its rigidity, which leaves a thin plate's deflections as they were. The mesh is a sixth of the
    radius of relative stiffness, ℓ = 30.6 in, which resolves the peak to 0.1 %.
    """
    scale = 1 / 50
    bed = {"type": "spring", "stiffness": f"{scale**3} ksi/in"}
    load = {"force": f"{400 * scale**3} kip", "on": point(0, 0)}
    outline = box(*INCH * np.array([-180, -120, 180, 120]))
    given = job(outline, [bed, *edges], [load], thickness=f"{15 * scale} in", size=0.125, slab=concrete(0.2))
    return inches_at(slabline.run(given), RAFT_PLACES)


def thin_raft_by_ritz(terms):
    """The same raft with free edges, in kip and inches, from even Legendre polynomials."""
    (points, weights), even = legendre.leggauss(2 * terms), np.eye(2 * terms)[:, ::2]

    def integrals(half):
        shapes = [legendre.legval(points, legendre.legder(even, order)) / half**order for order in range(3)]
        return {(i, j): (shapes[i] * weights * half) @ shapes[j].T for i in range(3) for j in range(3)}

    x, y, nu = integrals(180), integrals(120), 0.2
    bending = np.kron(x[2, 2], y[0, 0]) + np.kron(x[0, 0], y[2, 2]) + 2 * (1 - nu) * np.kron(x[1, 1], y[1, 1])
    bending += nu * (np.kron(x[2, 0], y[0, 2]) + np.kron(x[0, 2], y[2, 0]))
    stiffness = 3000 * 15**3 / (12 * (1 - nu**2)) * bending + np.kron(x[0, 0], y[0, 0])
    at = np.array([np.kron(legendre.legval(a / 180, even), legendre.legval(b / 120, even)) for a, b in RAFT_PLACES])
    return at @ np.linalg.solve(stiffness, 400 * at[0])


def test_safe_example_6_a_raft_with_free_edges():
    """The inputs are SAFE's, and the answers are derived. The series' error under the load falls as 1 / terms²."""
    coarse, fine = thin_raft_by_ritz(20), thin_raft_by_ritz(40)
    found, thin = raft(), fine + (fine - coarse) / 3
    assert found[:2] == approx(thin[:2], rel=1e-3)
    # On a free edge, a thick plate differs by a term of the order of h/ℓ.
    assert found[2:] == approx(thin[2:], rel=0.3 / 30.6)


def test_safe_example_6_with_edges_that_cannot_turn():
    """Derived: Hertz's infinite plate, summed over the load's mirror images in the edges."""
    assert raft(support(kind="symmetry")) == approx([0.053254, 0.004707, -0.000976, -0.000675], rel=1e-3)


def test_a_square_with_two_free_edges():
    """Timoshenko's square on two elastic beams, where they have no stiffness. Derived, to four or five digits.

    Beside a free edge, a thick plate differs by a term of the order of h/a, which is the tolerance.
    """
    edges = support([line((0, 0), (0, 10)), line((10, 0), (10, 10))])
    results = slabline.run(job(box(0, 0, 10, 10), [edges], thickness=10, size=0.3))
    found = [value_at(results, name, 5, 5) for name in ("deflection", "mx", "my")]
    coefficients = np.multiply(found, [rigidity(10, 0.3) / 1e7, 1 / 100, 1 / 100])
    assert coefficients == approx([0.01309, 0.12255, 0.02708], rel=1e-3)


def panel_among_columns(aspect, size=0.25):
    """w·D/qb⁴ and mx/qa² at the centre, from a quarter. At a/h = 400, the shear at the pin adds under 0.1 %."""
    supports = [support(kind="symmetry"), support(point(0, 0))]
    results = slabline.run(job(box(0, 0, 2, 2 * aspect), supports, thickness=10, nu=0.2, size=size))
    deflection, moment = (value_at(results, name, 2, 2 * aspect) for name in ("deflection", "mx"))
    return deflection / 1e3 * rigidity(10, 0.2) / (4 * aspect) ** 4, moment / 16


@pytest.mark.parametrize(("aspect", "derived"), [(1, 0.005800), (1.5, 0.003384), (2, 0.002914)])
def test_a_panel_among_rows_of_point_columns(aspect, derived):
    assert panel_among_columns(aspect)[0] == approx(derived, rel=1e-3)


def test_timoshenko_s_square_panel_among_point_columns():
    """To one unit of his last digit for w, where the series gives 0.00580, and to his rounding for the moment.

    The moment's error falls as the square of the mesh size, from 0.5 % at a/16.
    """
    deflection, moment = panel_among_columns(1, size=4 / 64)
    assert deflection == approx(0.00581, abs=1e-5)
    assert moment == approx(0.0331, abs=5e-5)
