"""Hinges and joints in elastic and nonlinear analysis."""

import numpy as np
import pytest
from hinged import WIDTH, across, hinge, joint, strip
from pytest import approx

import slabline
from helpers import moved, reactions
from jobs import MODULUS, box, job, line, mats, point, support

RIGIDITY = MODULUS * 1e3 * 0.2**3 / 12
SHEAR_RIGIDITY = 5 / 6 * MODULUS * 1e3 / 2 * 0.2


@pytest.mark.parametrize("kind", [hinge, joint])
def test_a_line_on_the_middle_support_leaves_two_simple_spans(kind):
    results = slabline.run(strip([kind(across(5))], size=0.25))
    assert results.fields["mx"].max() == approx(10 * 5**2 / 8, rel=3e-3)
    assert results.fields["mx"].min() > -1e-6
    assert reactions(results) == approx([100, 200, 100], rel=1e-3)
    assert sum(reactions(results)) == approx(400, rel=1e-9)
    assert results.summary["geometry"]["area_m2"] == approx(40)


def test_gerber_beam():
    results = slabline.run(strip([hinge(across(6))], size=0.25))
    assert reactions(results) == approx([80, 240, 80], rel=1e-8)
    assert [results.fields["mx"].min(), results.fields["mx"].max()] == approx([-25, 20], rel=4e-3)


def test_a_span_hung_on_a_cantilever():
    results = slabline.run(strip([hinge(across(3))], [support(across(0), "fixed"), 10], size=0.25))
    assert reactions(results) == approx([WIDTH * 65, WIDTH * 35], rel=1e-8)
    assert results.fields["mx"].min() == approx(-(35 * 3 + 10 * 3**2 / 2), rel=1e-3)
    tip = (35 * 3**3 / 3 + 10 * 3**4 / 8) / RIGIDITY + (35 * 3 + 10 * 3**2 / 2) / SHEAR_RIGIDITY
    assert results.fields["deflection"][np.isclose(results.nodes[:, 0], 3)] == approx(1e3 * tip, rel=1e-4)


def test_a_hinge_passes_forces_in_plane_and_a_joint_does_not():
    loads = [{"pressure": 10}, {"in_plane": [50, 0], "on": across(10)}]
    supports = [support(across(0), in_plane="held"), 5, 10]
    assert slabline.run(strip([hinge(across(6))], supports, loads)).fields["nx"] == approx(50, rel=1e-6)
    with pytest.raises(slabline.InputError, match="do not balance"):
        slabline.run(strip([joint(across(5))], supports, loads))


def test_nothing_crosses_a_joint():
    pins = [support(point(x, y)) for x in (0, 5, 10) for y in (0, 4)]
    results = slabline.run(strip([joint(across(5))], pins, [{"pressure": 10, "on": box(0, 0, 5, 4)}], size=1.5))
    carried = {each["support"]: each["up_kN"] for each in results.summary["elastic"]["reactions"]}
    assert [carried[name] for name in ("S1", "S2", "S3a", "S4a")] == approx([50] * 4, rel=1e-3)
    assert [carried[name] for name in ("S3b", "S4b", "S5", "S6")] == approx([0] * 4, abs=1e-9)


@pytest.mark.parametrize("kind", [hinge, joint])
def test_a_wall_under_the_line_gives_each_side_half_its_stiffness(kind):
    def spring(share):
        return support(across(5), "spring", stiffness=share * 2e4, rotational_stiffness=share * 1e4)

    both = slabline.run(strip([kind(across(5))], [0, spring(1), 10]))
    one = slabline.run(
        job(box(0, 0, 5, 4), [support(across(0)), spring(0.5)], [{"pressure": 10}], size=0.7, thickness=200, nu=0.0)
    )
    assert reactions(both) == approx(np.array(reactions(one))[[0, 1, 0]] * [1, 2, 1], rel=2e-3)
    assert both.fields["deflection"].max() == approx(one.fields["deflection"].max(), rel=3e-3)


def test_a_joint_that_runs_on_from_an_edge_does_not_kink_its_support():
    outline = {"polygon": [[0, 0], [10, 0], [10, 4], [5, 4], [5, 8], [0, 8]]}
    whole = slabline.run(job(outline, [support(), support(across(5))], size=0.8, hinge=[joint(across(5))]))
    alone = slabline.run(job(box(0, 0, 5, 8), size=0.8))
    for name in ("deflection", "mx", "my"):
        assert whole.fields[name][whole.nodes[:, 0] < 5.001].max() == approx(alone.fields[name].max(), rel=0.02)


@pytest.mark.parametrize("kind", [hinge, joint])
def test_a_skew_line_on_a_support_leaves_its_obtuse_corners_free(kind):
    skew = line((4, 0), (6, 4))
    both = slabline.run(strip([kind(skew)], [support(), support(skew)], nu=0.2))
    alone = job(
        {"polygon": [[0, 0], [4, 0], [6, 4], [0, 4]]}, None, [{"pressure": 10}], thickness=200, nu=0.2, size=0.7
    )
    assert both.fields["deflection"].max() == approx(slabline.run(alone).fields["deflection"].max(), rel=3e-3)


@pytest.mark.parametrize(
    ("hinges", "supports", "place"),
    [
        ([across(5)], (0, 10), r"\(5.000, 2.000\)"),
        ([line((4.97, 0), (5.03, 4))], (0, 10), r"\(5.000, 2.000\)"),
        ([line((5, 0), (5.02, 2), (5, 4))], (0, 10), r"\(5.020, 2.000\)"),
        ([across(8)], (0, 5), r"\(8.000, 2.000\)"),
        ([across(6), across(8)], (0, 5, 10), r"\(8.000, 2.000\)"),
        ([across(5)], (0, 5), r"\(5.000, 2.000\)"),
    ],
)
def test_a_mechanism_is_refused_with_its_place(hinges, supports, place):
    with pytest.raises(slabline.InputError, match=f"hinge at {place} m makes the slab a mechanism"):
        slabline.run(strip([hinge(each) for each in hinges], supports, size=2))


def test_a_piece_that_a_joint_leaves_unsupported_is_refused():
    with pytest.raises(slabline.InputError, match=r"too few supports: the slab round \(8.000, 2.000\)"):
        slabline.run(strip([joint(across(6))]))


def test_random_gerber_beams_obey_statics_wherever_they_lie():
    random = np.random.default_rng(7)
    for _ in range(6):
        prop = random.uniform(3, 6)
        at = prop + random.uniform(0.7, 2)
        force, x = random.uniform(10, 80), random.uniform(at + 0.7, 9.3)
        loads = [{"pressure": 10}, {"line": force / WIDTH, "on": across(x)}]
        given = strip([hinge(across(at))], (0, prop, 10), loads, nu=0.2, size=1)
        results = slabline.run(
            moved(given, random.uniform(0, 360), random.uniform(-5e5, 5e5, 2), random.random() < 0.5)
        )
        far = 40 * (10 - at) / 2 + force * (x - at) / (10 - at)
        middle = (400 * 5 + force * x - far * 10) / prop
        assert reactions(results) == approx([400 + force - middle - far, middle, far], rel=1e-5)


def test_crossing_lines_give_the_same_slab_however_it_is_turned():
    lines = [joint(across(5)), hinge(line((0, 2), (10, 2)))]
    given = strip(lines, [support(), 5], [{"pressure": 10}, {"line": 8, "on": line((2, 1), (9, 1))}], nu=0.2)
    first, second = (slabline.run(moved(given, *move)) for move in ((), (31, (4e5, 5e6), True)))
    assert reactions(second) == approx(reactions(first), rel=2e-3)
    assert sum(reactions(first)) == approx(400 + 8 * 7, rel=1e-9)
    assert second.fields["deflection"].max() == approx(first.fields["deflection"].max(), rel=2e-3)


def path_of(length, supports, loads, hinges=(), most=60):
    """Of a strip 1 m wide."""
    settings = {"kind": "material", "max_deflection": most, "tension_stiffening": 1.5}
    held, run = [support(across(x, 1)) for x in supports], ["nonlinear"]
    given = job(box(0, 0, length, 1), held, [{"pressure": 10}, *loads], run, 200, 0.0, 0.5, hinge=list(hinges))
    given |= {"reinforcement": mats("area", 900), "service": {"run": False}, "nonlinear": settings}
    return slabline.run(given).summary["nonlinear"]["peak_load_factor"]


def test_a_gerber_beam_yields_as_its_cantilever_does_under_the_hung_span():
    alone = path_of(6, (0, 5), [{"line": 20, "on": across(6, 1)}])
    assert path_of(10, (0, 5, 10), [], [hinge(across(6, 1))]) == approx(alone, rel=0.01)


@pytest.mark.parametrize("kind", [hinge, joint])
@pytest.mark.slow
def test_two_simple_spans_yield_as_one_does(kind):
    assert path_of(10, (0, 5, 10), [], [kind(across(5, 1))], 150) == approx(path_of(5, (0, 5), [], most=150), rel=2e-3)
