"""DWG files, through the real LibreDWG and through stand-ins that fail; and the faults that converted files have."""

import math
import re
import subprocess
import sys

import ezdxf
import pytest
from pytest import approx

import slabline
from hosts import program
from jobs import job

scripted = pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")
CORNERS = [(0, 0), (8000, 0), (8000, 5000), (0, 5000)]


@pytest.fixture
def drawing():
    document = ezdxf.new("R2010", units=4)
    for name in ("SLAB", "OPENINGS"):
        document.layers.add(name)
    document.modelspace().add_lwpolyline(CORNERS, close=True, dxfattribs={"layer": "SLAB"})
    document.modelspace().add_circle((2000, 2000), 500, dxfattribs={"layer": "OPENINGS"})
    return document


def with_results(path):
    results = slabline.run(job({"file": path}, size=1, output={"into_drawing": True}), path.parent / "out")
    assert results.finished
    copy = ezdxf.readfile(path.parent / "out" / "drawing_with_results.dxf")
    assert {"SLAB", "SL-DEFLECTION"} <= set(copy.modelspace().groupby("layer")) and not copy.audit().errors
    return results.summary, copy


def test_a_dwg_runs_through_libredwg_and_takes_its_results(drawing, tmp_path):
    drawing.saveas(tmp_path / "own.dxf")
    subprocess.run([program("dxf2dwg"), "-o", "план 1.dwg", "own.dxf"], cwd=tmp_path, capture_output=True, check=True)
    assert (tmp_path / "план 1.dwg").read_bytes().startswith(b"AC10")
    summary, _ = with_results(tmp_path / "план 1.dwg")
    assert summary["elastic"]["total_reaction_kN"] == approx(40 - math.pi / 4, rel=1e-3)
    assert "was converted by" in summary["warnings"][0]
    (tmp_path / "cut.dwg").write_bytes((tmp_path / "план 1.dwg").read_bytes()[:200])
    with pytest.raises(slabline.InputError, match=r"cut\.dwg.*Save it as DXF"):
        slabline.inspect(tmp_path / "cut.dwg")


def test_a_table_of_materials_that_leads_nowhere_does_not_stop_the_copy(drawing, tmp_path):
    """LibreDWG leaves it so."""
    handle = drawing.materials.get("ByLayer").dxf.handle
    drawing.saveas(tmp_path / "plan.dxf")
    text, count = re.subn(
        rf"(ByLayer\n3[56]0\n){handle}\n", r"\g<1>FFFFF\n", (tmp_path / "plan.dxf").read_text("utf-8")
    )
    (tmp_path / "plan.dxf").write_text(text, "utf-8")
    assert count == 1 and with_results(tmp_path / "plan.dxf")


def test_a_damaged_entity_that_the_copy_lacks_is_counted_on_it(drawing, tmp_path):
    drawing.modelspace().add_blockref("NOWHERE", (0, 0), dxfattribs={"layer": "NOTES"})
    drawing.saveas(tmp_path / "plan.dxf")
    _, copy = with_results(tmp_path / "plan.dxf")
    assert any(text.dxf.text.endswith("not in this copy: 1.") for text in copy.modelspace().query("TEXT"))


def test_a_hidden_edge_whose_index_has_lost_its_sign(tmp_path):
    document = ezdxf.new(units=4)
    mesh = document.modelspace().add_polyface(dxfattribs={"layer": "SLAB"})
    mesh.append_face([(x, y, 0) for x, y in CORNERS])
    mesh.vertices[-1].dxf.vtx1 = 65534
    document.saveas(tmp_path / "plan.dxf")
    summary, copy = with_results(tmp_path / "plan.dxf")
    assert summary["geometry"]["area_m2"] == approx(40) and not summary["warnings"]
    assert copy.modelspace().query("POLYLINE")[0].vertices[-1].dxf.vtx1 == -2


@pytest.fixture
def stand_in(drawing, tmp_path, monkeypatch):
    drawing.saveas(tmp_path / "converted.dxf")
    (tmp_path / "plan.dwg").write_bytes(b"AC1032" + bytes(100))
    monkeypatch.setenv("PATH", str(tmp_path))

    def write(name, script):
        (tmp_path / name).write_text("#!/bin/sh\n" + script.replace("COPY", f'/bin/cp "{tmp_path}/converted.dxf"'))
        (tmp_path / name).chmod(0o755)

    return write


@scripted
@pytest.mark.parametrize("failure", ["exit 1", 'echo rubbish > "$2/plan.dxf"'])
def test_where_one_converter_fails_the_other_is_tried(stand_in, tmp_path, failure):
    with pytest.raises(slabline.InputError, match=r"is a DWG file.*ODA File Converter"):
        slabline.inspect(tmp_path / "plan.dwg")
    stand_in("ODAFileConverter", failure)
    with pytest.raises(slabline.InputError, match=r"plan\.dwg: ODA File Converter .* Save it as DXF"):
        slabline.inspect(tmp_path / "plan.dwg")
    stand_in("dwg2dxf", 'COPY "$2"')
    found = slabline.inspect(tmp_path / "plan.dwg")
    assert found["geometry"]["openings"] == 1 and re.search("by LibreDWG.*ODA File Converter", found["warnings"][0])


@pytest.mark.skipif(sys.platform != "linux", reason="the others always have a screen")
def test_the_oda_converter_is_lent_a_screen(stand_in, tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    stand_in("ODAFileConverter", '[ "$DISPLAY" ] && COPY "$2/plan.dxf"')
    stand_in("xvfb-run", 'shift; DISPLAY=lent "$@"')
    assert "by ODA File Converter" in slabline.inspect(tmp_path / "plan.dwg")["warnings"][0]
