"""VTK files for ParaView and FreeCAD. Coordinates are the drawing's, in metres."""

from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np
import shapely

from slabline.converters.results.folder import STEPS_FOLDER
from slabline.converters.results.lines import Lines, bars, yield_lines
from slabline.converters.results.summary.types import Summary
from slabline.converters.results.vtu import write_grid
from slabline.solver.arrays import Floats, heading
from slabline.solver.collapse.bracket import Bracket
from slabline.solver.fields import Field, safe_fields, section_fields, state_fields, step_fields
from slabline.solver.findings import Findings
from slabline.solver.model.shapes import dimension, parts, segments_of
from slabline.solver.model.slab import Slab


def slab_grid(findings: Findings, fields: Iterable[Field], precision: type = np.float64) -> meshio.Mesh:
    mesh = findings.mesh
    arrays = {field.name: field.values for field in fields}
    return meshio.Mesh(
        _in_space(mesh.nodes),
        [("quad9", mesh.elements)],
        point_data={name: values.astype(precision) for name, values in (arrays | _gathered(arrays)).items()},
        cell_data={name: [values] for name, values in section_fields(findings).items()},
    )


def _gathered(scalars: dict[str, Floats]) -> dict[str, Floats]:
    """The tensors and vectors that the scalars with plain names make up."""
    if "mx" not in scalars:
        return {}
    zero = np.zeros_like(scalars["mx"])
    layouts = {
        "Moment": ("mx", "my", "", "mxy", "", ""),
        "MembraneForce": ("nx", "ny", "", "nxy", "", ""),
        "Shear": ("vx", "vy", ""),
    }
    arrays = {name: np.column_stack([scalars[key] if key else zero for key in keys]) for name, keys in layouts.items()}
    for name, turn in (("n1", 0), ("n2", 90)):
        direction = heading(np.radians(scalars["n1_angle"] + turn))
        arrays[f"{name}_vector"] = _in_space(scalars[name][:, None] * direction)
    return arrays


def write_vtu(path: Path, findings: Findings, fields: Iterable[Field], precision: type = np.float64) -> None:
    write_grid(path, slab_grid(findings, fields, precision))


def write_safe_field(path: Path, bracket: Bracket) -> None:
    """The lower bound's own quadratic triangles. They share no nodes, as the moments may jump between them."""
    assert bracket.field is not None
    points, moment, utilisation = bracket.field.at_own_nodes()
    grid = meshio.Mesh(
        _in_space(points.reshape(-1, 2)),
        [("triangle6", np.arange(utilisation.size).reshape(-1, 6))],
        point_data={f.name: f.values for f in safe_fields(bracket, moment.reshape(-1, 3), utilisation.ravel())},
    )
    write_grid(path, grid)


def write_steps(path: Path, findings: Findings) -> None:
    """The nonlinear steps, or else the elastic combinations. Time is the step's number, as the load may fall."""
    if findings.path:
        states = ((step.load_factor, step_fields(findings.mesh, step)) for step in findings.path.steps)
    else:
        states = ((1.0, state_fields(state)) for state in findings.elastic.values())
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    (path.parent / STEPS_FOLDER).mkdir()
    for number, (factor, fields) in enumerate(states, 1):
        name = f"{STEPS_FOLDER}/step_{number:04d}.vtu"
        level = Field("load_factor", "1", "Load factor", "", np.full(len(findings.mesh.nodes), factor))
        write_vtu(path.parent / name, findings, [*fields, level], np.float32)
        ElementTree.SubElement(collection, "DataSet", timestep=str(number), part="0", file=name)
    ElementTree.indent(root)
    ElementTree.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def overlays(slab: Slab, summary: Summary) -> dict[str, meshio.Mesh]:
    """The supports, and the yield lines and bars where there are any, by the stems of their files."""
    lines = {"yield_lines": yield_lines(summary), "bars": bars(summary)}
    return {"supports": _supports(slab)} | {name: _line_grid(each) for name, each in lines.items() if len(each.ends)}


def _line_grid(lines: Lines) -> meshio.Mesh:
    cells = [("line", np.arange(2 * len(lines.ends)).reshape(-1, 2))]
    return meshio.Mesh(lines.ends.reshape(-1, 3), cells, cell_data={name: [v] for name, v in lines.values.items()})


def _supports(slab: Slab) -> meshio.Mesh:
    """Points, lines and the outlines of footprints. `support` counts from 1, in the order of the reactions."""
    points: list[Floats] = []
    cells, numbers, count = [], [], 0
    for number, support in enumerate(slab.supports, 1):
        if dimension(support.shape) == 0:
            kind, corners = "vertex", shapely.get_coordinates(parts(support.shape, 0))[:, None]
        else:
            kind, corners = "line", segments_of(support.shape)
        points.append(corners.reshape(-1, 2))
        cells.append((kind, count + np.arange(len(points[-1])).reshape(len(corners), -1)))
        numbers.append(np.full(len(corners), number))
        count += len(points[-1])
    return meshio.Mesh(_in_space(np.concatenate(points)), cells, cell_data={"support": numbers})


def _in_space(xy: Floats) -> Floats:
    return np.column_stack([xy, np.zeros(len(xy))])
