"""What is said of a drawing is converted from its numbers, in a job that asks for US units."""

import html

import ezdxf

import slabline
from helpers import GRADES
from jobs import box, job, line, point, support

FOOT = 0.3048
# In feet. The layer's name looks like a template and like a length, and is neither.
ZONES = "DROP {0} 2 m"
LOOPS = {"SLAB": (0, 0, 20, 16), "VOID": (30, 4, 34, 6), ZONES: (8, 6, 12, 10), "STORE": (16, 0, 26, 4)}


def test_a_us_report_converts_the_notes_on_a_drawing(tmp_path):
    drawing = ezdxf.new(units=2)
    space = drawing.modelspace()
    for layer, corners in LOOPS.items():
        space.add_lwpolyline(box(*corners)["polygon"], close=True, dxfattribs={"layer": layer})
    space.add_line((3, 3), (4, 3), dxfattribs={"layer": "SLAB"})
    space.add_text("10 in", dxfattribs={"layer": ZONES, "insert": (10, 8)})
    drawing.saveas(tmp_path / "plan.dxf")
    supports = [
        support([line((0, 0), (0, 16 * FOOT)), line((20 * FOOT, 0), (20 * FOOT, 19 * FOOT))], "wall", thickness=200),
        support([point(10 * FOOT, 8 * FOOT), point(40 * FOOT, 0)], "column", size=[300, 300]),
    ]
    given = job({"file": str(tmp_path / "plan.dxf")}, supports, [{"pressure": 5, "on": "STORE"}], size=1)
    given["slab"] = GRADES | {"thickness": 200}
    given |= {"zone": [{"on": ZONES, "thickness": "drawn"}], "output": {"units": "US"}}
    slabline.run(given, tmp_path / "out")

    report = html.unescape((tmp_path / "out" / "report.html").read_text("utf-8"))
    for expected in (
        "the slab is then 25.6 ft across",
        "were ignored, one of them at (3.00, 3.00) ft",
        "The opening at (32.00, 5.00) ft is outside the slab",
        f"{ZONES}: 1 with thickness 10 in, as drawn",
        "STORE: 24 of its 40 ft² is over openings or off the slab",
        # What is within twice the snap, 0.02 ft here, still counts as on the slab.
        "2.98 ft of support, from (20.00, 16.02) ft, is off the slab",
        "the support at (40.00, 0.00) ft is off the slab",
        "Walls stand 9.84 ft high",
        "Cover is 0.984 in",
        "at 159 pcf",
    ):
        assert expected in report
    in_si = slabline.inspect(given)["warnings"]
    assert "STORE: 2.23 of its 3.72 m² is over openings or off the slab, and does not count." in in_si
