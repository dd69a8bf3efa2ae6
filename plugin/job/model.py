"""Builds the slab that a job describes."""

from dataclasses import dataclass, replace

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats import read_drawing
from slabline.job.loads import read_combinations, read_loads, self_weight
from slabline.job.materials import concrete_from, steel_from
from slabline.job.places import Places, describe, within
from slabline.job.plan import own_mesh, read_plan
from slabline.job.reader import Source
from slabline.job.reinforcement import read_reinforcement
from slabline.job.schema import Job, SlabTable
from slabline.job.supports import read_supports, standard_supports
from slabline.solver.errors import InputError
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.shapes import size_of
from slabline.solver.model.slab import Slab, Zone
from slabline.solver.notes import Notes


@dataclass(frozen=True)
class Model:
    slab: Slab
    mesh: Mesh | None
    unit: str
    places: Places
    # The engineer's own yield lines.
    pattern: BaseGeometry | None

    @property
    def notes(self) -> Notes:
        return self.places.notes


def build_model(source: Source, to_analyse: bool = True) -> Model:
    """A job that is only inspected may leave out its section, supports and loads."""
    job, notes = source.job, Notes()
    drawing = None
    if source.drawing and source.is_drawing:
        drawing = read_drawing(source.drawing)
    with within(source.label):
        if source.drawing and not drawing:
            with within("[geometry] file"):
                drawing = read_drawing(source.drawing)
        if drawing:
            notes.read += drawing.notes
            notes.warnings += drawing.warnings
        places = Places(drawing, notes)
        plan, unit = read_plan(job.geometry, places)
        if to_analyse and job.slab is None:
            raise InputError("the table [slab] is missing. Add it, with at least thickness = 250 or the like.")
        if to_analyse and source.is_drawing:
            notes.assumed.append(
                "With no job file, the slab is 250 mm thick and carries 1.5 kPa dead and 3 kPa live load."
            )
        slab = _slab(job, places, plan, guess_supports=source.is_drawing or not to_analyse)
        if to_analyse:
            _check_complete(slab, places)
        return Model(slab, own_mesh(job.geometry, places, plan), unit, places, _pattern(job, places))


def _slab(job: Job, places: Places, plan: BaseGeometry, guess_supports: bool) -> Slab:
    notes, table = places.notes, job.slab or SlabTable(thickness=250)
    with within("[slab] concrete"):
        concrete = concrete_from(table.concrete, notes)
    with within("[slab] steel"):
        steel = steel_from(table.steel)
    defaults = {
        "concrete": f"Concrete is {concrete.name}.",
        "steel": f"Steel is {steel.name}.",
        "cover": f"Cover is {1000 * table.cover:g} mm.",
        "self_weight": f"Self-weight is included as dead load, at {table.unit_weight:g} kN/m³.",
    }
    notes.assumed += [text for key, text in defaults.items() if job.slab and key not in table.model_fields_set]

    zones = []
    for number, zone in enumerate(job.zone, 1):
        with within(f"[[zone]] {number}"):
            shape = places.on_slab(places.area(zone.on, "zone"), describe(zone.on))
            zones.append(Zone(zone.name or zone.on[0].layer or f"zone {number}", shape, zone.thickness))
    tables = job.support
    if not tables and guess_supports:
        tables = standard_supports(places)
        notes.assumed += [
            f"{describe(t.on or [])} is a support of type {t.type}, by the layer standard." for t in tables
        ]
    supports = read_supports(tables, places, concrete.modulus)
    loads = self_weight(plan, table.thickness, tuple(zones), table.unit_weight) if table.self_weight else []
    loads += read_loads(job.load, places)
    combinations = read_combinations(job.combination, loads, notes)
    slab = Slab(
        plan, table.thickness, concrete, steel, supports, tuple(loads), combinations, tuple(zones), cover=table.cover
    )
    return replace(slab, reinforcement=read_reinforcement(job.reinforcement, places, slab, job.design.bar))


def _pattern(job: Job, places: Places) -> BaseGeometry | None:
    if job.collapse.pattern is None:
        return None
    with within("[collapse] pattern"):
        lines = shapely.MultiLineString(places.lines(places.find(job.collapse.pattern, "yield lines")))
        if not lines.intersection(places.plan).length:
            raise InputError(f"it has no line on the slab. {places.extent_hint()}")
    return lines


def _check_complete(slab: Slab, places: Places) -> None:
    standard = standard_supports(places)
    if not slab.supports:
        on, kind = (describe(standard[0].on or []), standard[0].type) if standard else ("boundary", "simple")
        raise InputError(
            f'the slab has no supports. Add a [[support]] to the job file, such as on = "{on}", type = "{kind}".'
        )
    if not any(load.down or load.acts_in_plane for load in slab.loads):
        raise InputError("the slab has no load. Add a [[load]], or set self_weight = true.")
    if slab.thickness > size_of(slab.plan) / 2:
        raise InputError(
            f"[slab] thickness: {1000 * slab.thickness:g} mm is no plate on a plan {size_of(slab.plan):.3g} m across. "
            "Check the thickness, and units in [geometry]."
        )
    if slab.thickness > slab.span / 4:
        places.notes.warnings.append(
            f"The span of {slab.span:.2f} m is less than four thicknesses: plate theory is rough there."
        )
    unused = [part.layer for table in standard for part in table.on or () if part.layer not in places.roles]
    places.notes.warnings += [f"Layer {name} is named like a support, but the job does not use it." for name in unused]
