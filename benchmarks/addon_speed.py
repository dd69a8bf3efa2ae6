"""What each add-on adds to a run: `python benchmarks/addon_speed.py`. It needs freecadcmd and pvpython.

The add-ons' own steps are timed one by one, as the difference of two whole runs would be mostly noise.
"""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import slabline
from slabline.addons.gmsh.model import OpenModel, gmsh_running
from slabline.addons.gmsh.window import Window
from slabline.addons.handover import write_handover
from slabline.addons.install import install
from slabline.converters.results.gmsh_views import write_views
from slabline.converters.results.vtk import overlays as overlay_grids
from slabline.converters.results.vtu import write_grid
from timing import print_table, speed_block, timed

# An 18 m by 12 m floor on twelve columns.
COLUMNS = [(0.5 + 17 * i / 3, 0.5 + 5.5 * j) for i in range(4) for j in range(3)]
GEO = 'SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 18, 12};\n'
GEO += "".join(f"Point({tag}) = {{{x}, {y}, 0}};\n" for tag, (x, y) in enumerate(COLUMNS, 10))
GEO += 'Physical Point("columns") = {10:21};\n'
SETTINGS = ["columns/Size x=400", "columns/Size y=400", "Live load=3", "Collapse=no", "Nonlinear=no"]

IN_FREECAD = f"""
import json, time, FreeCAD, Part, slabline_freecad as sl
from slabline_freecad.solver import Run

document = FreeCAD.newDocument()
def box(*size):
    feature = document.addObject("Part::Feature", "Box")
    feature.Shape = Part.makeBox(*size[:3], FreeCAD.Vector(*size[3:]))
    return feature

slab = sl.make_slab(box(18000, 12000, 250, 0, 0, 3000), Collapse=False, Nonlinear=False)
sl.add_support(slab, [box(400, 400, 3000, 1000 * x - 200, 1000 * y - 200, 0) for x, y in {COLUMNS}], Type="column")
sl.add_load(slab, Value=3)
start = time.perf_counter()
with Run(slab, "freecad-results") as run:
    started = time.perf_counter()
    run.process.wait()
    solved = time.perf_counter()
    run.finish()
print("SECONDS", json.dumps([started - start, time.perf_counter() - solved]))
"""
IN_PARAVIEW = """
import json, time
from paraview import simple

simple.LoadPlugin("Plugins/SlablineSectionCut.xml", ns=globals())
slab = simple.OpenDataFile("floor-gmsh-results/results.vtu")
slab.UpdatePipeline()
start = time.perf_counter()
cut = SlablineSectionCut(slab)
cut.Cut.Point1, cut.Cut.Point2 = [3, 0, 0], [3, 12, 0]
cut.UpdatePipeline()
print("SECONDS", json.dumps(time.perf_counter() - start))
"""


def in_host(program, script, folder):
    (folder / "script.py").write_text(script)
    environment = os.environ | {"FREECAD_USER_HOME": str(folder)}
    done = subprocess.run([program, "script.py"], cwd=folder, env=environment, capture_output=True, text=True)
    if "SECONDS" not in done.stdout:
        raise SystemExit(f"{program} failed:\n{done.stderr}")
    return json.loads(done.stdout.partition("SECONDS")[2].splitlines()[0])


def measure(folder):
    (folder / "floor.geo").write_text(GEO)
    install("freecad", folder / "Mod")
    install("paraview", folder)
    with gmsh_running():
        model = OpenModel(folder / "floor.geo")
        for setting in SETTINGS:
            model.set(setting)
        window = Window(model)
        _, saving = timed(model.save)
        results, whole = timed(lambda: slabline.run(model.job_file, window.out, msh=True))
        _, showing = timed(window._show_results)
    findings, summary = results._findings, results.summary
    _, views = timed(lambda: write_views(folder / "views.msh", results._run, summary))
    _, handover = timed(lambda: write_handover(folder, results, 3250))
    _, overlays = timed(
        lambda: [
            write_grid(folder / f"{name}.vtu", grid) for name, grid in overlay_grids(findings.slab, summary).items()
        ]
    )
    before, after = in_host("freecadcmd", IN_FREECAD, folder)
    rows = [
        ("FreeCAD", "the job, the handover, the document's objects", [before, handover, after]),
        ("Gmsh", "the job, results.msh, the views", [saving, views, showing]),
        ("ParaView", "the data sets, one section cut", [overlays, in_host("pvpython", IN_PARAVIEW, folder)]),
    ]
    print(f"The run itself has {summary['mesh']['nodes']:,} nodes, and takes {whole:.1f} s.\n")
    print_table(["Add-on", "Steps", "Adds, s"], [(host, steps, f"{sum(times):.2f}") for host, steps, times in rows])


if __name__ == "__main__":
    if not (shutil.which("freecadcmd") and shutil.which("pvpython")):
        raise SystemExit("Put freecadcmd and pvpython on the PATH.")
    with tempfile.TemporaryDirectory() as name, speed_block("add-ons"):
        measure(Path(name))
