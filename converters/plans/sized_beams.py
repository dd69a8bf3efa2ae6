"""The beams of a formwork plan: widths from their faces, and depths from the nearest labels on any layer."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.plans.beams import Member, along, near_the_slab, spans
from slabline.converters.plans.crosses import sides_of
from slabline.converters.plans.faces import straights
from slabline.converters.plans.measured import WIDEST, Axis, measured_axes
from slabline.converters.plans.names import subject_of
from slabline.converters.plans.place import Part
from slabline.converters.plans.places import Places
from slabline.converters.plans.section_labels import (
    Labels,
    is_marked,
    may_be_of_a_beam,
    not_of_columns,
    section_in,
    section_in_name,
    sections_among,
)
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position, Quantity, Sentence, joined
from slabline.solver.arrays import cross, norm, unit
from slabline.solver.errors import InputError, at
from slabline.solver.model.shapes import outline_of

Size = tuple[float, float]


@dataclass(frozen=True)
class Given:
    """What the job says, in metres. The drawing gives the rest."""

    width: float | None
    depth: float | None
    default_depth: float | None


def sized_beams(part: Part, given: Given, columns: list[BaseGeometry], places: Places) -> list[Member]:
    name = part.label
    found, labels = near_the_slab(places.find([part], "beam"), places, name), _labels(name, columns, places)
    wider = {
        size[0] for each, _ in labels.sections if (size := each.fitting(None, places.is_imperial)) and size[0] > WIDEST
    }
    whole = measured_axes(found, [] if places.is_framed else outline_of(places.plan), places.snap, wider)
    axes = _spans(whole, given.width, columns, places)
    # Centre lines may run as close as faces do, and then each has its label.
    if not all(labels.of(axes)) and not found.areas:
        singly = _spans(
            [Axis(ends, None) for ends in straights(found.curves, places.snap)], given.width, columns, places
        )
        axes = singly if all(labels.of(singly)) else axes
    if other := [axis for axis in axes if given.width and abs((axis.width or 0) / given.width - 1) > 0.05]:
        template = "{}: {} beams are drawn with another width than the job's, one at {}. Their drawn width is used."
        places.notes.warnings.append(Doubt("beams", template, name, len(other), Position(other[0].ends.mean(axis=0))))
    sizes = _sizes(axes, given, labels, places, name)
    # Among beams that are drawn as two faces, a single line with no label is something else.
    by_faces = sum(_length(axis) for axis in axes if axis.width) > sum(map(_length, axes)) / 2
    single = [axis for axis, size in zip(axes, sizes, strict=True) if size is None and not axis.width and by_faces]
    _warn_of_single_lines(single, places, name)
    lacking = [axis for axis, size in zip(axes, sizes, strict=True) if size is None and axis not in single]
    if lacking := [axis for axis in lacking if shapely.dwithin(places.plan, shapely.LineString(axis.ends), WIDEST)]:
        what, cure = ("depth", "default_depth") if lacking[0].width else ("size", "width and depth")
        raise InputError(
            f"{name}: nothing gives the {what} of {len(lacking)} beams, one at {at(lacking[0].ends.mean(axis=0))}. "
            f"Put a label such as 300x600 beside each, or give {cure} in mm."
        )
    sized = [(axis, size) for axis, size in zip(axes, sizes, strict=True) if size]
    if not sized:
        raise InputError(f"{name} holds no beam that can be measured. Give a width, or name another layer.")
    kinds = [size for _, size in sized]
    listed = [
        Sentence("{} of {:.0f} by {:.0f}", kinds.count(size), *(Quantity(each, "mm") for each in size))
        for size in sorted(set(kinds))
    ]
    places.notes.read.append(Sentence("{}: {}, as drawn.", name, joined(listed, ", ")))
    return [Member(along(axis.ends, width, places), depth, name) for axis, (width, depth) in sized]


def _length(axis: Axis) -> float:
    return float(norm(axis.ends[1] - axis.ends[0]))


def _labels(name: str, columns: list[BaseGeometry], places: Places) -> Labels:
    texts = Layer()
    for other, layer in places.layers.items():
        if other == name or subject_of(other) in (None, "beam", "outline"):
            own = [text for text in layer.texts if may_be_of_a_beam(text.words)]
            texts.texts += [text for text in own if is_marked(text.words) or section_in(text.words)]
    texts = texts.scaled(places.scale)
    others = [other for other, roles in places.members.items() if "beam" in roles and other != name]
    rivals = sides_of([curve for other in others for curve in places.layers[other].curves]) * places.scale
    sections = not_of_columns(sections_among(texts.texts), columns)
    marks = [text for text in texts.texts if not section_in(text.words)]
    return Labels(sections, marks, [Axis(ends, None) for ends in rivals], places.is_imperial)


def _spans(whole: list[Axis], width: float | None, columns: list[BaseGeometry], places: Places) -> list[Axis]:
    """From one junction or column to the next."""
    # End caps and hatching are short.
    shortest = WIDEST / 2 if any(axis.width for axis in whole) else places.snap
    whole = [
        replace(axis, width=axis.width or width)
        for axis in whole
        if axis.width or axis.is_chord or _length(axis) > shortest
    ]
    drawn = shapely.linestrings(np.reshape([axis.ends for axis in whole], (-1, 2, 2)))
    line, column = shapely.STRtree(columns).query(drawn, "intersects")
    heads = shapely.shortest_line(drawn[line], shapely.centroid(np.array(columns, object)[column]))
    drawn = np.concatenate([drawn, shapely.get_point(heads, 0)])
    return [
        replace(axis, ends=ends) for axis in whole for ends in spans(axis.ends, drawn, axis.width or 0.2, places.snap)
    ]


def _sizes(axes: list[Axis], given: Given, every: Labels, places: Places, name: str) -> list[Size | None]:
    own = every.of(axes)
    # A layer that is named for a size holds beams of that size, whatever else is labelled beside them.
    named = section_in_name(name)
    by_name = [named.fitting(axis.width, places.is_imperial) if named else None for axis in axes]
    own = [[(*size, name)] if size else labels for size, labels in zip(by_name, own, strict=True)]
    for axis, labels in zip(axes, own, strict=True):
        if given.depth is None and len({label[:2] for label in labels}) > 1:
            template = '{}: the beam at {} has several labels. The nearest, "{}", is taken.'
            places.notes.warnings.append(Doubt("beams", template, name, Position(axis.ends.mean(axis=0)), labels[0][2]))
    unread = [None if labels else words for labels, words in zip(own, every.nearest_words(axes), strict=True)]
    sizes = _passed_along(axes, [labels[0][:2] if labels else None for labels in own], unread)
    found, defaults = [], 0
    for axis, size in zip(axes, sizes, strict=True):
        width, depth = axis.width or (size and size[0]), given.depth or (size and size[1]) or given.default_depth
        defaults += bool(width and depth and not size and not given.depth)
        found.append((round(width, 4), round(depth, 4)) if width and depth else None)
    if defaults:
        places.notes.assumed.append(
            f"{name}: {defaults} beams have no label that gives their size, and take default_depth."
        )
    misfits = [(a, w) for a, w, size in zip(axes, unread, found, strict=True) if size and w and section_in(w)]
    if misfits:
        template = '{}: the labels of {} beams do not fit their drawn widths, and are not used; one is "{}", at {}.'
        place = Position(misfits[0][0].ends.mean(axis=0))
        places.notes.warnings.append(Doubt("beams", template, name, len(misfits), misfits[0][1], place))
    passed = [a for a, labels, size in zip(axes, own, sizes, strict=True) if size and not labels and not a.is_chord]
    if passed and given.depth is None:
        template = "{}: {} spans have no label, and take the size of those in line with them; one is at {}."
        places.notes.warnings.append(Doubt("beams", template, name, len(passed), Position(passed[0].ends.mean(axis=0))))
    return found


def _passed_along(axes: list[Axis], sizes: list[Size | None], unread: list[str | None]) -> list[Size | None]:
    """A continuous beam is often labelled once. A span with no words of its own takes the size of those in line."""
    ends = np.reshape([axis.ends for axis in axes], (-1, 2, 2))
    lines, ways, widths = shapely.linestrings(ends), unit(ends[:, 1] - ends[:, 0]), [a.width or 0.0 for a in axes]
    one, other = shapely.STRtree(lines).query(lines, "dwithin", WIDEST)
    in_line = np.abs(cross(ways[one, None], ends[other] - ends[one, :1])).max(axis=1, initial=0) < 0.03
    is_chord = np.array([axis.is_chord for axis in axes], bool)
    in_line |= is_chord[one] & is_chord[other] & shapely.dwithin(lines[one], lines[other], 0.01)
    in_line &= np.abs(np.take(widths, one) - np.take(widths, other)) < 0.005
    sizes, one, other = list(sizes), one[in_line], other[in_line]
    for index in [index for index, size in enumerate(sizes) if size is None and (is_chord[index] or not unread[index])]:
        reached, met = {index}, set[int]()
        while front := set(other[np.isin(one, list(reached))]) - reached - met:
            met |= {each for each in front if sizes[each] or (unread[each] and not is_chord[each])}
            reached |= front - met
        if len(agreed := {sizes[each] for each in met}) == 1:
            sizes[index] = agreed.pop()
    return sizes


def _warn_of_single_lines(single: list[Axis], places: Places, name: str) -> None:
    lines = [
        line for axis in single if shapely.dwithin(places.plan, line := shapely.LineString(axis.ends), places.snap)
    ]
    # An edge of the slab that is drawn among the beams has been used as that.
    rim = shapely.boundary(places.plan).buffer(2 * places.snap)
    if lines := [line for line in lines if not rim.covers(line)]:
        places.dropped += lines
        template = "{}: {} single lines have no second face and no label, and are not taken as beams; one is at {}."
        places.notes.warnings.append(Doubt("beams", template, name, len(lines), Position(lines[0].centroid)))
