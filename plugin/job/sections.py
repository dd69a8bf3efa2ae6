"""How thick the slab is from place to place: its own thickness, and its zones."""

import math
from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.areas import area_on_slab, enclosed
from slabline.converters.plans.place import Part
from slabline.converters.plans.places import Places
from slabline.converters.plans.positions import side_of_step, warn_if_named_above
from slabline.converters.wording.sentence import Quantity, Sentence
from slabline.job.bare import THICKNESS_MM
from slabline.job.drawn import with_drawn_values
from slabline.job.ribbed import with_ribs
from slabline.job.schema import Job, ZoneTable
from slabline.job.values import DRAWN, place_of
from slabline.solver.codes.code import Code
from slabline.solver.errors import InputError, within
from slabline.solver.model.shapes import parts, polygons_of
from slabline.solver.model.slab import Side, Zone


def read_sections(job: Job, thickness: float | None, places: Places, code: Code) -> tuple[float, tuple[Zone, ...]]:
    (thickness, drawn), zones = _own_thickness(thickness, places), list[Zone]()
    for number, table in enumerate(job.zone, 1):
        with within(f"[[zone]] {number}"):
            zones += _zones(table, place_of(table.on), places, f"zone {number}")
    return with_ribs(job, thickness, drawn, zones, places, code)


def _own_thickness(given: float | None, places: Places) -> tuple[float, list[Zone]]:
    """The slab's thickness, and the zones in which a drawn one differs from it."""
    levelled = _of_solid(places)
    solid = [zone for _, zone in levelled]
    if given is None and not solid:
        return THICKNESS_MM / 1000, []
    if given is None or math.isnan(given):
        with within("[slab] thickness"):
            thickness, zones = _commonest(solid or _labelled_outlines(places))
        zones = _placed(levelled, thickness, places) if solid else zones
        places.notes.read.append(Sentence("The slab is {:.4g} thick, as drawn.", Quantity(thickness, "mm")))
        return thickness, zones
    if other := [zone.thickness or 0.0 for zone in solid if abs((zone.thickness or 0.0) / given - 1) > 0.005]:
        template = "The solid is {:.4g} thick, but the job's {:g} is used throughout."
        places.notes.warnings.append(Sentence(template, Quantity(other[0], "mm"), Quantity(given, "mm")))
    return given, []


def _zones(table: ZoneTable, place: list[Part], places: Places, fallback: str) -> Iterator[Zone]:
    for each, on in with_drawn_values(table, place, places, "zone", thickness="mm"):
        shape = area_on_slab(on, "zone", places)
        name = table.name or on[0].layer or fallback
        if "position" not in table.model_fields_set and each.thickness:
            warn_if_named_above(name, shape, places)
        name = name if each is table else f"{name} ({1000 * (each.thickness or 0):g})"
        yield Zone(name, shape, each.thickness, position=table.position)


def _of_solid(places: Places) -> list[tuple[float, Zone]]:
    """Each part with the height of its top."""
    alike: dict[tuple[float, float], list[BaseGeometry]] = {}
    cells, tops = (places.drawing.thicknesses, places.drawing.tops) if places.drawing else ([], [])
    for (thickness, shape), top in zip(cells, tops or [0.0] * len(cells), strict=True):
        scaled = shapely.transform(shape, lambda xy: xy * places.scale).intersection(places.plan)
        if scaled.area:
            alike.setdefault((round(thickness * places.scale, 5), round(top * places.scale, 3)), []).append(scaled)
    return [
        (top, Zone(f"{1000 * t:g} mm", polygons_of(shapely.union_all(shapes)), t)) for (t, top), shapes in alike.items()
    ]


def _placed(levelled: list[tuple[float, Zone]], thickness: float, places: Places) -> list[Zone]:
    """The parts of a solid that differ from the slab, each on its side of it."""
    level = max((zone.shape.area, top) for top, zone in levelled if zone.thickness == thickness)[1]
    alike: dict[tuple[float | None, Side], Zone] = {}
    for top, zone in levelled:
        side = side_of_step(zone, top - level, thickness, places)
        twin = alike.get((zone.thickness, side))
        shape = polygons_of(twin.shape.union(zone.shape)) if twin else zone.shape
        name = zone.name if side == "below" else f"{zone.name}, {side}"
        alike[zone.thickness, side] = replace(zone, name=name, shape=shape, position=side)
    return [zone for zone in alike.values() if zone.thickness != thickness]


def _labelled_outlines(places: Places) -> list[Zone]:
    layers = [name for name, roles in places.roles.items() if "outline" in roles]
    if not layers:
        raise InputError(f'"{DRAWN}" needs a solid, or an outline on a layer. Give a number.')
    zones: list[Zone] = []
    for name in layers:
        found = places.find([Part(name)], "outline")
        # Loops that are openings have no thickness to be labelled with.
        found.curves, found.areas = [], parts(enclosed(found, places, name).intersection(places.plan), 2)
        found.areas = [area for area in found.areas if area.area > places.snap * area.length]
        if not found.areas:
            continue
        table = ZoneTable.model_validate({"on": name, "thickness": DRAWN})
        zones += _zones(table, [Part(name, picked=found)], places, name)
    # Of two that overlap, the smaller counts.
    taken, apart = shapely.Polygon(), []
    for zone in sorted(zones, key=lambda zone: zone.shape.area):
        apart.append(replace(zone, shape=polygons_of(zone.shape.difference(taken))))
        taken = taken.union(zone.shape)
    return [zone for zone in apart if zone.shape.area]


def _commonest(zones: list[Zone]) -> tuple[float, list[Zone]]:
    """The thickness that covers most is the slab's own."""
    areas: dict[float, float] = {}
    for zone in zones:
        areas[zone.thickness or 0.0] = areas.get(zone.thickness or 0.0, 0.0) + zone.shape.area
    thickness = max(areas, key=lambda each: areas[each])
    return thickness, [zone for zone in zones if zone.thickness != thickness]
