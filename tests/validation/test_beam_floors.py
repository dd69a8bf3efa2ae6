"""Beams off the slab's mid-plane, against beam theory, published plates, and a model of solid elements."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import beam_floors as cases
import slabline
import solid_floor
from beam_floors import beam
from helpers import moved, reactions
from hosts import program
from jobs import box, job, line, mats, point, support
from laboratory import value_at
from slabline import InputError
from slabline.solver.model.steel import listed_steel
from slabline.solver.nonlinear.offset import OffsetSection
from slabline.solver.nonlinear.section import Behaviour
from slabline.solver.plate.sections import sections_of

SOLID = json.loads(solid_floor.RECORD.read_text("utf-8"))
MEMBRANE, BENDING = ("nx", "ny", "nxy"), ("deflection", "mx", "my", "mxy")


def quick_only(chosen, every):
    """The others are marked as slow."""
    rows = [each if isinstance(each, tuple) else (each,) for each in every]
    return [
        pytest.param(*row, marks=[] if each in chosen else [pytest.mark.slow])
        for each, row in zip(every, rows, strict=True)
    ]


def assert_within(pairs, share):
    found, expected = np.transpose(list(pairs))
    assert found == approx(expected, rel=share, abs=1e-9)


@pytest.mark.parametrize("position", ["below", "above", "centred"])
def test_a_t_beam_bends_as_beam_theory_says(position):
    assert_within(cases.tee_pairs(position=position).values(), 0.04)


@pytest.mark.parametrize("position", ["below", "above"])
def test_so_do_two_l_beams(position):
    assert_within([cases.channel_pair(position)], 0.04)


@settings(max_examples=8)
@given(
    span=st.floats(7, 10),
    flange=st.floats(1, 1.6),
    slab=st.floats(0.12, 0.25),
    width=st.floats(0.2, 0.6),
    depth=st.floats(0.35, 0.9),
    position=st.sampled_from(["below", "above"]),
)
def test_any_t_beam_whose_flange_is_too_narrow_to_lag(**sizes):
    assert_within(cases.tee_pairs(**sizes).values(), 0.04)


@pytest.mark.parametrize("axis", [0.0, 0.6])
def test_an_upstand_is_a_downstand_with_its_membrane_forces_reversed(axis):
    below, above = (slabline.run(cases.tee(position=side, axis=axis)).fields for side in ("below", "above"))
    assert below["nx"].max() > 500
    for name in (*MEMBRANE, *BENDING):
        sign = -1 if name in MEMBRANE else 1
        assert sign * above[name] == approx(below[name], abs=1e-6 * np.abs(below[name]).max())


@pytest.mark.parametrize("motion", [{"angle": 37}, {"angle": 90, "mirror": True}, {"shift": (5e5, 6e6), "angle": -110}])
def test_an_l_beam_that_twists_is_the_same_wherever_it_lies(motion):
    """The meshes differ."""

    def answers(**motion):
        results = slabline.run(
            moved(cases.tee(axis=0.6, size=0.25, design={"cuts": line((4, 0.45), (4, 0.75))}), **motion)
        )
        deflections = [value_at(results, "deflection", *moved(point(4, y), **motion)["point"]) for y in (-0.7, 0.6)]
        return [*deflections, *cases.on_cuts(results, "moment_kNm"), *cases.on_cuts(results, "axial_kN")]

    assert answers(**motion) == approx(answers(), rel=0.005)


def test_safe_example_4_a_plate_on_elastic_beams():
    assert_within(cases.safe_4_pairs().values(), 0.02)


@pytest.mark.parametrize("stiffness", quick_only([30, 1], cases.SQUARE_ON_TWO_BEAMS))
def test_timoshenko_s_square_on_two_elastic_beams(stiffness):
    assert_within(cases.square_pairs(stiffness), 0.02)


def mindlin_strip(width, depth):
    """The exact torsion constant of a strip of thick plate."""
    x = 10**0.5 * width / (2 * depth)
    return width * depth**3 / 3 * (1 - np.tanh(x) / x)


@pytest.mark.parametrize(("width", "depth"), quick_only([(0.3, 0.6)], cases.TWISTED[1:]))
def test_an_uncracked_beam_has_saint_venant_s_stiffness(width, depth):
    assert_within([cases.torsion_pair(width, depth, 1)], 0.03)


@pytest.mark.slow
def test_a_deep_beam_twists_as_a_thick_plate_which_is_6_per_cent_softer():
    found, exact = cases.torsion_pair(0.25, 0.9, 1)
    assert 0.93 * exact < found < exact and found == approx(mindlin_strip(0.25, 0.9), rel=0.005)


@pytest.mark.parametrize(("width", "depth"), quick_only([(0.3, 0.6)], cases.TWISTED))
def test_a_cracked_beam_keeps_about_a_tenth_of_it(width, depth):
    assert_within([cases.torsion_pair(width, depth, 0.1)], 0.07)


@pytest.mark.slow
def test_a_beam_s_torsion_does_not_depend_on_its_position():
    below, centred = (cases.torsion_pair(0.3, 0.6, 1, position=side)[0] for side in ("below", "centred"))
    assert below == approx(centred, rel=1e-3)


@pytest.mark.parametrize(("height", "spring"), quick_only(cases.HOLDS[:2], cases.HOLDS))
def test_a_strip_that_is_held_off_its_mid_plane_arches(height, spring):
    assert_within(cases.arch_pairs(height, spring).values(), 1e-3)


def test_a_hold_at_mid_depth_is_the_plain_hold():
    thrust, deflection = cases.arch_pairs(0.1).values()
    assert thrust[0] == approx(0, abs=1e-6) and deflection[0] == approx(deflection[1], rel=1e-3)


@pytest.mark.parametrize("in_plane", ["held", 1e6])
def test_a_strip_that_can_rock_about_its_hold_is_refused(in_plane):
    rocking = cases.held_strip(0, in_plane)
    rocking["support"].pop()
    with pytest.raises(InputError, match="too few supports"):
        slabline.run(rocking)


@pytest.mark.parametrize("bearing", solid_floor.BEARINGS)
def test_a_floor_on_downstands_against_solid_elements(bearing):
    found = cases.floor_values(cases.floor(bearing))
    for kind, recorded in SOLID[bearing].items():
        assert found[kind] == approx(recorded, rel=0.05), kind


@pytest.mark.slow
@pytest.mark.parametrize("bearing", solid_floor.BEARINGS)
def test_the_solid_model_gives_its_record_and_has_converged(bearing):
    program("ccx")
    again, coarse = solid_floor.solve(bearing), solid_floor.solve(bearing, fineness=1)
    for kind, recorded in SOLID[bearing].items():
        assert again[kind] == approx(recorded, rel=1e-3) and coarse[kind] == approx(recorded, rel=0.01)
    area = (2 * solid_floor.BAY_X + solid_floor.WIDTH) * (2 * solid_floor.BAY_Y + solid_floor.WIDTH)
    assert np.dot(list(again["reaction"].values()), [4, 2, 2, 1]) == approx(solid_floor.PRESSURE * area, rel=1e-4)


def bay(steel=None, **tables):
    """A downstand, an upstand, a skew beam and a plinth, on corner pins and a wall."""
    beams = [
        beam(line((0, 0.15), (4, 0.15)), 0.3, 0.5, torsion=1),
        beam(line((3.85, 0), (3.85, 3)), 0.3, 0.45, position="above"),
        beam(line((0.8, 0.15), (2, 2.7)), 0.25, 0.4),
    ]
    supports = [support([point(0.15, 0.15), point(3.85, 0.15)]), support(line((0, 3), (4, 3)))]
    zone = {"on": box(2.5, 1, 3.3, 2), "thickness": 250, "position": "above"}
    tables |= {"beam": beams, "zone": [zone], "reinforcement": steel or mats("area", 400)}
    return job(box(0, 0, 4, 3), supports, thickness=150, nu=0.2, size=0.6, **tables)


@pytest.fixture(scope="module")
def elastic_bay():
    return slabline.run(bay())


@pytest.mark.parametrize("size", [3e-5, 5e-4, 4e-3])
def test_the_offset_section_s_forces_and_tangent_are_derivatives_of_its_energy(elastic_bay, size):
    slab, mesh = elastic_bay._findings.slab, elastic_bay._findings.mesh
    steel, sections = listed_steel(slab), sections_of(slab, mesh)
    assert sections.offset.min() < 0 < sections.offset.max() and sections.twist_stiffness.any()
    section = OffsetSection(slab, sections, steel, steel.cells_at(mesh.centres), Behaviour(20, 0.7))
    section.use_double_precision()
    random, scale = np.random.default_rng(4), size * np.array([1, 1, 1, 5, 5, 5, 0, 0])
    past, strain, step = random.normal(size=(3, len(mesh.centres), 9, 8)) * scale
    section.commit(past)
    step *= 1e-7
    (ahead, more), (behind, less) = ([a.copy() for a in section.update_stress(strain + s)] for s in (step, -step))
    force, tangent = section.tangent(strain, -np.inf)
    work, change = np.sum(force * step[..., :6], axis=2), np.einsum("epij,epj->epi", tangent, step[..., :6])
    assert np.abs((more - less) / 2 - work).max() < 1e-4 * np.abs(work).max()
    # A twist that has yielded keeps a thousandth of its slope on purpose, so that the matrix can be factorised.
    twist = np.sum(step[..., 3:6] * sections.twist[:, None], axis=2, keepdims=True)
    error = np.abs((ahead - behind) / 2 - change)
    error[..., 3:] -= 1e-3 * np.abs(twist * (sections.twist_stiffness[:, None] * sections.twist)[:, None])
    assert np.all(error.max(axis=(0, 1)) < 1e-4 * np.abs(change).max(axis=(0, 1)))


def assert_starts_as_the_elastic_stage(elastic, kind, share, steel=None):
    settings = {"kind": kind, "control": "load", "max_load_factor": 1, "steps": 2}
    results = slabline.run(bay(steel, run=["nonlinear"], nonlinear=settings, service={"run": False}))
    assert results.summary["nonlinear"]["curve"][-1]["load_factor"] == approx(1)
    for name in (*MEMBRANE, *BENDING):
        expected = elastic.fields[name]
        assert results.fields[name] == approx(expected, abs=share * np.abs(expected).max()), name
    assert reactions(elastic) == approx([r["up_kN"] for r in results.summary["nonlinear"]["reactions"]], rel=share)


def test_the_elastic_path_is_the_elastic_stage(elastic_bay):
    assert_starts_as_the_elastic_stage(elastic_bay, "elastic", 1e-5)


def test_so_is_the_uncracked_start_of_the_material_path(elastic_bay):
    """Under 1 kPa. The elastic stage leaves out the stiffness of the bars, so they are light."""
    assert_starts_as_the_elastic_stage(elastic_bay, "material", 0.02, mats("area", 200))


@pytest.mark.slow
def test_also_where_a_face_has_no_bars(elastic_bay):
    assert_starts_as_the_elastic_stage(elastic_bay, "material", 0.02, mats("area", 200)[:2])
