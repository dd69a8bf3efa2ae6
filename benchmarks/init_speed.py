"""`slabline init` on 17,000 polylines, beside ezdxf's own read. Usage: python benchmarks/init_speed.py [DXF ...]"""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

import ezdxf
import numpy as np
from import_speed import seconds

from slabline.cli.starters import start_from
from timing import print_table, speed_block

POLYLINES = 17_000


def strokes(space, count, layer_of):
    """Joists that cross each other, dashes, and lettering that has been turned into lines."""
    random = np.random.default_rng(0)
    for index, (x, y) in enumerate(random.uniform(0, (40_000, 24_000), (count, 2)).tolist()):
        kind = index % 10
        steps = [(0, 4000)] if kind == 0 else [(3000, 0)] if kind == 1 else random.uniform(-90, 90, (1 + kind // 3, 2))
        points = np.cumsum([(x, y), *steps], axis=0).tolist()
        space.add_lwpolyline(points, close=kind == 9, dxfattribs={"layer": layer_of(index)})


def printed_plan(space):
    strokes(space, POLYLINES, lambda _: "PDF")


def sheet(space):
    def box(layer, x0, y0, x1, y1):
        space.add_lwpolyline([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], close=True, dxfattribs={"layer": layer})

    xs, ys = range(0, 40_001, 8000), range(0, 24_001, 6000)
    box("1", -10_000, -15_000, 74_100, 44_400)
    for x, y in itertools.product(xs, ys):
        box("Pilares", x - 250, y - 250, x + 250, y + 250)
        for (dx, dy), side in itertools.product(((8000, 0), (0, 6000)), (-150, 150)):
            if x + dx <= xs[-1] and y + dy <= ys[-1]:
                shift = np.array([side * bool(dy), side * bool(dx)])
                space.add_lwpolyline(np.add([(x, y), (x + dx, y + dy)], shift), dxfattribs={"layer": "Vigas"})
                space.add_text("30/60", height=150, dxfattribs={"insert": (x + dx / 2 + 200, y + dy / 2 + 200)})
    strokes(space, POLYLINES - len(space.query("LWPOLYLINE")), lambda index: f"L{index % 23}")


def row(name, path):
    def init(path):
        with tempfile.TemporaryDirectory() as folder:
            return start_from(str(path), Path(folder))

    def whole(*words):
        with tempfile.TemporaryDirectory() as folder:
            command = [sys.executable, *words]
            return seconds(lambda _: subprocess.run(command, cwd=folder, check=True, capture_output=True), path)

    init(path)
    read = ("-c", "import ezdxf, sys; ezdxf.readfile(sys.argv[1])", str(path))
    # In turns, as the machine's speed drifts.
    times = [
        (
            seconds(ezdxf.readfile, path),
            seconds(init, path),
            whole(*read),
            whole("-m", "slabline", "init", str(path), "--dir", "."),
        )
        for _ in range(5)
    ]
    return [name, *(f"{v:.2f}" for a, b in np.min(times, axis=0).reshape(2, 2) for v in (a, b, b / a))]


HEADINGS = ["Drawing", "ezdxf, s", "init, s", "Ratio", "With start-up: ezdxf, s", "init, s", "Ratio"]


def measure():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for name, draw in (("All on one layer, as from a PDF", printed_plan), ("A framing plan under clutter", sheet)):
            drawing = ezdxf.new(units=4)
            draw(drawing.modelspace())
            drawing.saveas(path := Path(folder) / "plan.dxf")
            rows.append(row(name, path))
    print_table(HEADINGS, rows)


if __name__ == "__main__":
    if sys.argv[1:]:
        print_table(HEADINGS, [row(Path(name).name, Path(name).resolve()) for name in sys.argv[1:]])
    else:
        with speed_block("init"):
            measure()
