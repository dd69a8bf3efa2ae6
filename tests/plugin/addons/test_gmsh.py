"""`slabline gmsh`, through Gmsh's own interface."""

import json
import shutil
import subprocess
import sys
import tomllib

import gmsh
import numpy as np
import pytest
import tomli_w
from pytest import approx

from helpers import ROOT, STARTERS, command, slab_of
from slabline import InputError
from slabline.addons.gmsh import window
from slabline.addons.gmsh.model import OpenModel, gmsh_running
from slabline.addons.gmsh.parameters import PARAMETERS

# In millimetres, and not at z = 0.
FLOOR = """SetFactory("OpenCASCADE");
DefineConstant[length = {4000, Name "Plan/Length"}];
Rectangle(1) = {0, 0, 3000, length, 4000};
Physical Curve("simple") = {1, 2, 3, 4};
Save "overwritten.geo_unrolled";
"""


@pytest.fixture(autouse=True)
def session():
    with gmsh_running():
        yield


def opened(folder, script, *settings):
    (folder / "floor.geo").write_text(script)
    model = OpenModel(folder / "floor.geo")
    for setting in settings:
        model.set(setting)
    return model


def reopened(model):
    gmsh.onelab.clear()
    return OpenModel(model.path)


def views():
    return {gmsh.view.option.getString(view, "Name"): view for view in gmsh.view.getTags()}


@pytest.mark.slow
def test_run_brings_views_and_a_failure_leaves_them(tmp_path):
    tables = "[nonlinear]\nsteps = 3\nmax_deflection = 6\n[collapse]\ngap = 0.2\n[service]\nrun = false\n"
    (tmp_path / "floor.toml").write_text(f'[geometry]\nfile = "floor.geo"\n{tables}')
    model = opened(tmp_path, FLOOR, "Units=mm", "simple/Support=simple", "Mesh size=1", "Plan/Length=5000")
    shown = window.Window(model)
    # What the window's fields do.
    gmsh.onelab.setNumber(gmsh.onelab.getNames("^Slabline/.*Thickness")[0], [150])
    gmsh.onelab.setNumber(gmsh.onelab.getNames("^Slabline/.*Live load")[0], [4])
    shown.act("run")
    summary = json.loads((shown.out / "summary.json").read_text("utf-8"))
    assert summary["elastic"]["total_load_kN"] == approx(20 * (1.35 * 25 * 0.15 + 1.5 * 4))
    assert any("collapse load factor" in text for text in shown.said)

    found = views()
    deflection = found["deflection [mm]: elastic, ULS"]
    assert gmsh.view.probe(deflection, 2500, 2000, 0)[0] == approx([summary["elastic"]["max_deflection_mm"]], rel=0.02)
    assert gmsh.view.option.getNumber(deflection, "Max") == approx(summary["elastic"]["max_deflection_mm"])
    assert gmsh.view.option.getNumber(deflection, "OffsetZ") == approx(3000)
    steps, curve = found["deflection [mm]: steps (time = load factor)"], summary["nonlinear"]["curve"][1:]
    assert gmsh.view.option.getNumber(steps, "NbTimeStep") == len(curve) > 1
    for number, point in enumerate(curve):
        _, _, values, time, _ = gmsh.view.getHomogeneousModelData(steps, number)
        assert (time, values.max()) == approx((point["load_factor"], point["deflection_mm"]), rel=0.01)
    visible = [name.split()[0] for name, view in found.items() if gmsh.view.option.getNumber(view, "Visible")]
    assert visible == ["deflection", "yield", "Slabline's"]
    assert len(gmsh.model.getEntities()) == 9 and not len(gmsh.model.mesh.getNodes()[0])

    own = gmsh.model.getCurrent()
    gmsh.model.setCurrent("Slabline results")
    _, elements, signs, _, _ = gmsh.view.getHomogeneousModelData(found["yield lines: sagging 1, hogging -1"], 0)
    ends = [[gmsh.model.mesh.getNode(node)[0][:2] for node in gmsh.model.mesh.getElement(e)[1]] for e in elements]
    lines = summary["collapse"]["yield_lines"]
    assert np.array(ends) == approx(1000 * np.array([[line["start_m"], line["end_m"]] for line in lines]))
    assert list(signs > 0) == [line["kind"] == "sagging" for line in lines]
    gmsh.model.setCurrent(own)

    model.set("Thickness=160")
    shown.act("check")
    assert "out of date" in shown.said[0]
    model.set("simple/Support=spring")
    shown.act("run")
    assert shown.said[0].startswith("Error: support simple: a spring needs a stiffness")
    assert views()["deflection [mm]: elastic, ULS"] == deflection


@pytest.mark.parametrize(
    ("solver", "words"), [(["no-such-python"], "Install Slabline"), ([sys.executable, "-c", "exit(9)"], "status 9")]
)
def test_a_missing_or_failing_solver_says_what_to_do(tmp_path, monkeypatch, solver, words):
    monkeypatch.setattr(window, "SOLVER", solver)
    shown = window.Window(opened(tmp_path, FLOOR))
    shown.act("run")
    assert words in shown.said[0] and list(views()) == ["Slabline's message"]
    assert (tmp_path / "floor.geo").read_text() == FLOOR
    assert sorted(path.name for path in tmp_path.iterdir()) == ["floor-gmsh.geo", "floor-gmsh.toml", "floor.geo"]


def test_millimetres_are_not_taken_for_metres(tmp_path):
    model = opened(tmp_path, FLOOR.replace("4000", "2500"))
    model.save()
    with pytest.raises(InputError, match=r'"mm" gives 3\.54 m'):
        slab_of(model.job_file)


def test_entities_become_places_and_come_back(tmp_path):
    script = """SetFactory("OpenCASCADE");
    Rectangle(1) = {0, 0, 0, 3, 4}; Rectangle(2) = {3, 0, 0, 2, 4}; Coherence;
    Physical Point(7) = {1}; Physical Curve(7) = {4};
    """
    settings = ["Physical Curve 7/Support=wall", "Physical Curve 7/Wall thickness=8 in", "Curve 1/Dead load=2"]
    settings += ["Point 6/Support=column", "Point 6/Size x=300", "Point 6/Size y=400", "Point 2/Live load=10"]
    settings += ["Surface 2/Live load=3", "Surface 2/Thickness=300", "Concrete={ fc = 25 }", "Self-weight=no"]
    model = opened(tmp_path, script, *settings)
    model.save()
    slab = slab_of(model.job_file)
    assert [(s.kind, s.shape.bounds) for s in slab.supports] == [
        ("wall", approx((0, 0, 0, 4))),
        ("column", approx((4.85, 3.8, 5, 4))),
    ]
    assert sorted(load.resultant for load in slab.loads) == approx([6, 10, 24])
    assert (slab.plan.area, slab.zones[0].shape.area, slab.zones[0].thickness) == approx((20, 8, 0.3))
    again = reopened(model)
    assert again.job() == tomllib.loads(model.job_file.read_text("utf-8"))
    assert again.settings()[-1] == "Also in the job: nothing"


# Curve 5 lies loose on the surface, and no mesh of the model's own would follow the faces of a beam on it.
FRAMED = """SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 6, 4};
Point(5) = {3, 0, 0}; Point(6) = {3, 4, 0}; Line(5) = {5, 6};
Point(7) = {4.5, 0, 0}; Point(8) = {4.5, 4, 0}; Line(6) = {7, 8};
Physical Curve("simple") = {1, 3}; Physical Curve("middle") = {5}; Physical Curve("gap") = {6};
Transfinite Curve{1:4} = 3; Transfinite Surface{1}; Recombine Surface{1};
"""
BEAMS = ["middle/Beam=below", "middle/Beam width=300", "middle/Beam depth=0.6 m", "gap/Hinge=joint"]
BEAMS += ["Curve 4/Beam=above", "Curve 4/Beam width=250", "Curve 4/Beam depth=500", "Thickness=200"]


def test_curves_become_beams_and_hinges_and_come_back(tmp_path):
    model = opened(tmp_path, FRAMED, *BEAMS, "Surface 1/Thickness=220", "Surface 1/Position=above")
    model.save()
    job = tomllib.loads(model.job_file.read_text("utf-8"))
    assert job["hinge"] == [{"name": "gap", "on": "gap", "type": "joint"}]
    assert job["beam"][0] == {"name": "middle", "on": "middle", "width": 300, "depth": 600, "position": "below"}
    assert [(zone.shape.bounds, zone.thickness, zone.position) for zone in slab_of(model.job_file).zones] == [
        (approx((0, 0, 6, 4)), approx(0.22), "above"),
        (approx((0, 0, 0.25, 4)), approx(0.5), "above"),
        (approx((2.85, 0, 3.15, 4)), approx(0.6), "below"),
    ]
    again = reopened(model)
    assert again.job() == job and again.settings()[-1] == "Also in the job: nothing"
    assert "middle: Support none, Beam below, Beam width 300 mm, Beam depth 600 mm" in again.settings()
    window.Window(again).act("check")
    assert len({gmsh.model.getColor(1, tag) for tag in (1, 2, 5, 6)}) == 4


def test_a_beam_that_no_dialog_can_show_is_kept_as_it_is(tmp_path):
    beams = [{"on": "middle", "width": 300, "depth": 600, "torsion": 1}, {"on": "gap", "width": 300, "depth": "drawn"}]
    given = {"geometry": {"file": "floor.geo"}, "beam": beams, "hinge": [{"on": "gap"}]}
    (tmp_path / "floor.toml").write_text(tomli_w.dumps(given))
    model = opened(tmp_path, FRAMED)
    assert model.job()["beam"] == beams and model.job()["hinge"] == [{"name": "gap", "on": "gap", "type": "hinge"}]
    assert model.settings()[-1] == "Also in the job: 2 [[beam]]"


@pytest.mark.slow
def test_beams_run_whatever_the_model_s_own_mesh(tmp_path):
    shown = window.Window(opened(tmp_path, FRAMED, *BEAMS, "Design=no", "Collapse=no", "Nonlinear=no"))
    gmsh.model.mesh.generate(2)
    shown.act("run")
    summary = json.loads((shown.out / "summary.json").read_text("utf-8"))
    assert summary["elastic"]["total_reaction_kN"] == approx(1.35 * 25 * (24 * 0.2 + 4 * (0.3 * 0.4 + 0.25 * 0.3)))
    shown.model.set("middle/Beam width=0")
    shown.act("run")
    assert shown.said[0].startswith("Error: beam middle width")


def test_a_job_beside_the_model_is_the_start_and_is_not_rewritten(tmp_path):
    for name in ("panel.geo", "panel.toml"):
        shutil.copy(STARTERS / name, tmp_path)
    model = OpenModel(tmp_path / "panel.geo")
    model.save()
    assert model.settings()[-1] == "Also in the job: 1 [[load]], service.partitions"
    assert "fixed: Support fixed, In plane free, Anchorage 600 mm" in model.settings()
    given, saved = slab_of(tmp_path / "panel.toml"), slab_of(model.job_file)
    assert {(s.name, s.case, s.resultant) for s in saved.loads} == {(s.name, s.case, s.resultant) for s in given.loads}
    assert [(s.kind, s.shape, s.anchorage) for s in saved.supports] == [
        (s.kind, s.shape, s.anchorage) for s in given.supports
    ]
    assert (saved.thickness, saved.concrete) == (given.thickness, given.concrete)
    assert (tmp_path / "panel.toml").read_bytes() == (STARTERS / "panel.toml").read_bytes()


def test_overlapping_zones_keep_their_order(tmp_path):
    zones = [{"on": "b", "thickness": 300}, {"on": "a", "thickness": 400}]
    tables = "".join(f'[[zone]]\non = "{zone["on"]}"\nthickness = {zone["thickness"]}\n' for zone in zones)
    (tmp_path / "floor.toml").write_text(f'[geometry]\nfile = "floor.geo"\n{tables}')
    assert opened(tmp_path, FLOOR + 'Physical Surface("a") = {1}; Physical Surface("b") = {1};').job()["zone"] == zones


def test_settings_follow_a_renumbered_group(tmp_path):
    model = opened(tmp_path, FLOOR, "simple/In plane=held")
    model.path.write_text(FLOOR.replace("Physical", 'Physical Curve("rail") = {1};\nPhysical'))
    window.Window(model).act("check")
    assert model.job()["support"] == [{"name": "simple", "on": "simple", "type": "simple", "in_plane": "held"}]


def test_only_chosen_parameters_outlast_an_edit_of_the_model(tmp_path):
    model = opened(tmp_path, FLOOR)
    model.save()
    model.path.write_text(FLOOR.replace("{4000,", "{4500,"))
    model = reopened(model)
    assert model.own_values() == {"Plan/Length": 4500}
    model.set("Plan/Length=7000")
    model.save()
    assert reopened(model).own_values() == {"Plan/Length": 7000}
    assert gmsh.model.getBoundingBox(2, 1)[3] == approx(7000)


def test_reset_goes_back_to_what_was_saved(tmp_path):
    model = opened(tmp_path, FLOOR.replace("Save", "//"), "Plan/Length=7000", "Thickness=180")
    model.save()
    saved = model.job()
    # As Gmsh does, before it tells Slabline.
    gmsh.onelab.clear()
    gmsh.model.remove()
    gmsh.open(str(model.path))
    window.Window(model).act("reset")
    assert model.job() == saved and gmsh.model.getBoundingBox(2, 1)[3] == approx(7000)


def test_a_job_edited_by_hand_is_read_again_and_never_lost(tmp_path):
    model = opened(tmp_path, FLOOR)
    model.save()
    edited = model.job_file.read_text("utf-8") + '[[load]]\npressure = 2\ncase = "dead"\n'
    model.job_file.write_text(edited, encoding="utf-8")
    shown = window.Window(model)
    shown.act("run")
    assert "was edited" in shown.said[0] and model.job_file.read_text("utf-8") == edited
    assert model.job()["load"][0]["pressure"] == 2


# In a process of its own, since the parameters are made on import.
NEW_STAGE = """
import json
from pathlib import Path
from slabline.job import stages

stages.STAGES += (stages.Stage("trial-stage", "Nothing", False),)
stages.STAGE_NAMES += ("trial-stage",)
from slabline.addons.gmsh.model import OpenModel, gmsh_running

runs = []
for _ in range(2):
    with gmsh_running():
        model = OpenModel(Path("floor.geo"))
        runs.append(model.job()["analysis"]["run"])
        model.set("Trial stage=yes")
        model.save()
print(json.dumps(runs))
"""


@pytest.mark.parametrize("was_saved", [False, True])
def test_a_new_stage_appears_unticked_also_in_a_saved_job(tmp_path, was_saved):
    model = opened(tmp_path, FLOOR, "Nonlinear=no")
    if was_saved:
        model.save()
    done = subprocess.run([sys.executable, "-c", NEW_STAGE], cwd=tmp_path, stdout=subprocess.PIPE, check=True)
    before = ["elastic", "design", "collapse"] + ([] if was_saved else ["nonlinear"])
    assert json.loads(done.stdout) == [before, [*before, "trial-stage"]]


def test_a_users_file_of_the_same_name_is_left_alone(tmp_path):
    (tmp_path / "floor-gmsh.geo").write_text("// mine")
    with pytest.raises(InputError, match="left as it is"):
        opened(tmp_path, FLOOR).save()
    assert (tmp_path / "floor-gmsh.geo").read_text() == "// mine"


@pytest.mark.parametrize(
    ("script", "setting", "words"),
    [
        (FLOOR, "Thikness=200", "There are: Units, Thickness"),
        (FLOOR, "Thickness=2,5", "comma"),
        (FLOOR, "Thickness", "NAME=VALUE"),
        (FLOOR, "Curve 9/Support=simple", 'has no "Curve 9"'),
        (FLOOR, "Point 1/Support=fixed", "none, simple, column, spring"),
        (FLOOR, "Point 1/Diameter=300", "Set Support first"),
        (FLOOR, "Curve 1/Beam depth=600", "Set Beam first"),
        (FLOOR, "Curve 1/Hinge=yes", "none, hinge, joint"),
        (FLOOR + "Line(", "Cover=30", "floor.geo cannot be read: line"),
        (FLOOR + 'SystemCall "echo";', "Cover=30", "line 6: SystemCall"),
    ],
)
def test_refusals(tmp_path, script, setting, words):
    with pytest.raises(InputError, match=words):
        opened(tmp_path, script, setting)


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere there is always a display")
def test_no_display_is_an_error(tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    (tmp_path / "floor.geo").write_text(FLOOR)
    done = command("gmsh", "floor.geo", cwd=tmp_path)
    assert done.returncode == 2 and "--no-window" in done.stderr


def test_every_setting_is_documented():
    page = (ROOT / "docs" / "gmsh.md").read_text("utf-8")
    assert [p.name for own in PARAMETERS.values() for p in own if f"`{p.name}`" not in page] == []
