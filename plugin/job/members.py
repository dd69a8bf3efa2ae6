"""Beams from their tables in the job, and the plan that they and the supports reach to."""

import math
from contextlib import suppress
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.bands import solid
from slabline.converters.plans.beams import Member, beams_of, zone_of
from slabline.converters.plans.columns import column_shapes, rectangle_at
from slabline.converters.plans.label_text import NoSize
from slabline.converters.plans.place import Part
from slabline.converters.plans.places import Places
from slabline.converters.plans.positions import modelled_upstands, warn_if_named_above
from slabline.converters.plans.reach import Bearers, on_the_plan, take_in
from slabline.converters.plans.sized_beams import Given, sized_beams
from slabline.converters.plans.walls import wall_shapes
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position, Sentence
from slabline.job.drawn import with_drawn_values
from slabline.job.schema import BeamTable, SupportTable
from slabline.job.values import place_of
from slabline.solver.errors import InputError, at, within
from slabline.solver.model.shapes import circle
from slabline.solver.model.slab import CRACKED_TORSION, Side, Zone


def read_beams(
    tables: list[BeamTable], supports: list[SupportTable], thickness: float, places: Places, may_reach: bool
) -> list[Zone]:
    """The deepest comes last. With `may_reach`, the plan grows to take in the members that lie off it."""
    bearers, found = bearers_of(supports, places.trial()), []
    for number, table in enumerate(tables, 1):
        with within(f"[[beam]] {number}"):
            found.append(members_of(table, bearers.columns, thickness, places))
    if may_reach:
        take_in([member for members in found for member in members], bearers, places)
    beams: list[Zone] = []
    upstands, is_assumed = modelled_upstands(places), False
    for number, (table, members) in enumerate(zip(tables, found, strict=True), 1):
        with within(f"[[beam]] {number}"):
            by_default: dict[str, BaseGeometry] = {}
            for member in _on_the_plan(members, places):
                zone = zone_of(replace(member, beam=replace(member.beam, torsion=table.torsion)), places)
                zone = replace(zone, name=f"{table.name or 'beam'} {len(beams) + 1}")
                beams.append(replace(zone, position=_position(zone, table, upstands, places)))
                if beams[-1].position == "below" and "position" not in table.model_fields_set:
                    by_default.setdefault(member.label, zone.shape)
        for label, shape in by_default.items():
            warn_if_named_above(label, shape, places)
        is_assumed |= bool(by_default)
    if is_assumed:
        places.notes.assumed.append("Beams lie below the slab, flush with its top, unless their position is given.")
    if any("torsion" not in table.model_fields_set for table in tables):
        places.notes.assumed.append(f"Beams are cracked, and keep {CRACKED_TORSION:.0%} of their stiffness in torsion.")
    return sorted(beams, key=lambda zone: zone.thickness or 0.0)


def _position(zone: Zone, table: BeamTable, upstands: BaseGeometry, places: Places) -> Side:
    """The job's, or else the model's."""
    if table.position == "above" or upstands.intersection(zone.shape).area < 0.6 * zone.shape.area:
        return table.position
    place = Position(zone.shape.representative_point())
    if "position" not in table.model_fields_set:
        places.notes.read.append(Sentence("The beam at {} stands above the slab, as in the model.", place))
        return "above"
    template = 'The beam at {} stands above the slab in the model, but the job\'s position = "{}" is used.'
    places.notes.warnings.append(Sentence(template, place, table.position))
    return table.position


def members_of(table: BeamTable, columns: list[BaseGeometry], thickness: float, places: Places) -> list[Member]:
    place = place_of(table.on)
    is_drawn = math.isnan(table.depth) or table.width is None or math.isnan(table.width)
    if not is_drawn or not all(part.layer and not places.is_boundary(part) for part in place) or places.groups:
        return _as_given(table, place, thickness, places)
    if not (math.isnan(table.depth) or table.width):
        return _either_way(table, place, columns, thickness, places)
    return [each for part in places.by_layer(place) for each in _either_way(table, [part], columns, thickness, places)]


def _as_given(table: BeamTable, place: list[Part], thickness: float, places: Places) -> list[Member]:
    """By the job's sizes, or by those in the layer's own name and texts."""
    members = []
    for each, on in with_drawn_values(table, place, places, "beam", depth="mm", width="mm"):
        if each.depth <= thickness:
            raise InputError(
                f"a depth of {1000 * each.depth:g} mm is within the slab. Give the whole depth, slab included."
            )
        members += beams_of(on, each.depth, each.width, places)
    return members


def _either_way(
    table: BeamTable, place: list[Part], columns: list[BaseGeometry], thickness: float, places: Places
) -> list[Member]:
    """Where the layer alone does not give the sizes, its faces and the labels on other layers may."""
    try:
        _as_given(table, place, thickness, places.trial())
    except InputError as error:
        width, depth = (None if size is None or math.isnan(size) else size for size in (table.width, table.depth))
        given = Given(width, depth, table.default_depth)
        try:
            members = [m for part in places.by_layer(place) for m in sized_beams(part, given, columns, places)]
        except InputError as second:
            raise (second if isinstance(error, NoSize) or table.default_depth else error) from None
        if given.depth is not None and given.depth <= thickness:
            raise
        if flush := [member for member in members if member.depth <= thickness]:
            template = "{}: {} beams are no deeper than the slab, and are taken as slab; one is at {}."
            places.notes.warnings.append(Sentence(template, flush[0].label, len(flush), Position(flush[0].beam.start)))
        return [member for member in members if member.depth > thickness]
    return _as_given(table, place, thickness, places)


def _on_the_plan(members: list[Member], places: Places) -> list[Member]:
    kept = on_the_plan(members, places)
    if off := [member for member, on in zip(members, kept, strict=True) if on is None]:
        lines = [shapely.LineString([member.beam.start, member.beam.end]) for member in off]
        if not any(kept):
            raise InputError(
                f"{off[0].label}: the beam at {at(lines[0].centroid)} is off the slab. {places.extent_hint()}"
            )
        places.dropped += lines
        template = "{}: {} beams are off the slab and carry none of it, and were left out; one is at {}."
        places.notes.warnings.append(Doubt("beams", template, off[0].label, len(off), Position(lines[0].centroid)))
    return [member for member in kept if member]


def bearers_of(tables: list[SupportTable], places: Places) -> Bearers:
    """A fault in a table is left for when the supports are built."""
    bearers = Bearers([], [], [])
    for table in tables:
        place = place_of(table.on)
        with suppress(InputError):
            if table.type == "column":
                footprints, centres = column_shapes(places.find(place, "column"), places, "")
                bearers.columns.extend(footprints + [sized for each in centres if (sized := footprint_at(each, table))])
                bearers.others.extend((each, 0.0) for each in centres)
            elif table.type == "wall" and not places.is_line(place, "wall"):
                found = places.find(place, "wall")
                footprints, lines = wall_shapes(found if table.thickness else solid(found), table.thickness, places, "")
                bearers.walls.extend(footprints)
                bearers.others.extend((line, (table.thickness or 0.0) / 2) for line in lines)
            elif place and table.type != "symmetry" and not any(map(places.is_boundary, place)):
                reach = (table.thickness or 0.0) / 2
                bearers.others.extend((shape, reach) for shape in places.find(place, table.type).shapes)
    return bearers


def footprint_at(centre: BaseGeometry, table: SupportTable) -> BaseGeometry | None:
    """Of a column that is drawn as a point, if the table gives its size."""
    if table.size:
        return rectangle_at(centre, table.size, table.angle)
    return circle(centre.x, centre.y, table.diameter / 2) if table.diameter else None
