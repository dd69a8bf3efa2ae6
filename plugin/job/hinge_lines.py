"""Reads the lines of hinges and joints, and fits them to the slab, its members and each other."""

from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.place import describe
from slabline.converters.plans.places import Places
from slabline.converters.wording.sentence import Position, Quantity, Sentence
from slabline.job.hinges import HingeTable
from slabline.job.values import place_of
from slabline.solver.arrays import Floats, norm
from slabline.solver.errors import InputError, at, within
from slabline.solver.model.cells import clusters
from slabline.solver.model.hinges import Hinge, loose_ends
from slabline.solver.model.shapes import dimension, outline_of, parts, tolerance_of
from slabline.solver.model.slab import RIGID, Slab

# In snaps: an end this near to the slab's edge, or to another line, meets it.
_MEETS = 2.5


def read_hinges(tables: list[HingeTable], slab: Slab, places: Places) -> tuple[Hinge, ...]:
    drawn = []
    for number, table in enumerate(tables, 1):
        with within(f"[[hinge]] {number}"):
            drawn.append([_onto_members(line, slab, places.snap) for line in _drawn(table, slab, places)])
    met = iter(_meeting([line for lines in drawn for line in lines], _MEETS * places.snap))
    hinges: list[Hinge] = []
    numbers = []
    for number, (table, lines) in enumerate(zip(tables, drawn, strict=True), 1):
        with within(f"[[hinge]] {number}"):
            shapes = list(_connected(_on_the_slab([next(met) for _ in lines], table, slab, places), slab))
            for shape in shapes:
                resistances = table.shear_resistance, table.in_plane_resistance
                hinge = Hinge(_name(table, len(shapes), hinges), shape, table.type == "joint", *resistances)
                _require_apart(hinge, hinges, places.snap)
                _check_supports(hinge, slab, places)
                hinges.append(hinge)
                numbers.append(number)
                where = Quantity(shape.length, "m"), Position(parts(shape, 1)[0].interpolate(0.5, normalized=True))
                places.notes.read.append(Sentence("{} is a {} of {:.2f}, through {}.", hinge.name, table.type, *where))
    for end in shapely.points(loose_ends(hinges, slab.plan)):
        index = int(shapely.distance([hinge.shape for hinge in hinges], end).argmin())
        with within(f"[[hinge]] {numbers[index]}"):
            _check_loose_end(hinges[index], end, slab, places)
    return tuple(hinges)


def _drawn(table: HingeTable, slab: Slab, places: Places) -> list[BaseGeometry]:
    place = place_of(table.on)
    found, label = places.find(place, table.type), describe(place)
    for shapes, what in ((found.points, "a point"), (found.areas, "a filled area")):
        if shapes:
            raise InputError(
                f"{label} holds {what} at {at(shapes[0].representative_point())}, and a {table.type} is a line. Draw "
                "it as a line or a polyline, on a layer that holds nothing else."
            )
    lines = [line for line in found.curves if line.length > tolerance_of(slab.plan)]
    if not lines:
        raise InputError(f"{label} has no length. Give the two ends of the {table.type}.")
    for line in lines:
        if line.distance(slab.plan) > places.snap or (
            line.intersection(slab.plan.buffer(places.snap)).length < min(line.length / 2, 3 * places.snap)
        ):
            middle = at(line.interpolate(0.5, normalized=True))
            raise InputError(f"the line at {middle} is off the slab. Move or remove it. {places.extent_hint()}")
    return lines


def _onto_members(line: BaseGeometry, slab: Slab, snap: float) -> BaseGeometry:
    """A hair's breadth between a hinge and its support would be a span of its own."""
    xy = shapely.get_coordinates(line)
    for shapes in ([zone.shape for zone in slab.zones], [support.shape for support in slab.bearers]):
        members = shapely.MultiLineString([each for shape in shapes for each in outline_of(shape)])
        if not members.is_empty:
            feet = shapely.get_coordinates(shapely.shortest_line(members, shapely.points(xy)))[::2]
            miss = norm(feet - xy)
            xy = np.where(((miss <= snap) & (miss > 1e-9))[:, None], feet, xy)
    return shapely.LineString(xy)


def _meeting(lines: list[BaseGeometry], reach: float) -> list[BaseGeometry]:
    """Each end that just misses another line, or just crosses it, is put on it."""
    lines = list(lines)
    for index, line in enumerate(lines):
        xy, others = shapely.get_coordinates(line), shapely.MultiLineString(lines[:index] + lines[index + 1 :])
        for end, far in ((0, -1), (-1, 0)) if line.length > 2 * reach else ():
            tips = np.vstack([xy[far], shapely.get_coordinates(shapely.boundary(shapely.get_parts(others)))])
            feet = shapely.get_coordinates(shapely.shortest_line(others, shapely.Point(xy[end])))[:1]
            xy[end] = _first_within(xy[end], (tips, feet), reach)
        lines[index] = shapely.LineString(xy)
    return lines


def _first_within(point: Floats, groups: tuple[Floats, ...], reach: float) -> Floats:
    near = [group[norm(group - point).argmin()] for group in groups if len(group)]
    return next((each for each in near if norm(each - point) <= reach), point)


def _on_the_slab(lines: list[BaseGeometry], table: HingeTable, slab: Slab, places: Places) -> list[BaseGeometry]:
    on_slab, off = places.fit_lines(lines)
    rim, label = slab.plan.boundary.buffer(max(slab.cover, places.snap)), describe(place_of(table.on))
    inner, on_rim = ([line for line in parts(on_slab, 1) if rim.covers(line) == side] for side in (False, True))
    if not inner:
        raise InputError(
            f"the line at {at(lines[0].interpolate(0.5, normalized=True))} runs along the slab's edge, with no slab "
            'beyond it. Remove it; for an edge that is held but free to turn, use a [[support]] of type "simple".'
        )
    if on_rim:
        places.dropped += on_rim
        template = "{}: {:.2f} of the {} runs along the slab's edge, from {}, and was ignored."
        length = Quantity(sum(line.length for line in on_rim), "m")
        places.notes.warnings.append(Sentence(template, label, length, table.type, Position(on_rim[0])))
    if not off.is_empty:
        template = "{}: {:.2f} of the {} lies beyond the slab, and was cut off."
        places.notes.read.append(Sentence(template, label, Quantity(off.length, "m"), table.type))
    return inner


def _connected(lines: list[BaseGeometry], slab: Slab) -> Iterator[BaseGeometry]:
    label = clusters(len(lines), shapely.STRtree(lines).query(lines, "dwithin", tolerance_of(slab.plan)).T)
    for each in np.unique(label):
        yield shapely.MultiLineString([lines[index] for index in np.flatnonzero(label == each)])


def _name(table: HingeTable, count: int, earlier: list[Hinge]) -> str:
    taken = {hinge.name for hinge in earlier}
    if table.name and count == 1 and table.name not in taken:
        return table.name
    stem = f"{table.name} " if table.name else table.type[0].upper()
    return next(name for n in range(1, len(taken) + 2) if (name := f"{stem}{n}") not in taken)


def _shared(line: BaseGeometry, shape: BaseGeometry, reach: float) -> BaseGeometry | None:
    """The longest stretch of a line that runs along or within a shape, and does not merely cross or end on a line."""
    pieces = parts(shapely.line_merge(shapely.MultiLineString(parts(line.intersection(shape.buffer(reach)), 1))), 1)
    return max((piece for piece in pieces if piece.length > 20 * reach), key=lambda piece: piece.length, default=None)


def _require_apart(hinge: Hinge, earlier: list[Hinge], snap: float) -> None:
    for other in earlier:
        if (both := _shared(hinge.shape, other.shape, snap)) is not None:
            raise InputError(f"the line at {at(both.centroid)} is already part of {other.name}. List it once.")


def _check_supports(hinge: Hinge, slab: Slab, places: Places) -> None:
    for support in () if hinge.is_joint else slab.bearers:
        if (on := _shared(hinge.shape, support.shape, tolerance_of(slab.plan))) is None:
            continue
        if support.rotational == RIGID or (support.vertical == RIGID and dimension(support.shape) == 2):
            raise InputError(
                f"at {at(on.centroid)} the hinge lies on {support.name}, which clamps the slab on both sides of it. "
                'Make that support a line of type "simple", or remove the hinge.'
            )
        inside = support.shape.buffer(-places.snap) if support.shape.area else support.shape
        if support.rotational and inside.intersects(on.buffer(tolerance_of(slab.plan))):
            cure = 'rotation = "free"' if support.kind in ("column", "wall") else "no rotational_stiffness"
            template = (
                "{} holds the slab against turning on each side of the hinge {} at {}, so both sides still hog there. "
                "For a free bearing, give it {}."
            )
            places.notes.warnings.append(Sentence(template, support.name, hinge.name, Position(on.centroid), cure))


def _check_loose_end(hinge: Hinge, end: BaseGeometry, slab: Slab, places: Places) -> None:
    if (gap := slab.plan.boundary.distance(end)) < slab.thickness:
        raise InputError(
            f"the line stops at {at(end)}, {1000 * gap:.0f} mm short of the slab's edge, and the neck that is left "
            "would take all the moment. Draw it to the edge or beyond."
        )
    template = (
        "{} ends inside the slab at {}. The slab is continuous beyond it, and moments peak round that end: add bars "
        "across it."
    )
    places.notes.warnings.append(Sentence(template, hinge.name, Position(end)))
