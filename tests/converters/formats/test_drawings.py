"""DXF files, read through `inspect`."""

import itertools
import math

import ezdxf
import pytest
from pytest import approx

import slabline
from drawings import first_job
from helpers import command, slab_of
from jobs import job
from slabline.cli.starters import start_from
from slabline.job.model import build_model
from slabline.job.reader import read_job

RECTANGLE = [(0, 0), (8000, 0), (8000, 5000), (0, 5000)]


@pytest.fixture
def drawing():
    return ezdxf.new(units=4)


def on(layer):
    return {"layer": layer}


def read(drawing, tmp_path, **geometry):
    drawing.saveas(tmp_path / "plan.dxf")
    return slabline.inspect({"geometry": {"file": tmp_path / "plan.dxf", **geometry}})


def test_loose_lines_and_arcs_with_gaps_duplicates_and_overshoots(drawing, tmp_path):
    space = drawing.modelspace()
    for start, end in [((0, 0), (8000, 0)), ((8000, 0), (0, 0)), ((1, 5000), (7998, 5001)), ((0, -300), (0, 5002))]:
        space.add_line(start, end, on("Slab"))
    space.add_arc((8000, 2500), 2500, -90, 90, dxfattribs=on("SLAB"))
    space.add_text("ground floor", dxfattribs=on("SLAB"))
    found = read(drawing, tmp_path)
    assert found["geometry"]["area_m2"] == approx(40 + math.pi * 2.5**2 / 2, rel=3e-4)
    assert any("1 duplicates" in note for note in found["notes"])
    assert any("gaps" in note for note in found["notes"])
    assert any("stray" in warning for warning in found["warnings"])
    assert found["layers"][0]["ignored"] == {"TEXT": 1}


def test_curved_openings_of_every_kind(drawing, tmp_path):
    space = drawing.modelspace()
    space.add_lwpolyline(RECTANGLE, close=True, dxfattribs=on("SLAB"))
    space.add_circle((1000, 1000), 500, on("SLAB"))
    space.add_lwpolyline([(2000, 1000, 1), (3000, 1000, 1)], "xyb", close=True, dxfattribs=on("VOID-1"))
    space.add_ellipse((5000, 1000), (800, 0), 0.5, dxfattribs=on("VOID-2"))
    space.add_open_spline([(1000, 3000), (2000, 5000), (3000, 3000)], 2, dxfattribs=on("VOID-2"))
    space.add_line((1000, 3000), (3000, 3000), on("VOID-2"))
    space.add_hatch(dxfattribs=on("VOID-2")).paths.add_polyline_path([(5000, 3000), (6000, 3000), (6000, 4000)])
    geometry = read(drawing, tmp_path, openings=["VOID*"])["geometry"]
    assert geometry["openings"] == 5
    assert 40 - geometry["area_m2"] == approx(math.pi * (0.25 + 0.25 + 0.32) + 4 / 3 + 0.5, rel=5e-4)


def test_nested_mirrored_and_arrayed_blocks(drawing, tmp_path):
    drawing.blocks.new("post", base_point=(100, 0)).add_circle((600, 500), 200)
    drawing.blocks.new("pair").add_blockref("post", (0, 0)).grid((1, 2), (0, 1000))
    space = drawing.modelspace()
    space.add_lwpolyline(RECTANGLE, close=True, dxfattribs=on("SLAB"))
    space.add_blockref("pair", (8000, 0), on("COLUMNS") | {"xscale": -1})
    space.add_blockref("pair", (1000, 1000), on("COLUMNS") | {"rotation": 90})
    space.add_circle((-4000, 4000), 200, on("COLUMNS") | {"extrusion": (0, 0, -1)})
    centres = sorted((round(s["x_m"], 6), round(s["y_m"], 6)) for s in read(drawing, tmp_path)["supports"])
    assert centres == [(0.5, 1.5), (0.5, 2.5), (4, 4), (6.5, 0.5), (7.5, 0.5)]


def test_walls_by_footprint_and_by_closed_centre_line(drawing, tmp_path):
    space = drawing.modelspace()
    space.add_lwpolyline(RECTANGLE, close=True, dxfattribs=on("SLAB"))
    space.add_lwpolyline([(0, 0), (200, 0), (200, 4000), (0, 4000)], close=True, dxfattribs=on("WALLS"))
    space.add_lwpolyline([(4000, 1000), (7000, 1000), (7000, 4000), (4000, 4000)], close=True, dxfattribs=on("WALLS"))
    assert sorted(s["shape"] for s in read(drawing, tmp_path)["supports"]) == ["area", "line"]


def test_an_open_outline_is_not_replaced_by_its_opening(drawing, tmp_path):
    drawing.modelspace().add_lwpolyline([*RECTANGLE, (0, 300)], dxfattribs=on("SLAB"))
    drawing.modelspace().add_circle((3000, 3000), 1000, on("SLAB"))
    with pytest.raises(slabline.InputError, match=r"not closed.*300 mm.*0\.000, 0\.300"):
        read(drawing, tmp_path)


def test_a_wrong_header_unit_is_refused_with_the_right_one(drawing, tmp_path):
    drawing.modelspace().add_lwpolyline([(x / 1000, y / 1000) for x, y in RECTANGLE], close=True, dxfattribs=on("SLAB"))
    with pytest.raises(slabline.InputError, match=r'"m" gives 9\.43 m'):
        read(drawing, tmp_path)
    assert read(drawing, tmp_path, units="m")["geometry"]["area_m2"] == approx(40)


def test_no_evident_outline_lists_the_layers(drawing, tmp_path):
    drawing.modelspace().add_lwpolyline(RECTANGLE, close=True, dxfattribs=on("A"))
    drawing.modelspace().add_line((0, 0), (1, 1), on("B"))
    with pytest.raises(slabline.InputError, match=r"A: 1 closed areas, the largest 4e\+07\n  B: no closed area"):
        read(drawing, tmp_path)


def test_a_block_that_contains_itself_is_refused(drawing, tmp_path):
    drawing.blocks.new("loop").add_blockref("loop", (0, 0))
    drawing.modelspace().add_blockref("loop", (0, 0))
    with pytest.raises(slabline.InputError, match="contains itself"):
        read(drawing, tmp_path)


def rectangle(space, layer, x0, y0, x1, y1):
    return space.add_lwpolyline([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], close=True, dxfattribs=on(layer))


@pytest.mark.parametrize("exploded", [False, True])
def test_lines_across_an_outline_do_not_fill_its_opening(drawing, tmp_path, exploded):
    space = drawing.modelspace()
    for loop in (rectangle(space, "SLAB", 0, 0, 8000, 5000), rectangle(space, "SLAB", 3000, 2000, 5000, 3000))[
        : 1 + exploded
    ]:
        loop.explode()
    space.add_line((4000, -900), (4000, 5900), on("SLAB"))
    space.add_line((-900, 2500), (8900, 2500), on("SLAB"))
    assert read(drawing, tmp_path)["geometry"]["area_m2"] == approx(38)


def test_an_opening_that_lines_tie_to_the_outline_is_not_filled_in_silence(drawing, tmp_path):
    space = drawing.modelspace()
    for corners in ((0, 0, 8000, 5000), (3000, 2000, 5000, 3000)):
        rectangle(space, "SLAB", *corners).explode()
    space.add_line((4000, 0), (4000, 2000), on("SLAB"))
    space.add_line((4000, 3000), (4000, 5000), on("SLAB"))
    assert "All are taken as slab" in read(drawing, tmp_path)["warnings"][0]


def test_faces_hatches_with_islands_elevation_and_hidden_entities(drawing, tmp_path):
    space = drawing.modelspace()
    for corners in ([(0, 0), (4000, 0), (4000, 5000)], [(0, 0), (4000, 5000), (0, 5000)]):
        space.add_3dface([(x, y, 3200) for x, y in corners], dxfattribs=on("SLAB"))
    hatch = space.add_hatch(dxfattribs=on("SLAB") | {"elevation": (0, 0, 3200)})
    hatch.paths.add_polyline_path([(4000, 0), (8000, 0), (8000, 5000), (4000, 5000)])
    hatch.paths.add_edge_path().add_arc((6000, 2500), 1000)
    space.add_polyface(dxfattribs=on("SLAB")).append_face(
        [(8000, 0, 0), (9000, 0, 0), (9000, 1000, 0), (8000, 1000, 0)]
    )
    space.add_circle((2000, 2000), 500, on("VOID") | {"invisible": 1})
    geometry = read(drawing, tmp_path)["geometry"]
    assert (geometry["area_m2"], geometry["slabs"], geometry["openings"]) == (approx(41 - math.pi, rel=1e-4), 1, 1)


@pytest.mark.parametrize(("version", "encoding"), [("R12", "cp1251"), ("R2000", "cp1252"), ("R2018", "utf-8")])
@pytest.mark.parametrize("form", ["asc", "bin"])
def test_names_in_code_pages_and_escapes(tmp_path, version, encoding, form):
    drawing = ezdxf.new(version)
    drawing.encoding = encoding
    drawing.modelspace().add_polyline2d(RECTANGLE, close=True, dxfattribs=on("Плита-Ω"))
    drawing.modelspace().add_point((0, 0))
    drawing.saveas(tmp_path / "plan.dxf", fmt=form)
    found = slabline.inspect({"geometry": {"file": tmp_path / "plan.dxf", "units": "mm", "outline": "пЛИТА-ω"}})
    assert found["geometry"]["area_m2"] == approx(40)


def test_floors_side_by_side_are_counted_or_chosen(drawing, tmp_path):
    for x in (0, 20_000):
        rectangle(drawing.modelspace(), "SLAB", x, 0, x + 8000, 5000 + x / 20)
        drawing.modelspace().add_circle((x + 4000, 2500), 200, on("COLUMNS"))
    assert [read(drawing, tmp_path)["geometry"][key] for key in ("slabs", "columns")] == [2, 2]
    chosen = read(drawing, tmp_path, choose=[22, 1])
    assert [chosen["geometry"][key] for key in ("slabs", "columns", "area_m2")] == [1, 1, approx(48)]
    assert not chosen["warnings"]
    with pytest.raises(slabline.InputError, match=r"The slabs are: 4. m² round"):
        read(drawing, tmp_path, choose=[12, 1])


def test_a_bare_drawing_takes_its_values_from_names_and_texts(drawing, tmp_path):
    space = drawing.modelspace()
    rectangle(space, "SLAB-200", 0, 0, 8000, 5000)
    rectangle(space, "SIMPLE", 0, 0, 8000, 5000)
    rectangle(space, "DROP", 1000, 1000, 2000, 2000)
    space.add_mtext(r"{\fArial|b1;h = 30 cm}", dxfattribs=on("DROP") | {"insert": (1500, 1500)})
    space.add_line((4000, 0), (4000, 5000), on("BEAM-300x500"))
    for corners, label, at in (
        ((0, 0, 8000, 5000), "2,5 kN/m²", (500, 500)),
        ((5000, 1000, 7000, 3000), "store 2: 7.5 kPa", (6000, 2000)),
    ):
        rectangle(space, "LOAD-LIVE", *corners)
        space.add_text(label, dxfattribs=on("LOAD-LIVE") | {"insert": at})
    space.add_line((0, 4000), (3000, 4000), on("LOAD-DEAD-6"))
    drawing.saveas(tmp_path / "plan.dxf")
    slab = slab_of(tmp_path / "plan.dxf")
    weight = 25 * (40 * 0.2 + 0.1 + 5 * 0.3 * 0.3)
    assert slab.total_load(next(c for c in slab.combinations if c.name == "SLS")) == approx(
        weight + 1.5 * 40 + 6 * 3 + 2.5 * 36 + 7.5 * 4
    )
    assert [zone.thickness for zone in slab.zones] == approx([0.3, 0.5])


@pytest.mark.parametrize(
    ("label", "message"),
    [
        ("zone 2, 5", "more than one number"),
        ("1,500 kPa", "decimal comma or"),
        ("office", "nothing gives the pressure"),
        ("5 kN", r"Q, the text at \(0.100, 0.100\) m: .*wrong kind of unit"),
        ("Room 2", "nothing gives the pressure"),
    ],
)
def test_a_label_is_never_guessed_at(drawing, tmp_path, label, message):
    rectangle(drawing.modelspace(), "SLAB", 0, 0, 8000, 5000)
    rectangle(drawing.modelspace(), "Q", 0, 0, 4000, 5000)
    drawing.modelspace().add_text(label, dxfattribs=on("Q") | {"insert": (100, 100)})
    drawing.saveas(tmp_path / "plan.dxf")
    with pytest.raises(slabline.InputError, match=message):
        slabline.inspect(job({"file": tmp_path / "plan.dxf"}, loads=[{"on": "Q", "pressure": "drawn"}]))


@pytest.mark.parametrize(
    ("text", "thickness"),
    [
        ("250", 250),
        ("h = 22 cm", 220),
        ("RC slab 260 thk SSL +3250", 260),
        *((tag, 200) for tag in ("Room 301", "DP101", "SSL +3.250 m", "75 m²", "C30/37")),
    ],
)
def test_a_tag_is_no_thickness(drawing, tmp_path, text, thickness):
    rectangle(drawing.modelspace(), "SLAB-200", 0, 0, 8000, 5000)
    drawing.modelspace().add_text(text, dxfattribs=on("SLAB-200") | {"insert": (100, 100)})
    drawing.saveas(tmp_path / "plan.dxf")
    model = build_model(read_job(tmp_path / "plan.dxf"), to_analyse=False)
    assert model.slab.thickness == approx(thickness / 1000)
    assert any("taken as tags" in warning for warning in model.notes.warnings) == (thickness == 200)


def test_rooms_that_loose_lines_part_have_loads_of_their_own(drawing, tmp_path):
    space = drawing.modelspace()
    rectangle(space, "SLAB", 0, 0, 8000, 5000)
    for ends in [*itertools.pairwise([*RECTANGLE, (0, 0)]), ((5000, 0), (5000, 5000)), ((5000, 2000), (8000, 2000))]:
        space.add_line(*ends, on("LOAD-LIVE-2"))
    for text, place in (("3 kPa", (6000, 1000)), ("5 kPa", (6000, 4000))):
        space.add_text(text, dxfattribs=on("LOAD-LIVE-2") | {"insert": place})
    drawing.saveas(tmp_path / "plan.dxf")
    loads = build_model(read_job(tmp_path / "plan.dxf"), to_analyse=False).slab.loads
    assert {load.down: load.extent for load in loads if load.case == "live"} == approx({2: 25, 3: 6, 5: 9})


def test_blocks_that_expand_without_end_and_huge_files_are_refused(drawing, tmp_path):
    drawing.blocks.new("b0").add_line((0, 0), (1, 1))
    for level in range(1, 9):
        drawing.blocks.new(f"b{level}").add_blockref(f"b{level - 1}", (0, 0)).grid((10, 10), (5, 5))
    drawing.modelspace().add_blockref("b8", (0, 0))
    with pytest.raises(slabline.InputError, match="expand to more than 2,000,000"):
        read(drawing, tmp_path)
    with (tmp_path / "plan.dxf").open("wb") as stream:
        stream.truncate(501_000_000)
    with pytest.raises(slabline.InputError, match="501 MB, and the limit is 500"):
        slabline.inspect(tmp_path / "plan.dxf")


def test_init_guesses_the_roles_and_the_unit_of_an_office_drawing(drawing, tmp_path):
    space = drawing.modelspace()
    rectangle(space, "A_01", 0, 0, 12, 7)
    rectangle(space, "Trémies", 5, 3, 6, 4)
    for x, y in itertools.product((0.5, 6.5, 11.5), (0.5, 6.5)):
        rectangle(space, "X'7", x - 0.2, y - 0.2, x + 0.2, y + 0.2)
    drawing.saveas(tmp_path / "étage 1.dxf")
    assert command("init", "étage 1.dxf", cwd=tmp_path).returncode == 0
    text = (tmp_path / "étage 1.toml").read_text("utf-8")
    assert "a guess: the file says mm" in text and (tmp_path / "étage 1-understood.png").stat().st_size
    geometry = slabline.inspect(tmp_path / "étage 1.toml")["geometry"]
    assert [geometry[key] for key in ("area_m2", "openings", "columns")] == [approx(83), 1, 6]
    with pytest.raises(slabline.InputError, match=r"(?s)A_01: 1 closed areas.*slabline init"):
        slabline.run(tmp_path / "étage 1.dxf")


@pytest.mark.parametrize(("turn", "skew"), [(0, None), (90, None), (28.6, 28.6), (70, -20)])
def test_bars_are_offered_along_the_edges_of_a_turned_plan(drawing, tmp_path, turn, skew):
    for layer in ("SLAB", "SIMPLE"):
        corners = [ezdxf.math.Vec2(corner).rotate_deg(turn) for corner in RECTANGLE]
        drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs=on(layer))
    drawing.saveas(tmp_path / "plan.dxf")
    assert read_job(start_from(str(tmp_path / "plan.dxf"), None)[0]).job.design.direction == approx(
        math.radians(skew or 0)
    )
    warnings = slabline.run(job({"file": tmp_path / "plan.dxf"}, run=["design"], thickness=200, size=1)).summary[
        "warnings"
    ]
    assert [f"direction = {skew}" in text for text in warnings if "along x and y" in text] == [True] * bool(skew)


@pytest.mark.parametrize(("outer", "thickness"), [("SLAB", 0.25), ("SLAB-180", 0.18)])
def test_a_numbered_slab_inside_another_is_a_zone_and_a_numbered_beam_is_no_size(drawing, tmp_path, outer, thickness):
    for layer in (outer, "SIMPLE"):
        rectangle(drawing.modelspace(), layer, 0, 0, 8000, 5000)
    rectangle(drawing.modelspace(), "SLAB-300", 1000, 1000, 3000, 2000)
    drawing.modelspace().add_line((4000, 0), (4000, 5000), on("BEAM-1"))
    drawing.saveas(tmp_path / "plan.dxf")
    written = first_job(tmp_path / "plan.dxf")
    assert ["size of the beams on BEAM-1" in question for question in written["geometry"].pop("questions")] == [True]
    for given in (tmp_path / "plan.dxf", written | {"beam": []}):
        model = build_model(read_job(given))
        assert (model.slab.plan.area, model.slab.thickness) == approx((40, thickness))
        assert [(zone.thickness, zone.shape.area) for zone in model.slab.zones] == [approx((0.3, 2))]
        assert "BEAM-1 is named like a beam" in model.notes.warnings[-1]
