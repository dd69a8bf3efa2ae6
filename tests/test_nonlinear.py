"""The section against hand sums and its own derivatives, and whole slabs against plastic theory."""

import numpy as np
import pytest
from pytest import approx

import slabline
from helpers import moved, slab_of
from jobs import box, job, line, mats, support
from slabline.solver.model.steel import listed_steel
from slabline.solver.nonlinear.section import Behaviour, LayeredSection


def section_of(count=1, **keys):
    slab = slab_of(job(thickness=200, reinforcement=mats("area", 600, direction=20), **keys))
    return LayeredSection(slab.concrete, slab.steel, listed_steel(slab), np.zeros(count, int), Behaviour(20, 0.7))


def strained(values):
    strain = np.zeros((1, 9, 8))
    strain[..., : len(values)] = values
    return strain


@pytest.mark.parametrize("size", [3e-5, 5e-4, 4e-3])
def test_forces_and_tangent_are_derivatives_of_the_energy(size):
    random = np.random.default_rng(4)
    section = section_of(20, slab={"steel": {"fy": 500, "Esh": 2000}})
    scale = size * np.array([1, 1, 1, 10, 10, 10, 0, 0])
    section.commit(random.normal(size=(20, 9, 8)) * scale)
    strain, step = random.normal(size=(20, 9, 8)) * scale, random.normal(size=(20, 9, 8)) * scale * 1e-6
    (ahead, more), (behind, less) = ([a.copy() for a in section.respond(strain + s)] for s in (step, -step))
    force, tangent = section.respond(strain)[0], section.tangent(strain, -np.inf)
    work, change = np.sum(force * step[..., :6], axis=2), np.einsum("epij,epj->epi", tangent, step[..., :6])
    assert np.abs((more - less) / 2 - work).max() < 1e-4 * np.abs(work).max()
    assert np.abs((ahead - behind) / 2 - change).max() < 1e-3 * np.abs(change).max()


def test_yielded_steel_unloads_elastically():
    slab = slab_of(job(thickness=200, reinforcement=mats("area", 600)))
    section = LayeredSection(slab.concrete, slab.steel, listed_steel(slab), np.zeros(1, int), Behaviour())
    assert section.respond(strained([0.01]))[0][0, 0, 0] == approx(1200e-6 * 500e3)
    section.commit(strained([0.01]))
    assert section.respond(strained([0.009]))[0][0, 0, 0] == approx(1200e-6 * 300e3)


def one_way(area=600, top=0, steel=None, **settings):
    ends = support([line((0, 0), (0, 1)), line((5, 0), (5, 1))])
    slab = {"steel": steel or {"fy": 500}}
    steel = mats("area", area, top, depth=170)
    return job(
        box(0, 0, 5, 1), [ends], None, ["nonlinear"], 200, size=0.25, slab=slab, reinforcement=steel, nonlinear=settings
    )


def path(given):
    return slabline.run(given).summary["nonlinear"]


def test_a_strip_starts_uncracked_and_ends_at_its_plastic_moment():
    found = path(one_way(kind="material", tension_stiffening=2))
    first = found["curve"][1]
    uncracked = 1e3 * 5 * 5**4 / (384 * 30e6 * 0.2**3 / 12)
    assert first["deflection_mm"] / first["load_factor"] == approx(uncracked, rel=0.04)
    assert found["peak_load_factor"] == approx(8 * 300 * (0.17 - 0.005) / 25, rel=0.03)
    assert found["stop_reason"] == "deflection limit"
    assert found["curve"][-1]["deflection_mm"] == approx(200, rel=1.1e-3)


def test_the_curve_does_not_depend_on_direction_or_position():
    here, there = (
        path(moved(one_way(max_deflection=80), **change)) for change in ({}, {"angle": 33, "shift": (4e5, 6e6)})
    )
    assert there["peak_load_factor"] == approx(here["peak_load_factor"], rel=0.005)


def test_brittle_steel_ruptures():
    found = path(one_way(steel={"fy": 500, "rupture_strain": 0.01}))
    assert found["stop_reason"] == "rupture"
    assert found["curve"][-1]["deflection_mm"] < 150


def test_an_over_reinforced_strip_crushes():
    assert path(one_way(area=9000))["stop_reason"] == "crushing"


def test_the_monitor_is_where_the_curve_is_read():
    results = slabline.run(one_way(max_deflection=20, monitor=[1, 0.5]))
    assert results.summary["nonlinear"]["curve"][-1]["deflection_mm"] == approx(20, rel=1.1e-3)
    assert results.fields["deflection"].max() > 30
