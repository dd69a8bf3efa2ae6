"""Reads .geo, .msh, STEP and BREP files. Physical groups become layers."""

import re
from collections import defaultdict
from itertools import chain
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import GROUP_KINDS, METRES_PER_UNIT, Drawing, Layer
from slabline.converters.formats.gmsh.counting import surface_elements
from slabline.converters.formats.gmsh.process import GmshError, call_gmsh
from slabline.converters.formats.gmsh.script import safe_script
from slabline.converters.formats.gmsh.solids import check_slab, lay_flat, side_in_plan
from slabline.converters.formats.loops import without_duplicates
from slabline.solver.arrays import Floats, Ints, norm
from slabline.solver.errors import InputError, at
from slabline.solver.model.cells import mesh_from_cells
from slabline.solver.model.mesh import MAX_ELEMENTS, SIDES, Mesh
from slabline.solver.model.shapes import CURVE_STEP, parts

Entities = dict[tuple[int, int], list[BaseGeometry]]
# Reading may take this long, and a second more for each megabyte.
_SECONDS = 30
_STEP_UNITS = {"INCH": "in", "FOOT": "ft", "MILLI": "mm", "CENTI": "cm", "DECI": "dm", "$": "m"}


def read_geo(path: Path) -> Drawing:
    notes = [f"{path.name} gives the geometry only; its mesh settings are not used."]
    model = _opened(path, "model.geo", safe_script(path, notes).encode(), curve_step=CURVE_STEP)
    return _from_surfaces(path, model, notes)


def read_cad(path: Path) -> Drawing:
    """A STEP or BREP file: level faces, or a solid slab. BREP states no unit, and FreeCAD's is the millimetre."""
    content, is_step = path.read_bytes().removeprefix(b"\xef\xbb\xbf"), path.suffix.lower() in (".step", ".stp")
    if not re.match(rb"\s*ISO-10303-21" if is_step else rb"\s*(DBRep_DrawableShape|CASCADE Topology)", content):
        raise InputError(f"{path} is not a {'STEP' if is_step else 'text BREP'} file. Export it again.")
    if is_step and b"END-ISO-10303-21" not in content[-200:]:
        raise InputError(f"{path} breaks off before its end. Export it again.")
    model, unit = _opened(path, "model.step" if is_step else "model.brep", content, curve_step=CURVE_STEP), "mm"
    if is_step:
        stated = re.search(rb"CONVERSION_BASED_UNIT\s*\(\s*'(INCH|FOOT)", content, re.IGNORECASE)
        stated = stated or re.search(rb"SI_UNIT\s*\(\s*\.?(MILLI|CENTI|DECI|\$)\.?\s*,\s*\.METRE", content)
        unit = _STEP_UNITS[stated[1].decode().upper()] if stated else "mm"
        # OpenCASCADE gives millimetres. The job's units must apply to the file's own numbers.
        for key in ("points", "curves"):
            model[key] = {tag: xyz * 0.001 / METRES_PER_UNIT[unit] for tag, xyz in model[key].items()}
    drawing = _from_surfaces(path, model, [])
    drawing.declared_unit = unit
    return drawing


def _from_surfaces(path: Path, model: dict[str, Any], notes: list[str]) -> Drawing:
    if not model["surfaces"]:
        raise InputError(f"{path} has no surface. Give the slab as a plane surface, or as a solid.")
    warnings: list[str] = []
    up = lay_flat(path, model, warnings)
    edges = {tag: [model["curves"][c] for c in curves] for tag, curves in model["surfaces"].items() if curves}
    every = np.concatenate([xyz for curves in edges.values() for xyz in curves] or [np.zeros((1, 3))])
    if not model["volumes"]:
        _check_level(path, every)
    hair = 1e-5 * float(np.ptp(every, axis=0).max())
    faces, tops, soffits = _faces_in_plan(path, edges, float(every[:, 2].max()), hair)
    entities = _points_and_curves_in_plan(model, hair) | faces
    for tag, bounding in model["volumes"].items():
        entities[3, tag] = [area for face in bounding for area in tops.get(face, [])]
    drawing = _drawing(path, model["groups"], entities, notes, 3 if model["volumes"] else 2)
    drawing.surfaces = Layer(areas=list(chain.from_iterable(tops.values())))
    drawing.warnings += warnings
    if model["volumes"]:
        check_slab(path, shapely.union_all(drawing.surfaces.areas), soffits, up)
        drawing.thicknesses = soffits
    return drawing


def _points_and_curves_in_plan(model: dict[str, Any], hair: float) -> Entities:
    entities: Entities = {(0, tag): [shapely.Point(xyz[:2])] for tag, xyz in model["points"].items()}
    for tag, xyz in model["curves"].items():
        line = shapely.LineString(xyz[:, :2])
        if line.length > hair:
            entities[1, tag] = [line]
        elif np.ptp(xyz[:, 2]) > hair:
            # The upright edges of a solid are points in plan.
            entities[1, tag] = [shapely.Point(line.coords[0])]
    return entities


def _faces_in_plan(
    path: Path, edges: dict[int, list[Floats]], top: float, hair: float
) -> tuple[Entities, dict[int, list[BaseGeometry]], list[tuple[float, BaseGeometry]]]:
    """Every face; those at the top, by tag; and the level ones below it, each with its depth."""
    faces: Entities = {}
    tops, soffits = {}, []
    for tag, curves in edges.items():
        heights = np.concatenate(curves)[:, 2]
        if np.ptp(heights) > hair:
            faces[2, tag] = side_in_plan(curves, hair)
            continue
        lines = [shapely.LineString(xyz[:, :2]) for xyz in curves]
        area = shapely.build_area(shapely.union_all([line for line in lines if line.length > hair]))
        if area.is_empty:
            raise InputError(f"{path}: the curves of surface {tag} do not close. Check its Curve Loop.")
        faces[2, tag] = parts(area, 2)
        if top - heights[0] > hair:
            soffits.append((top - float(heights[0]), area))
        else:
            tops[tag] = faces[2, tag]
    return faces, tops, soffits


def read_msh(path: Path) -> Drawing:
    content = path.read_bytes()
    # gmsh goes by a file's content, and would run anything else as a script.
    if not content.startswith(b"$MeshFormat"):
        raise InputError(f"{path} does not start with $MeshFormat. Save it from gmsh as MSH 2.2 or 4.1.")
    if b"$EndElements" not in content:
        raise InputError(f"{path} has no elements, or breaks off. Mesh the model and save it again.")
    _check_count(path, surface_elements(content, MAX_ELEMENTS))
    model = _opened(path, "model.msh", content)
    if model["volumes"]:
        raise InputError(f"{path} holds a volume. Mesh the slab's plan alone, or give the solid as a STEP file.")
    cells = {key: blocks for key, blocks in model["cells"].items() if blocks}
    surfaces = [block for (dim, _), blocks in cells.items() if dim == 2 for block in blocks]
    if not surfaces:
        raise InputError(
            f"{path} has no triangles or quadrilaterals. Put the slab in a Physical Surface, and mesh in 2D."
        )
    _check_count(path, sum(map(len, surfaces)))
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


def _check_count(path: Path, count: int) -> None:
    if count > MAX_ELEMENTS:
        raise InputError(f"{path} has {count:,} elements, and the limit is {MAX_ELEMENTS:,}. Mesh it more coarsely.")


def _opened(path: Path, name: str, content: bytes, **arguments: Any) -> dict[str, Any]:
    try:
        model = call_gmsh("read", {name: content}, _SECONDS + len(content) / 1e6, name=name, **arguments)
    except GmshError as error:
        reason = re.sub(rf"'[^']*{re.escape(name)}',? ?", "", str(error))
        raise InputError(f"{path} cannot be read: {reason}. Correct it in gmsh.") from None
    return model


def _check_level(path: Path, xyz: Floats) -> None:
    extent = np.ptp(xyz, axis=0)
    if not extent[2] <= 1e-5 * extent.max():
        raise InputError(
            f"{path}: the surfaces are not level (z varies by {extent[2]:g}). Draw the slab parallel to x-y."
        )


def _drawing(
    path: Path, groups: list[dict[str, Any]], entities: Entities, notes: list[str], material: int = 2
) -> Drawing:
    """`material` is the dimension of the entities that make up the slab."""
    members: dict[tuple[str, int], list[BaseGeometry]] = defaultdict(list)
    for group in groups:
        shapes = [shape for tag in group["entities"] for shape in entities.get((group["dim"], tag), [])]
        members[group["name"] or str(group["tag"]), group["dim"]] += shapes
    drawing = Drawing(path, {}, notes=notes)
    for (name, dim), shapes in members.items():
        own = drawing.groups[name, dim] = _in_plan(shapes) if material == 3 else _by_dimension(shapes)
        layer = drawing.layers.setdefault(name, Layer())
        layer.points += own.points
        layer.curves += own.curves
        layer.areas += own.areas
        layer.read[GROUP_KINDS[dim]] += len(shapes)
        if dim == 2 and own.curves:
            notes.append(f"Surface group {name} holds upright faces, which are lines in plan.")
    grouped = {tag for group in groups if group["dim"] == material for tag in group["entities"]}
    if grouped and (others := sorted({tag for dim, tag in entities if dim == material} - grouped)):
        drawing.warnings.append(
            f"{GROUP_KINDS[material].title()}s {', '.join(map(str, others))} are in no physical group. Unless "
            "[geometry] names an outline, they count as slab."
        )
    return drawing


def _by_dimension(shapes: list[BaseGeometry]) -> Layer:
    points, curves, areas = ([part for shape in shapes for part in parts(shape, dim)] for dim in range(3))
    return Layer(points, curves, areas)


def _in_plan(shapes: list[BaseGeometry]) -> Layer:
    """Seen from above, a solid's faces and edges cover each other, and must count once."""
    layer = _by_dimension(shapes)
    area = shapely.union_all(layer.areas)
    covered = area.buffer(1e-6 * area.length) if layer.areas else shapely.Polygon()
    curves = [curve for curve in layer.curves if not covered.covers(curve)]
    curves = without_duplicates(curves, 1e-6 * max((curve.length for curve in curves), default=0.0))
    points = [point for point in layer.points if not shapely.intersects(point, curves).any()]
    overlap = sum(each.area for each in layer.areas) > (1 + 1e-6) * area.area
    return Layer(points, curves, parts(area, 2) if overlap else layer.areas)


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
