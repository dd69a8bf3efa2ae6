"""Building models whose areas, supports and reactions are known by hand; damaged ones; and public ones."""

import csv
import math
import re
from functools import cache

import pytest
import shapely
from pytest import approx
from shapely import affinity

import slabline
from helpers import reactions, shared
from ifc_models import Building, rectangle, square
from slabline.converters.formats.ifc import process
from slabline.converters.formats.ifc.materials import named
from slabline.converters.formats.readers import read_drawing
from slabline.converters.plans.levels import storey_of
from slabline.job.model import build_model
from slabline.job.reader import read_job

PLAN = rectangle(0, 0, 8, 6)
CORNERS = [(0.5, 0.5), (7.5, 0.5), (7.5, 5.5), (0.5, 5.5)]
SCREEDED = [("Plaster", 0.01), ("Concrete C30/37", 0.22), ("EPS", 0.03), ("Concrete screed", 0.05)]
slow = pytest.mark.slow


def area(drawing, name):
    return shapely.union_all((drawing.layers | drawing.aside)[name].areas).area


def said(drawing, pattern):
    return any(re.search(pattern, warning) for warning in drawing.warnings)


def frame(path, **keys):
    """Four columns carry two beams, and the slab on these. Its structure is from 2.70 to 2.92."""
    model = Building(**keys)
    model.storey("First", 3)
    slab = model.add("Slab", PLAN, 2.69, 3, material=SCREEDED)
    model.cut(slab, rectangle(3, 2.5, 5, 3.5), 2, 4)
    for y in (0.5, 5.5):
        model.add("Beam", rectangle(0, y - 0.15, 8, y + 0.15), 2.32, 2.7)
    # The storey that holds them is of no account.
    model.storey("Another", 9)
    for x, y in CORNERS:
        model.add("Column", model.mapped(model.prism(square(0, 0), 0, 2.32), x, y))
    model.add("Column", square(2, 3), 3, 6)
    return model.save(path)


@pytest.mark.parametrize(
    "keys",
    [
        {"schema": "IFC2X3", "unit": "mm", "angle": 31, "shift": (512_000, 5_400_000)},
        pytest.param({"unit": "ft", "angle": -70, "shift": (-40, 25)}, marks=slow),
        pytest.param({}, marks=slow),
    ],
)
def test_a_frame_has_the_reactions_of_its_weight(tmp_path, keys):
    job = {
        "geometry": {"file": frame(tmp_path / "план.ifc", **keys), "level": "first"},
        "slab": {"unit_weight": 25},
        "support": [{"on": "COLUMNS", "type": "column"}],
        "beam": [{"on": "BEAM-300x600", "width": "drawn", "depth": "drawn"}],
        "combination": [{"name": "own", "factors": {"dead": 1.0}}],
        "analysis": {"run": ["elastic"], "mesh_size": 0.2},
    }
    results = slabline.run(job)
    assert results.summary["geometry"]["area_m2"] == approx(46, rel=1e-6)
    weight = 25 * (46 * 0.22 + 2 * 8 * 0.3 * 0.38)
    assert reactions(results) == approx([weight / 4] * 4, rel=2e-3)
    assert any("Columns stand on the slab with no column" in each for each in results.summary["warnings"])


def test_feet_and_a_turned_site_give_metres_in_the_models_coordinates(tmp_path):
    model = read_drawing(frame(tmp_path / "a.ifc", unit="ft", angle=25, shift=(100, -50)))
    assert not model.layers and [(each.name, each.height) for each in model.storeys] == [("First", approx(3))]
    floor = storey_of(model, 3.0)
    plan = shapely.Polygon(PLAN, [rectangle(3, 2.5, 5, 3.5)])
    plan = affinity.translate(affinity.rotate(plan, 25, (0, 0)), 100, -50)
    assert floor.layers["SLAB"].areas[0].symmetric_difference(plan).area < 1e-5
    assert set(floor.layers) == {"SLAB", "COLUMNS", "BEAM-300x600"} and floor.declared_unit == "m"
    assert [each for each, _ in floor.thicknesses] == [0.22] and area(floor, "COLUMNS") == approx(0.64)
    assert any("Columns are 2.7 m high" in note for note in floor.notes)
    assert any("EPS 30 mm, Concrete screed 50 mm, Plaster 10 mm. Add their weight" in note for note in floor.notes)


def add_walls(model, z):
    def wall(y, low=0.0, high=2.8, **keys):
        return model.add("Wall", rectangle(0, y, 8, y + 0.2), z + low, z + high, **({"bearing": True} | keys))

    model.storey("Walls", z + 3)
    model.add("Slab", PLAN, z + 2.8, z + 3)
    pierced = wall(0)
    model.cut(pierced, rectangle(1, -1, 2, 1), z, z + 2.1)
    model.cut(pierced, rectangle(4, -1, 7, 1), z + 0.9, z + 2.4)
    wall(5.8, high=5.8)
    wall(1, bearing=False)
    wall(2, high=2.7)
    wall(3, low=2.3)
    wall(4, low=3, high=5.8)
    wall(5, bearing=None, material="Brick")
    model.add("Beam", rectangle(2, 0, 2.2, 6), z + 2.5, z + 2.8, material="S355")
    model.add("Column", square(2.1, 3.6, 0.2), z, z + 2.5)


def add_slabs(model, z):
    model.storey("Slabs", z)
    left = model.add("Slab", rectangle(0, 0, 4, 6), z - 0.2, z, name="left")
    model.cut(left, [2, 4, 0.5], z - 1, z + 1)
    model.add("Slab", model.block(rectangle(4, 0, 8, 6), [z - 0.25] * 4, [z] * 4))
    model.add("Slab", model.block(rectangle(4, 0, 8, 6), [z - 0.25] * 4, [z] * 4, as_mesh=True))
    model.add("Slab", square(2, 2, 2), z - 0.3, z - 0.2)
    model.add("Column", [2, 2, 0.2], z - 3, z - 0.3, material="Steel")
    model.add("Slab", PLAN, z, z + 0.07, material="Estrich")
    model.add("Slab", rectangle(8, 0, 10, 6), z - 0.25, z - 0.05)
    model.add("Slab", rectangle(-2, 0, 0, 2), z - 0.2, z, role="LANDING")
    model.add("Slab", rectangle(0, 6, 8, 9), z - 0.2, z, material="CLT")
    model.add("Slab", model.block(PLAN, [z, z, z + 2, z + 2], [z + 0.2, z + 0.2, z + 2.2, z + 2.2]), name="ramp")


def add_others(model, z):
    model.storey("Unmarked", z)
    slab = model.add("Slab", model.prism(PLAN, z - 0.2, z), model.prism(square(4, 3, 2), z - 0.35, z - 0.1))
    model.cut(slab, square(6, 3), z - 1, z + 1)
    model.add("Column", square(6, 3), z - 3, z)
    model.add("Column", model.prism(square(4, 3), z - 3, z - 0.4), model.prism(square(4, 3, 1), z - 0.5, z - 0.35))
    for y, thickness, material in ((0, 0.24, "Kalksandstein"), (1, 0.1, "Brick"), (5, 0.2, "Gypsum")):
        model.add("Wall", rectangle(0, y, 8, y + thickness), z - 3, z - 0.2, material=material)
    model.storey("Planks", z + 10)
    for n in range(4):
        model.add("Slab", rectangle(1.2 * n, 0, 1.2 * n + 1.2, 6), z + 9.8, z + 10, material=None)
    # It laps over the edge, and stands on nothing.
    model.add("Wall", rectangle(0, -0.2, 4.8, 0.05), z + 9.6, z + 13, bearing=True)
    model.storey("Parts", z + 20)
    whole = model.add("Slab", material=None)
    layers = [("Concrete", 19.7, 19.94), ("Screed", 19.94, 20)]
    link = model.entity("IfcRelAggregates")
    link.RelatingObject = whole
    link.RelatedObjects = [model.add("BuildingElementPart", PLAN, z + a, z + b, material=m) for m, a, b in layers]
    model.storey("Mismatch", z + 30)
    model.add("Slab", PLAN, z + 29.5, z + 30, material=SCREEDED, role="BASESLAB")
    model.storey("Falls", z + 40)
    model.add("Slab", model.block(PLAN, [z + 39.8] * 4, [z + 40, z + 40, z + 40.1, z + 40.1]))
    for name, height in (("Twice", 50), ("twice", 53), (None, 56)):
        model.storey(name, z + height)
        model.add("Slab", PLAN, z + height - 0.2, z + height)


@pytest.fixture(scope="module")
def tower(tmp_path_factory):
    model = Building(unit="mm", angle=12, shift=(3000, 7000))
    add_walls(model, 0)
    add_slabs(model, 20)
    add_others(model, 30)
    return read_drawing(model.save(tmp_path_factory.mktemp("ifc") / "tower.ifc"))


def test_levels_have_names_of_their_own(tower):
    assert {each.name for each in tower.storeys} == {
        *("Walls", "Slabs", "Slabs (+19.95)", "Slabs (+20.00)", "Slabs landing (+20.00)", "Unmarked", "Planks"),
        *("Parts", "Mismatch", "Falls", "Twice (+80.00)", "twice (+83.00)", "Level (+86.00)"),
    }
    assert re.search(r'"ramp" \S+ slopes by 18.4°', tower.notes[0])


def test_only_solid_bearing_walls_that_reach_the_soffit_hold_it(tower):
    floor = storey_of(tower, "Walls")
    expected = {"WALLS": 8 + 5, "LINTELS": 3, "PARTITIONS": 2 * 8, "OTHER-WALLS": 2 * 8, "ABOVE-WALLS": 2 * 8}
    assert {name: area(floor, name) / 0.2 for name in expected} == approx(expected)
    assert set(floor.layers) == {"SLAB", "WALLS"} and {"OTHER-BEAMS", "OTHER-COLUMNS"} <= set(floor.aside)
    assert said(floor, "Walls stand on the slab with no column or wall under them: 1 at") and not said(floor, "ASSUMED")


def test_slabs_of_one_height_unite_without_their_twins_and_finishes(tower):
    floor = storey_of(tower, "Slabs")
    assert area(floor, "SLAB") == approx(48 - math.pi / 4, rel=1e-5)
    thicknesses = {thickness: shape.area for thickness, shape in floor.thicknesses}
    assert thicknesses == approx({0.2: 20 - math.pi / 4, 0.25: 24, 0.3: 4}, rel=1e-4)
    assert area(floor, "COLUMNS") == approx(math.pi * 0.04, rel=3e-3)
    for words in ("drop panels", "as finishes.*70 mm", r"levels of their own.*\+19\.95", "Columns of steel", "united"):
        assert said(floor, words), words
    assert any("count once" in note for note in floor.notes)


def test_a_globalid_names_one_slab(tower):
    guid = re.search(r"IFCSLAB\('(.{22})',[^,]*,'left'", tower.path.read_text())[1]
    found = slabline.inspect({"geometry": {"file": tower.path, "level": "Slabs", "outline": guid}})
    assert found["geometry"]["area_m2"] == approx(24 - math.pi / 4, rel=1e-4)


def test_unmarked_walls_and_columns_with_heads(tower):
    floor = storey_of(tower, "Unmarked")
    expected = {"SLAB": 48, "WALLS": 8 * 0.24, "PARTITIONS": 8 * 0.3, "COLUMNS": 2 * 0.16}
    assert {name: area(floor, name) for name in expected} == approx(expected, rel=1e-5)
    assert {thickness: round(shape.area) for thickness, shape in floor.thicknesses} == {0.2: 44, 0.35: 4}
    assert said(floor, "ASSUMED") and said(floor, "Columns with heads") and said(floor, "Walls of masonry")


@pytest.mark.parametrize(
    ("level", "thicknesses", "warnings"),
    [
        ("Planks", [0.2], ["shaped like precast planks", "not said to be of concrete", "No column or wall"]),
        ("Parts", [0.24], ["No column or wall"]),
        ("Mismatch", [], ["500 mm thick, but its layers add up to 310 mm", "ground slab"]),
        pytest.param("Falls", [0.2], ["has falls"], marks=slow),
        pytest.param("Slabs (+20.00)", [0.2], ["NOT concrete"], marks=slow),
    ],
)
def test_what_is_no_plain_slab_is_warned_of(tower, level, thicknesses, warnings):
    floor = storey_of(tower, level)
    assert [each for each, _ in floor.thicknesses] == thicknesses and all(said(floor, each) for each in warnings)


@pytest.mark.parametrize(("with_column", "layer"), [(False, "WALLS"), pytest.param(True, "PARTITIONS", marks=slow)])
def test_walls_that_are_all_marked_as_not_bearing(tmp_path, with_column, layer):
    model = Building()
    model.storey("1", 3)
    model.add("Slab", PLAN, 2.8, 3)
    model.add("Wall", rectangle(0, 0, 8, 0.2), 0, 2.8, bearing=False)
    if with_column:
        model.add("Column", square(4, 4), 0, 2.8)
    floor = storey_of(read_drawing(model.save(tmp_path / "a.ifc")), None)
    assert area(floor, layer) == approx(1.6) and said(floor, "ASSUMED.*No wall in the model") != with_column


def test_materials_by_name():
    names = {
        "concrete": ["Stahlbeton", "Béton armé", "beton_C20/25", "Concrete, Cast-in-Place", "鉄筋コンクリート"],
        "finish": ["Concrete, Sand/Cement Screed", "Wärmedämmung", "cementdekvloer", "Metal - Stud Layer"],
        "masonry": ["Concrete Masonry Units", "Porenbeton", "kalkzandsteen"],
        "steel": ["Metal - Steel - 345 MPa", "HEA200"],
        "timber": ["Brettschichtholz", "C24 Wood"],
        "unknown": ["Default Floor", "Solid", "Radial Gradient Fill"],
    }
    assert {kind: set(map(named, each)) for kind, each in names.items()} == {kind: {kind} for kind in names}


@pytest.fixture(scope="module")
def text(tmp_path_factory):
    return frame(tmp_path_factory.mktemp("ifc") / "frame.ifc").read_text()


def without(text, kind):
    return re.sub(rf"#\d+={kind}\(.*\n", "", text, count=1)


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda text: "", "not an IFC file"),
        (lambda text: text[: len(text) // 2], "breaks off"),
        (lambda text: text[:2000] + "\0" * 50 + text[2050:], "damaged at byte 2,0"),
        (lambda text: without(text, "IFCSLAB"), "has no slab"),
        (lambda text: without(text, "IFCOPENINGELEMENT"), "is damaged"),
        pytest.param(lambda text: without(text, "IFCCOLUMN"), "is damaged", marks=slow),
        pytest.param(lambda text: without(text, "IFCPOLYLINE"), "is damaged", marks=slow),
        pytest.param(lambda text: text.replace("LENGTHUNIT", "TIMEUNIT"), "no unit of length", marks=slow),
        pytest.param(lambda text: text.replace("'IFC4'", "'IFC9'"), "IFC9", marks=slow),
        # The opening has no depth, and IfcOpenShell would give the slab without it.
        (lambda text: re.sub(r"(IFCEXTRUDEDAREASOLID\(.*),2\.\)", r"\1,0.)", text), "cannot be built"),
    ],
)
def test_a_damaged_model_is_refused(tmp_path, text, spoil, message):
    (tmp_path / "bad.ifc").write_text(spoil(text))
    with pytest.raises(slabline.InputError, match=rf"bad\.ifc.*{message}.*Export"):
        read_drawing(tmp_path / "bad.ifc")


def test_too_large_a_model_is_refused_unread(tmp_path):
    with (tmp_path / "big.ifc").open("wb") as stream:
        stream.truncate(301_000_000)
    with pytest.raises(slabline.InputError, match="limit is 300 MB"):
        read_drawing(tmp_path / "big.ifc")


@pytest.mark.parametrize(
    ("stand_in", "message"),
    [
        ("raise ImportError('not here')", "pip install ifcopenshell"),
        ("import os; os._exit(11)", "IfcOpenShell stopped with status 11"),
        ("import time; time.sleep(60)", "IfcOpenShell did not finish"),
    ],
)
def test_a_library_that_is_missing_or_crashes_or_hangs(tmp_path, text, monkeypatch, stand_in, message):
    (tmp_path / "ifcopenshell.py").write_text(stand_in)
    (tmp_path / "a.ifc").write_text(text)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    if "sleep" in stand_in:
        monkeypatch.setattr(process, "_SECONDS", 0.5)
    with pytest.raises(slabline.InputError, match=message):
        read_drawing(tmp_path / "a.ifc")


@cache
def samples():
    with shared("ifc/INDEX.tsv").open(encoding="utf-8") as stream:
        return {row["file"]: row for row in csv.DictReader(stream, delimiter="\t")}


# The structure's thickness, from the layers that the index's notes and the files list.
STRUCTURE_MM = {"revit2014_structural.ifc": 290, "bonsai_house.ifc": 180}
SAMPLES = [*STRUCTURE_MM, "freecad_pavilion.ifc", "archicad20_fzk.ifc", "revit2021_large.ifc"]


@pytest.mark.parametrize("name", ["archicad16_jp.ifc", *(pytest.param(name, marks=slow) for name in SAMPLES)])
def test_a_public_model_has_the_area_of_its_index(name):
    row = samples()[name]
    geometry = {"file": shared(f"ifc/{name}"), "level": row["storey"], "outline": row["slab_GlobalId"]}
    slab = build_model(read_job({"geometry": geometry}), to_analyse=False).slab
    assert slab.plan.area == approx(float(row["plan_area_m2"]), rel=3e-3)
    assert len(slab.plan.interiors) == int(row["holes_in_plan"])
    assert 1000 * slab.thickness == approx(STRUCTURE_MM.get(name, float(row["thickness_mm"])))


BARS = """[geometry]
file = '{file}'
level = "{level}"
[[support]]
on = "WALLS"
type = "wall"
{more}[[load]]
pressure = 2.0
case = "live"
[analysis]
run = ["elastic", "design"]
"""


@slow
@pytest.mark.parametrize("name", ["archicad16_jp.ifc", "archicad20_fzk.ifc", "revit2021_large.ifc"])
def test_a_public_model_runs_to_bars(tmp_path, name):
    more = '[[support]]\non = "COLUMNS"\ntype = "column"\n' * (samples()[name]["columns_under"] != "0")
    job = BARS.format(file=shared(f"ifc/{name}"), level=samples()[name]["storey"], more=more)
    (tmp_path / "job.toml").write_text(job, "utf-8")
    results = slabline.run(tmp_path / "job.toml", tmp_path / "out")
    assert len(job.splitlines()) < 15 and results.finished and (tmp_path / "out" / "schedule.xlsx").exists()
