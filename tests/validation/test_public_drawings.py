"""Drawings from public repositories, as they are and as other programs would save them."""

import csv
import math

import ezdxf
import gmsh
import numpy as np
import pytest
from ezdxf import disassemble, path
from ezdxf.math import Matrix44
from pytest import approx

import slabline
from helpers import shared
from jobs import job
from slabline.cli.starters import start_from
from slabline.converters.formats.drawing import METRES_PER_UNIT

# Machine parts are scaled up to slabs by their units.
DRAWINGS = {
    "flat_slab_one_floor.dxf": {"units": "in", "outline": "SLAB"},
    "waffle_slab_zones.dxf": {"units": "m", "outline": "superficieTotal", "openings": "superficieVacios"},
    "pavilion_plan_qcad.dxf": {"units": "m", "outline": "Projection"},
    "roof_two_openings.dxf": {"units": "m", "outline": "0"},
    "plot_unflagged_loops.dxf": {"units": "m", "outline": "s001-#def-active-grp"},
    "plate_bulged_holes.dxf": {"units": "cm", "outline": "0"},
    "plate_outline_in_block.dxf": {"units": "m", "outline": "Cutout", "openings": "Through Hole"},
    "section_splines_rhino.dxf": {"units": "dm", "outline": "Layer 02"},
    "hollow_section_r12.dxf": {"units": "dm", "outline": "200X100X6"},
}
MODELS = ["plate_hole_occ.geo", "plate_hole_v22_quad9.msh", "beam_with_save.geo", "ellipse_v41_mixed.msh"]
MODELS += ["two_regions_v22_tri_unnamed.msh", "v41_curve_in_two_groups.msh"]
MOVES = {
    "rotated": Matrix44.z_rotate(math.radians(37)),
    "mirrored": Matrix44.scale(-1, 1, 1),
    "moved": Matrix44.translate(5e6, 5e6, 0),
}


def area_of(name, units="m"):
    with shared("drawings/INDEX.tsv").open(encoding="utf-8") as stream:
        row = next(row for row in csv.DictReader(stream, delimiter="\t") if row["file"] == name)
    return float(row["net_area"]) * METRES_PER_UNIT[units] ** 2


def saved_again(name, way, folder):
    drawing, target = ezdxf.readfile(shared(f"drawings/{name}")), folder / "again.dxf"
    if way in MOVES:
        for entity in drawing.modelspace().query("* !DIMENSION"):
            entity.transform(MOVES[way])
    elif way in ("R12", "exploded"):
        drawing = _as_plain_lines(
            drawing, exploded=way == "exploded", metre=1 / METRES_PER_UNIT[DRAWINGS.get(name, {}).get("units", "m")]
        )
    drawing.saveas(target, fmt="bin" if way == "binary" else "asc")
    return target


def _as_plain_lines(drawing, exploded, metre):
    """In R12, as polylines; or as lines in any order and sense, whose ends miss each other by up to 0.4 mm."""
    plain, random, lines = ezdxf.new("R12"), np.random.default_rng(1), []
    for top in drawing.modelspace().query("LINE ARC CIRCLE LWPOLYLINE POLYLINE SPLINE INSERT"):
        for entity in disassemble.recursive_decompose([top]):
            if entity.dxftype() not in ("TEXT", "MTEXT", "ATTRIB", "POINT", "HATCH"):
                layer = {"layer": top.dxf.layer if entity.dxf.layer == "0" else entity.dxf.layer}
                xy = np.array([v.xyz[:2] for v in path.make_path(entity).flattening(2e-4 * metre, segments=2)])
                lines += [(xy[i : i + 2], layer) for i in range(len(xy) - 1)] if exploded else [(xy, layer)]
    for index in random.permutation(len(lines)):
        xy, layer = lines[index]
        if exploded:
            ends = xy[:: random.choice([1, -1])] + random.uniform(-1.4e-4, 1.4e-4, (2, 2)) * metre
            plain.modelspace().add_line(*ends.tolist(), layer)
        elif len(xy) > 1:
            plain.modelspace().add_polyline2d(xy.tolist(), dxfattribs=layer)
    return plain


def assert_analysed(geometry, area):
    summary = slabline.run(job(geometry, thickness=20)).summary
    assert summary["geometry"]["area_m2"] == approx(area, rel=1e-3)
    assert summary["elastic"]["total_reaction_kN"] == approx(area, rel=1e-3)


WAYS = [*MOVES, "exploded", "R12", "binary"]


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * ("splines" in name)) for name in DRAWINGS]
)
def test_area_however_it_is_saved(name, tmp_path):
    for way in [None, *WAYS]:
        file = saved_again(name, way, tmp_path) if way else shared(f"drawings/{name}")
        found = slabline.inspect(job({"file": file, **DRAWINGS[name]}))["geometry"]["area_m2"]
        assert found == approx(area_of(name, DRAWINGS[name]["units"]), rel=1e-3), way


@pytest.mark.slow
@pytest.mark.parametrize("way", [None, *WAYS])
@pytest.mark.parametrize("name", DRAWINGS)
def test_it_meshes_however_it_is_saved(name, way, tmp_path):
    file = saved_again(name, way, tmp_path) if way else shared(f"drawings/{name}")
    assert_analysed({"file": file, **DRAWINGS[name]}, area_of(name, DRAWINGS[name]["units"]))


@pytest.mark.parametrize("name", list(DRAWINGS)[:5])
def test_init_reads_the_plans_of_buildings(name, tmp_path):
    written = start_from(str(shared(f"drawings/{name}")), tmp_path)[0]
    assert slabline.inspect(written)["geometry"]["area_m2"] == approx(area_of(name, DRAWINGS[name]["units"]), rel=1e-3)


@pytest.mark.parametrize("name", MODELS)
def test_gmsh_models(name):
    assert_analysed({"file": shared(f"drawings/{name}")}, area_of(name))


SCRIPTED = {
    "rotated": "Rotate {{0, 0, 1}, {0, 0, 0}, 0.65}",
    "mirrored": "Symmetry {1, 0, 0, 0}",
    "moved": "Translate {5e6, 5e6, 0}",
}


@pytest.mark.slow
@pytest.mark.parametrize("way", MOVES)
@pytest.mark.parametrize("name", MODELS)
def test_gmsh_models_moved_and_saved_as_binary(name, way, tmp_path):
    source, target = shared(f"drawings/{name}"), tmp_path / name
    if target.suffix == ".geo":
        target.write_bytes(source.read_bytes() + f"\n{SCRIPTED[way]} {{ Surface{{:}}; }}\n".encode())
    else:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.open(str(source))
            gmsh.model.mesh.affineTransform(np.reshape(list(MOVES[way]), (4, 4)).T[:3].ravel())
            gmsh.option.setNumber("Mesh.Binary", 1)
            gmsh.write(str(target))
        finally:
            gmsh.finalize()
    assert_analysed({"file": target}, area_of(name))


@pytest.mark.parametrize("way", [None, *(pytest.param(way, marks=pytest.mark.slow) for way in WAYS)])
@pytest.mark.parametrize("name", ["column_blocks_no_outline.dxf", "hackerspace_librecad.dxf"])
def test_with_no_outline_the_layers_are_listed(name, way, tmp_path):
    with pytest.raises(slabline.InputError, match=r"(?s)evidently the slab.*closed area"):
        slabline.inspect(saved_again(name, way, tmp_path) if way else shared(f"drawings/{name}"))
