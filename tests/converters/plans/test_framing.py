"""Framing plans: what their members enclose, how large the members are, and where they bear."""

import itertools

import numpy as np
import pytest
import shapely
from pytest import approx

import slabline
from drawings import MOVES, Plan, first_job
from helpers import reactions, slab_of

XS, YS = (0, 5, 10), (0, 4, 9)
DRAWN = {"on": "BEAMS", "width": "drawn", "depth": "drawn"}
SIZED = {"on": "BEAMS", "width": 200, "depth": 500}


def job(path, beam=None, supports=("column",), **geometry):
    return {
        "geometry": {"file": path} | geometry,
        "slab": {"thickness": 200, "self_weight": False},
        "support": [{"on": f"{kind.upper()}S", "type": kind} if isinstance(kind, str) else kind for kind in supports],
        "beam": [beam] if beam else [],
        "load": [{"pressure": 10}],
        "analysis": {"run": ["elastic"], "mesh_size": 0.8},
    }


def frame():
    return Plan().columns("COLUMNS", XS, YS, 0.2).beams("BEAMS", XS, YS, side=0.2)


def sizes(slab):
    return sorted((round(1000 * zone.beam.width), round(1000 * zone.thickness)) for zone in slab.beams)


def warnings(given):
    return " ".join(slabline.inspect(given)["warnings"])


@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("layer", ["MARKS 2", "BEAMS", "OPENINGS"])
def test_a_crossed_bay_is_a_void_on_any_layer(tmp_path, layer, move):
    path = frame().cross(layer.replace("MARKS", "X"), 0.1, 0.1, 4.9, 3.9).saved(tmp_path, move)
    for given in (job(path, SIZED, outline=["BEAMS", "COLUMNS"]), first_job(path)):
        found = slabline.inspect(given)["geometry"]
        assert [found[key] for key in ("area_m2", "openings", "beams")] == approx([10.2 * 9.2 - 4.8 * 3.8, 1, 12], 1e-4)


def test_members_on_standard_layers_need_no_outline_unless_another_layer_may_be_the_edge(tmp_path):
    assert slabline.inspect(frame().saved(tmp_path))["geometry"]["area_m2"] == approx(10.2 * 9.2)
    with pytest.raises(slabline.InputError, match="evidently the slab"):
        slabline.inspect(frame().box("7", -2, -2, 12, 11).saved(tmp_path))


@pytest.mark.parametrize("move", MOVES)
def test_an_edge_that_is_drawn_only_round_a_balcony(tmp_path, move):
    plan = frame().line("SLAB", (1, -0.1), (1, -1.6), (4, -1.6), (4, -0.1))
    # A beam that runs out to nothing has no slab beside it.
    path = plan.line("BEAMS", (10.1, 3.9), (12, 3.9), (12, 4.1), (10.1, 4.1)).saved(tmp_path, move)
    assert slabline.inspect(first_job(path))["geometry"]["area_m2"] == approx(10.2 * 9.2 + 4.5, rel=1e-4)


@pytest.mark.parametrize("move", MOVES)
def test_a_door_in_an_outer_wall_does_not_lose_the_room(tmp_path, move):
    walls = shapely.box(0, 0, 9, 6).boundary.union(shapely.LineString([(4, 0), (4, 6)])).buffer(0.1, join_style="mitre")
    plan = Plan()
    for ring in shapely.get_rings(shapely.get_parts(walls.difference(shapely.box(1, -1, 2, 1)))):
        plan.polyline("WALLS", *ring.coords)
    given = job(plan.saved(tmp_path, move), supports=["wall"], outline="WALLS")
    assert slabline.inspect(given)["geometry"]["area_m2"] == approx(9.2 * 6.2, rel=1e-4)
    assert "is open by up to" in warnings(given)


def test_a_core_inside_walls_that_are_the_outline_stays_an_opening(tmp_path):
    path = Plan().box("WALLS", 0, 0, 12, 9).box("WALLS", 4, 3, 7, 6).saved(tmp_path)
    assert slabline.inspect(job(path, supports=["wall"], outline="WALLS"))["geometry"]["area_m2"] == approx(99)


@pytest.mark.parametrize("seed", range(8))
def test_any_frame_is_read_back(tmp_path, seed):
    """Bays, widths and depths at random; some bays crossed out; faces broken at the columns."""
    random = np.random.default_rng(seed)
    xs, ys = (np.cumsum([0, *random.integers(30, 70, random.integers(2, 4))]) / 10 for _ in range(2))
    plan, expected, bodies = Plan().columns("C", xs, ys, 0.4), [], []
    spans = [((a, y), (b, y)) for a, b in itertools.pairwise(xs) for y in ys]
    spans += [((x, a), (x, b)) for a, b in itertools.pairwise(ys) for x in xs]
    for start, end in np.array(spans):
        width, depth = random.choice([20, 25, 30]), random.choice([45, 50, 60, 75])
        way = np.sign(end - start)
        across = way[::-1] * [-1, 1]
        for side in (-1, 1):
            plan.line("B", *(p + across * side * width / 200 for p in (start + 0.2 * way, end - 0.2 * way)))
        plan.text("T", f"V{seed} {width}/{depth}", *(start + way + across * (width / 200 + 0.05)), turn=90 * way[1])
        expected.append((10 * width, 10 * depth))
        bodies.append(shapely.LineString([start, end]).buffer(width / 200, cap_style="flat"))
    columns = [shapely.Point(x, y).buffer(0.2, cap_style="square") for x in xs for y in ys]
    whole = shapely.union_all([shapely.box(0, 0, xs[-1], ys[-1]), *bodies, *columns])
    void = shapely.box(0, 0, xs[1], ys[1]).difference(shapely.union_all(bodies + columns))
    path = plan.cross("X", *void.bounds).saved(tmp_path, list(MOVES)[seed % 4])
    slab = slab_of(job(path, DRAWN | {"on": "B"}, [{"on": "C", "type": "column"}], outline=["B", "C"]))
    assert sizes(slab) == sorted(expected)
    assert slab.plan.area == approx(whole.area - void.area, rel=1e-4)


@pytest.mark.parametrize(
    "words", ["20/50", "V1 (20x50)", "200X500", "B2-0.20x0.50", "(.20x.50)", "500x200", "20 x 50 cm"]
)
def test_labels_in_any_unit_and_order(tmp_path, words):
    plan = Plan().box("SLAB", -0.15, -0.15, 10.15, 4.15).columns("COLUMNS", XS, (0, 4))
    plan.beams("BEAMS", XS, (0,)).text("T", words, 2, 0.2)
    # The second span is not labelled. Bars, and a column's own size, are no beam's.
    plan.text("T", "%%c12/20", 7, 0.2).text("T", "Scale 1/20", 8, 0.2)
    plan.box("COLUMNS", 7.5, 0.3, 7.7, 1.1).text("T", "20x80", 7.8, 0.3)
    assert sizes(slab_of(job(plan.saved(tmp_path), DRAWN))) == [(200, 500)] * 2


def test_a_beam_with_no_label_is_refused_or_takes_the_default(tmp_path):
    path = frame().text("T", "20/70", 2, 0.2).saved(tmp_path)
    with pytest.raises(slabline.InputError, match=r"nothing gives the depth of 10 beams, one at .*default_depth"):
        slab_of(job(path, DRAWN, outline=["BEAMS", "COLUMNS"]))
    slab = slab_of(job(path, DRAWN | {"default_depth": 450}, outline=["BEAMS", "COLUMNS"]))
    assert sizes(slab) == [(200, 450)] * 10 + [(200, 700)] * 2


@pytest.mark.parametrize("move", MOVES)
def test_beams_that_meet_with_no_column_are_joined(tmp_path, move):
    axes = shapely.union_all(
        [shapely.box(0, 0, 8, 6).boundary.buffer(0.15, join_style="mitre"), shapely.box(3.9, 0, 4.1, 6)]
    )
    plan = Plan().columns("COLUMNS", (0, 8), (0, 6))
    for ring in shapely.get_rings(axes):
        plan.line("BEAMS", *ring.coords)
    slab = slab_of(job(plan.saved(tmp_path, move), {"on": "BEAMS", "depth": 500}, outline="BEAMS"))
    assert sizes(slab) == [(200, 500)] + [(300, 500)] * 6
    assert shapely.union_all([zone.shape for zone in slab.beams]).area == approx(axes.area, rel=1e-3)


@pytest.mark.parametrize("move", MOVES)
def test_polylines_with_a_width_are_walls_columns_and_beams(tmp_path, move):
    plan = Plan().box("SLAB", -1, -1, 9, 7, const_width=0.1)
    plan.polyline("WALLS", (0, 4), (0, 0), (3, 0), const_width=0.25)
    plan.polyline("COLUMNS", (8, -0.3), (8, 0.3), const_width=0.4).polyline("BEAMS", (0, 6), (8, 6), const_width=0.35)
    plan.space.add_lwpolyline(
        [(7.9, 6, 1), (8.1, 6, 1)], "xyb", close=True, dxfattribs={"layer": "COLUMNS", "const_width": 0.2}
    )
    slab = slab_of(job(plan.saved(tmp_path, move), {"on": "BEAMS", "depth": 500}, ["wall", "column"]))
    assert slab.plan.area == approx(80) and sizes(slab) == [(350, 500)]
    assert sorted(s.shape.area for s in slab.supports) == approx([np.pi * 0.2**2, 0.24, 7 * 0.25], rel=5e-3)


@pytest.mark.parametrize("move", ["as drawn", "turned"])
def test_a_beam_runs_on_to_a_column_outside_the_slab(tmp_path, move):
    """By the lever rule, as the slab is symmetric and nothing else holds it."""
    plan = Plan().box("SLAB", -0.1, 0, 6.1, 4).line("BEAMS", (0, -1.5), (0, 5.5)).line("BEAMS", (6, -1.5), (6, 5.5))
    for x, y in itertools.product((0, 6), (-1.5, 3.5)):
        plan.space.add_point((x, y), {"layer": "COLUMNS"})
    column = {"on": "COLUMNS", "type": "column", "diameter": 200, "rotation": "free"}
    results = slabline.run(job(plan.saved(tmp_path, move), SIZED, [column]))
    assert results.summary["geometry"]["area_m2"] == approx(24.8)
    assert sorted(reactions(results)) == approx([248 * 0.3 / 2] * 2 + [248 * 0.7 / 2] * 2, rel=0.01)


def test_a_beam_beyond_the_slab_weighs_and_carries_another(tmp_path):
    plan = Plan().box("SLAB", 0, 0, 6, 4).columns("COLUMNS", (-1, 7), (-2,)).columns("COLUMNS", (0.15, 5.85), (3.85,))
    plan.line("BEAMS", (3, 4), (3, -2)).line("BEAMS", (-1, -2), (7, -2)).line("BEAMS", (9, 0), (9, 4))
    given = job(plan.saved(tmp_path), SIZED) | {"slab": {"thickness": 200}, "load": []}
    slab = slab_of(given)
    weight = 25 * (24 * 0.2 + 4 * 0.2 * 0.3 + (1.9 + 8.3) * 0.2 * 0.5)
    assert sum(load.resultant for load in slab.loads) == approx(weight, rel=0.005)
    assert "1 beams are off the slab" in warnings(given)


@pytest.mark.parametrize("move", MOVES)
def test_panels_drawn_between_the_beams_are_one_loaded_floor(tmp_path, move):
    plan = frame()
    for (x0, x1), (y0, y1) in itertools.product(itertools.pairwise(XS), itertools.pairwise(YS)):
        plan.box("SLAB", x0 + 0.1, y0 + 0.1, x1 - 0.1, y1 - 0.1)
    slab = slab_of(job(plan.saved(tmp_path, move), SIZED))
    assert (slab.plan.geom_type, len(slab.plan.interiors), len(slab.supports)) == ("Polygon", 0, 9)
    assert slab.loads[0].resultant == approx(10 * 10.2 * 9.2, rel=1e-3)


@pytest.mark.parametrize("move", ["as drawn", "turned"])
def test_a_slab_that_is_drawn_to_the_faces_of_its_walls_bears_on_them(tmp_path, move):
    plan = Plan().box("SLAB", 0, 0, 5, 4).box("WALLS", -0.2, 0, 0, 4).box("WALLS", 5, 0, 5.2, 4)
    # This one only ends at the slab.
    results = slabline.run(job(plan.box("WALLS", 2, 4, 2.2, 7).saved(tmp_path, move), supports=["wall"]))
    assert reactions(results) == approx([100, 100], rel=2e-3)
    assert any("only touch the slab's edge" in warning for warning in results.summary["warnings"])


@pytest.mark.parametrize("move", MOVES)
@pytest.mark.parametrize("loose", [False, True])
@pytest.mark.parametrize("over", [0, 1.5])
def test_joints_and_grid_lines_make_no_opening(tmp_path, loose, over, move):
    plan = Plan().box("SLAB", 0, 0, 12, 9, loose).box("SLAB", 0.5, 0.5, 1.5, 1.5, loose)
    for x in (4, 8):
        plan.line("SLAB", (x, -over), (x, 3), (x, 9 + over))
    for y in (3, 6):
        plan.line("SLAB", (-over, y), (12 + over, y))
    found = slabline.inspect(plan.saved(tmp_path, move))["geometry"]
    assert (found["area_m2"], found["openings"]) == (approx(107), 1)


@pytest.mark.parametrize("move", MOVES)
def test_a_strip_between_a_beam_and_the_edge_is_slab(tmp_path, move):
    path = (
        Plan().box("SLAB", 0, 0, 8, 5).columns("COLUMNS", (0.2, 7.8), (0.2, 4.8)).line("BEAMS", (0.2, 0.2), (7.8, 0.2))
    )
    (beam,) = slab_of(job(path.saved(tmp_path, move), SIZED | {"width": 300})).beams
    assert beam.shape.area == approx(7.9 * 0.3, rel=1e-3)


@pytest.mark.parametrize("move", ["as drawn", "turned"])
def test_walls_that_take_no_moment_hold_along_their_middles(tmp_path, move):
    """A one-way span of 5 m between their middles: ql²/8."""
    plan = Plan().box("SLAB", -0.1, 0, 5.15, 2).box("WALLS", -0.1, 0, 0.1, 2).box("WALLS", 4.85, 0, 5.15, 2)
    results = slabline.run(
        job(plan.saved(tmp_path, move), supports=[{"on": "WALLS", "type": "wall", "rotation": "free"}])
    )
    assert sorted(reactions(results)) == approx([105 * 2.475 / 5, 105 * 2.525 / 5], rel=2e-3)
    assert (results.fields["mx"] + results.fields["my"]).max() == approx(10 * 25 / 8, rel=0.1)


def test_the_middles_of_walls_that_meet(tmp_path):
    axes = shapely.MultiLineString([[(0, 4), (0, 0), (6, 0)], [(3, 0), (3, 3)]])
    walls = axes.buffer(0.1, cap_style="flat", join_style="mitre")
    path = Plan().box("SLAB", -1, -1, 7, 5).polyline("WALLS", *walls.exterior.coords).saved(tmp_path)
    (wall,) = slab_of(job(path, supports=[{"on": "WALLS", "type": "wall", "rotation": "free"}])).supports
    assert wall.shape.hausdorff_distance(axes) < 1e-3 and (wall.width, wall.rotational) == (approx(0.2), 0)


@pytest.mark.slow
@pytest.mark.parametrize("move", MOVES)
def test_beams_round_a_void_neither_punch_nor_hide_it_from_the_collapse(tmp_path, move):
    """Columns as wide as the beams leave these touching only at corners. The void's beams carry little."""
    xs, ys = (0, 5, 9), (0, 4)
    plan = Plan().columns("COLUMNS", xs, ys).beams("BEAMS", xs, ys, 0.3).cross("7", 5.15, 0.15, 8.85, 3.85)
    given = job(plan.saved(tmp_path, move), SIZED | {"width": 300}, outline=["BEAMS", "COLUMNS"])
    given["design"] = {"direction": 37 * (move == "turned")}
    summary = slabline.run(given, stages=["elastic", "design", "collapse"]).summary
    assert not summary["design"]["punching"]
    assert 1 <= summary["collapse"]["lower"] <= summary["collapse"]["upper"] < 1.02 * summary["collapse"]["lower"]


def two_spans(words, layer="T"):
    plan = Plan().box("SLAB", -0.15, -0.15, 10.15, 4.15).columns("COLUMNS", XS, (0, 4)).beams("BEAMS", XS, (0,))
    return plan.text("T", "B1 20/70", 2, 0.2).text(layer, words, 7, 0.2)


@pytest.mark.parametrize("words", ["V2 20/40 4Ø16", "B2:200x400", "200Wx400D", "K101/20/40", "B1/2 20x40", "V.20/40"])
def test_a_size_among_other_words(tmp_path, words):
    assert sizes(slab_of(job(two_spans(words).saved(tmp_path), DRAWN))) == [(200, 400), (200, 700)]


@pytest.mark.parametrize("words", ["B2", "V2 25/40"])
def test_a_span_whose_own_label_gives_nothing_does_not_borrow_one(tmp_path, words):
    with pytest.raises(slabline.InputError, match="nothing gives the depth of 1 beams"):
        slab_of(job(two_spans(words).saved(tmp_path), DRAWN))


@pytest.mark.parametrize(("words", "layer"), [("VOID 20x90", "T"), ("C1 200x900", "T"), ("20/90", "FENSTER")])
def test_the_label_of_something_else_is_no_beams(tmp_path, words, layer):
    given = job(two_spans(words, layer).saved(tmp_path), DRAWN)
    assert sizes(slab_of(given)) == [(200, 700)] * 2 and "take the size of those in line" in warnings(given)


def test_ribs_that_run_as_close_as_faces(tmp_path):
    plan = Plan().box("SLAB", 0, 0, 6, 4).columns("COLUMNS", (0.15, 5.85), (0.15, 3.85))
    for y in (1, 1.6, 2.2, 2.8):
        plan.line("BEAMS", (0, y), (6, y)).text("T", "200x600", 2, y + 0.05)
    assert sizes(slab_of(job(plan.saved(tmp_path), DRAWN | {"default_depth": 400}))) == [(200, 600)] * 4


def test_the_joint_between_two_beams_is_no_beam(tmp_path):
    plan = Plan()
    for xs in ((0, 5), (5.4, 10)):
        plan.columns("COLUMNS", xs, (0, 4)).beams("BEAMS", xs, (0, 4), 0.3)
    given = first_job(plan.saved(tmp_path))
    del given["geometry"]["questions"]
    slab = slab_of(given)
    assert (len(slab.plan.geoms), sizes(slab)) == (2, [(300, 600)] * 8)


def test_a_curved_beam_by_its_faces(tmp_path):
    plan = Plan().box("SLAB", -6, -1, 6, 6).columns("COLUMNS", (-5, 5), (0, 5)).text("T", "30/60", -0.3, 5.2)
    for radius in (4.85, 5.15):
        plan.space.add_arc((0, 0), radius, 0, 180, dxfattribs={"layer": "BEAMS"})
    slab = slab_of(job(plan.saved(tmp_path), DRAWN))
    assert set(sizes(slab)) == {(300, 600)}
    assert shapely.union_all([zone.shape for zone in slab.beams]).area == approx(np.pi * 5 * 0.3, rel=0.05)


def test_a_bay_that_lacks_a_side_is_pointed_out(tmp_path):
    plan = frame()
    for line in plan.space.query("LINE"):
        if line.dxf.start.x > 5 and max(line.dxf.start.y, line.dxf.end.y) < 0.2:
            plan.space.delete_entity(line)
    assert "The members leave 1 areas open" in warnings(job(plan.saved(tmp_path), SIZED, outline=["BEAMS", "COLUMNS"]))
    assert "leave" not in warnings(job(frame().saved(tmp_path), SIZED, outline=["BEAMS", "COLUMNS"]))


def test_a_heavy_pen_does_not_enlarge_a_column(tmp_path):
    path = Plan().box("SLAB", 0, 0, 4, 4).box("COLUMNS", 1, 1, 1.6, 1.6, const_width=0.1).saved(tmp_path)
    assert slab_of(job(path)).supports[0].shape.area == approx(0.36)
