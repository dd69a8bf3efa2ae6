"""The slab's plan: its unit, outline and openings, and the user's own mesh."""

from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Layer
from slabline.converters.formats.loops import closed_shapes, welded
from slabline.converters.plans.areas import enclosed
from slabline.converters.plans.edge_or_frame import (
    is_drawn_as_edge,
    layers_of,
    may_be_framed,
    member_roles,
    standard_framing,
)
from slabline.converters.plans.framing import framed_slab
from slabline.converters.plans.openings import voids_of, without_infills
from slabline.converters.plans.place import XY, Part, describe
from slabline.converters.plans.places import Places, check_unread
from slabline.converters.plans.scale import check_size, check_typed_outline, check_unit, extent_of
from slabline.converters.plans.view import look_at_level
from slabline.converters.plans.window import look_through
from slabline.converters.wording.notes import Doubt, Notes
from slabline.converters.wording.sentence import Position, Sentence
from slabline.solver.errors import InputError, within
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.shapes import outline_of, parts, polygons_of, shells_of, tolerance_of

_DEFAULT_SNAP = 0.005


@dataclass(frozen=True)
class PlanRequest:
    """What to read. Whatever is left out comes from the drawing and the layer standard."""

    units: str | None = None
    outline: list[Part] = field(default_factory=list)
    # An empty list says that there are none.
    openings: list[Part] | None = None
    # The widest gap that is closed, in metres.
    snap: float | None = None
    # A point in each slab that is wanted.
    choose: list[XY] = field(default_factory=list)
    level: str | float | None = None
    scale: float = 1.0
    window: list[XY] = field(default_factory=list)
    # By role, the places of the beams, walls and columns. Where the outline is among them, they enclose the slab.
    members: dict[str, list[Part]] = field(default_factory=dict)


def read_plan(request: PlanRequest, places: Places) -> tuple[BaseGeometry, str]:
    """The plan in metres, and the drawing's unit."""
    drawing = places.drawing
    unit = request.units or (drawing and drawing.declared_unit) or "m"
    if drawing is None and request.scale != 1:
        raise InputError("[geometry] scale: it multiplies the lengths of a drawing, and there is none. Remove it.")
    places.scale, places.typed_unit = METRES_PER_UNIT[unit] * request.scale, "m" if drawing else unit
    places.is_imperial = unit in ("in", "ft", "yd")
    if request.window:
        with within("[geometry] window"):
            look_through(request.window, places)
    with within("[geometry] outline"):
        outline = request.outline or _default_outline(places)
        named = layers_of(outline, places)
    roles = places.members = member_roles(request.members, places)
    is_framed = may_be_framed(named, roles, places)
    with within("[geometry] level"):
        look_at_level(request.level, named, is_framed, roles, places)
    with within("[geometry] outline"):
        found = places.find(outline, "framing") if is_framed else _outline_shapes(outline, places)
    is_typed = bool(outline) and all(part.layer is None for part in outline)
    if drawing and not is_typed:
        check_unit(found, unit, request.units is not None, places, is_framed)
    places.snap = request.snap or min(_DEFAULT_SNAP, max(extent_of(found), 1e-6) / 2000)
    with within("[geometry] outline"):
        if is_typed:
            check_typed_outline(outline, found.shapes, places, unit)
        if is_framed and not is_drawn_as_edge(found, named, roles, places):
            places.is_framed = True
            plan = framed_slab(found, places, describe(outline), with_voids=request.openings is None)
        else:
            found = places.trial().find(outline, "outline") if is_framed else found
            plan = _inside(outline, found, places, is_default=not request.outline)
        check_size(plan, places)
    with within("[geometry] openings"):
        plan = _less_openings(plan, _default_openings(places) if request.openings is None else request.openings, places)
    plan = _without_hairs(polygons_of(plan), places.notes)
    if request.choose:
        with within("[geometry] choose"):
            plan = _chosen(plan, request.choose, places)
    places.plan = places.floor = plan
    return plan, unit


def _outline_shapes(outline: list[Part], places: Places) -> Layer:
    """With no outline, every surface of the model is slab."""
    if outline:
        return places.find(outline, "outline")
    assert places.drawing is not None and places.drawing.surfaces is not None
    return places.drawing.surfaces.scaled(places.scale)


def _inside(outline: list[Part], found: Layer, places: Places, is_default: bool) -> BaseGeometry:
    if outline and is_default and outline == places.standard("numbered_slab"):
        # One numbered slab inside another is a change of thickness, not an opening.
        each = [enclosed(places.find([part], "outline"), places, part.label, dividers=True) for part in outline]
        return welded(each, places.snap)
    return enclosed(found, places, describe(outline) or "every surface", dividers=True)


def _default_openings(places: Places) -> list[Part]:
    openings = [part for part in places.standard("openings") if part.layer not in places.roles]
    if openings:
        places.notes.assumed.append(f"Openings are on {describe(openings)}, by the layer standard.")
    return openings


def _less_openings(plan: BaseGeometry, openings: list[Part], places: Places) -> BaseGeometry:
    if not openings:
        return plan
    voids = without_infills(voids_of(openings, places), places)
    shell = shapely.union_all(shells_of(plan))
    places.notes.warnings += [
        Doubt("openings", "The opening at {} is outside the slab, and was ignored.", Position(void.centroid))
        for void in parts(voids, 2)
        if not void.intersects(shell)
    ]
    plan = plan.difference(voids)
    if plan.is_empty:
        raise InputError("they remove the whole slab. Name only the layers of the openings.")
    return plan


def _chosen(plan: BaseGeometry, points: list[tuple[float, float]], places: Places) -> BaseGeometry:
    slabs = parts(plan, 2)
    shells = shells_of(plan)
    kept = set()
    for point in points:
        holding = np.flatnonzero(shapely.intersects_xy(shells, *point))
        if not len(holding):
            known = "; ".join(
                f"{slab.area:.4g} m² round {places.as_typed(slab.representative_point().coords[0])}"
                for slab in slabs[:20]
            )
            raise InputError(f"no slab holds {places.as_typed(point)}. The slabs are: {known}.")
        kept.add(int(holding[shapely.area(shells[holding]).argmin()]))
    places.left_out = shapely.MultiPolygon([slab for index, slab in enumerate(slabs) if index not in kept])
    places.notes.read.append(f"Of {len(slabs)} slabs, {len(kept)} chosen. What is drawn on the others is left out.")
    return polygons_of(shapely.MultiPolygon([slabs[index] for index in sorted(kept)]))


def own_mesh(places: Places, plan: BaseGeometry) -> Mesh | None:
    """The elements of the drawing's mesh that lie in the plan."""
    if places.drawing is None or places.drawing.mesh is None:
        return None
    nodes, elements = places.drawing.mesh.nodes * places.scale, places.drawing.mesh.elements
    used, numbered = np.unique(elements[shapely.contains_xy(plan, nodes[elements[:, 8]])], return_inverse=True)
    mesh = Mesh(nodes[used], numbered.reshape(-1, 9))
    if not len(used) or abs(mesh.areas.sum() / plan.area - 1) > 1e-3:
        raise InputError("[geometry]: the file's mesh does not follow the outline and openings. Add remesh = true.")
    return mesh


def _default_outline(places: Places) -> list[Part]:
    if places.drawing is None:
        raise InputError("there is none. Give a file, or outline = { polygon = [[x, y], …] }.")
    if places.drawing.surfaces is not None:
        return []
    drawn = [name for name in places.layers if places.has_shapes(name)]
    outline = (
        places.standard("outline")
        or places.standard("numbered_slab")
        or ([Part(layer=drawn[0])] if len(drawn) == 1 else [])
        or standard_framing(drawn, places)
    )
    if outline:
        places.notes.assumed.append(f"The outline is on layer {describe(outline)}.")
        return outline
    check_unread(places.layers)
    raise no_outline(places)


def no_outline(places: Places) -> InputError:
    assert places.drawing is not None
    rows = [f"\n  {name}: {closed_areas(layer)}" for name, layer in list(places.layers.items())[:100] if layer.shapes]
    return InputError(
        f'no layer of {places.drawing.path.name} is evidently the slab. Name it, as in outline = "SLAB". '
        f"The layers hold, in drawing units:{''.join(rows) or ' nothing.'}"
    )


def closed_areas(layer: Layer) -> str:
    areas = sorted(shapely.area(closed_shapes(layer)), reverse=True)
    largest = ", ".join(f"{area:.6g}" for area in areas[:3])
    return f"{len(areas)} closed areas, the largest {largest}" if areas else "no closed area"


def _without_hairs(plan: BaseGeometry, notes: Notes) -> BaseGeometry:
    """An opening drawn flush with the edge leaves a strip of no real width."""
    hair, style = tolerance_of(plan) / 2, {"join_style": "mitre", "mitre_limit": 1000}
    opened = plan.buffer(-hair, **style).buffer(hair, **style)
    if opened.is_empty:
        raise InputError("[geometry] outline: it has no width. Check the outline and its unit.")
    same_rings = len(outline_of(opened)) == len(outline_of(plan))
    plan = plan if same_rings and abs(opened.length - plan.length) < 20 * hair else polygons_of(opened)
    # Where two edges touch at a point, nothing passes between them: part them by a notch.
    rings = np.array(outline_of(plan))
    one, other = shapely.STRtree(rings).query(rings, "dwithin", 4 * hair)
    touching = shapely.intersection(rings[one[one < other]], shapely.buffer(rings[other[one < other]], 4 * hair))
    if not len(touching):
        return plan
    notes.read += [Sentence("Two edges touch at {}; the slab is parted there.", Position(t.centroid)) for t in touching]
    notches = shapely.buffer(shapely.get_parts(touching), 8 * hair, cap_style="square", join_style="mitre")
    return polygons_of(plan.difference(shapely.union_all(shapely.oriented_envelope(notches))))
