"""The slab's plan: its unit, outline and openings, and the user's own mesh."""

from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Layer
from slabline.converters.formats.loops import closed_shapes, welded
from slabline.converters.plans.place import XY, Part, describe
from slabline.converters.plans.places import Places
from slabline.converters.wording.notes import Notes
from slabline.solver.errors import InputError, at, within
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.shapes import outline_of, parts, polygons_of, size_of, tolerance_of

# How far across a slab may be, in metres: when its unit comes from the file, and when the job states it.
_PLAUSIBLE = (1.5, 400.0)
_POSSIBLE = (0.01, 3000.0)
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


def read_plan(request: PlanRequest, places: Places) -> tuple[BaseGeometry, str]:
    """The plan in metres, and the drawing's unit."""
    drawing, notes = places.drawing, places.notes
    with within("[geometry] outline"):
        outline = request.outline or _default_outline(places)
        label = describe(outline) if outline else "every surface"

        def found() -> Layer:
            if outline:
                return places.find(outline, "outline")
            assert drawing is not None and drawing.surfaces is not None
            return drawing.surfaces.scaled(places.scale)

        unit = request.units or (drawing and drawing.declared_unit) or "m"
        places.scale = METRES_PER_UNIT[unit]
        places.typed_unit = "m" if drawing else unit
        extent = float(np.ptp(shapely.get_coordinates(found().shapes), axis=0).max())
        if outline:
            _check_typed_outline(outline, found().shapes, places, unit)
    if drawing and not (outline and all(part.layer is None for part in outline)):
        _check_unit(found(), unit, request.units is not None, places)
    places.snap = request.snap or min(_DEFAULT_SNAP, max(extent, 1e-6) / 2000)
    with within("[geometry] outline"):
        if outline and not request.outline and outline == places.standard("numbered_slab"):
            # One numbered slab inside another is a change of thickness, not an opening.
            each = [places.enclosed(places.find([part], "outline"), str(part.layer), dividers=True) for part in outline]
            plan = welded(each, places.snap)
        else:
            plan = places.enclosed(found(), label, dividers=True)
        if size_of(plan) > 100 * _POSSIBLE[1] or size_of(plan) < _POSSIBLE[0]:
            cure = "" if places.typed_unit == "m" else ", or change units"
            raise InputError(
                f"the slab is {size_of(plan):.4g} m across. Give its coordinates in {places.typed_unit_name}{cure}."
            )

    openings = request.openings
    if openings is None:
        openings = [part for part in places.standard("openings") if part.layer not in places.roles]
        if openings:
            notes.assumed.append(f"Openings are on {describe(openings)}, by the layer standard.")
    with within("[geometry] openings"):
        if openings:
            voids = places.area(openings, "openings", solid=True)
            shell = shapely.union_all([shapely.Polygon(piece.exterior) for piece in parts(plan, 2)])
            for void in parts(voids, 2):
                if not void.intersects(shell):
                    notes.warnings.append(f"The opening at {at(void.centroid)} is outside the slab, and was ignored.")
            plan = plan.difference(voids)
            if plan.is_empty:
                raise InputError("they remove the whole slab. Name only the layers of the openings.")
    plan = _without_hairs(polygons_of(plan), notes)
    if request.choose:
        with within("[geometry] choose"):
            plan = _chosen(plan, request.choose, places)
    places.plan = plan
    return places.plan, unit


def _chosen(plan: BaseGeometry, points: list[tuple[float, float]], places: Places) -> BaseGeometry:
    slabs = parts(plan, 2)
    shells = shapely.polygons(shapely.get_exterior_ring(slabs))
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


def _default_outline(places: Places) -> list[Part] | None:
    if places.drawing is None:
        raise InputError("there is none. Give a file, or outline = { polygon = [[x, y], …] }.")
    if places.drawing.surfaces is not None:
        return None
    drawn = [name for name, layer in places.layers.items() if layer.shapes]
    outline = (
        places.standard("outline")
        or places.standard("numbered_slab")
        or ([Part(layer=drawn[0])] if len(drawn) == 1 else [])
    )
    if outline:
        places.notes.assumed.append(f"The outline is on layer {describe(outline)}.")
        return outline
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


def _check_unit(outline: Layer, unit: str, stated: bool, places: Places) -> None:
    assert places.drawing is not None
    # Floors drawn side by side, and stray lines, must not count towards a slab's size.
    extent = float(np.ptp(shapely.get_coordinates(outline.shapes), axis=0).max())
    closed = closed_shapes(outline)
    size = max(map(size_of, parts(shapely.union_all(closed), 2)), default=extent)
    # A header is often wrong; a gmsh model has none.
    has_header = places.drawing.surfaces is None or places.drawing.declared_unit is not None
    least, most = _PLAUSIBLE if has_header and not stated else (_POSSIBLE[0], _POSSIBLE[1] if stated else _PLAUSIBLE[1])
    source = (
        "as the job says" if stated else "as its header says" if places.drawing.declared_unit else "as it has no unit"
    )
    if not least <= size <= most:
        sizes = {name: size / METRES_PER_UNIT[unit] * METRES_PER_UNIT[name] for name in ("m", "mm", "cm", "in", "ft")}
        fitting = [f'"{name}" gives {value:.3g} m' for name, value in sizes.items() if _PLAUSIBLE[0] <= value <= 150]
        raise InputError(
            f"[geometry] units: read in {unit}, {source}, the slab in {places.drawing.path.name} is {size:.4g} m "
            f"across. Set units to the drawing's true unit{': ' + ', '.join(fitting) if fitting else ''}."
        )
    if not stated:
        places.notes.assumed.append(f"The drawing is in {unit}, {source}; the slab is then {size:.1f} m across.")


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
    notes.read += [f"Two edges touch at {at(place.centroid)}; the slab is parted there." for place in touching]
    notches = shapely.buffer(shapely.get_parts(touching), 8 * hair, cap_style="square", join_style="mitre")
    return polygons_of(plan.difference(shapely.union_all(shapely.oriented_envelope(notches))))


def _check_typed_outline(outline: list[Part], shapes: list[BaseGeometry], places: Places, unit: str) -> None:
    """Beside a file it is in metres. One that fits the drawing only in the drawing's unit was typed in that."""
    drawing, scale = places.drawing, METRES_PER_UNIT[unit]
    if drawing is None or unit == "m" or any(part.layer for part in outline) or not any(p.is_bare for p in outline):
        return
    layers = [layer.shapes for layer in (*drawing.layers.values(), drawing.surfaces) if layer and layer.shapes]
    if not layers:
        return
    typed = shapely.total_bounds(shapes)
    drawn = [scale * shapely.total_bounds(each) for each in (*layers, [shape for each in layers for shape in each])]
    boxes = shapely.box(*zip(*drawn, strict=True))

    def fit(box: BaseGeometry) -> float:
        shared = shapely.area(shapely.intersection(boxes, box))
        return float((shared / (shapely.area(boxes) + box.area - shared + 1e-300)).max())

    width, height = typed[2:] - typed[:2]
    if fit(shapely.box(*(scale * typed))) > max(0.5, 3 * fit(shapely.box(*typed))):
        raise InputError(
            f"beside a file, typed coordinates are in metres, which makes the slab {width:.4g} m × {height:.4g} m. It "
            f'would fit {drawing.path.name} in {unit}. Give each coordinate its unit, as in "{width:g} {unit}" or '
            f'"{width:g} m".'
        )
