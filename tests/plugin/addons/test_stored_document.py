"""A document that commit 591b441 saved opens whole, and runs. See test_released.py for how it was made."""

import json
import shutil
import zipfile
from xml.etree import ElementTree

import pytest
import pyvista
from pytest import approx

from helpers import ROOT
from hosts import in_freecad, in_freecad_window

pytestmark = pytest.mark.xdist_group("FreeCAD")

STORED = ROOT / "tests" / "released" / "floor.FCStd"
# Saving with no window leaves out the warp filter's own copy of the fields.
EMPTY_WARP = "PropertyPostDataObject::SaveDocFile: ignore empty vtkUnstructuredGrid"
OPEN = """
import FreeCAD

def proxies(holders):
    classes = {name: type(each.Proxy) for name, each in holders.items() if hasattr(each, "Proxy")}
    return {name: [each.__module__, each.__name__] for name, each in classes.items()}

document = FreeCAD.openDocument("floor.FCStd")
found["proxies"] = proxies({each.Name: each for each in document.Objects})
for results in (document.Results, document.Results001):
    results.touch()
document.recompute()
found["labels"] = [document.Results.Label, document.Results001.Label]
found["objects"] = {each.Name: each.isValid() for each in document.Objects}
found["stored"], found["stored design"] = document.Results.Summary, document.Results001.Summary
found["lines"] = document.SaggingLines.Shape.Length + document.HoggingLines.Shape.Length
found["mark"] = document.Schedule.get("A2")
document.saveCopy("opened.FCStd")
"""
SHOW = """
import FreeCADGui
from PySide import QtGui

found["views"] = proxies({each.Name: each.ViewObject for each in document.Objects})
found["marks"] = document.Support.ViewObject.Proxy.marks.getNumChildren()
view = document.Results.ViewObject
view.Proxy.doubleClicked(view)
for _ in range(5):
    FreeCADGui.updateGui()
found["panel"] = [label.text() for label in FreeCADGui.getMainWindow().findChildren(QtGui.QLabel) if label.isVisible()]
found["shown"] = [document.Fields.ViewObject.Field, document.Fields.Visibility, document.SaggingLines.Visibility]
FreeCADGui.Control.closeDialog()
"""
RUN = """
import slabline_freecad as sl

found["again"] = sl.run(document.Slab)
found["objects after"] = [each.Name for each in document.Objects]
"""


def saved(member):
    with zipfile.ZipFile(STORED) as archive:
        return ElementTree.fromstring(archive.read(member))


def saved_proxies(member, tag):
    holders = {each.get("name"): each.find(".//Python") for each in saved(member).iter(tag)}
    return {name: [proxy.get("module"), proxy.get("class")] for name, proxy in holders.items() if proxy is not None}


def opened_and_run(host, script, folder):
    """Asserts what holds with a window and without."""
    shutil.copy(STORED, folder)
    found = host(script, folder)
    assert set((folder / "stderr.log").read_text("utf-8").splitlines()) <= {EMPTY_WARP}
    assert found["objects"] == {each.get("name"): True for each in saved("Document.xml").iterfind("Objects/Object")}
    assert found["proxies"] == saved_proxies("Document.xml", "Object")
    assert found["labels"] == ["Slab results", "Designed results"]

    stored, again = json.loads(found["stored"]), found["again"]
    deflection = stored["elastic"]["max_deflection_mm"]
    with zipfile.ZipFile(folder / "opened.FCStd") as archive:
        assert pyvista.read(archive.extract("Data.vtu", folder))["deflection"].max() == approx(deflection)
    assert found["lines"] == approx(1000 * sum(line["length_m"] for line in stored["collapse"]["yield_lines"]))
    assert found["mark"] == json.loads(found["stored design"])["design"]["schedule"][0]["mark"]

    assert again["elastic"]["total_load_kN"] == approx(stored["elastic"]["total_load_kN"])
    assert again["elastic"]["max_deflection_mm"] == approx(deflection, rel=0.01)
    # Both runs bracket the same collapse load.
    bounds = [summary["collapse"] for summary in (stored, again)]
    assert max(each["lower"] for each in bounds) <= min(each["upper"] for each in bounds)
    assert found["objects after"] == list(found["objects"])
    assert (folder / "floor-Slab-results" / "report.html").is_file()
    return found


@pytest.mark.slow
def test_without_a_window(tmp_path):
    opened_and_run(in_freecad, OPEN + RUN, tmp_path)


@pytest.mark.slow
def test_with_a_window(tmp_path):
    found = opened_and_run(in_freecad_window, OPEN + SHOW + RUN, tmp_path)
    assert found["views"] == saved_proxies("GuiDocument.xml", "ViewProvider") and found["marks"] > 0
    assert json.loads(found["stored"])["verdict"]["text"] in found["panel"]
    assert found["shown"] == ["deflection", True, True]
