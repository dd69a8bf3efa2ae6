"""What is written by our own code, for speed, against the libraries."""

import ezdxf
import meshio
import numpy as np
import pytest
import pyvista

from slabline.converters.results.dxf.sheet import Sheet
from slabline.converters.results.vtu import write_grid


def test_a_fill_is_written_as_ezdxf_would_write_it(tmp_path):
    def edges(name):
        text = (tmp_path / name).read_text("utf-8")
        return text[text.index("AcDbHatch") :].partition("ENDSEC")[0]

    corners = [np.random.default_rng(count).normal(size=(count, 2)) * 10.0 ** (count - 8) for count in (3, 9, 14)]
    sheet = Sheet("m", 0.1)
    sheet.fill(sheet.layer("SL-A"), [np.vstack([xy, xy[:1]]) for xy in corners], (1, 2, 3))
    sheet.save(tmp_path / "ours.dxf")
    document = ezdxf.readfile(tmp_path / "ours.dxf")
    document.saveas(tmp_path / "theirs.dxf")
    assert edges("ours.dxf") == edges("theirs.dxf")
    for path, xy in zip(document.modelspace()[0].paths, corners, strict=True):
        assert path.is_closed and np.array(path.vertices)[:, :2] == pytest.approx(xy, abs=1e-6)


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
