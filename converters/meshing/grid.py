"""Regular meshes of faces that are all parallelograms."""

import numpy as np

from slabline.converters.meshing.topology import MeshFace
from slabline.solver.arrays import Floats, norm
from slabline.solver.model.cells import mesh_from_cells
from slabline.solver.model.mesh import NODE_POSITIONS, Mesh


def is_parallelogram(face: MeshFace, polylines: list[Floats]) -> bool:
    if len(face["loops"]) > 1 or len(face["loops"][0]) != 4 or face["points"] or face["curves"]:
        return False
    sides = [np.diff(polylines[abs(tag) - 1], axis=0) * np.sign(tag) for tag in face["loops"][0]]
    return all(len(side) == 1 for side in sides) and bool(norm(sides[0] + sides[2]) < 1e-8 * norm(sides[0]))


def grid_of(faces: list[MeshFace], polylines: list[Floats], size: float) -> Mesh:
    """Parallelograms need no mesher. Divisions are even, so that the middle of a span is a corner node."""
    cells = []
    for face in faces:
        origin, along, _, across = (polylines[abs(tag) - 1][0 if tag > 0 else -1] for tag in face["loops"][0])
        sides = np.array([along, across]) - origin
        counts = 2 * np.maximum(np.ceil(norm(sides) / (2 * size) - 0.1), 1).astype(int)
        corners = np.indices(tuple(counts)).reshape(2, -1).T[:, None] + (NODE_POSITIONS[:4] + 1) / 2
        cells.append(origin + corners / counts @ sides)
    nodes = np.concatenate(cells).reshape(-1, 2)
    return mesh_from_cells(nodes, [np.arange(len(nodes)).reshape(-1, 4)])
