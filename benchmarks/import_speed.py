"""Reading a DXF and repairing its plan, beside ezdxf's own read. Usage: python benchmarks/import_speed.py"""

import gc
import math
import tempfile
from itertools import pairwise
from pathlib import Path

import ezdxf
import numpy as np

import slabline
from timing import print_table, speed_block, timed

# The first only warms up.
ENTITIES = 2000, 12_500, 50_000, 200_000


def office_drawing(path, entities):
    """A floor that grows with the count: an outline of loose lines, 1 % of openings, and clutter of every kind."""
    drawing, random = ezdxf.new(units=4), np.random.default_rng(0)
    space, side = drawing.modelspace(), 500 * math.sqrt(entities)
    chair = drawing.blocks.new("chair")
    chair.add_lwpolyline([(0, 0), (400, 0), (400, 400), (0, 400)], close=True)
    chair.add_arc((200, 200), 250, 0, 180)
    steps = np.linspace(0, side, entities // 80 + 1)
    for a, b in pairwise(steps):
        for start, end in (((a, 0), (b, 0)), ((a, side), (b, side)), ((0, a), (0, b)), ((side, a), (side, b))):
            space.add_line(start, end, {"layer": "SLAB"})
    across = int(math.sqrt(entities / 100))
    for x, y in (np.indices((across, across)).reshape(2, -1).T + 0.5) * side / across:
        space.add_lwpolyline(
            [(x, y), (x + 300, y), (x + 300, y + 300), (x, y + 300)], close=True, dxfattribs={"layer": "VOID"}
        )
    for (x, y), kind in zip(
        random.uniform(0, side, (entities - len(space), 2)).tolist(), random.random(entities), strict=False
    ):
        layer = {"layer": f"A-{int(kind * 40)}"}
        if kind < 0.55:
            space.add_line((x, y), (x + 900, y + 100), layer)
        elif kind < 0.75:
            space.add_lwpolyline([(x, y), (x + 500, y), (x + 500, y + 200)], dxfattribs=layer)
        elif kind < 0.85:
            space.add_arc((x, y), 800, 0, 90, dxfattribs=layer)
        elif kind < 0.95:
            space.add_text("room 12", dxfattribs=layer | {"insert": (x, y)})
        else:
            space.add_blockref("chair", (x, y), layer | {"rotation": x})
    drawing.saveas(path)


def seconds(read, path):
    gc.collect()
    return timed(lambda: bool(read(path)))[1]


def measure():
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plan.dxf"
        for entities in ENTITIES:
            office_drawing(path, entities)
            # In turns, as the machine's speed drifts.
            pairs = [(seconds(ezdxf.readfile, path), seconds(slabline.inspect, path)) for _ in range(3)]
            theirs, ours = np.min(pairs, axis=0)
            rows.append(
                (
                    f"{entities:,}",
                    f"{theirs:.2f}",
                    f"{ours:.2f}",
                    f"{ours / theirs:.2f}",
                    f"{1e6 * ours / entities:.0f}",
                )
            )
    print_table(["Entities", "ezdxf, s", "Slabline, s", "Ratio", "µs for each entity"], rows[1:])


if __name__ == "__main__":
    with speed_block("import"):
        measure()
