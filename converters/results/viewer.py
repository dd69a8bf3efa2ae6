"""Shows results in 3D with pyvista."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path
from typing import Any, cast

import meshio
import numpy as np
import pyvista
from pyvista import UnstructuredGrid as Grid

from slabline.converters.results.contours import HOGGING, SAGGING
from slabline.converters.results.folder import check_of_one_run
from slabline.converters.results.summary.types import Summary
from slabline.converters.results.vtu import COMPONENT_NAMES
from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError

# The largest deflection is drawn as this share of the slab's size.
_WARP = 0.08
_DRAPE_POINTS = 24
_PICTURES = (".png", ".jpg", ".jpeg")
_TRIAL = """
import sys, vtkmodules.vtkRenderingOpenGL2, vtkmodules.vtkRenderingUI
from vtkmodules.vtkRenderingCore import vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(True)
window.Render()
hidden = "EGL" in window.GetClassName() or "OSOpenGL" in window.GetClassName()
print("none" if not window.SupportsOpenGL() else "hidden" if hidden else "window")
"""


def as_pyvista(mesh: meshio.Mesh) -> Grid:
    grid = pyvista.from_meshio(mesh)
    for name, values in mesh.point_data.items():
        for index, component in enumerate(COMPONENT_NAMES.get(values[0].size, ())):
            grid.GetPointData().GetArray(name).SetComponentName(index, component)
    return grid


def show_folder(folder: Path, field: str, screenshot: Path | None) -> None:
    try:
        summary = json.loads((folder / "summary.json").read_text("utf-8"))
    except (OSError, ValueError):
        summary = None
    if not isinstance(summary, dict) or "fields" not in summary:
        raise InputError(f"{folder} holds no readable summary.json. Give a folder that `slabline run` wrote, or a job.")
    files = [folder / f"{name}.vtu" for name in ("supports", "yield_lines")]
    check_of_one_run(folder, ["summary.json", "results.vtu", *(path.name for path in files)])
    lines = {path.stem: _read(path) for path in files if path.exists()}
    show(_read(folder / "results.vtu"), lines, cast(Summary, summary), field, screenshot)


def _read(path: Path) -> Grid:
    try:
        return as_pyvista(meshio.vtu.read(path))
    except Exception:  # meshio raises many kinds
        raise InputError(f"{path} is missing or damaged. Run the job again.") from None


def show(slab: Grid, lines: dict[str, Grid], summary: Summary, field: str, screenshot: Path | None) -> None:
    if field not in summary["fields"]:
        raise InputError(f'there is no field "{field}". Choose one of: {", ".join(summary["fields"])}.')
    in_notebook = "ipykernel" in sys.modules and screenshot is None
    if not in_notebook:
        check_graphics(screenshot)
    elif _graphics() == "none":
        raise _no_graphics()
    plotter = pyvista.Plotter(off_screen=True if screenshot else None, window_size=[1200, 800], title="Slabline")
    try:
        _draw(plotter, slab, lines, summary, field)
        plotter.screenshot(screenshot.absolute()) if screenshot else plotter.show()
    except OSError as error:
        raise InputError(f"{screenshot} cannot be written ({error.strerror}). Choose another file.") from None
    finally:
        # A notebook's widget lives on after the cell.
        if not in_notebook:
            plotter.close()


def check_graphics(screenshot: Path | None) -> None:
    """Raises InputError unless a window can open, or the picture can be made."""
    if screenshot and (screenshot.suffix.lower() not in _PICTURES or not screenshot.absolute().parent.is_dir()):
        raise InputError(f"{screenshot} cannot be written. Name a .png or .jpg file in a folder that exists.")
    if not screenshot and ((sys.platform == "linux" and not os.environ.get("DISPLAY")) or _graphics() == "hidden"):
        raise InputError(
            "there is no display to open a window on. Save a picture with --screenshot FILE.png "
            "(in Python, screenshot=), or open report.html."
        )
    if _graphics() == "none":
        raise _no_graphics()


def _no_graphics() -> InputError:
    return InputError(
        "there is no display with OpenGL to draw on. Open report.html instead, or update the graphics driver. "
        "On a Linux server, install libosmesa6 or start the command with xvfb-run -a -s -noreset."
    )


@cache
def _graphics() -> str:
    """What VTK can draw on: "window", "hidden" or "none". Another process tries, as VTK aborts where it cannot."""
    try:
        trial = subprocess.run([sys.executable, "-P", "-c", _TRIAL], capture_output=True, timeout=120)
    except subprocess.TimeoutExpired:
        return "none"
    return trial.stdout.split()[-1].decode() if trial.returncode == 0 else "none"


def _draw(plotter: Any, slab: Grid, lines: dict[str, Grid], summary: Summary, field: str) -> None:
    about = summary["fields"][field]
    is_nonlinear = about["source"].startswith("nonlinear") and "nonlinear_Displacement" in slab.point_data
    moved = "nonlinear_Displacement" if is_nonlinear else "Displacement"
    largest = float(np.abs(slab[moved][:, 2]).max())
    scale = float(f"{_WARP * slab.length / largest:.1g}") if largest > 1e-12 else 1.0
    # Graphics cards work in single precision, which survey coordinates would exhaust.
    to_origin = -np.array(slab.center)
    slab = slab.translate(to_origin)
    values = slab[field] if slab[field].ndim == 1 else np.linalg.norm(slab[field], axis=1)
    reach = float(np.abs(about.get("slab_range", values)).max()) or 1.0
    signed = values.min() < -0.02 * reach
    title = field if about["unit"] == "1" else f"{field}, {about['unit']}"
    plotter.add_mesh(
        slab.warp_by_vector(moved, factor=scale),
        scalars=values,
        cmap="RdBu" if signed else "YlGnBu",
        clim=(-reach if signed else min(values.min(), 0.0), reach),
        ambient=0.6,
        diffuse=0.4,
        scalar_bar_args={"title": f"{title}\n", "fmt": "%.4g", "title_font_size": 18, "label_font_size": 16},
    )
    if "supports" in lines:
        plotter.add_mesh(lines["supports"].translate(to_origin), color="seagreen", line_width=4, point_size=12)
    if "yield_lines" in lines:
        ends = lines["yield_lines"].points.reshape(-1, 2, 3) + to_origin
        sagging = lines["yield_lines"]["sagging"] > 0
        for chosen, colour in ((sagging, SAGGING), (~sagging, HOGGING)):
            if chosen.any():
                plotter.add_mesh(_draped(ends[chosen], slab, moved, scale), color=colour, line_width=3, lighting=False)
    shape = summary["fields"][moved]["source"].partition(",")[0]
    text = f"{summary['title']}\n{field}: {about['source']}\n{shape} deflection drawn × {scale:g}"
    text += "\nThe colours span the slab's values; beams may go beyond" * ("slab_range" in about)
    # VTK takes these two characters for a formula and a table.
    plotter.add_text(text.replace("$", "\uff04").replace("|", "/"), font_size=10)
    plotter.view_vector((-0.35, -0.7, 0.62), viewup=(0, 0, 1))


def _draped(ends: Floats, slab: Grid, moved: str, scale: float) -> pyvista.PolyData:
    """Lines in plan, laid just above the deflected slab."""
    along = np.linspace(ends[:, 0], ends[:, 1], _DRAPE_POINTS, axis=1).reshape(-1, 3)
    found = pyvista.PolyData(along).sample(slab)
    shift = np.array(found[moved])
    # A line's end on a curved edge may just miss the mesh.
    for index in np.flatnonzero(found["vtkValidPointMask"] == 0):
        shift[index] = slab[moved][slab.find_closest_point(along[index])]
    cells = np.arange(len(along)).reshape(-1, _DRAPE_POINTS)
    lifted = along + scale * shift + [0, 0, slab.length / 1000]
    return pyvista.PolyData(lifted, lines=np.insert(cells, 0, _DRAPE_POINTS, axis=1))
