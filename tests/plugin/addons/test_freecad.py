"""The workbench, in the real FreeCAD."""

import json
import math
import shutil
import tomllib

import pytest
import shapely
from pytest import approx

import slabline
from helpers import ROOT, slab_of
from hosts import CLICKING, in_freecad, in_freecad_window
from slabline.addons import install
from slabline.job.stages import STAGES, Stage

pytestmark = pytest.mark.xdist_group("FreeCAD")

MODELS = """
import Arch, FreeCAD, Part, Sketcher, slabline_freecad as sl
from FreeCAD import Placement, Rotation, Vector as V

def shaped(shape):
    feature = document.addObject("Part::Feature", "Shape")
    feature.Shape = shape
    return feature

def plate(z=0):
    return shaped(Part.makeBox(6000, 4000, 200, V(0, 0, z)))

def simple(on, **keys):
    slab = sl.make_slab(on, **keys)
    sl.add_support(slab)
    return slab

def sketch():
    drawn = document.addObject("Sketcher::SketchObject", "Sketch")
    corners = [V(0, 0), V(0, 4000), V(6000, 4000), V(6000, 0)]
    for start, end in ((1, 0), (1, 2), (0, 3)):
        drawn.addGeometry(Part.LineSegment(corners[start], corners[end]))
    drawn.addGeometry(Part.Arc(corners[2], V(8000, 2000), corners[3]))
    drawn.addGeometry(Part.Circle(V(3000, 2000), V(0, 0, 1), 500))
    drawn.Placement.Base = V(1000, 0, -2500)
    return simple(drawn, Thickness="8 in", Label='a "b" \\\\ \\u00fc\\n[x]')

def arch_in_a_container():
    floor = Arch.makeStructure(shaped(Part.makePlane(6000, 4000)), height=250)
    floor.IfcType = "Slab"
    storey = document.addObject("App::Part", "Storey")
    storey.addObject(floor)
    storey.Placement = Placement(V(512345678, 6123456789, 9000), Rotation(V(0, 0, 1), 90))
    return simple(floor)

def filled_hole():
    patch = Part.makePlane(1000, 1000, V(2000, 1000, 0))
    return simple([shaped(Part.makePlane(6000, 4000).cut(patch)), shaped(patch)], Thickness=200)

def members():
    floor = plate(3000)
    slab = sl.make_slab((floor, "Face6"))
    column = shaped(Part.makeCylinder(200, 3000, V(5000, 3000, 0)))
    wall = shaped(Part.makeBox(200, 4000, 3000).cut(Part.makeBox(200, 1000, 2100, V(0, 1000, 0))))
    sl.add_support(slab, (column, "Face1"), Type="column", Height="4 m")
    sl.add_support(slab, wall, Type="wall")
    sl.add_support(slab, (floor, "Face3"), HoldDown=False)
    sl.add_support(slab, (floor, "Edge7"), Type="column", SizeX=300, SizeY=500)
    sl.add_load(slab, (floor, ["Face4", "Edge11", "Edge12"]), Type="line", Value=2, Case="")
    sl.add_load(slab, shaped(Part.Vertex(1000, 1000, 0)), Type="force", Value="1 kip")
    sl.add_load(slab, shaped(Part.makePlane(1000, 2000, V(2000, 1000, 3200))), Value=3)
    sl.add_zone(slab, shaped(Part.makeBox(1000, 1000, 100, V(4500, 2500, 2900))), Thickness=300)
    sl.add_reinforcement(slab, Face="top", Direction=90, Value="12@200")
    material = sl.material_of(slab)
    material.MeasuredFc, material.MeasuredEc, material.Cover = "25 MPa", "28 GPa", 0
    return slab

def built_in():
    slab = sl.make_slab(plate())
    sl.add_support(slab, Type="fixed", Anchorage="0.6 m")
    return slab

def lines(*segments):
    drawn = document.addObject("Sketcher::SketchObject", "Lines")
    for start, end in segments:
        drawn.addGeometry(Part.LineSegment(V(*start), V(*end)))
    document.recompute()
    return drawn

def beams_and_hinges():
    floor = plate(3000)
    slab, grid = simple(floor), lines(((3000, 0), (3000, 4000)), ((4500, 0), (4500, 4000)))
    sl.add_beam(slab, (grid, "Edge1"), Width=300, Depth="0.6 m", Label="Middle")
    sl.add_beam(slab, (floor, ["Face1", "Edge2", "Edge4"]), Width="10 in", Depth=500, Position="above", Label="Kerb")
    sl.add_hinge(slab, (grid, "Edge2"))
    sl.add_hinge(slab, lines(((5500, 0), (5500, 4000))), Type="joint", Label="Gap")
    sl.add_zone(slab, shaped(Part.makePlane(1000, 1000, V(1000, 1000, 0))), Thickness=300, Position="above")
    return slab

def ring_beam():
    floor, corners = plate(), [(1000, 1000), (5000, 1000), (5000, 3000), (1000, 3000)]
    slab = simple(floor)
    sl.add_beam(slab, lines(*zip(corners, corners[1:] + corners[:1])), Width=200, Depth=500)
    return slab

def with_item(add, element, **keys):
    floor = plate()
    slab = simple(floor)
    add(slab, (floor, element), **keys)
    return slab

def beam_with_no_depth():
    return with_item(sl.add_beam, "Edge2", Width=300)

def beam_on_an_area():
    return with_item(sl.add_beam, "Face6", Width=300, Depth=600)

def hinge_on_an_upright_edge():
    return with_item(sl.add_hinge, "Edge1")

def sloping():
    floor = plate()
    floor.Placement.Rotation = Rotation(V(1, 0, 0), 3)
    return simple(floor)

def stepped():
    drop = Part.makeBox(1000, 1000, 300, V(500, 500, -100))
    return simple(shaped(Part.makeBox(6000, 4000, 200).fuse(drop).removeSplitter()))

def in_a_body():
    body = document.addObject("PartDesign::Body", "Body")
    box = body.newObject("PartDesign::AdditiveBox", "Box")
    box.Length, box.Width, box.Height, body.Placement.Base = 6000, 4000, 200, V(1000, 0, 0)
    return simple((box, "Face6"))

def outgrown():
    slab = in_a_body()
    document.Body.newObject("PartDesign::SubtractiveBox", "Hole")
    return slab

def linked():
    link = document.addObject("App::Link", "Link")
    link.LinkedObject, link.Placement.Base = plate(), V(1000, 0, 0)
    return simple((link, "Face6"))

def group():
    floors = document.addObject("App::DocumentObjectGroup", "Floors")
    floors.addObject(plate())
    return simple(floors)

def two_levels():
    return simple([plate(), plate(3000)])

def no_thickness():
    return simple(shaped(Part.makePlane(6000, 4000)))

def with_load(on, **keys):
    slab = simple(plate())
    return slab, sl.add_load(slab, on, **{"Value": 1, **keys})

def deleted_patch():
    patch = shaped(Part.makePlane(1000, 1000))
    slab, _ = with_load(patch)
    document.removeObject(patch.Name)
    return slab

def lost_edge():
    return with_load((plate(), "Edge40"), Type="line")[0]

def line_on_an_area():
    return with_load(plate(), Type="line")[0]

def orphan():
    slab, load = with_load(None)
    slab.removeObject(load)
    return slab

def newer():
    slab, load = with_load(None)
    load.FormatVersion += 1
    return slab

def headless():
    return simple(plate(), MoreTables=["# held", 'in_plane = "held"'])

def misspelt():
    return with_load(None, Presure=5)[0]

for build in (sketch, arch_in_a_container, filled_hole, members, sloping, stepped, two_levels, no_thickness,
              deleted_patch, lost_edge, line_on_an_area, orphan, newer, misspelt,
              in_a_body, outgrown, linked, group, headless, built_in,
              beams_and_hinges, ring_beam, beam_with_no_depth, beam_on_an_area, hinge_on_an_upright_edge):
    document = FreeCAD.newDocument()
    try:
        slab = build()
        document.recompute()
        found[build.__name__] = sl.job_text(slab)
    except sl.SlablineError as error:
        found[build.__name__] = f"refused: {error}"

from slabline_freecad.settings import settings_of
kinds = ("Slab", "Material", "Support", "Load", "Reinforcement", "Zone", "Beam", "Hinge")
found["names"] = sl.__all__ + [setting.name for kind in kinds for setting in settings_of(kind)]
"""


@pytest.fixture(scope="module")
def jobs(tmp_path_factory):
    return in_freecad(MODELS, tmp_path_factory.mktemp("FreeCAD"))


def test_a_sketch_with_an_arc_and_an_opening(jobs):
    job = tomllib.loads(jobs["sketch"])
    slab = slab_of(job)
    assert slab.plan.area == approx(24 + math.pi * (2 - 0.25), rel=1e-4)
    assert slab.plan.bounds == approx((1, 0, 9, 4), abs=1e-3)
    assert (slab.thickness, job["title"]) == (approx(0.2032), 'a "b" \\ ü\n[x]')


def test_an_arch_slab_is_taken_where_its_container_puts_it(jobs):
    slab = slab_of(tomllib.loads(jobs["arch_in_a_container"]))
    assert slab.plan.bounds == approx((512341.678, 6123456.789, 512345.678, 6123462.789), abs=1e-6, rel=0)
    assert slab.thickness == approx(0.25)


@pytest.mark.parametrize("model", ["in_a_body", "linked"])
def test_bodies_and_links_place_their_shapes(jobs, model):
    slab = slab_of(tomllib.loads(jobs[model]))
    assert (*slab.plan.bounds, slab.thickness) == approx((1, 0, 7, 4, 0.2))


def test_a_face_that_fills_a_hole_is_slab(jobs):
    assert slabline.inspect(tomllib.loads(jobs["filled_hole"]))["geometry"]["area_m2"] == approx(24)


def test_a_fixed_edge_takes_its_anchorage(jobs):
    assert [(s.kind, s.anchorage) for s in slab_of(tomllib.loads(jobs["built_in"])).supports] == [
        ("fixed", approx(0.6))
    ]


def test_members_loads_zones_and_materials(jobs):
    job = tomllib.loads(jobs["members"])
    slab = slab_of(job)
    column, wall, edge, corner = slab.supports
    assert [column.shape.area, wall.shape.area, edge.shape.length] == approx([math.pi * 0.04, 0.8, 6], rel=1e-3)
    assert corner.shape.bounds == approx((5.85, 3.75, 6, 4))
    assert (job["support"][0]["height"], edge.holds_down) == (4, False)
    # The side and both its long edges are one line in plan.
    given = [(load.resultant, load.case) for load in slab.loads if not load.is_self_weight]
    assert given == [(approx(12), None), (approx(4.448222), "live"), (approx(6), "live")]
    assert (slab.zones[0].shape.bounds, slab.zones[0].thickness) == (approx((4.5, 2.5, 5.5, 3.5)), approx(0.3))
    bars = slab.reinforcement[0]
    assert (bars.face, bars.direction, bars.area) == ("top", approx(math.pi / 2), approx(565.5e-6, rel=1e-3))
    assert (job["slab"]["concrete"], slab.cover) == ({"fc": 25, "Ec": 28000}, 0)


def test_beams_and_hinges(jobs):
    job = tomllib.loads(jobs["beams_and_hinges"])
    assert job["hinge"] == [
        {"type": "hinge", "name": "Hinge", "on": [{"line": [[4.5, 0], [4.5, 4]]}]},
        {"type": "joint", "name": "Gap", "on": [{"line": [[5.5, 0], [5.5, 4]]}]},
    ]
    # The side and both its long edges are one beam, which lies flush inside the edge.
    assert [(z.name.split()[0], z.shape.bounds, z.thickness, z.position) for z in slab_of(job).zones] == [
        ("Zone", approx((1, 1, 2, 2)), approx(0.3), "above"),
        ("Kerb", approx((0, 0, 0.254, 4)), approx(0.5), "above"),
        ("Middle", approx((2.85, 0, 3.15, 4)), approx(0.6), "below"),
    ]


def test_a_closed_sketch_is_a_ring_of_beams(jobs):
    beams = slab_of(tomllib.loads(jobs["ring_beam"])).beams
    assert len(beams) == 4 and shapely.union_all([zone.shape for zone in beams]).area == approx(12 * 0.2)


@pytest.mark.parametrize(
    ("model", "words"),
    [
        ("sloping", "not a level slab"),
        ("stepped", "of one thickness"),
        ("two_levels", "heights from 200 to 3200"),
        ("no_thickness", "needs a thickness"),
        ("deleted_patch", "Load lies nowhere"),
        ("lost_edge", "Edge40 no longer exists"),
        ("line_on_an_area", "Pick edges"),
        ("beam_with_no_depth", "Beam needs a width, and a depth"),
        ("beam_on_an_area", "Face6 is not a line in plan, and a beam"),
        ("hinge_on_an_upright_edge", "Edge1 is not a line in plan, and a hinge"),
        ("orphan", "belongs to no slab"),
        ("newer", "newer Slabline"),
        ("misspelt", "Presure"),
        ("headless", "must start with a heading"),
        ("outgrown", "no longer the last feature"),
        ("group", "pick the objects in it"),
    ],
)
def test_refusals(jobs, model, words):
    assert jobs[model].startswith("refused") and words in jobs[model]


def test_every_name_is_documented(jobs):
    page = (ROOT / "docs" / "freecad.md").read_text("utf-8")
    assert [name for name in jobs["names"] if f"`{name}" not in page] == []


FAILURES = """
import FreeCAD, Part, slabline_freecad as sl
from slabline_freecad import solver

document = FreeCAD.newDocument()
floor = document.addObject("Part::Box", "Floor")
floor.Length, floor.Width, floor.Height = 6000, 4000, 200
slab = sl.make_slab(floor)
sl.add_support(slab)
sl.add_load(slab, Value=1)
sl.add_load(slab, Value="5 m", Label="Snow")
document.recompute()
before = document.Content

def attempt(name):
    try:
        sl.run(slab, "out")
    except sl.SlablineError as error:
        found[name] = str(error)

attempt("bad input")
with solver.Run(slab, "out") as cancelled:
    pass
found["cancelled"] = cancelled.process.poll() is not None and not cancelled.work.exists()
python = solver.slabline_command()[0]
FreeCAD.ParamGet(solver.PREFERENCES).SetString("Python", "no-such-python")
attempt("missing")
FreeCAD.ParamGet(solver.PREFERENCES).SetString("Python", "")
solver.slabline_command = lambda: [python, "-c", "import os; os._exit(9)"]
attempt("crashed")
found["unchanged"] = document.Content == before
"""


def test_a_missing_or_failing_solver_leaves_the_document_unchanged(tmp_path):
    found = in_freecad(FAILURES, tmp_path)
    assert found["unchanged"] and found["cancelled"] and not (tmp_path / "out").exists()
    assert found["bad input"].startswith("Snow pressure:") and "Use kPa" in found["bad input"]
    assert "no-such-python" in found["missing"] and "Choose Python" in found["missing"]
    assert "status 9" in found["crashed"] and "slabline plugin install freecad" in found["crashed"]


NEW_STAGE = """
import FreeCAD, slabline_freecad as sl

document = FreeCAD.openDocument("floor.FCStd")
fresh = sl.make_slab(document.Floor)
found["ticked"] = [document.Slab.TrialStage, fresh.TrialStage]
found["stored"], found["before"] = document.Results.Job, sl.job_text(document.Slab)
document.Slab.TrialStage = True
found["after"] = sl.job_text(document.Slab)
"""


def test_a_new_stage_appears_unticked_also_in_an_old_document(tmp_path, monkeypatch):
    monkeypatch.setattr(install, "STAGES", (*STAGES, Stage("trial-stage", "Nothing", False)))
    shutil.copy(ROOT / "tests" / "released" / "floor.FCStd", tmp_path)
    found = in_freecad(NEW_STAGE, tmp_path)
    assert found["ticked"] == [False, False] and found["before"] == found["stored"]
    assert tomllib.loads(found["after"])["analysis"]["run"] == ["elastic", "collapse", "trial-stage"]


DAMAGED = """
import pathlib, FreeCAD

record = pathlib.Path("profile/Mod/Slabline/installed.json")
whole = record.read_text()
record.unlink()
import slabline_freecad as sl

document = FreeCAD.openDocument("floor.FCStd")
# FreeCAD 1 wants the shapes of an older document computed again.
document.recompute()
before = document.Content
found["messages"] = []
for text in (None, whole[:40], "[]", '{"python": "python", "stages": []}', whole.replace("true", '"yes"')):
    if text is not None:
        record.write_text(text)
    for attempt in (lambda: sl.run(document.Slab), lambda: sl.make_slab(document.Floor)):
        try:
            attempt()
        except sl.SlablineError as error:
            found["messages"].append(str(error))
found["unchanged"] = document.Content == before
record.write_text(whole)
found["mended"] = sl.job_text(document.Slab) == document.Results.Job
"""


def test_a_missing_or_damaged_record_says_what_to_do(tmp_path):
    shutil.copy(ROOT / "tests" / "released" / "floor.FCStd", tmp_path)
    found = in_freecad(DAMAGED, tmp_path)
    assert found["unchanged"] and found["mended"] and len(found["messages"]) == 10
    (message,) = set(found["messages"])
    assert "installed.json is missing or damaged" in message and "slabline plugin install freecad" in message
    assert f"Delete the folder {tmp_path / 'profile' / 'Mod' / 'Slabline'}." in message


CLICKS = """
FreeCADGui.activateWorkbench("SlablineWorkbench")
document = FreeCAD.newDocument()
floor = document.addObject("Part::Box", "Floor")
floor.Length, floor.Width, floor.Height = 6000, 4000, 200
document.recompute()
button("Slab", "Face6")
for name in ("Collapse", "Nonlinear"):
    field(name).click()
press("OK")
view = document.getObject("Material").ViewObject
view.Proxy.doubleClicked(view)
press("Cancel")
button("Material")
field("Cover").setProperty("rawValue", 30.0)
press("OK")
button("Support", "Face1", "Face2")
press("OK")
button("Load")
press("Cancel")
button("Load")
press("OK")
found["complained"] = any("no value" in label.text() for label in window.findChildren(QtGui.QLabel))
field("Value, kPa").setText("2")
press("OK")
found["objects"] = [each.Name for each in document.Objects]
button("Run")
press("Cancel")
found["cancelled"] = [each.Name for each in document.Objects]
button("Run")
settle(FreeCADGui.Control.activeDialog)
field("Field").setCurrentText("mx")
found["shown"] = [document.Fields.ViewObject.Field, *(o.Visibility for o in (document.Fields, floor, document.TopBars))]
found["job"], found["summary"] = document.Results.Job, document.Results.Summary
press("Close")
document.undo()
found["undone"] = [each.Name for each in document.Objects]
"""


@pytest.mark.slow
def test_the_buttons_and_panels(tmp_path):
    found = in_freecad_window(CLICKING + CLICKS, tmp_path)
    assert found["objects"] == found["cancelled"] == found["undone"] == ["Floor", "Slab", "Material", "Support", "Load"]
    assert found["complained"] and found["shown"] == ["mx", True, False, False]
    assert tomllib.loads(found["job"])["slab"]["cover"] == 30
    reaction = json.loads(found["summary"])["elastic"]["total_reaction_kN"]
    assert reaction == approx(24 * (1.35 * 5 + 1.5 * 2))


BEAM_CLICKS = """
import Part, slabline_freecad as sl
from FreeCAD import Vector as V

FreeCADGui.activateWorkbench("SlablineWorkbench")
document = FreeCAD.newDocument()
floor = document.addObject("Part::Box", "Floor")
floor.Length, floor.Width, floor.Height = 6000, 4000, 200
sketch = document.addObject("Sketcher::SketchObject", "Sketch")
sketch.addGeometry(Part.LineSegment(V(3000, 0), V(3000, 4000)))
sketch.Placement.Base.z = 200
document.recompute()
slab = sl.make_slab(floor, Design=False, Collapse=False, Nonlinear=False)
sl.add_support(slab, (floor, ["Face1", "Face2"]), Type="fixed")
button("Beam", "Edge10", "Edge12")
press("OK")
found["complained"] = any("needs a width" in label.text() for label in window.findChildren(QtGui.QLabel))
field("Width").setProperty("rawValue", 300.0)
field("Depth").setProperty("rawValue", 600.0)
field("Position").setCurrentText("above")
press("OK")
FreeCADGui.Selection.addSelection(sketch, "Edge1")
button("Hinge")
field("Type").setCurrentText("joint")
press("OK")
found["marks"] = [each.ViewObject.Proxy.marks.getNumChildren() for each in (document.Beam, document.Hinge)]
found["summary"], found["job"] = sl.run(slab), sl.job_text(slab)
document.Beam.Depth = 150
try:
    sl.run(slab)
except sl.SlablineError as error:
    found["refusal"] = str(error)
"""


@pytest.mark.slow
def test_the_buttons_for_beams_and_hinges(tmp_path):
    found = in_freecad_window(CLICKING + BEAM_CLICKS, tmp_path)
    job = tomllib.loads(found["job"])
    assert found["complained"] and all(found["marks"])
    assert [(each["width"], each["depth"], each["position"]) for each in job["beam"]] == [(300, 600, "above")]
    assert job["hinge"] == [{"type": "joint", "name": "Hinge", "on": [{"line": [[3, 0], [3, 4]]}]}]
    assert found["summary"]["elastic"]["total_reaction_kN"] == approx(1.35 * 25 * (24 * 0.2 + 12 * 0.3 * 0.4))
    assert found["refusal"].startswith("Beam: a depth of 150 mm is within the slab")
