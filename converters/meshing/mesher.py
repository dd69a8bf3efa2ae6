"""Meshes a slab with quadrilaterals that follow its openings, supports, zones and loads."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from slabline.converters.formats.gmsh.process import GmshError, call_gmsh
from slabline.converters.meshing.sizing import GROWTH, default_size, fine_spots, narrow_spots
from slabline.solver.arrays import Floats, norm
from slabline.solver.errors import InputError, SolverError
from slabline.solver.model.cells import mesh_from_cells
from slabline.solver.model.linework import Network
from slabline.solver.model.mesh import MAX_ELEMENTS, NODE_POSITIONS, Mesh
from slabline.solver.model.shapes import dimension, outline_of, own_axes, parts, turns, width_of
from slabline.solver.model.shifting import slab_from
from slabline.solver.model.slab import RIGID, Slab, Support

# gmsh's algorithm, and whether triangles are paired up. Split triangles give more elements, but never a folded one.
_ATTEMPTS = ((8, True), (6, True), (6, False))
_GOOD_QUALITY = 0.15


def generate_mesh(slab: Slab, size: float | None = None) -> Mesh:
    size = size or default_size(slab)
    if slab.plan.area / size**2 > MAX_ELEMENTS:
        raise InputError(
            f"a mesh_size of {size:g} m gives about {slab.plan.area / size**2:,.0f} elements, and the limit is "
            f"{MAX_ELEMENTS:,}. Use at least {1.01 * math.sqrt(slab.plan.area / MAX_ELEMENTS):.3g} m."
        )
    origin = np.array(slab.plan.centroid.coords[0])
    local = slab_from(origin, slab)
    try:
        mesh = _near_the_origin(local, _network(local, size), size)
    except SolverError:
        mesh = _near_the_origin(local, _network(local, size, follows_all=False), size)
    return Mesh(mesh.nodes + origin, mesh.elements)


def _near_the_origin(slab: Slab, network: Network, size: float) -> Mesh:
    polylines = network.curves(long=size)
    spots = fine_spots(slab, size) + narrow_spots(polylines, size)
    request = _geometry(network, polylines, size)
    if not spots and all(_is_parallelogram(face, polylines) for face in request["faces"]):
        return _grid(request["faces"], polylines, size)
    # gmsh's tolerances and its frontal directions behave best in the slab's own axes.
    origin, axes = own_axes(slab.plan)
    request["vertices"] = (request["vertices"] - origin) @ axes.T
    request |= {"size": size, "growth": GROWTH, "refinements": [((xy - origin) @ axes.T, fine) for xy, fine in spots]}

    meshes, failure = [], ""
    for algorithm, recombine in _ATTEMPTS:
        try:
            nodes, blocks = call_gmsh("mesh", algorithm=algorithm, recombine=recombine, **request)
            if not blocks:
                raise GmshError("it made no elements")
            mesh = mesh_from_cells(nodes @ axes + origin, blocks)
            if abs(mesh.areas.sum() / slab.plan.area - 1) > 2e-3:
                raise GmshError(f"its mesh covers {mesh.areas.sum():.4g} of {slab.plan.area:.4g} m²")
        except (GmshError, InputError) as error:
            failure = str(error) if isinstance(error, GmshError) else "some of its elements were folded"
            continue
        meshes.append(mesh)
        if quality(mesh).min() > _GOOD_QUALITY:
            break
    if not meshes:
        raise SolverError(f"gmsh could not mesh the slab: {failure}. Try a smaller mesh_size.")
    return max(meshes, key=lambda mesh: quality(mesh).min())


def quality(mesh: Mesh) -> Floats:
    """For each element: 1 for a square, near 0 for a sliver or a flat corner."""
    jacobian, determinant = mesh.jacobians(NODE_POSITIONS[:4])
    return (2 * determinant / np.sum(jacobian**2, axis=(2, 3))).min(axis=1)


def _network(slab: Slab, size: float, follows_all: bool = True) -> Network:
    """Rigid supports are followed exactly. The rest is integrated wherever it lies, so its lines may give way."""
    network = Network(slab.plan)
    rigid = [s.shape for s in slab.supports if _needs_its_nodes(s)]
    guides = [(shape, network.tolerance) for shape in rigid]
    guides += [(zone.shape, size / 20) for zone in slab.zones if not zone.beam]
    # Beams of one depth are followed as one shape: the pieces of a curved beam overlap in slivers.
    for depth in sorted({zone.thickness or 0.0 for zone in slab.beams}, reverse=True):
        alike = [zone for zone in slab.beams if zone.thickness == depth]
        snap = min(size / 8, min(zone.beam.width for zone in alike if zone.beam) / 6)
        guides.append((shapely.union_all([zone.shape for zone in alike]).simplify(snap), snap))
    loose = [(s.shape, size / 3) for s in slab.supports if not _needs_its_nodes(s)]
    loose += [(bars.shape, size / 5) for bars in slab.reinforcement] + [(load.shape, size / 3) for load in slab.loads]
    guides = [(shape, snap) for shape, snap in guides if shape is not slab.plan]
    # Straight sides in place of tight curves keep the elements round a small column in shape.
    guides += [(shape.simplify(size / 15), snap) for shape, snap in loose if follows_all and shape is not slab.plan]
    for shape, snap in guides:
        for line in parts(shape, 1):
            network.add_lines(line, snap)
        for polygon in parts(shape, 2):
            # Following a footprint much narrower than an element would itself make slivers.
            if snap == network.tolerance or width_of(polygon) > snap / 2:
                network.add_lines(polygon, min(snap, max(0.7 * width_of(polygon), network.tolerance)))
    for shape, snap in guides:
        if dimension(shape) == 0:
            for point in shapely.get_coordinates(shape):
                network.add_point(point, snap)
    return network


def _needs_its_nodes(support: Support) -> bool:
    if dimension(support.shape) == 2:
        return support.vertical == RIGID
    return support.holds_nodes


def _geometry(network: Network, polylines: list[Floats], size: float) -> dict[str, Any]:
    """The network as gmsh's points, curves and faces."""
    vertices: dict[tuple[float, ...], int] = {}

    def tags(points: Floats) -> list[int]:
        return [vertices.setdefault(tuple(point), len(vertices) + 1) for point in points]

    curves = [tags(polyline) for polyline in polylines]
    lines = [shapely.LineString(polyline) for polyline in polylines]
    curve_at = {pair: tag for tag, curve in enumerate(curves, 1) for pair in pairwise(curve)}
    curve_at |= {(b, a): -tag for (a, b), tag in curve_at.items()}

    polygons = [p for p in parts(shapely.polygonize(lines), 2) if network.plan.contains(p.representative_point())]
    faces: list[dict[str, Any]] = []
    for polygon in polygons:
        loops = [[curve_at[pair] for pair in pairwise(tags(shapely.get_coordinates(r)))] for r in outline_of(polygon)]
        faces.append({"loops": [list(dict.fromkeys(loop)) for loop in loops], "points": [], "curves": []})
    bounding = {abs(tag) for face in faces for loop in face["loops"] for tag in loop}
    tree = shapely.STRtree(polygons)
    for tag, line in enumerate(lines, 1):
        if tag not in bounding:
            faces[tree.nearest(line.interpolate(0.5, normalized=True))]["curves"].append(tag)
    for point in network.points:
        faces[tree.nearest(shapely.Point(point))]["points"] += tags(point[None])

    # A curve has a least number of sides for the angle that it turns through; the size field does the rest.
    divisions: list[int | None] = []
    for polyline, line in zip(polylines, lines, strict=True):
        needed = math.ceil(np.abs(turns(polyline)).sum() / math.radians(50))
        on_edge = shapely.dwithin(network.plan.boundary, line.interpolate(0.5, normalized=True), network.tolerance)
        divisions.append(needed if needed > 1 and line.length / needed < size / (4 if on_edge else 1.5) else None)
    return {"vertices": np.array(list(vertices)), "curves": curves, "divisions": divisions, "faces": faces}


def _is_parallelogram(face: dict[str, Any], polylines: list[Floats]) -> bool:
    if len(face["loops"]) > 1 or len(face["loops"][0]) != 4 or face["points"] or face["curves"]:
        return False
    sides = [np.diff(polylines[abs(tag) - 1], axis=0) * np.sign(tag) for tag in face["loops"][0]]
    return all(len(side) == 1 for side in sides) and bool(norm(sides[0] + sides[2]) < 1e-8 * norm(sides[0]))


def _grid(faces: list[dict[str, Any]], polylines: list[Floats], size: float) -> Mesh:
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
