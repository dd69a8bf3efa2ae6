"""Drawings from before R2007, in the code pages of the world."""

import ezdxf
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slabline
from slabline.converters.formats.dxf.annotation import decoded
from slabline.converters.formats.dxf.loading import open_dxf, open_to_add_to
from slabline.converters.results.dxf.sheet import Sheet

# The header's label, the encoding of the bytes, and a layer's name.
PAGES = [
    ("ANSI_1250", "cp1250", "Płyta"),
    ("ANSI_1251", "cp1251", "Плита"),
    ("ANSI_1252", "cp1252", "Stützen"),
    ("ANSI_932", "cp932", "床表"),
    ("ANSI_936", "gbk", "楼板"),
    ("ANSI_1361", "johab", "슬래브"),
    ("DOS866", "cp866", "Плита"),
    ("dos850", "cp850", "Stützen"),
    ("dos850", "cp1252", "Stützen"),
    ("ISO8859-2", "iso8859-2", "Śruba"),
    ("iso8859_5", "iso8859-5", "Плита"),
    ("ISO8859-13", "iso8859-13", "Plokštė"),
    ("BIG5", "big5", "樓板"),
    ("MACINTOSH", "mac-roman", "Dallé"),
]


def saved(folder, label, encoding, name):
    document = ezdxf.new("R2004", units=6)
    document.layers.add("XLAYERX")
    document.modelspace().add_lwpolyline([(0, 0), (5, 0), (5, 4), (0, 4)], close=True, dxfattribs={"layer": "XLAYERX"})
    document.saveas(folder / "plan.dxf")
    content = (folder / "plan.dxf").read_bytes().replace(b"ANSI_1252", label.encode())
    (folder / "plan.dxf").write_bytes(content.replace(b"XLAYERX", name.encode(encoding)))
    return folder / "plan.dxf"


def added(path, text):
    sheet = Sheet("m", 0.1, open_to_add_to(path)[0])
    sheet.text(sheet.layer("SL-A"), text, *np.zeros(2))
    sheet.save(path.with_name("copy.dxf"))
    outline, written = open_dxf(path.with_name("copy.dxf"))[0].modelspace()
    return decoded(outline.dxf.layer), decoded(written.dxf.text)


@pytest.mark.parametrize(("label", "encoding", "name"), PAGES)
def test_names_are_read_and_signs_are_written(tmp_path, label, encoding, name):
    path = saved(tmp_path, label, encoding, name)
    assert slabline.inspect({"geometry": {"file": path, "outline": name}})["geometry"]["area_m2"] == 20
    assert added(path, "565 mm²/m, 2 × Ø12, ρ ≤ 4 %") == (name, "565 mm²/m, 2 × Ø12, ρ ≤ 4 %")
    assert b"\\x" not in (tmp_path / "copy.dxf").read_bytes()


def test_any_text_comes_back_from_any_code_page(tmp_path):
    @given(st.sampled_from(PAGES), st.text("aé²³×±°Øßłж表ソ한😀", min_size=1))
    def check(page, text):
        assert added(saved(tmp_path, *page), text) == (page[2], text)

    check()
