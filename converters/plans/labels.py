"""Values that stand in the drawing: in a text beside a shape, or in its layer's name."""

import math
import re
from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.formats.loops import Loops
from slabline.converters.formats.quantities import quantity
from slabline.converters.plans.beams import beam_shapes
from slabline.converters.plans.faces import straights
from slabline.converters.plans.label_text import NoSize, value_in
from slabline.converters.plans.place import Part
from slabline.converters.plans.places import Places
from slabline.converters.wording.sentence import Quantity, Sentence, joined
from slabline.converters.wording.units import in_unit
from slabline.solver.errors import InputError, at, within
from slabline.solver.model.shapes import parts

# A text that is further from every beam, in metres, is a caption.
_CAPTION = 5.0


def labelled(
    place: list[Part], keys: dict[str, str], places: Places, role: str, beam_width: float | None = None
) -> Iterator[tuple[dict[str, float], Part]]:
    """Each set of values that the labels give to `keys`, with the shapes that have it.

    `keys` holds the unit of a bare number for each. A `beam_width` of NaN is among the values to read.
    """
    for part in places.by_layer(place):
        name, found = str(part.layer), places.find([part], role)
        if role == "beam":
            found.texts = [text for text in found.texts if shapely.dwithin(found.shapes, text.place, _CAPTION).any()]
        _check_texts(found, places, name, keys)
        shapes = _beams(found, places, name, beam_width) if role == "beam" else _shapes(found, places, name, keys)
        if not shapes:
            raise InputError(f"{name} holds nothing of any size. Name another layer.")
        for values, own in _by_values(shapes, found, name, keys).items():
            said = [_said(key, value, keys[key]) for key, value in zip(keys, values, strict=True)]
            places.notes.read.append(Sentence("{}: {} with {}, as drawn.", name, len(own), joined(said, " and ")))
            points, curves, areas = (parts(shapely.GeometryCollection(own), d) for d in range(3))
            yield dict(zip(keys, values, strict=True)), Part(name, picked=Layer(points, curves, areas))


def _said(key: str, value: float, unit: str) -> Sentence:
    # By way of the label's own unit, which decides how a tie is rounded: 23.25 in is 590.55 mm.
    return Sentence("{} {:.4g}", key, Quantity(value / quantity(1, unit) / in_unit(1, unit), unit))


def _by_values(
    shapes: list[BaseGeometry], found: Layer, name: str, keys: dict[str, str]
) -> dict[tuple[float, ...], list[BaseGeometry]]:
    texts: dict[int, list[str]] = {}
    for text, point, _ in found.texts:
        # Of nested areas, the text belongs to the smallest that holds it.
        owner = min(range(len(shapes)), key=lambda i: (shapes[i].distance(point), shapes[i].area))
        texts.setdefault(owner, []).append(text)
    alike: dict[tuple[float, ...], list[BaseGeometry]] = {}
    for index, shape in enumerate(shapes):
        values = tuple(_value(key, unit, texts.get(index, []), name, shape) for key, unit in keys.items())
        alike.setdefault(values, []).append(shape)
    return alike


def _check_texts(found: Layer, places: Places, name: str, keys: dict[str, str]) -> None:
    tags = []
    for text, point, _ in found.texts:
        with within(f"{name}, the text at {at(point)}"):
            if re.search(r"\d", text) and all(value_in(text, unit, key) is None for key, unit in keys.items()):
                tags.append(text)
    if tags:
        places.notes.warnings.append(
            f'{name}: {len(tags)} texts such as "{tags[0]}" are taken as tags, not values. If they are values, add '
            "their unit."
        )


def _shapes(found: Layer, places: Places, name: str, keys: dict[str, str]) -> list[BaseGeometry]:
    """An area inside another is cut out of it: with a label of its own it has its own value."""
    if "line" in keys:
        return found.points + found.curves + found.areas
    loops = places.loops(found, name)
    areas = loops.loops + found.areas
    key, unit = next(iter(keys.items()))
    if loops.divided and key in ("pressure", "thickness"):
        areas += _parted_by_values(loops, found, name, unit, key)
    inner = [shapely.union_all([a for a in areas if _is_inside(a, area)]) for area in areas]
    cut = [piece for area, holes in zip(areas, inner, strict=True) for piece in parts(area.difference(holes), 2)]
    return found.points + loops.chains + [piece for piece in cut if piece.area > places.snap * piece.length / 20]


def _parted_by_values(loops: Loops, found: Layer, name: str, unit: str, key: str) -> Iterator[BaseGeometry]:
    """Loose lines part an area only where it has several values: they may just cross it out."""
    for loop in loops.loops:
        values = {value_in(text, unit, key) for text, point, _ in found.texts if loop.intersects(point)} - {None}
        if len(values) > 1 or (values and _named_value(name, unit, key) is not None):
            yield from (face for face in loops.divided if loop.contains(face.representative_point()))


def _is_inside(inner: BaseGeometry, outer: BaseGeometry) -> bool:
    return bool(inner.area < 0.999 * outer.area and inner.difference(outer).area < 1e-3 * inner.area)


def _named_value(name: str, unit: str, key: str) -> float | None:
    """A name that gives no clear value is no fault while texts may give it."""
    try:
        return value_in(name, unit, key, is_name=True)
    except InputError:
        return None


def _beams(found: Layer, places: Places, name: str, width: float | None) -> list[BaseGeometry]:
    """Lines that join end to end share a label, unless they have several."""
    if width is None:
        return _shapes(found, places, name, {"depth": "mm"})
    named = [_named_value(name, "mm", "width"), *(value_in(text, "mm", "width") for text, *_ in found.texts)]
    widths = sorted(set(filter(None, named))) if math.isnan(width) else [width]
    drawn = shapely.GeometryCollection(beam_shapes(found, widths, places, name))
    shapes = parts(drawn, 2) + parts(shapely.line_merge(shapely.MultiLineString(parts(drawn, 1))), 1)
    labels: dict[int, set[str]] = {}
    for text, point, _ in found.texts if shapes else ():
        labels.setdefault(int(shapely.distance(shapes, point).argmin()), set()).add(text)
    apart = found.points.copy()
    for index, shape in enumerate(shapes):
        is_split = len(labels.get(index, ())) > 1 and not shape.area
        apart += list(shapely.linestrings(straights([shape], places.snap))) if is_split else [shape]
    return apart


def _value(key: str, unit: str, texts: list[str], layer: str, shape: BaseGeometry) -> float:
    values = {value for text in texts if (value := value_in(text, unit, key)) is not None}
    if len(values) > 1:
        raise InputError(
            f"{layer}: the shape at {at(shape.representative_point())} has several labels: "
            f"{', '.join(texts)}. Keep one."
        )
    value = values.pop() if values else value_in(layer, unit, key, is_name=True)
    if value is None:
        raise NoSize(
            f"{layer}: nothing gives the {key} of the shape at {at(shape.representative_point())}. Put a text with it "
            "on that layer, or a number in the layer's name."
        )
    return value
