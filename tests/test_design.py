import json
import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import slabline
from helpers import moved, shared
from jobs import box, job, line, support
from laboratory import value_at
from random_slabs import random_floor, random_job
from slabline.solver.design.codes import ec2
from slabline.solver.design.covering import cover
from slabline.solver.design.wood_armer import wood_armer

CONCRETE, STEEL = ec2.graded_concrete("C30/37", 30e3), ec2.graded_steel("B500B", 500e3, "B")
GRADES = {"concrete": "C30/37", "steel": "B500B"}
moments = st.floats(-100, 100)


@given(moments, moments, moments)
def test_wood_armer_covers_every_direction_and_wastes_nothing(mx, my, mxy):
    along_x, along_y = wood_armer(np.array([mx, my, mxy]))
    spare = np.linalg.eigvalsh([[along_x - mx, -mxy], [-mxy, along_y - my]])[0]
    assert spare > -1e-9
    assert along_x + along_y == 0 or spare < 1e-9


@given(st.floats(1, 200), st.floats(0.2, 0.5))
def test_capacity_undoes_design(moment, depth):
    area = ec2.flexural_steel(np.array(moment), np.array(depth), CONCRETE, STEEL)
    assert ec2.moment_capacity(area, np.array(depth), CONCRETE, STEEL) == approx(moment)


def test_concrete_centre_flat_slab():
    example = json.loads(shared("data/code_examples.json").read_text())["ec2_flat_slab_flexure"]
    # The one row whose lever arm the example does not cap at 0.95 d. It takes αcc = 0.85, which costs 1 %.
    moment, _, area = example["out"][2]
    assert 1e6 * ec2.flexural_steel(np.array(moment), np.array(0.24), CONCRETE, STEEL) == approx(area, rel=0.015)
    assert 1e6 * ec2.minimum_steel(np.array(0.24), CONCRETE, STEEL) == approx(example["As_min_mm2_per_m"], abs=1)


@given(st.integers(0, 10_000), st.floats(0, 20))
def test_rectangles_cover_any_demand(seed, penalty):
    random = np.random.default_rng(seed)
    demand = random.integers(1, 9, (9, 12)) * (random.random((9, 12)) < random.random())
    total = np.zeros(demand.shape)
    for patch in cover(demand.astype(float), np.ones(demand.shape), penalty):
        total[patch.window] += patch.extra
    assert np.all(total >= demand)


def one_way(load, **keys):
    ends = support([line((0, 0), (0, 2)), line((6, 0), (6, 2))])
    return job(box(0, 0, 6, 2), [ends], [{"pressure": load}], ["design"], 200, slab=GRADES, **keys)


def test_one_way_slab_by_hand():
    results = slabline.run(one_way(12))
    lever_arm = 169 * (0.5 + math.sqrt(0.25 - 54e6 / (2 * 20 * 1000 * 169**2)))
    assert value_at(results, "steel_required_bottom_x", 3, 1) == approx(54e6 / (434.8 * lever_arm), rel=0.01)
    assert value_at(results, "steel_required_bottom_y", 3, 1) == approx(0.26 * 2.896 / 500 * 157e3, rel=0.01)
    assert value_at(results, "steel_required_top_x", 3, 1) == 0
    assert value_at(results, "steel_required_top_y", 3, 0) > 0


def test_design_turns_with_its_bars():
    given = one_way(12, design={"direction": 0})
    here, turned = (slabline.run(moved(given, angle)).summary["design"] for angle in (0, 30))
    assert turned == approx(here, rel=0.01)


def test_a_shallow_section_fails_with_its_place():
    check = slabline.run(one_way(45)).summary["checks"][0]
    assert check["passed"] is False
    assert "(3.000," in check["text"]


@pytest.mark.parametrize("seed", range(4))
def test_designed_steel_covers_what_is_required_and_does_not_collapse(seed):
    zone = [{"on": {"circle": [0, 0, 1.3]}, "thickness": 240}]
    results = slabline.run(random_job(seed, run=["collapse"], slab=GRADES, zone=zone, collapse={"gap": 0.1}))
    assert results.summary["collapse"]["upper"] > 1
    design, mesh = results._findings.design, results._findings.mesh
    provided = np.zeros((len(mesh.elements), 2, 2))
    for zone in design.zones:
        inside = shapely.intersects_xy(zone.bars.shape, mesh.centres)
        provided[inside, int(zone.bars.face == "top"), int(zone.bars.direction > 0)] += zone.bars.area
    assert np.all(provided >= design.required.area[:, 8] - 1e-9)


@pytest.mark.parametrize("seed", [8, 21, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(30, 70))])
def test_designed_floors_are_proven_safe(seed):
    given = random_floor(seed)
    results = slabline.run(moved(given, 7 * seed, (4e5, 5e6)) if seed % 3 == 0 else given)
    assert results.finished
    assert results.summary["collapse"]["lower"] > 1 and results.summary["collapse"]["gap"] <= 0.05
