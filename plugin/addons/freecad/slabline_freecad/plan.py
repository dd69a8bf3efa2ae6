"""Turns picked geometry into the places of a job: seen from above, in the document's axes, in metres."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import FreeCAD
import Part

from .errors import SlablineError

UP = FreeCAD.Vector(0, 0, 1)
# Heights that differ by less than this, in mm, are level.
LEVEL = 0.5
# As in Slabline's own readers.
_CURVE_STEP = math.radians(2)


class Pick(NamedTuple):
    label: str
    source: Any
    shape: Any
    # The solids that it is, or is a part of.
    solids: list[Any]


class Body(NamedTuple):
    """Heights are in mm. The thickness is None where the geometry does not give one."""

    outline: list[dict[str, Any]]
    top: float
    thickness: float | None


def picks_of(item: Any) -> list[Pick]:
    picks = [_pick(item, source, name) for source, names in item.References for name in names or [""]]
    if not picks:
        raise SlablineError(f"{item.Label} lies nowhere. Double-click it, and pick its geometry.")
    return picks


def _pick(item: Any, source: Any, name: str) -> Pick:
    label = f"{item.Label}: {source.Label} {name}".strip()
    path, dot, element = name.rpartition(".")
    owner = source.getSubObject(path + dot, retType=1) if dot else source
    # A group's shape holds only those of its members that are visible.
    if owner is None or not owner.getLinkedObject(True).isDerivedFrom("Part::Feature"):
        raise SlablineError(f"{label} has no shape of its own. For a group, pick the objects in it.")
    whole, container = Part.getShape(source, path + dot), source.getParentGeoFeatureGroup()
    if whole.isNull() or "Invalid" in owner.State:
        raise SlablineError(f"{label} has no valid shape. Repair it, or pick another.")
    if whole.Solids and getattr(container, "Tip", source) != source:
        raise SlablineError(f"{label} is no longer the last feature of {container.Label}. Pick the geometry again.")
    if container:
        whole.Placement = container.getGlobalPlacement().multiply(whole.Placement)
    try:
        shape = whole.getElement(element) if element else whole
    except (ValueError, IndexError, RuntimeError):
        shape = None
    if shape is None or shape.isNull():
        raise SlablineError(f"{label} no longer exists. Pick the geometry again.")
    solids = [solid for solid in whole.Solids if not element or not _without([shape], solid.Faces)]
    return Pick(label, source, shape, solids)


@contextmanager
def kernel_errors(item: Any) -> Iterator[None]:
    try:
        yield
    except Part.OCCError as error:
        raise SlablineError(
            f"{item.Label}: FreeCAD cannot project its geometry ({error}). Try Part > Check geometry on it."
        ) from None


def _without(shapes: list[Any], others: list[Any]) -> list[Any]:
    by_hash: dict[int, list[Any]] = {}
    for other in others:
        by_hash.setdefault(other.hashCode(), []).append(other)
    return [shape for shape in shapes if not any(map(shape.isSame, by_hash.get(shape.hashCode(), ())))]


def body_of(slab: Any) -> Body:
    faces: list[Any] = []
    wires, tops, thicknesses = [], [], []
    for pick in picks_of(slab):
        prisms = [_top_faces(solid) for solid in pick.solids]
        if pick.shape.Solids and not all(prisms):
            raise SlablineError(
                f"{pick.label} is not a level slab of one thickness. Pick its top face, give the thickness, "
                "and add zones where it differs."
            )
        if not pick.shape.Solids and not (pick.shape.Edges and _is_level(pick.shape)):
            raise SlablineError(f"{pick.label} is not a level face or outline. A slab lies parallel to the x-y plane.")
        faces += [face for prism in prisms for face in prism] if pick.shape.Solids else pick.shape.Faces
        wires += _loose(pick.shape)
        if prisms and all(prisms):
            tops += [_heights(solid)[1] for solid in pick.solids]
            thicknesses += [_heights(solid)[1] - _heights(solid)[0] for solid in pick.solids]
        else:
            tops.append(_heights(pick.shape)[1])
            thicknesses.append(0.0)
    if max(tops) - min(tops) > LEVEL:
        raise SlablineError(
            f"{slab.Label} lies at heights from {min(tops):g} to {max(tops):g} mm. Make a slab for each level."
        )
    alike = min(thicknesses) > 0 and max(thicknesses) - min(thicknesses) < LEVEL
    return Body(_areas(faces) + wires, max(tops), min(thicknesses) if alike else None)


def place_of(item: Any, slab: Any, soffit: float) -> list[dict[str, Any]]:
    kind = getattr(item, "Type", "")
    own = [source for source, _ in slab.References]
    place, faces = [], []
    for pick in picks_of(item):
        shape = pick.shape
        # A click on the side of a column or a wall means the whole member.
        is_member = kind in ("column", "wall") and pick.solids and pick.source not in own and not _is_level(shape)
        if shape.Solids or is_member:
            areas = [_footprint(solid, soffit) for solid in pick.solids]
        else:
            areas = [face for face in shape.Faces if _is_level(face)]
            place += [line for face in shape.Faces if not _is_level(face) for line in _trace(face, pick.label)]
        if areas and kind in ("simple", "fixed", "symmetry", "line"):
            raise SlablineError(f"{pick.label} is an area, and the type {kind} lies on lines. Pick edges.")
        faces += areas
        place += _loose(shape)
    return place + _areas(faces)


def lines_of(item: Any) -> list[dict[str, Any]]:
    """For what lies only on lines. A loop is then a line that closes, and not the area inside it."""
    lines = []
    for pick in picks_of(item):
        faces, loose = pick.shape.Faces, _loose(pick.shape)
        if any(map(_is_level, faces)) or any("point" in part for part in loose) or not (faces or loose):
            raise SlablineError(
                f"{pick.label} is not a line in plan, and a {item.SlablineKind.lower()} lies on lines. "
                "Pick edges or sketch lines."
            )
        lines += [line for face in faces for line in _trace(face, pick.label)]
        lines += [part if "line" in part else {"line": part["polygon"] + part["polygon"][:1]} for part in loose]
    return lines


def points_along(edge: Any) -> list[Any]:
    ends = [edge.valueAt(edge.FirstParameter), edge.valueAt(edge.LastParameter)]
    if edge.Length - ends[0].distanceToPoint(ends[1]) < 1e-9 * edge.Length:
        return ends
    return edge.discretize(Angular=_CURVE_STEP, Curvature=edge.Length / 1000, Minimum=3)


def _heights(shape: Any) -> tuple[float, float]:
    """A bounding box may be loose round curves."""
    points = [vertex.Point for vertex in shape.Vertexes] + [face.CenterOfMass for face in shape.Faces]
    points += [point for edge in shape.Edges if not edge.Degenerated for point in points_along(edge)]
    return min(point.z for point in points), max(point.z for point in points)


def _is_level(shape: Any) -> bool:
    low, high = _heights(shape)
    return high - low < LEVEL


def _is_upright(face: Any) -> bool:
    points = [point for edge in face.Edges if not edge.Degenerated for point in points_along(edge)]
    return all(abs(face.normalAt(*face.Surface.parameter(point)).z) < 1e-4 for point in points)


def _top_faces(solid: Any) -> list[Any]:
    """None of them, unless the solid is an upright prism."""
    low, high = _heights(solid)
    level = [face for face in solid.Faces if _is_level(face)]
    tops = [face for face in level if high - face.CenterOfMass.z < LEVEL]
    bottoms = [face for face in level if face.CenterOfMass.z - low < LEVEL]
    is_prism = len(tops) + len(bottoms) + sum(map(_is_upright, solid.Faces)) == len(solid.Faces)
    return tops if is_prism and bottoms else []


def _footprint(solid: Any, soffit: float) -> Any:
    """Its section as near as can be to the slab's underside."""
    low, high = _heights(solid)
    height = min(max(soffit - LEVEL, low + LEVEL), high - LEVEL)
    return Part.makeFace(solid.slice(UP, height), "Part::FaceMakerBullseye")


def _trace(face: Any, label: str) -> list[dict[str, Any]]:
    """An upright face is a line in plan. The slab's own side is cut at mid-height."""
    if not _is_upright(face):
        raise SlablineError(f"{label} slopes. Pick level or upright faces, or edges.")
    wires = face.slice(UP, sum(_heights(face)) / 2)
    return [{"line": _in_plan(points_along(edge))} for wire in wires for edge in wire.Edges]


def _areas(faces: list[Any]) -> list[dict[str, Any]]:
    """The rings round their union. Unfused, a face that fills another's hole would count as a hole."""
    flat = [face.translated(UP * -face.Vertexes[0].Z) for face in faces]
    if not flat:
        return []
    union = flat[0].fuse(flat[1:]).removeSplitter() if len(flat) > 1 else flat[0]
    edges = union.Edges
    if sum(len(face.Edges) for face in union.Faces) == len(edges):
        return [_ring(wire) for wire in union.Wires]
    free = [edge for edge in edges if len(union.ancestorsOfType(edge, Part.Face)) == 1]
    return [_ring(Part.Wire(chain)) for chain in Part.sortEdges(free)]


def _loose(shape: Any) -> list[dict[str, Any]]:
    """The loops, lines and points that bound no face. An upright edge is a point in plan."""
    faces, edges = shape.Faces, shape.Edges
    wires = _without(shape.Wires, [wire for face in faces for wire in face.Wires])
    rings = [wire for wire in wires if wire.isClosed() and _is_level(wire)]
    place = [_ring(wire) for wire in rings]
    for edge in _without(edges, [edge for part in (*faces, *rings) for edge in part.Edges]):
        xy = _in_plan(points_along(edge))
        place.append({"point": xy[0]} if all(math.dist(xy[0], each) < 1e-6 for each in xy) else {"line": xy})
    alone = _without(shape.Vertexes, [vertex for edge in edges for vertex in edge.Vertexes])
    return place + [{"point": xy} for xy in _in_plan([vertex.Point for vertex in alone])]


def _ring(wire: Any) -> dict[str, Any]:
    points: list[Any] = []
    for edge, start in zip(wire.OrderedEdges, wire.OrderedVertexes):  # noqa: B905
        along = points_along(edge)
        backwards = along[-1].distanceToPoint(start.Point) < along[0].distanceToPoint(start.Point)
        points += (along[::-1] if backwards else along)[:-1]
    return {"polygon": _in_plan(points)}


def _in_plan(points: list[Any]) -> list[list[float]]:
    return [[round(point.x / 1000, 9) + 0.0, round(point.y / 1000, 9) + 0.0] for point in points]
