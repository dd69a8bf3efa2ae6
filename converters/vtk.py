"""VTK files for ParaView and FreeCAD. Coordinates are the drawing's, in metres."""

from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree

import meshio
import numpy as np

from slabline.solver.collapse.bracket import Bracket
from slabline.solver.fields import MM, Field, safe_fields, state_fields, step_fields
from slabline.solver.results import Findings

STEPS_FOLDER = "steps"


def write_vtu(path: Path, findings: Findings, fields: Iterable[Field], precision: type = np.float64) -> None:
    mesh = findings.mesh
    meshio.Mesh(
        np.column_stack([mesh.nodes, np.zeros(len(mesh.nodes))]),
        [("quad9", mesh.elements)],
        point_data={field.name: field.values.astype(precision) for field in fields},
        cell_data={"thickness": [MM * findings.slab.thickness_at(mesh.centres)]},
    ).write(path, file_format="vtu")


def write_safe_field(path: Path, bracket: Bracket) -> None:
    """The lower bound's own quadratic triangles. They share no nodes, as the moments may jump between them."""
    assert bracket.field is not None
    points, moment, utilisation = bracket.field.at_own_nodes()
    count = utilisation.size
    meshio.Mesh(
        np.column_stack([points.reshape(-1, 2), np.zeros(count)]),
        [("triangle6", np.arange(count).reshape(-1, 6))],
        point_data={f.name: f.values for f in safe_fields(bracket, moment.reshape(-1, 3), utilisation.ravel())},
    ).write(path, file_format="vtu")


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
