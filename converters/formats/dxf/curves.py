"""DXF entities as polylines in world coordinates."""

import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
from ezdxf import path
from ezdxf.math import bulge_to_arc
from ezdxf.render import MeshBuilder

from slabline.solver.arrays import Floats
from slabline.solver.model.shapes import CURVE_STEP

# Splines stray from their polylines by at most this share of their size.
_SPLINE_SAG = 2e-5


def _line(entity: Any) -> Floats:
    return np.array([entity.dxf.start.xyz, entity.dxf.end.xyz])


def _circular(entity: Any) -> Floats:
    dxf, is_whole = entity.dxf, entity.dxftype() == "CIRCLE"
    start, sweep = (0.0, 360.0) if is_whole else (dxf.start_angle, (dxf.end_angle - dxf.start_angle) % 360 or 360.0)
    xy = _arc(dxf.center.vec2, abs(dxf.radius), math.radians(start), math.radians(sweep))
    return _from_plane(entity, xy, dxf.center.z)


def _light_polyline(entity: Any) -> Floats:
    stored = np.asarray(entity.lwpoints.values).reshape(-1, 5)
    if np.count_nonzero(stored[:, 4]):
        return _from_plane(entity, _bulged(stored[:, [0, 1, 4]].tolist(), entity.closed), entity.dxf.elevation)
    xy = stored[:, :2]
    return _from_plane(entity, np.concatenate([xy, xy[:1]]) if entity.closed else xy, entity.dxf.elevation)


def _polyline(entity: Any) -> Floats | None:
    """Meshes are stored as polylines too."""
    if not (entity.is_2d_polyline or entity.is_3d_polyline):
        return None
    # A spline-fit polyline also stores its frame, which is not on the curve.
    vertices = [v.dxf for v in entity.vertices if not v.dxf.flags & v.SPLINE_FRAME_CONTROL_POINT]
    if entity.is_3d_polyline:
        return np.reshape([v.location.xyz for v in vertices + vertices[:1] * entity.is_closed], (-1, 3))
    xy = _bulged([(v.location.x, v.location.y, v.bulge) for v in vertices], entity.is_closed)
    return _from_plane(entity, xy, entity.dxf.elevation.z)


def _ellipse(entity: Any) -> Floats:
    dxf = entity.dxf
    sweep = (dxf.end_param - dxf.start_param) % math.tau
    sweep = math.tau if sweep < 1e-9 else sweep
    count = math.ceil(sweep / CURVE_STEP / max(min(dxf.ratio, 1.0), 0.2))
    return np.array([v.xyz for v in entity.vertices(dxf.start_param + np.linspace(0, sweep, count + 1))])


def _spline(entity: Any) -> Floats:
    spline = entity.construction_tool()
    controls = np.array([p.xyz for p in spline.control_points])
    size = float(np.ptp(controls, axis=0).max())
    # Far from the origin, a tolerance below the round-off would never be met.
    sag = max(_SPLINE_SAG * size, 1e-12 * float(np.abs(controls).max()))
    return np.array([v.xyz for v in spline.flattening(sag)]) if 0 < size < math.inf else np.empty((0, 3))


_CURVES: dict[str, Callable[[Any], Floats | None]] = {
    "LINE": _line,
    "CIRCLE": _circular,
    "ARC": _circular,
    "LWPOLYLINE": _light_polyline,
    "POLYLINE": _polyline,
    "ELLIPSE": _ellipse,
    "SPLINE": _spline,
}


def curve_of(entity: Any) -> Floats | None:
    """Vertices (n, 3), or None where the entity is no curve."""
    read = _CURVES.get(entity.dxftype())
    return read(entity) if read else None


def width_of(entity: Any) -> float:
    """Of a polyline that has the same width throughout, and otherwise 0: one that tapers is an arrow."""
    kind, dxf = entity.DXFTYPE, vars(entity.dxf)
    if kind == "LWPOLYLINE":
        stored = np.asarray(entity.lwpoints.values).reshape(-1, 5)
        if dxf.get("const_width") or not stored[0, 2]:
            return float(dxf.get("const_width", 0.0))
        widths = stored[: None if entity.closed else -1, 2:4].ravel().tolist()
    elif kind == "POLYLINE":
        vertices = entity.vertices[: None if entity.is_closed else -1]
        keys = ("start_width", "end_width")
        widths = [vertex.dxf.get(key, dxf.get(f"default_{key}", 0.0)) for vertex in vertices for key in keys]
    else:
        return 0.0
    return float(widths[0]) if widths and min(widths) > 0.99 * max(widths) else 0.0


def rings_of(entity: Any) -> list[Floats] | None:
    """The boundaries of a filled entity, or None where it is not one."""
    kind = entity.dxftype()
    if kind in ("SOLID", "TRACE", "3DFACE"):
        return [np.array([v.xyz for v in entity.wcs_vertices(close=True)])]
    if kind not in ("HATCH", "MPOLYGON"):
        return None
    rings = []
    for boundary in entity.paths:
        if boundary.path_type_flags & 8:  # the box round a text
            continue
        elevation = entity.dxf.elevation.z
        if hasattr(boundary, "vertices"):
            rings.append(_from_plane(entity, _bulged(boundary.vertices, True), elevation))
            continue
        outline = path.from_hatch_boundary_path(boundary, entity.ocs(), elevation)
        for piece in outline.sub_paths():
            size = float(np.ptp(np.array([v.xyz for v in piece.control_vertices()]), axis=0).max()) if len(piece) else 0
            if size:
                rings.append(np.array([v.xyz for v in piece.flattening(_SPLINE_SAG * size, segments=8)]))
    return rings


def faces_of(entity: Any) -> list[Floats]:
    """The closed faces of a mesh."""
    kind = entity.dxftype()
    if kind != "MESH" and not (kind == "POLYLINE" and (entity.is_poly_face_mesh or entity.is_polygon_mesh)):
        return []
    mend_faces(entity)
    mesh = MeshBuilder.from_mesh(entity) if kind == "MESH" else MeshBuilder.from_polyface(entity)
    return [np.array([v.xyz for v in (*face, face[0])]) for face in mesh.faces_as_vertices()]


def mend_faces(entity: Any) -> None:
    """A hidden edge has a negative index, which LibreDWG writes without its sign: 65534 for -2."""
    if entity.dxftype() == "POLYLINE" and entity.is_poly_face_mesh:
        faces = [vertex.dxf for vertex in entity.vertices if vertex.is_face_record]
        most = max(len(entity.vertices) - len(faces), 2**15 - 1)
        for face in faces:
            for name in ("vtx0", "vtx1", "vtx2", "vtx3"):
                if most < face.get(name, 0) < 2**16:
                    face.set(name, face.get(name) - 2**16)


def _arc(centre: Any, radius: float, start: float, sweep: float) -> Floats:
    count = max(2, math.ceil(abs(sweep) / CURVE_STEP - 1e-6))
    points = complex(centre.x, centre.y) + radius * np.exp(1j * (start + sweep / count * np.arange(count + 1)))
    return points.view(float).reshape(-1, 2)


def _bulged(vertices: Any, closed: bool) -> Floats:
    vertices = list(vertices)
    points = [vertex[:2] for vertex in vertices[:1]]
    for (x0, y0, bulge), (x1, y1, _) in pairwise(vertices + vertices[:1] if closed else vertices):
        if abs(bulge) > 1e-9 and (x0, y0) != (x1, y1):
            centre, _, _, radius = bulge_to_arc((x0, y0), (x1, y1), bulge)
            points += list(_arc(centre, radius, math.atan2(y0 - centre.y, x0 - centre.x), 4 * math.atan(bulge))[1:-1])
        points.append((x1, y1))
    return np.array(points, float).reshape(-1, 2)


def _from_plane(entity: Any, xy: Floats, elevation: float) -> Floats:
    """From the entity's own coordinate system, which mirroring turns over."""
    points = np.empty((len(xy), 3))
    points[:, :2], points[:, 2] = xy, elevation
    if not entity.dxf.hasattr("extrusion"):
        return points
    system = entity.ocs()
    return points @ np.array([system.ux.xyz, system.uy.xyz, system.uz.xyz]) if system.transform else points
