"""DWG files, through the real LibreDWG and through stand-ins that fail; and the faults that converted files have."""

import math
import re
import struct
import subprocess
import sys

import ezdxf
import pytest
from pytest import approx

import slabline
from hosts import program
from jobs import job
from slabline.converters.formats.dxf import dwg
from slabline.converters.formats.dxf.dwg_pages import damaged_page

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


def test_a_dwg_that_libredwg_reads_only_in_part_is_refused(drawing, tmp_path):
    for number in range(200):
        drawing.modelspace().add_circle((500 + 30 * number, 4000), 10.123, dxfattribs={"layer": "OPENINGS"})
    drawing.saveas(tmp_path / "own.dxf")
    subprocess.run([program("dxf2dwg"), "-o", "own.dwg", "own.dxf"], cwd=tmp_path, capture_output=True, check=True)
    content = (tmp_path / "own.dwg").read_bytes()
    circles = [found.start() for found in re.finditer(re.escape(struct.pack("<d", 10.123)[1:7]), content)]
    start = circles[len(circles) // 2] if circles else len(content) * 2 // 3
    (tmp_path / "bad.dwg").write_bytes(content[:start] + bytes(300) + content[start + 300 :])
    # By itself the converter reports success.
    subprocess.run([program("dwg2dxf"), "bad.dwg"], cwd=tmp_path, capture_output=True, check=True)
    with pytest.raises(slabline.InputError, match=r"bad\.dwg: LibreDWG found it damaged"):
        slabline.inspect(tmp_path / "bad.dwg")


def test_a_page_is_checked_against_its_checksum():
    data, low, high = bytes(range(1, 97)), 0, 0
    for byte in data:
        low += byte
        high = (high + low) % 0xFFF1
    words = (0x4163043B, 1, len(data), 128, 0, 0, 0, high << 16 | low)
    page = struct.pack("<8I", *(word ^ 0x4164536B ^ 256 for word in words)) + data
    content = b"AC1032".ljust(256, b"\0") + page
    assert [damaged_page(each) for each in (content, content[:-1] + b"\0", content[:-20])] == [None, 256, 256]


def test_what_is_no_dwg_or_too_large_is_refused(tmp_path):
    (tmp_path / "plan.dwg").write_bytes(bytes(1000))
    with pytest.raises(slabline.InputError, match="does not start as a DWG"):
        slabline.inspect(tmp_path / "plan.dwg")
    with (tmp_path / "plan.dwg").open("wb") as stream:
        stream.truncate(101_000_000)
    with pytest.raises(slabline.InputError, match="limit is 100 MB"):
        slabline.inspect(tmp_path / "plan.dwg")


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


@scripted
@pytest.mark.parametrize(
    ("script", "message"), [("/bin/sleep 60", "did not finish"), ('COPY "$2"; exit 1', "could not")]
)
def test_a_converter_that_hangs_or_fails_late_gives_nothing(stand_in, tmp_path, monkeypatch, script, message):
    stand_in("dwg2dxf", script)
    if "sleep" in script:
        monkeypatch.setitem(dwg._SECONDS, dwg.LIBREDWG, 0.3)
    with pytest.raises(slabline.InputError, match=message):
        slabline.inspect(tmp_path / "plan.dwg")


@scripted
def test_entities_that_libredwg_leaves_out_are_listed(stand_in, tmp_path):
    stand_in("dwg2dxf", 'COPY "$2"; echo "Warning: Unknown Class entity 531 TCH_WALL (0x481) 12/0" >&2')
    assert "does not know: 1 TCH_WALL" in slabline.inspect(tmp_path / "plan.dwg")["warnings"][1]


@pytest.mark.skipif(sys.platform != "linux", reason="the others always have a screen")
def test_the_oda_converter_is_lent_a_screen(stand_in, tmp_path, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    stand_in("ODAFileConverter", '[ "$DISPLAY" ] && COPY "$2/plan.dxf"')
    stand_in("xvfb-run", 'shift; DISPLAY=lent "$@"')
    assert "by ODA File Converter" in slabline.inspect(tmp_path / "plan.dwg")["warnings"][0]
