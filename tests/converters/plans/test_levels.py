"""Drawings with heights: which floor is read, what holds it, and what stands on it."""

import itertools

import pytest
from ezdxf.render import forms
from pytest import approx

import slabline
from drawings import MOVES, Plan, first_job
from helpers import reactions, slab_of

CORNERS = [(0, 0), (10, 0), (10, 6), (0, 6)]
SIDES = list(itertools.pairwise([*CORNERS, CORNERS[0]]))


def job(path, supports, **geometry):
    return {
        "geometry": {"file": path} | geometry,
        "slab": {"thickness": 200, "self_weight": False},
        "support": supports,
        "load": [{"pressure": 10}],
        "analysis": {"run": ["elastic"], "mesh_size": 1.0},
    }


WALLS = [{"on": "WALL*", "type": "wall", "thickness": 200}]
COLUMNS = [{"on": "COLUMNS", "type": "column"}]


def two_storeys(style):
    """The upper one has a cross wall."""
    plan = Plan()
    for foot, sides in ((0, SIDES), (3, [*SIDES, ((5, 0), (5, 6))])):
        plan.face("SLAB", *((*corner, foot + 3) for corner in CORNERS))
        for start, end in sides:
            ring = [(*start, foot), (*end, foot), (*end, foot + 3), (*start, foot + 3)]
            if style == "faces":
                plan.face("WALLS", *ring)
            elif style == "triangles":
                plan.face("WALLS", *ring[:3]).face("WALLS", ring[0], *ring[2:])
            elif style == "lines":
                plan.line("WALLS", *ring, ring[0])
            elif style == "polylines":
                plan.space.add_polyline3d(ring, close=True, dxfattribs={"layer": "WALLS"})
            elif style == "extruded":
                plan.space.add_line(*ring[:2], {"layer": "WALLS", "thickness": 3})
            else:
                plan.line("WALLS", *ring[:2])
    return plan


@pytest.mark.parametrize("move", ["as drawn", "turned", "moved"])
@pytest.mark.parametrize("style", ["faces", "triangles", "lines", "polylines", "extruded"])
def test_a_wall_above_holds_nothing_up(tmp_path, style, move):
    path = two_storeys(style).saved(tmp_path, move)
    with pytest.raises(slabline.InputError, match=r"\[geometry\] level: plan.dxf has floors at 2 levels: 3, 6 m"):
        slab_of(job(path, WALLS))
    lengths = [sum(wall.shape.length for wall in slab_of(job(path, WALLS, level=z)).supports) for z in (3, "6000 mm")]
    assert lengths == approx([32, 38], abs=0.05)
    assert any(
        "the floor above stands on the slab" in w for w in slabline.inspect(job(path, WALLS, level=3))["warnings"]
    )


def test_stacked_plans_show_what_stands_on_each_floor(tmp_path):
    path = two_storeys("feet").saved(tmp_path)
    assert sum(wall.shape.length for wall in slab_of(job(path, WALLS, level=3)).supports) == approx(32)


def test_what_stands_on_the_slab_can_be_loaded(tmp_path):
    given = job(two_storeys("faces").saved(tmp_path), WALLS, level=3)
    given["load"].append({"on": "ABOVE-WALLS", "line": 5})
    results = slabline.run(given)
    assert sum(reactions(results)) == approx(600 + 5 * 38)
    assert not any("stands on" in warning for warning in results.summary["warnings"])


def test_a_lintel_and_a_parapet_wall_are_no_support(tmp_path):
    plan = Plan().face("SLAB", *((*corner, 3) for corner in CORNERS)).wall("WALLS", (10, 0), (10, 6), 0, 3)
    plan.wall("WALLS", (0, 0), (0, 2), 0, 3).wall("WALLS", (0, 2), (0, 4), 2.1, 3).wall("WALLS", (0, 4), (0, 6), 0, 3)
    path = plan.wall("WALLS", (5, 0), (5, 6), 0, 2).saved(tmp_path)
    assert sorted(wall.shape.length for wall in slab_of(job(path, WALLS)).supports) == approx([2, 2, 6], abs=0.07)


@pytest.mark.parametrize("move", MOVES)
def test_solid_columns_give_their_footprints_below(tmp_path, move):
    plan = Plan()
    for top, side, places in ((3, 0.5, itertools.product((1, 9), (1, 5))), (6, 0.3, [(1, 1), (9, 1), (5, 5)])):
        forms.cube().scale(10, 6, 0.2).translate(5, 3, top - 0.1).render_3dfaces(plan.space, {"layer": "SLAB"})
        for x, y in places:
            forms.cube().scale(side, side, 2.8).translate(x, y, top - 1.6).render_mesh(plan.space, {"layer": "COLUMNS"})
    path = plan.saved(tmp_path, move)
    for level, areas in ((3, [0.25] * 4), (6, [0.09] * 3)):
        slab = slab_of(job(path, COLUMNS, level=level))
        assert [slab.plan.area, *(column.shape.area for column in slab.supports)] == approx([60, *areas], rel=1e-4)


def sticks(columns, beams):
    plan = Plan()
    for top in (3, 6):
        for start, end in SIDES:
            plan.line(columns, (*start, top - 3), (*start, top)).line(beams, (*start, top), (*end, top))
    return plan


def test_one_layer_may_hold_the_whole_frame(tmp_path):
    given = job(
        sticks("FRAME", "FRAME").saved(tmp_path),
        [{"on": "FRAME", "type": "column", "size": [300, 300]}],
        outline="FRAME",
        level=3,
    )
    found = slabline.inspect(given | {"beam": [{"on": "FRAME", "width": 300, "depth": 600}]})["geometry"]
    assert [found[key] for key in ("area_m2", "columns", "beams")] == approx([60, 4, 4])


def test_init_knows_a_model_by_how_its_lines_stand(tmp_path):
    given = first_job(sticks("K_0.40_0.40", "U_0.25_0.60").saved(tmp_path))
    assert given["geometry"].pop("questions") == ["There are floors at 2 levels: 3, 6 m. Which is meant?"]
    slab = slab_of(given)
    assert (slab.plan.area, given["support"][0]["size"]) == (approx(60), [400, 400])
    assert [(zone.beam.width, zone.thickness) for zone in slab.beams] == [approx((0.25, 0.6))] * 4


def test_heights_that_are_slips_change_nothing(tmp_path):
    plan = Plan().box("SLAB", 0, 0, 10, 6).box("OPENINGS", 4, 2, 5, 3, elevation=1250)
    for (x, y), z in zip(CORNERS, (0, 0.4, -37, 1e4), strict=True):
        plan.box("COLUMNS", x - 0.2, y - 0.2, x + 0.2, y + 0.2, elevation=z)
    path = plan.saved(tmp_path)
    for given in (job(path, COLUMNS), first_job(path)):
        assert [slabline.inspect(given)["geometry"][key] for key in ("area_m2", "columns")] == approx([59, 4])


def test_a_plan_whose_walls_have_a_thickness_is_still_a_plan(tmp_path):
    path = Plan().box("SLAB", 0, 0, 10, 6).box("WALLS", 0, 0, 10, 6, thickness=3).saved(tmp_path)
    assert slab_of(job(path, WALLS)).supports[0].shape.length == approx(32)


def test_flatten_merges_what_is_only_drawn_at_two_heights(tmp_path):
    path = (
        Plan().box("SLAB", 0, 0, 10, 6).box("SLAB", 4, 2, 6, 4, elevation=9).box("WALLS", 0, 0, 10, 6).saved(tmp_path)
    )
    with pytest.raises(slabline.InputError, match='level = "flatten"'):
        slab_of(job(path, WALLS))
    with pytest.raises(slabline.InputError, match=r"no floor at 4 m\. Name one of: 0, 9 m"):
        slab_of(job(path, WALLS, level=4))
    assert slab_of(job(path, WALLS, level="flatten")).plan.area == approx(56)


@pytest.mark.parametrize("upright", [True, False])
def test_a_typed_outline_does_not_merge_the_floors(tmp_path, upright):
    plan = Plan()
    for top, places in ((3, CORNERS), (6, [*CORNERS, (5, 3)])):
        for place in places:
            if upright:
                plan.line("COLUMNS", (*place, top - 3), (*place, top))
            else:
                plan.space.add_point((*place, top), {"layer": "COLUMNS"})
    path, outline = plan.saved(tmp_path), {"polygon": CORNERS}
    with pytest.raises(slabline.InputError, match="2 levels"):
        slab_of(job(path, COLUMNS, outline=outline))
    assert [len(slab_of(job(path, COLUMNS, outline=outline, level=z)).supports) for z in (3, 6)] == [4, 5]


def test_a_wall_holds_only_where_it_is_solid_from_floor_to_slab(tmp_path):
    plan = Plan().face("SLAB", *((*corner, 3) for corner in CORNERS)).wall("WALLS", (10, 0), (10, 6), 0, 3)
    plan.wall("WALLS", (0, 0), (0, 6), 0, 1.7).wall("WALLS", (0, 0), (0, 6), 2.5, 3).wall(
        "WALLS", (0, 0), (0, 1), 1.7, 2.5
    )
    path = plan.wall("WALLS", (3, 0), (3, 6), 1.3, 3).wall("WALLS", (6, 0), (6, 6), 0, 2.4).saved(tmp_path)
    assert sorted(wall.shape.length for wall in slab_of(job(path, WALLS)).supports) == approx([1, 6], abs=0.07)


def test_a_column_may_end_at_the_soffit_of_a_thick_slab(tmp_path):
    plan = Plan()
    forms.cube().scale(10, 6, 0.9).translate(5, 3, 3.55).render_mesh(plan.space, {"layer": "SLAB"})
    for (x, y), height in zip(itertools.product((1, 9), (1, 5)), (3.1, 3.1, 3.1, 2.7), strict=True):
        forms.cube().scale(0.5, 0.5, height).translate(x, y, height / 2).render_mesh(plan.space, {"layer": "COLUMNS"})
    assert len(slab_of(job(plan.saved(tmp_path), COLUMNS)).supports) == 3


def test_columns_load_a_raft_and_do_not_hold_it(tmp_path):
    plan = Plan().box("SLAB", -1, -1, 11, 7)
    for corner in CORNERS:
        plan.line("COLUMNS", (*corner, 0), (*corner, 3))
    path = plan.saved(tmp_path)
    with pytest.raises(slabline.InputError, match="nothing that reaches this floor from below"):
        slab_of(job(path, COLUMNS))
    slab = slab_of(job(path, [{"type": "spring", "stiffness": 2e4}]) | {"load": [{"on": "COLUMNS", "force": 500}]})
    assert sum(load.resultant for load in slab.loads) == approx(2000)
