"""Reads .geo and .msh files. Physical groups become layers."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.drawing import Drawing, Layer
from slabline.converters.gmsh.process import GmshError, call_gmsh
from slabline.converters.gmsh.script import safe_script
from slabline.solver.arrays import Floats, Ints, norm
from slabline.solver.errors import InputError, at
from slabline.solver.model.cells import mesh_from_cells
from slabline.solver.model.mesh import SIDES, Mesh
from slabline.solver.model.shapes import CURVE_STEP, parts

Entities = dict[tuple[int, int], list[BaseGeometry]]


def read_geo(path: Path) -> Drawing:
    notes = [f"{path.name} gives the geometry only; its mesh settings are not used."]
    model = _opened(path, "model.geo", safe_script(path, notes).encode(), curve_step=CURVE_STEP)
    if not model["surfaces"]:
        raise InputError(f"{path} has no surface. Add a Plane Surface for the slab.")
    _check_level(path, np.concatenate([model["curves"][c] for curves in model["surfaces"].values() for c in curves]))
    entities: Entities = {(0, tag): [shapely.Point(xyz[:2])] for tag, xyz in model["points"].items()}
    entities |= {(1, tag): [shapely.LineString(xyz[:, :2])] for tag, xyz in model["curves"].items()}
    for tag, curves in model["surfaces"].items():
        area = shapely.build_area(shapely.union_all([entities[1, curve][0] for curve in curves]))
        if area.is_empty:
            raise InputError(f"{path}: the curves of surface {tag} do not close. Check its Curve Loop.")
        entities[2, tag] = parts(area, 2)
    return _drawing(path, model["groups"], entities, notes)


def read_msh(path: Path) -> Drawing:
    content = path.read_bytes()
    # gmsh goes by a file's content, and would run anything else as a script.
    if not content.startswith(b"$MeshFormat"):
        raise InputError(f"{path} does not start with $MeshFormat. Save it from gmsh as MSH 2.2 or 4.1.")
    if b"$EndElements" not in content:
        raise InputError(f"{path} has no elements, or breaks off. Mesh the model and save it again.")
    model = _opened(path, "model.msh", content)
    cells = {key: blocks for key, blocks in model["cells"].items() if blocks}
    surfaces = [block for (dim, _), blocks in cells.items() if dim == 2 for block in blocks]
    if not surfaces:
        raise InputError(
            f"{path} has no triangles or quadrilaterals. Put the slab in a Physical Surface, and mesh in 2D."
        )
    _check_level(path, model["nodes"][np.concatenate([block.ravel() for block in surfaces])])
    nodes = model["nodes"][:, :2]
    try:
        mesh = mesh_from_cells(nodes, surfaces)
        entities: Entities = {key: _shapes(nodes, key[0], blocks) for key, blocks in cells.items()}
        plan = _covered(mesh)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    drawing = _drawing(path, model["groups"], entities, [])
    drawing.mesh, drawing.surfaces = mesh, Layer(areas=plan)
    if any(block.shape[1] in (3, 6) for block in surfaces):
        drawing.notes.append("The mesh has triangles, so each of its cells was split into quadrilaterals.")
    return drawing


def _opened(path: Path, name: str, content: bytes, **arguments: Any) -> dict[str, Any]:
    try:
        model = call_gmsh("read", {name: content}, name=name, **arguments)
    except GmshError as error:
        reason = re.sub(rf"'[^']*{re.escape(name)}',? ?", "", str(error))
        raise InputError(f"{path} cannot be read: {reason}. Correct it in gmsh.") from None
    if model["volumes"]:
        raise InputError(f"{path} holds a volume. Give the slab's plan alone, as plane surfaces.")
    return model


def _check_level(path: Path, xyz: Floats) -> None:
    extent = np.ptp(xyz, axis=0)
    if not extent[2] <= 1e-5 * extent.max():
        raise InputError(
            f"{path}: the surfaces are not level (z varies by {extent[2]:g}). Draw the slab parallel to x-y."
        )


def _drawing(path: Path, groups: list[dict[str, Any]], entities: Entities, notes: list[str]) -> Drawing:
    layers: dict[str, Layer] = defaultdict(Layer)
    for group in groups:
        layer, dim = layers[group["name"] or str(group["tag"])], group["dim"]
        shapes = [shape for tag in group["entities"] for shape in entities.get((dim, tag), [])]
        (layer.points, layer.curves, layer.areas)[dim].extend(shapes)
        layer.read[("point", "curve", "surface")[dim]] += len(shapes)
    surfaces = {tag: shapes for (dim, tag), shapes in entities.items() if dim == 2}
    drawing = Drawing(path, dict(layers), None, Layer(areas=[a for s in surfaces.values() for a in s]), notes=notes)
    grouped = {tag for group in groups if group["dim"] == 2 for tag in group["entities"]}
    if grouped and (others := sorted(set(surfaces) - grouped)):
        drawing.warnings.append(
            f"Surfaces {', '.join(map(str, others))} are in no physical group. Unless [geometry] names an outline, "
            "they count as slab."
        )
    return drawing


def _shapes(nodes: Floats, dim: int, blocks: list[Ints]) -> list[BaseGeometry]:
    if dim == 0:
        return list(shapely.points(nodes[np.concatenate(blocks).ravel()]))
    if dim == 2:
        return _covered(mesh_from_cells(nodes, blocks))
    sides = [
        nodes[b[:, [0, 2, 1]]] if b.shape[1] == 3 else np.array([[1, 0], [0.5, 0.5], [0, 1]]) @ nodes[b] for b in blocks
    ]
    return parts(shapely.line_merge(shapely.MultiLineString(_sampled(np.concatenate(sides)))), 1)


def _covered(mesh: Mesh) -> list[BaseGeometry]:
    """The polygons that a mesh's free sides enclose."""
    sides = mesh.elements[:, SIDES].reshape(-1, 3)
    free = sides[np.bincount(sides[:, 1])[sides[:, 1]] == 1]
    lines = _sampled(mesh.nodes[free])
    area = shapely.build_area(shapely.MultiLineString(lines))
    if (
        not area.is_valid
        or abs(area.area / mesh.areas.sum() - 1) > 2e-3
        or not shapely.MultiLineString(lines).is_simple
    ):
        middles = shapely.points(mesh.nodes[free[:, 1]])
        depth = shapely.distance(shapely.union_all(mesh.polygons).buffer(1e-6 * area.length).boundary, middles)
        raise InputError(
            f"elements overlap or do not share their nodes near {at(middles[depth.argmax()]).removesuffix(' m')}. "
            "Join the surfaces (Coherence or BooleanFragments) and mesh again."
        )
    return parts(area, 2)


def _sampled(sides: Floats) -> list[BaseGeometry]:
    """Polylines along quadratic sides, given as start, middle, end."""
    bow = norm(sides[:, 1] - (sides[:, 0] + sides[:, 2]) / 2) / np.maximum(norm(sides[:, 2] - sides[:, 0]), 1e-300)
    counts = np.where(bow > 1e-6, 2 * np.ceil(4 * bow / CURVE_STEP), 1).astype(int)
    lines = []
    for side, count in zip(sides, counts, strict=True):
        s = np.linspace(-1, 1, count + 1)[:, None]
        lines.append(shapely.LineString(s * (s - 1) / 2 * side[0] + (1 - s * s) * side[1] + s * (s + 1) / 2 * side[2]))
    return lines
