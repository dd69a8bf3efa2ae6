"""The reference drawings in offices' styles: by their own jobs and by `init`, also turned, mirrored and moved."""

import tomllib

import ezdxf
import pytest
from pytest import approx

import slabline
from drawings import MOVES, first_job, saved
from helpers import moved, shared, slab_of

# Area, openings, columns, walls, beams: by hand from the drawings.
READINGS = {
    "beam_labels_other_layer": (10.3 * 4.3, 0, 6, 0, 7),
    "beam_to_outside_column": (6.2 * 4.2, 0, 4, 0, 6),
    "beams_two_widths": (10.3 * 4.3, 0, 6, 0, 7),
    "inch_as_cm": (1152 * 792 * 0.0254**2, 0, 12, 0, 0),
    **{f"names_{each}": (10.3 * 4.3 - 4, 1, 6, 1, 7) for each in ("es", "fa", "revit", "zh")},
    "no_outline_framing": (10.2 * 4.2 + 4 * 0.0275 + 2 * 0.015, 0, 6, 0, 7),
    "opening_cross_only": (10.3 * 4.3 - 4.8 * 3.8, 1, 6, 0, 7),
    "outline_false_gap": (65, 0, 0, 0, 0),
    "paper_scale": (10.3 * 4.3, 0, 6, 0, 0),
    "secondary_beam_links": (10.3 * 4.3, 0, 4, 0, 7),
    "sheet_frame": (15.3 * 4.3, 0, 8, 0, 0),
    "stick_model_3d": (40, 0, 6, 0, 7),
    "storeys_stacked_3d": (60, 0, 0, 1, 0),
    "wall_ring_double": (10.3 * 6.3, 0, 9, 1, 0),
    "walls_only_init": (54, 0, 0, 1, 0),
    "walls_upright_polylines": (40, 0, 0, 3, 0),
}
QUICK_WHEN_TURNED = [pytest.param(move, marks=[pytest.mark.slow] * (move != "turned")) for move in MOVES]


def job_of(name, move, folder):
    case = shared(f"cases/plans/{name}")
    given = tomllib.loads((case / "job.toml").read_text("utf-8"))
    given["geometry"]["file"] = saved(ezdxf.readfile(case / "plan.dxf"), folder, MOVES[move])
    if name == "storeys_stacked_3d":
        given["geometry"]["level"] = 3
    return given


def reading(given):
    found = slabline.inspect(given)["geometry"]
    return [found[key] for key in ("area_m2", "openings", "columns", "walls", "beams")]


@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("name", READINGS)
def test_by_its_job(name, move, tmp_path):
    assert reading(job_of(name, move, tmp_path)) == approx(READINGS[name], rel=1e-4)


@pytest.mark.parametrize("move", QUICK_WHEN_TURNED)
@pytest.mark.parametrize("name", READINGS)
def test_by_init(name, move, tmp_path):
    found = reading(first_job(job_of(name, move, tmp_path)["geometry"]["file"]))
    # How many spans a line is cut into goes by the width that is assumed.
    assert found[:4] == approx(READINGS[name][:4], rel=1e-4) and bool(found[4]) == bool(READINGS[name][4])


@pytest.mark.slow
@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("name", READINGS)
def test_the_supports_carry_the_floor(name, move, tmp_path):
    results = slabline.run(
        job_of(name, move, tmp_path), stages=["elastic", "design"] if move == "turned" else ["elastic"]
    )
    assert results.finished
    assert results.summary["elastic"]["total_reaction_kN"] == approx(10 * READINGS[name][0], rel=1e-3)


@pytest.mark.parametrize("move", MOVES)
def test_the_sizes_of_beams(move, tmp_path):
    def sizes(name):
        return sorted(
            (round(1000 * z.beam.width), round(1000 * z.thickness)) for z in slab_of(job_of(name, move, tmp_path)).beams
        )

    assert sizes("beam_labels_other_layer") == [(200, 400)] * 3 + [(200, 500)] * 4
    assert sizes("beams_two_widths") == [(200, 500)] * 6 + [(300, 500)]


def test_a_solid_is_refused_with_its_cure():
    with pytest.raises(slabline.InputError, match=r"3DSOLID.*not read.*STEP"):
        slabline.inspect(shared("cases/plans/solid_3d/job.toml"))


def test_two_floors_are_listed():
    with pytest.raises(slabline.InputError, match=r"2 levels: 3, 6 m.*level = 3"):
        slabline.inspect(shared("cases/plans/storeys_stacked_3d/job.toml"))


@pytest.mark.parametrize("way", [{}, {"angle": 37}, {"mirror": True}, {"shift": (4e5, 5e6)}])
def test_a_wall_whose_centre_line_is_off_the_slab(way):
    given = tomllib.loads(shared("cases/field/wall_centre_line_off_slab.toml").read_text("utf-8"))
    reactions = slabline.run(moved(given, **way), stages=["elastic"]).summary["elastic"]["reactions"]
    assert [each["up_kN"] for each in reactions] == approx([98, 98], rel=2e-3)
