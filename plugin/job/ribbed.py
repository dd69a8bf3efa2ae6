"""Ribbed, waffle and voided slabs from their tables in the job."""

import math
from collections.abc import Iterator
from dataclasses import replace

import shapely

from slabline.converters.plans.areas import area_on_slab
from slabline.converters.plans.coffers import fields_of_coffers
from slabline.converters.plans.places import Places
from slabline.converters.wording.sentence import Quantity, Sentence
from slabline.job.reinforcement import size_from
from slabline.job.ribs import RibsTable
from slabline.job.schema import DesignTable, Job, SlabTable
from slabline.job.values import place_of
from slabline.solver.codes.code import Code
from slabline.solver.codes.ribs import WIDEST_SPACING, rib_limits
from slabline.solver.errors import InputError, within
from slabline.solver.model.ribs import Ribs, are_parallel
from slabline.solver.model.shapes import polygons_of
from slabline.solver.model.slab import Zone

_LEAST_SKEW = math.radians(30)


def with_bars_along_ribs(job: Job) -> Job:
    """Unless the job gives the bars' direction, they follow the first ribs that have one."""
    given = next((table.directions for table in job.ribs if table.directions), None)
    if given is None or {"direction", "second_direction"} & job.design.model_fields_set:
        return job
    update = dict(zip(("direction", "second_direction"), given, strict=False))
    return job.model_copy(update={"design": job.design.model_copy(update=update)})


def with_ribs(
    job: Job, thickness: float, drawn: list[Zone], zones: list[Zone], places: Places, code: Code
) -> tuple[float, tuple[Zone, ...]]:
    """The slab's thickness, and its zones in order: those of a `drawn` thickness, the ribs, and the job's own.

    Where ribs leave no slab of the given thickness, that may have been the topping's, and their depth takes its place.
    """
    if not job.ribs:
        return thickness, (*drawn, *zones)
    _refuse_methods(job.design)
    ribbed = []
    for number, table in enumerate(job.ribs, 1):
        with within(f"[[ribs]] {number}"):
            ribbed.append(zone := _zone(table, f"ribs {number}", thickness, job, places))
            _warn_of_limits(zone, code, places)
    own = list(_heads(zones, ribbed, drawn, thickness))
    every = (*drawn, *ribbed, *own)
    for number, zone in enumerate(ribbed, 1):
        later = shapely.union_all([each.shape for each in (*ribbed[number:], *own) if each.thickness])
        if zone.shape.difference(later).area <= places.snap * zone.shape.length:
            raise InputError(f"[[ribs]] {number}: zones or later ribs cover all of it. Remove it, or change their on.")
    rest = shapely.difference(places.plan, shapely.union_all([zone.shape for zone in every if zone.thickness]))
    deepest = max(ribbed, key=lambda zone: zone.shape.area).thickness or thickness
    if rest.area <= places.snap * rest.length / 2:
        return deepest, every
    if any(zone.ribs and thickness <= zone.ribs.topping for zone in ribbed):
        # Design would refuse a slab as thin as this, so it can only have been meant as the topping.
        if (job.slab or SlabTable()).cover + 1.5 * job.design.bar > 0.75 * thickness:
            template = "Outside the ribs, {:.3g} is taken as solid and {:g} deep, as {:g} is too thin for bars. "
            area, depths = Quantity(rest.area, "m²"), (Quantity(each, "mm") for each in (deepest, thickness))
            places.notes.warnings.append(Sentence(template + "Give its thickness in [slab].", area, *depths))
            return deepest, every
        template = "Outside the ribs, {:.3g} of slab is only {:g} thick. If it is solid to the ribs' depth, "
        sizes = Quantity(rest.area, "m²"), Quantity(thickness, "mm")
        places.notes.warnings.append(Sentence(template + "give that depth as the thickness in [slab].", *sizes))
        if bare := dict.fromkeys(zone.name for zone in own if zone.thickness is None):
            template = "{}: a zone with no thickness is only {:g} thick beside the ribs. For a solid head, give it one."
            places.notes.warnings.append(Sentence(template, ", ".join(bare), Quantity(thickness, "mm")))
    return thickness, every


def shallowest_beam(thickness: float, zones: tuple[Zone, ...]) -> float:
    """What a beam must be deeper than: among ribs, it may be flush with their soffit."""
    return min([thickness, *((zone.thickness or thickness) - 1e-6 for zone in zones if zone.ribs)])


def _refuse_methods(design: DesignTable) -> None:
    if design.method != "wood-armer":
        raise InputError(
            f'[design] method: "{design.method}" is for solid slabs, and this one has [[ribs]]. Remove it.'
        )
    if design.membrane_deflection:
        raise InputError("[design] membrane_deflection: it is for solid slabs, and this one has [[ribs]]. Remove it.")


def _zone(table: RibsTable, fallback: str, thickness: float, job: Job, places: Places) -> Zone:
    depth, on, cover = table.depth or thickness, place_of(table.on), (job.slab or SlabTable()).cover
    ribs = _section(table, depth, thickness, _directions(table, job.design))
    if table.links:
        with within("links"):
            ribs = _with_links(ribs, size_from(table.links).diameter, cover)
    shape = area_on_slab(on, "ribs", places) if on else places.plan
    name = table.name or (on[0].layer if on else None) or fallback
    if on and (fields := fields_of_coffers(shape, ribs, places)):
        shape, ribs = fields[0], replace(ribs, origins=fields[1])
    kind = "voided" if not ribs.is_open else "ribbed" if len(ribs.directions) == 1 else "a waffle"
    places.notes.read.append(
        Sentence(
            "{}: {}, {:g} deep with a topping of {:g}, along {}; it weighs as much as {:.0f} of solid slab.",
            name,
            kind,
            Quantity(depth, "mm"),
            Quantity(ribs.topping, "mm"),
            " and ".join(f"{math.degrees(each):g}°" for each in ribs.directions),
            Quantity(ribs.solid_depth(depth), "mm"),
        )
    )
    return Zone(name, shape, depth, ribs=ribs)


def _directions(table: RibsTable, design: DesignTable) -> tuple[float, ...]:
    second = design.direction + math.pi / 2 if design.second_direction is None else design.second_direction
    given, found = table.directions or [design.direction, second], []
    if len(given) == 2 and abs(math.sin(given[1] - given[0])) < math.sin(_LEAST_SKEW) - 1e-9:
        raise InputError("directions: the two must be at least 30° apart. For ribs that run one way, give one.")
    for direction in given:
        if not (bars := [each for each in (design.direction, second) if are_parallel(each, direction)]):
            raise InputError(
                f"directions: the bars must run along the ribs at {math.degrees(direction):g}°, but are at "
                f"{math.degrees(design.direction):g}° and {math.degrees(second):g}°. Set direction and "
                "second_direction in [design], or run each part of the floor as a job of its own."
            )
        found.append(bars[0])
    return tuple(found)


def _section(table: RibsTable, depth: float, thickness: float, directions: tuple[float, ...]) -> Ribs:
    topping, soffit, width, spacing = table.topping, table.soffit or 0.0, table.width, table.spacing
    if spacing > WIDEST_SPACING + 1e-9:
        raise InputError(
            f"spacing: ribs {1000 * spacing:g} mm apart do not act as a slab (EC2 5.3.1 (6) allows "
            f"{1000 * WIDEST_SPACING:g} mm). Give each as a [[beam]]."
        )
    if void := table.void or 0.0:
        if void >= min(spacing, depth):
            raise InputError(f"void: {1000 * void:g} mm leaves no concrete. It must be less than depth and spacing.")
        topping = topping or (depth - void - soffit if soffit else (depth - void) / 2)
        soffit, width = soffit or depth - void - topping, width or spacing - void
        if min(topping, soffit) <= 1e-6 or abs(topping + void + soffit - depth) > 1e-3:
            raise InputError(f"topping, void and soffit must add up to the depth, {1000 * depth:g} mm. Correct one.")
        # No section through the voids has more concrete than that through their mean.
        most = spacing * Ribs(topping, width, spacing, directions, soffit, void).solid_depth(depth) / depth
        if width > (most if len(directions) == 2 else spacing - void) + 1e-6:
            raise InputError(f"width: the voids leave no web of {1000 * width:g} mm. Reduce it, or leave it out.")
    if topping is None and thickness >= depth:
        raise InputError('"topping" is missing. Add it; or give it as the thickness in [slab], and add depth here.')
    if width is None:
        raise InputError('"width" is missing. Add that of one rib, such as width = 150.')
    topping = topping or thickness
    if topping + soffit >= depth - 1e-6:
        raise InputError(
            f"{'the flanges leave' if soffit else 'the topping leaves'} no rib in a depth of {1000 * depth:g} mm. "
            "Give depth, the topping included."
        )
    if width >= spacing:
        raise InputError("width must be less than spacing, which is between centres. A solid part is a [[zone]].")
    return Ribs(topping, width, spacing, directions, soffit, void)


def _with_links(ribs: Ribs, diameter: float, cover: float) -> Ribs:
    # A link's bends are four diameters across on the inside.
    if ribs.width < (least := 2 * cover + 6 * diameter) - 1e-9:
        raise InputError(f"a closed link needs a rib {1000 * least:.0f} mm wide. Widen it, or use thinner links.")
    if ribs.has_spheres:
        raise InputError("spheres leave no straight web for links. Remove the key, and enlarge the solid heads.")
    return replace(ribs, link=diameter)


def _warn_of_limits(zone: Zone, code: Code, places: Places) -> None:
    assert zone.ribs and zone.thickness
    for limit in rib_limits(code, zone.ribs, zone.thickness) if zone.ribs.is_open else ():
        if not limit.is_met:
            template = "{}: {} is {:g}, and {} asks for at {} {:.0f} if ribs are to be designed as a slab."
            sizes = Quantity(limit.value, "mm"), limit.clause, "least" if limit.is_least else "most"
            places.notes.warnings.append(Sentence(template, zone.name, limit.what, *sizes, Quantity(limit.bound, "mm")))


def _heads(zones: list[Zone], ribbed: list[Zone], drawn: list[Zone], thickness: float) -> Iterator[Zone]:
    """A zone that has no thickness takes the depth of the ribs that it lies on."""
    solid = shapely.Polygon()
    for zone in zones:
        if zone.thickness is not None:
            solid = solid.union(zone.shape)
            yield zone
            continue
        under = [each for each in reversed(ribbed) if each.shape.intersection(zone.shape).area > 1e-6 * zone.shape.area]
        is_level = all(each.thickness == thickness for each in under) and not drawn
        if under and is_level and not solid.intersection(zone.shape).area:
            yield Zone(zone.name, zone.shape, thickness)
            continue
        rest = zone.shape
        for each in under:
            head = polygons_of(rest.intersection(each.shape).difference(solid))
            if head.area > 1e-6 * zone.shape.area:
                rest = polygons_of(rest.difference(head))
                yield Zone(zone.name, head, each.thickness)
        if rest.area > 1e-6 * zone.shape.area:
            yield replace(zone, shape=rest)
