"""What was drawn on or beside the slab, against what was used; and whether the slab so read is plausible."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.plans.framing import crossed_out
from slabline.converters.plans.names import is_idle, role_by_name, subject_of
from slabline.converters.plans.place import Part
from slabline.converters.plans.places import Places
from slabline.converters.plans.standard import is_annotation, matching
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position, Quantity, Text
from slabline.solver.model.shapes import parts, shells_of
from slabline.solver.model.slab import Slab

# In metres.
BESIDE = 1.5
# Prestressed flat slabs reach about 45.
_MOST_SPAN_OVER_THICKNESS = 60
_LIKE = {"column": "columns", "wall": "walls", "beam": "beams", "openings": "openings"}
_MOST_LISTED = 12


@dataclass(frozen=True)
class Unused:
    """In metres."""

    # What lies on the layers that have no role.
    layers: dict[str, list[BaseGeometry]]
    # What lies on the others, and was left out.
    dropped: list[BaseGeometry]


def _unused_near(places: Places, used: set[str]) -> Unused:
    assert places.plan is not None
    near = shapely.union_all(shells_of(places.plan)).buffer(BESIDE, quad_segs=2)
    found, drawing = {}, places.drawing
    in_drawing = shapely.transform(near, lambda xy: xy / places.scale)
    shapely.prepare(in_drawing)
    for name, layer in (places.layers | drawing.aside).items() if drawing and drawing.surfaces is None else ():
        is_one_slab = drawing and drawing.is_storey and name in drawing.aside and _is_slab(layer, places)
        if name not in used and not is_one_slab:
            shapes = np.array(layer.shapes, object)
            if len(shapes := shapes[shapely.intersects(in_drawing, shapes)]):
                found[name] = list(shapely.transform(shapes, lambda xy: xy * places.scale))
    return Unused(found, [shape for shape in places.dropped if near.intersects(shape)])


def _is_slab(layer: Layer, places: Places) -> bool:
    """A building model offers each of its slabs by name too."""
    return any(area.intersection(places.plan).area > 0.5 * area.area > 2 for area in layer.scaled(places.scale).areas)


def audit_plan(slab: Slab, places: Places, read_later: list[Part]) -> Unused:
    """Adds its counts and its doubts to the notes."""
    later = [name for part in read_later if part.layer for name in matching(part.layer, list(places.layers))]
    unused, notes = _unused_near(places, {*places.roles, *later}), places.notes
    counts = sorted(((len(shapes), name) for name, shapes in unused.layers.items()), key=lambda each: -each[0])
    listed = [f"{count} on {name}" for count, name in counts[:_MOST_LISTED]]
    listed += [f"{sum(count for count, _ in counts[_MOST_LISTED:])} on other layers"] * (len(counts) > _MOST_LISTED)
    listed += [f"{len(unused.dropped)} on layers that are used"] * bool(unused.dropped)
    if listed:
        notes.read.append(f"Shapes on or beside the slab that were not used: {', '.join(listed)}.")
    notes.warnings += _named_like_members(unused, slab, places) + _crosses(slab, places) + implausible(slab)
    return unused


def _named_like_members(unused: Unused, slab: Slab, places: Places) -> list[Text]:
    """The layer standard's own names have a warning of their own."""
    standard = {part.layer for role in ("column", "wall", "beam") for part in places.standard(role)}
    template = "Layer {} is named like {}s that do not hold this slab, and is not used. Any load from them is missing."
    idle: list[Text] = [
        Doubt("supports", template, name, subject)
        for name, shapes in unused.layers.items()
        if name in places.layers and is_idle(name) and (subject := subject_of(name))
        if shapely.intersects(slab.plan, shapes).any()
    ]
    return idle + [
        Doubt("other", "Layer {} is named like {}, and lies on the slab, but is not used.", name, _LIKE[role])
        for name, shapes in unused.layers.items()
        if name in places.layers and name not in standard and not is_annotation(name)
        if (role := role_by_name(name)) in _LIKE and shapely.intersects(slab.plan, shapes).any()
    ]


def possible_voids(plan: BaseGeometry, supports: list[BaseGeometry], places: Places) -> list[tuple[str, BaseGeometry]]:
    """Boxes on the slab that are crossed out, with their layers. A column may be drawn so too."""
    if places.drawing is None or places.drawing.surfaces is not None:
        return []
    return [
        (name, each.hull)
        for name, crosses in crossed_out(places).items()
        if not {"column", "load", "zone", "yield lines", "bars"} & set(places.roles.get(name, ()))
        for each in crosses
        if each.hull.intersection(plan).area > 0.7 * each.hull.area
        if not any(0.5 < s.area / each.hull.area < 4 and s.contains(each.hull.centroid) for s in supports)
    ]


def _crosses(slab: Slab, places: Places) -> list[Text]:
    template = "{} boxes on the slab are crossed out, one at {} on layer {}. They are taken as slab: "
    found = possible_voids(slab.plan, [s.shape for s in slab.bearers], places)
    if not found:
        return []
    return [
        Doubt("openings", template + "add voids to openings.", len(found), Position(found[0][1].centroid), found[0][0])
    ]


def implausible(slab: Slab) -> list[Text]:
    doubts: list[Text] = []
    gross = shapely.area(shells_of(slab.plan)).sum()
    if slab.plan.area < 0.5 * gross:
        template = (
            "Openings take up {:.0%} of the slab. If the outline is a sheet's border or the faces of walls, name "
            "another layer, or give a window."
        )
        doubts.append(Doubt("slab", template, 1 - slab.plan.area / gross))
    if (place := _too_far_from_support(slab)) is not None:
        template = (
            "The slab at {} is more than {:.3g} from any support or beam, which is a span of over {} thicknesses. "
            "Check the unit, the scale and the supports' layers."
        )
        reach = Quantity(_MOST_SPAN_OVER_THICKNESS * slab.thickness / 2, "m")
        doubts.append(Doubt("supports", template, Position(place), reach, _MOST_SPAN_OVER_THICKNESS))
    return doubts


def _too_far_from_support(slab: Slab) -> BaseGeometry | None:
    """Between columns the farthest point lies on the diagonal, so they reach further."""
    if not slab.bearers or slab.beds:
        return None
    reach = _MOST_SPAN_OVER_THICKNESS * slab.thickness / 2
    held = [(s.shape, 2**0.5 if s.kind == "column" or not s.shape.length else 1) for s in slab.bearers]
    held += [(zone.shape, 1) for zone in slab.beams]
    within = shapely.union_all([shape.simplify(reach / 50).buffer(share * reach, 4) for shape, share in held])
    beyond = [piece for piece in parts(slab.plan.difference(within), 2) if piece.area > (reach / 10) ** 2]
    return max(beyond, key=lambda piece: piece.area).representative_point() if beyond else None
