"""DXF and .geo files, read through `inspect`."""

import math

import ezdxf
import pytest
from pytest import approx

import slabline
from helpers import shared
from jobs import job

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


@pytest.mark.parametrize(
    ("name", "keys", "area", "openings"),
    [
        (
            "waffle_slab_zones",
            {"units": "m", "outline": "superficieTotal", "openings": "superficieVacios"},
            664.5038,
            1,
        ),
        ("pavilion_plan_qcad", {"outline": "Projection"}, 383.77, 0),
        ("roof_two_openings", {}, 335.2132, 2),
        # Its seventh hole touches the edge, and so is a notch.
        ("plot_unflagged_loops", {}, 769.4388, 6),
        ("plate_bulged_holes", {"units": "cm"}, 10.55708, 2),
        ("plate_outline_in_block", {"units": "m", "outline": "Cutout", "openings": "Through Hole"}, 107.8096, 2),
        ("section_splines_rhino", {"units": "dm"}, 1.594445, 2),
        ("hollow_section_r12", {"units": "dm"}, 33.73593, 1),
    ],
)
def test_public_drawings(name, keys, area, openings):
    summary = slabline.run(job({"file": str(shared(f"drawings/{name}.dxf")), **keys})).summary
    assert summary["geometry"]["area_m2"] == approx(area, rel=1e-3)
    assert summary["geometry"]["openings"] == openings
    assert summary["elastic"]["total_reaction_kN"] == approx(area, rel=1e-3)


SQUARE = 'SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 3, 2};\n'


def test_a_script_writes_nothing(tmp_path):
    (tmp_path / "shape.geo").write_text(SQUARE + f'Printf("a; b") > "{tmp_path.as_posix()}/log.txt";')
    (tmp_path / "main.geo").write_text(
        f'Include "shape.geo"; // SystemCall\nMesh 2;\nSave "{tmp_path.as_posix()}/out.msh";'
    )
    found = slabline.inspect(tmp_path / "main.geo")
    assert found["geometry"]["area_m2"] == approx(6)
    assert "main.geo, line 3: Save was not run." in found["notes"]
    assert sorted(path.name for path in tmp_path.iterdir()) == ["main.geo", "shape.geo"]


@pytest.mark.parametrize("statement", ['SystemCall "echo";', 'Merge StrCat("a", ".geo");', 'OnelabRun("a", "b");'])
def test_a_script_runs_no_program(tmp_path, statement):
    (tmp_path / "inner.geo").write_text("\n" + statement)
    (tmp_path / "main.geo").write_text(SQUARE + 'Include "inner.geo";')
    with pytest.raises(slabline.InputError, match=r"inner\.geo, line 2"):
        slabline.inspect(tmp_path / "main.geo")


def test_a_faulty_script_names_its_line(tmp_path):
    (tmp_path / "main.geo").write_text(SQUARE + "Circle(9) = {0, 0;")
    with pytest.raises(slabline.InputError, match=r"main\.geo.*line 3"):
        slabline.inspect(tmp_path / "main.geo")
