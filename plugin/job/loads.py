"""Loads and their combinations from the job."""

from collections.abc import Iterator
from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.loops import without_duplicates
from slabline.job.formula import formula
from slabline.job.labels import LOAD_UNITS, with_drawn_values
from slabline.job.moments import couple_on, patch_at
from slabline.job.places import Places, describe, within
from slabline.job.schema import CombinationTable, LoadTable
from slabline.job.units import quantity
from slabline.job.values import suggestion
from slabline.solver.design.codes.code import LoadFactors
from slabline.solver.errors import InputError, at
from slabline.solver.model.shapes import measure, parts, polygons_of
from slabline.solver.model.slab import PERMANENT, Combination, Load, Zone
from slabline.solver.notes import Notes


def self_weight(plan: BaseGeometry, thickness: float, zones: tuple[Zone, ...], unit_weight: float) -> list[Load]:
    """The slab's weight, and what each zone adds to it or takes away."""
    loads, above = [Load("self-weight", plan, unit_weight * thickness, PERMANENT)], shapely.Polygon()
    for zone in reversed(zones):
        if zone.thickness is not None:
            shape, above = polygons_of(zone.shape.difference(above)), above.union(zone.shape)
            if shape.area > 1e-9 * plan.area and zone.thickness != thickness:
                loads.append(
                    Load(
                        f"self-weight, change in {zone.name}",
                        shape,
                        unit_weight * (zone.thickness - thickness),
                        PERMANENT,
                    )
                )
    return loads


def read_loads(tables: list[LoadTable], places: Places, thickness: float, zones: tuple[Zone, ...]) -> list[Load]:
    loads = []
    for number, table in enumerate(tables, 1):
        with within(f"[[load]] {number}"):
            name = table.name or f"load {number}"
            for each in with_drawn_values(table, places, _role(table), **LOAD_UNITS):
                found = (
                    _concentrated(each, places, thickness, zones) if _role(each) == "force" else _loads(each, places)
                )
                loads += [replace(load, name=name, case=table.case) for load in found]
    return loads


def _role(table: LoadTable) -> str:
    """A moment acts where a force does."""
    return next((key for key in ("pressure", "line", "normal", "in_plane") if getattr(table, key) is not None), "force")


def _loads(table: LoadTable, places: Places) -> Iterator[Load]:
    assert places.plan is not None
    label = describe(table.on or [])
    if table.pressure is not None or table.on is None:
        shape = places.on_slab(places.area(table.on, "pressure"), label) if table.on else places.plan
        load = Load("", shape, table.pressure or 0.0, profile=formula(table.profile) if table.profile else None)
        if not load.extent:
            raise InputError("the profile is zero everywhere. Correct it, or remove the load.")
        yield load
        return
    found = places.find(table.on, _role(table))
    if table.in_plane is not None and not (found.curves or found.areas):
        along_x, along_y = (quantity(value, "kN") for value in table.in_plane)
        yield Load("", _points(found.points, places), along_x=along_x, along_y=along_y)
    else:
        if found.points:
            raise InputError(f"{label} holds points, and this load acts on lines. For a point load, use force.")
        lines = _lines(places.lines(found), places)
        if table.normal is not None and not places.plan.boundary.buffer(places.snap).contains(lines):
            raise InputError(
                f"normal acts on the slab's edge, and {label} leaves it. Inside the slab, use in_plane = [x, y]."
            )
        along_x, along_y = (quantity(value, "kN/m") for value in table.in_plane or (0, 0))
        yield Load("", lines, table.line or 0.0, None, along_x, along_y, table.normal or 0.0)


def _concentrated(table: LoadTable, places: Places, thickness: float, zones: tuple[Zone, ...]) -> Iterator[Load]:
    """The whole force and the whole moment act at each point, and are spread over each closed area."""
    assert table.on is not None
    found, force, moment = places.find(table.on, "force"), table.force, table.moment
    if force is not None and not any(moment or ()):
        moment = None
    if found.points:
        points = _points(found.points, places)
        if force is not None:
            yield Load("", points, force)
        if moment is not None:
            yield from (couple_on(_patch(point, places, thickness, zones), moment) for point in parts(points, 0))
    if found.curves or found.areas:
        label = describe(table.on)
        loops = places.loops(found, label)
        if loops.chains:
            raise InputError(
                f"a {'moment' if force is None else 'force'} needs points or closed areas, and {label} has an open "
                f"line at {at(loops.chains[0])}. "
                + ("Give a narrow polygon along it." if force is None else "For a line load, use line.")
            )
        for patch in parts(shapely.union_all([loops.filled(), *found.areas]), 2):
            covered = places.on_slab(patch, label, spread=True)
            if force is not None:
                yield Load("", covered, force / measure(covered))
            if moment is not None:
                yield couple_on(covered, moment)


def _patch(point: BaseGeometry, places: Places, thickness: float, zones: tuple[Zone, ...]) -> BaseGeometry:
    """A couple at a true point would have no collapse load."""
    side = [thickness, *(z.thickness for z in zones if z.thickness and z.shape.distance(point) < places.snap)][-1]
    note = (
        f"A moment at a point is spread over a square of {1000 * side:.4g} mm, the thickness there, cut to the slab. "
        "The strength close to it depends on that size: for a column, give its footprint."
    )
    if note not in places.notes.assumed:
        places.notes.assumed.append(note)
    return patch_at(point, side, places.plan)


def _points(points: list[BaseGeometry], places: Places) -> BaseGeometry:
    distinct = without_duplicates(points, places.snap)
    if len(distinct) < len(points):
        places.notes.warnings.append(f"{len(points) - len(distinct)} load points lie on others, and count once.")
    fitted = [places.fit_point(point) for point in distinct]
    for point, on_slab in zip(distinct, fitted, strict=True):
        if on_slab is None:
            raise InputError(f"the point {at(point)} is off the slab. {places.extent_hint()}")
    return shapely.MultiPoint(fitted)


def _lines(curves: list[BaseGeometry], places: Places) -> BaseGeometry:
    on_slab, off = places.fit_lines(curves)
    if not off.is_empty or on_slab.is_empty:
        place = at((parts(off, 1) or curves)[0].interpolate(0.5, normalized=True))
        raise InputError(f"the line is off the slab at {place}, for {off.length:.2f} m. {places.extent_hint()}")
    return on_slab


def read_combinations(
    tables: list[CombinationTable], loads: list[Load], factors: LoadFactors, notes: Notes
) -> tuple[Combination, ...]:
    cases = list(dict.fromkeys(load.case for load in loads if load.case is not None))
    if not tables:
        return _default_combinations(cases, loads, factors, notes)
    for number, table in enumerate(tables, 1):
        with within(f"[[combination]] {number}"):
            if any(table.name == other.name for other in tables[: number - 1]):
                raise InputError(f'the name "{table.name}" is taken. Give each combination its own.')
            for case in table.factors:
                if case not in cases:
                    raise InputError(
                        f'no load has the case "{case}".{suggestion(case, cases)} The cases are: '
                        f"{', '.join(cases) or 'none'}."
                    )
    for case in cases:
        if not any(case in table.factors for table in tables):
            which = ' Self-weight is in the case "dead".' if case == PERMANENT else ""
            raise InputError(
                f'[[combination]]: none has a factor for the case "{case}".{which} Give it one, if only 0.'
            )
    return tuple(Combination(t.name, dict(t.factors), t.limit_state == "ultimate") for t in tables)


def _default_combinations(
    cases: list[str], loads: list[Load], factors: LoadFactors, notes: Notes
) -> tuple[Combination, ...]:
    """Every variable case in full. One that lifts is also left out, and taken on its own."""
    if not cases:
        return (Combination("factored", {}),)
    full = {case: factors.dead if case == PERMANENT else factors.variable for case in cases}
    lifting = {load.case for load in loads if load.resultant < 0} & set(cases) - {PERMANENT}
    combinations = [Combination("ULS", full)]
    if factors.alone and PERMANENT in cases:
        combinations.append(Combination("ULS dead", {PERMANENT: factors.alone}))
    if lifting:
        uplift = {
            case: factors.resisting if case == PERMANENT else full[case]
            for case in cases
            if case in lifting | {PERMANENT}
        }
        downward = {case: factor for case, factor in full.items() if case not in lifting}
        others = {"ULS down": downward, "ULS uplift": uplift}
        combinations += [Combination(name, own) for name, own in others.items() if own and own != full]
    service = Combination("SLS", dict.fromkeys(cases, 1.0), ultimate=False)
    # A load that is already factored has no service value.
    combinations += [service] if all(load.case for load in loads) else []
    notes.assumed += [f"Combination {c.name} is {c.formula}." for c in combinations]
    return tuple(combinations)
