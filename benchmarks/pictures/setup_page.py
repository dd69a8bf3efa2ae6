"""The set-up page, for a small formwork sheet."""

import itertools
import os
import subprocess
import tempfile
from pathlib import Path

import ezdxf
from PIL import Image

from pictures.canvas import save
from slabline.cli.starters import start_from


def formwork_sheet(path: Path) -> None:
    drawing = ezdxf.new(units=6)
    space, xs, ys = drawing.modelspace(), (0, 5, 9, 14), (0, 4.5, 9)

    def box(layer, x0, y0, x1, y1):
        space.add_lwpolyline([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], close=True, dxfattribs={"layer": layer})

    for x, y in itertools.product(xs, ys):
        box("PILARES", x - 0.2, y - 0.2, x + 0.2, y + 0.2)
    spans = [((a + 0.2, y), (b - 0.2, y)) for a, b in itertools.pairwise(xs) for y in ys]
    spans += [((x, a + 0.2), (x, b - 0.2)) for a, b in itertools.pairwise(ys) for x in xs]
    for (x0, y0), (x1, y1) in spans:
        dx, dy = (0, 0.125) if y0 == y1 else (0.125, 0)
        for side in (-1, 1):
            space.add_line((x0 + side * dx, y0 + side * dy), (x1 + side * dx, y1 + side * dy), {"layer": "VIGAS"})
        place = {"layer": "TEXTO", "insert": (x0 + 8 * dy - 2 * dx, y0 + 8 * dx + 2 * dy)}
        space.add_text("25/50", height=0.25, rotation=90 * bool(dx), dxfattribs=place)
    space.add_line((5.125, 4.625), (8.875, 8.875), {"layer": "4"})
    space.add_line((5.125, 8.875), (8.875, 4.625), {"layer": "4"})
    box("7", 1, 1, 2.2, 1.8)
    box("0", -3, -5, 22, 12.7)
    box("0", 14, -5, 22, -2.5)
    space.add_text("First floor", height=0.5, dxfattribs={"layer": "TEXTO", "insert": (15, -4)})
    drawing.saveas(path)


def setup() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        formwork_sheet(Path(scratch, "plan.dxf"))
        start_from(str(Path(scratch, "plan.dxf")), None)
        options = ["--headless", "--hide-scrollbars", "--window-size=1366,850", "--virtual-time-budget=2000"]
        # Chromium will not start as root with its sandbox.
        options += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        options += [f"--user-data-dir={scratch}/profile", f"--screenshot={scratch}/page.png"]
        page = Path(scratch, "plan-setup.html").as_uri()
        subprocess.run(["chromium", *options, page], check=True, capture_output=True, timeout=300)
        save("setup-page", Image.open(Path(scratch, "page.png")).copy())
