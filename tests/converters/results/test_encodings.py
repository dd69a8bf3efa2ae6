"""What is written by our own code, for speed, against the libraries."""

import ezdxf
import meshio
import numpy as np
import pytest
import pyvista
from ezdxf.enums import TextEntityAlignment

from slabline.converters.results.dxf.sheet import Sheet
from slabline.converters.results.vtu import write_grid


def test_entities_are_written_as_ezdxf_would_write_them(tmp_path):
    def entities(name):
        return (tmp_path / name).read_text("utf-8").partition("ENTITIES")[2].partition("ENDSEC")[0]

    corners = [np.random.default_rng(count).normal(size=(count, 2)) * 10.0 ** (count - 8) for count in (3, 9, 14)]
    rings, sheet = [np.vstack([xy, xy[:1]]) for xy in corners], Sheet("m", 0.1)
    layer = sheet.layer("SL-A")
    sheet.fill(layer, rings, (1, 2, 3))
    sheet.polyline(layer, rings[1], (0, 0, 0), lineweight=13)
    sheet.line(layer, (0, 1), (2, 3), lineweight=50)
    sheet.circle(layer, np.array([4, 5]), np.float64(0.5))
    sheet.text(layer, "σ ≤ 2\nm²", 6, 7, 2, right=True, angle=np.pi / 2)
    sheet.text(layer, "", 0, 0)
    sheet.save(tmp_path / "ours.dxf")
    document = ezdxf.readfile(tmp_path / "ours.dxf")
    document.saveas(tmp_path / "theirs.dxf")
    assert entities("ours.dxf") == entities("theirs.dxf")
    audit = document.audit()
    assert not audit.has_errors and not audit.has_fixes
    fill, polyline, line, circle, text, _ = document.modelspace()
    for path, xy in zip(fill.paths, corners, strict=True):
        assert path.is_closed and np.array(path.vertices)[:, :2] == pytest.approx(xy, abs=1e-6)
    assert (fill.rgb, polyline.rgb, polyline.closed, len(polyline)) == ((1, 2, 3), (0, 0, 0), True, 9)
    assert (line.dxf.end, line.dxf.lineweight, circle.dxf.center, circle.dxf.radius) == ((2, 3), 50, (4, 5), 0.5)
    assert (text.dxf.text, text.dxf.rotation, text.dxf.height) == ("σ ≤ 2 m²", 90, 0.2)
    assert text.get_placement()[:2] == (TextEntityAlignment.RIGHT, (6, 7))
    # A CAD program numbers its next entity from this seed.
    seed = int(ezdxf.readfile(tmp_path / "ours.dxf").header["$HANDSEED"], 16)
    assert seed > max(int(entity.dxf.handle, 16) for entity in document.modelspace())


def test_numbers_come_back_whole_whether_or_not_they_are_compressed(tmp_path):
    count = 150_000
    noise = np.random.default_rng(0).normal(size=count)
    arrays = {"noise": noise, "single": noise.astype(np.float32), "part": noise * (np.arange(count) > 140_000)}
    cells = [("vertex", np.zeros((1, 1), int))]
    write_grid(tmp_path / "a.vtu", meshio.Mesh(np.zeros((count, 3)), cells, point_data=arrays))
    for read in (meshio.read, pyvista.read):
        found = read(tmp_path / "a.vtu").point_data
        assert all(np.array_equal(found[name], values) for name, values in arrays.items())
    # The points and most of the last array are zeros, which take no room.
    assert (tmp_path / "a.vtu").stat().st_size < 4 / 3 * 14 * count
