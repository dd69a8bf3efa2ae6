"""The weight and the stiffness of ribbed, waffle and voided slabs."""

import math

import numpy as np
import pytest
from ribbed import ALL_ROUND, RIBS, WAFFLE, box, ends, floor, strip, tee

import slabline
from helpers import moved, reactions, slab_of

E = 30e6
ELASTIC = {"concrete": {"fc": 30, "Ec": 30_000, "nu": 0}, "self_weight": False}


def deflection(job, depth, **more):
    job = job | {"slab": ELASTIC | {"thickness": depth}, "load": [{"pressure": 10}]} | more
    results = slabline.run(job, stages=["elastic"])
    assert sum(reactions(results)) > 0
    return results.fields["deflection"].max() / 1000


def weight(job):
    return sum(load.resultant for load in slab_of(job).loads if load.is_self_weight)


@pytest.mark.parametrize(
    ("ribs", "hollow"),
    [
        (RIBS, 0.225 * 0.45 / 0.6),
        (WAFFLE, 0.2 * 0.725**2 / 0.81),
        (RIBS | {"soffit": 50}, 0.175 * 0.45 / 0.6),
        ({"void": 180, "spacing": 250, "directions": [0]}, math.pi * 0.09**2 / 0.25),
        ({"void": 180, "spacing": 200}, 4 / 3 * math.pi * 0.09**3 / 0.04),
    ],
)
def test_the_weight_is_that_of_the_concrete(ribs, hollow):
    job = floor((9, 6), ribs, ALL_ROUND, zone=[{"on": box(0, 0, 2, 2)}, {"on": box(4, 4, 5, 5), "thickness": 400}])
    assert weight(job) == pytest.approx(25 * (49 * (0.3 - hollow) + 4 * 0.3 + 0.4))


def test_the_thickness_may_be_the_depth_or_the_topping():
    by_depth, by_topping = (slab_of(strip(RIBS | {"depth": 300}, depth=each)) for each in (300, 75))
    assert by_topping.thickness == by_depth.thickness
    assert by_topping.zones == by_depth.zones
    assert by_topping.loads == by_depth.loads


def test_a_strip_deflects_as_a_tee_beam():
    inertia = tee(0.3, 0.075, 0.15, 0.6)[2] / 0.6
    by_hand = 5 * 10 * 6**4 / (384 * E * inertia) + 10 * 6**2 / 8 / (5 / 6 * E / 2 * 0.3 * 0.25)
    assert deflection(strip(), 300) == pytest.approx(by_hand, rel=1e-3)


def test_ribs_below_a_thin_slab_deflect_as_those_in_a_deep_one():
    job = strip(RIBS | {"depth": 300, "on": box(0.001, 0, 6, 1.8)})
    assert deflection(job, 75) == pytest.approx(deflection(strip(), 300), rel=2e-3)


def test_tubes_take_their_own_second_moment_away():
    inertia = 0.3**3 / 12 - math.pi * 0.2**4 / 64 / 0.3
    job = strip({"void": 200, "spacing": 300, "directions": 0}, span=12, mesh=0.9)
    assert deflection(job, 300) == pytest.approx(5 * 10 * 12**4 / (384 * E * inertia), rel=5e-3)


def test_spheres_take_their_mean_second_moment_away():
    inertia = 0.3**3 / 12 - math.pi * 0.2**5 / 120 / 0.225**2
    job = strip({"void": 200, "spacing": 225}, span=12, mesh=0.9)
    assert deflection(job, 300) == pytest.approx(5 * 10 * 12**4 / (384 * E * inertia), rel=5e-3)


def test_a_waffle_lies_just_below_hubers_plate():
    """Huber's plate leaves out the shear in the topping's plane, which stiffens, and the webs' shear, which softens."""
    bending = E * tee(0.4, 0.1, 0.175, 0.9)[2] / 0.9
    rib = 0.1 * 0.3 * 0.175**3 * (1 - 0.63 * 0.175 / 0.3) / 3
    twisting = E / 2 * (0.1**3 / 6 + rib / 0.9)
    m, n = np.meshgrid(*[np.arange(1, 40, 2)] * 2)
    stiffness = (bending * (m**4 + n**4) + 2 * twisting * m**2 * n**2) * (math.pi / 18) ** 4
    huber = np.sum(160 / (math.pi**2 * m * n) * (-1) ** ((m + n) // 2 - 1) / stiffness)
    assert 0.93 * huber < deflection(floor((18, 18), WAFFLE, ALL_ROUND, mesh=1.5), 400) < huber


@pytest.mark.parametrize("ribs", [RIBS, WAFFLE | {"directions": [0, 90]}])
def test_turning_the_floor_changes_nothing(ribs):
    job = floor((6, 4.8), ribs, ALL_ROUND)
    turned = moved(job, 33, (40, -7)) | {"ribs": [ribs | {"directions": np.add(ribs["directions"], 33).tolist()}]}
    assert deflection(turned, 300) == pytest.approx(deflection(job, 300), rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("is_waffle", [False, True])
def test_smeared_ribs_deflect_as_beams_do(is_waffle):
    places = np.arange(0.45, 7.2, 0.9).tolist()
    lines = [{"line": [[0, y], [7.2, y]]} for y in places] + [{"line": [[x, 0], [x, 7.2]]} for x in places] * is_waffle
    supports = ALL_ROUND if is_waffle else ends(0, 7.2, width=7.2)
    job = floor((7.2, 7.2), WAFFLE | {"directions": [0, 90][: 1 + is_waffle]}, supports, mesh=0.4)
    with_beams = deflection(job, 100, ribs=[], beam=[{"on": lines, "width": 175, "depth": 400}])
    assert deflection(job, 400) == pytest.approx(with_beams, rel=0.1)
