"""Weighs the evidence for a drawing's unit and scale."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Drawing, Label
from slabline.converters.plans.crosses import sides_of
from slabline.converters.plans.guessing.survey import spacing_of
from slabline.converters.plans.section_labels import sections_among
from slabline.solver.arrays import norm
from slabline.solver.model.shapes import box_sides, outline_of, size_of

_LIKELY = ("mm", "m", "cm", "in", "ft")
_IMPERIAL = ("in", "ft", "yd")
# The header is worth few points, as it is wrong in a third of plans. A reading that it does not back must lead by more.
_HEADER, _LEAD = 2.0, 2.5
_ROUND = "its round lengths"
_PAPER_MM = ((1189, 841), (841, 594), (594, 420), (420, 297), (297, 210))
_FEET_AND_INCHES = re.compile(r"""(?:(\d+)\s*')?\s*-?\s*(?:(\d+(?:\.\d+)?)?\s*(?:(\d+)/(\d+))?\s*(?:"|''))?""")
_METRIC = re.compile(r"(\d+(?:[.,]\d+)?|\.\d+)\s*(mm|cm|m)?")
_SCALE = re.compile(r"(?<![\d.])1\s*[:/]\s*(20|25|50|75|100|125|150|200)(?!\d)")


@dataclass(frozen=True)
class Evidence:
    """In the drawing's units."""

    drawing: Drawing
    slab: BaseGeometry | None
    columns: np.ndarray
    # Of walls and beams that are drawn as two faces, and the heights of storeys.
    widths: list[float] = field(default_factory=list)
    storeys: list[float] = field(default_factory=list)
    # The sheet's borders.
    borders: list[BaseGeometry] = field(default_factory=list)


@dataclass(frozen=True)
class Scaling:
    unit: str
    scale: float
    reason: str
    is_sure: bool

    @property
    def metres(self) -> float:
        return METRES_PER_UNIT[self.unit] * self.scale


@dataclass(frozen=True)
class _Witness:
    says: str
    # The points that it gives a reading, in metres for each drawing unit.
    points: Callable[[float], float]
    # Readings that it puts forward.
    offers: tuple[float, ...] = ()
    # What stands against every reading.
    objection: str = ""


def guess_scaling(evidence: Evidence) -> Scaling:
    declared = evidence.drawing.declared_unit
    witnesses = [each for ask in (_header, _sizes, _roundness, _labels, _dimensions, _paper) for each in ask(evidence)]
    plain = [METRES_PER_UNIT[name] for name in dict.fromkeys(filter(None, (declared, *_LIKELY)))]
    readings = plain.copy()
    for offer in (offer for witness in witnesses for offer in witness.offers):
        readings += [] if any(_same(offer, each) for each in readings) else [float(f"{offer:.3g}")]
    scores = {each: sum(w.points(each) for w in witnesses) - (each not in plain) for each in readings}
    best, second = sorted(scores, key=lambda each: -scores[each])[:2]
    unit, scale = _as_unit(best)
    reason = "as the file says"
    if unit != declared or scale != 1:
        reason = f"a guess: the file says {declared}" if declared else "a guess: the file has no unit"
        if backing := [w.says for w in witnesses if w.says and w.points(best) > w.points(second)]:
            reason += f"; by {' and '.join(backing)}"
    lead = _HEADER if unit == declared else _LEAD
    is_sure = scores[best] - scores[second] >= lead and scores[best] >= 3
    if unit != declared or scale != 1:
        # Sizes alone cannot tell an odd unit from a plan at a paper scale.
        is_measured = any(w.offers and w.points(best) > 2 for w in witnesses)
        is_round = any(w.says == _ROUND and w.points(best) for w in witnesses)
        is_sure &= is_measured or (unit != "ft" and (is_round or unit == "m") and not _states_a_paper_scale(evidence))
    for objection in filter(None, (witness.objection for witness in witnesses)):
        reason, is_sure = f"{reason}, though {objection}", False
    if evidence.slab is not None:
        shown = [best] if is_sure else [best, second]
        reason += ". From corner to corner, " + ", ".join(
            f"{_spelt(each)} gives {size_of(evidence.slab) * each:.3g} m" for each in shown
        )
    return Scaling(unit, scale, reason, is_sure)


def _same(one: float, other: float) -> bool:
    return abs(one / other - 1) < 0.015


def _as_unit(metres: float) -> tuple[str, float]:
    unit = next((name for name, size in METRES_PER_UNIT.items() if metres == size), None)
    nearest = min(("mm", "cm", "m"), key=lambda name: abs(np.log(metres / METRES_PER_UNIT[name])))
    return (unit, 1.0) if unit else (nearest, float(f"{metres / METRES_PER_UNIT[nearest]:.6g}"))


def _spelt(metres: float) -> str:
    unit, scale = _as_unit(metres)
    return f'"{unit}"' + f" at a scale of {scale:g}" * (scale != 1)


def _is_imperial(metres: float) -> bool:
    return _as_unit(metres)[0] in _IMPERIAL


def _header(evidence: Evidence) -> Iterator[_Witness]:
    drawing = evidence.drawing
    if declared := drawing.declared_unit:
        yield _Witness("", lambda metres: _HEADER * (metres == METRES_PER_UNIT[declared]))
    if declared != "ft":
        # Plans that are drawn in feet are rare, and say so.
        yield _Witness("", lambda metres: -1.1 * (metres == METRES_PER_UNIT["ft"]))
    if drawing.is_imperial is not None:
        yield _Witness("", lambda metres: _is_imperial(metres) == drawing.is_imperial)


def _usual(says: str, size: float, usual: tuple[float, float], possible: tuple[float, float], weight: int) -> _Witness:
    def points(metres: float) -> float:
        return weight * (usual[0] <= size * metres <= usual[1]) - 6 * (not possible[0] <= size * metres <= possible[1])

    return _Witness(says, points)


def _sizes(evidence: Evidence) -> Iterator[_Witness]:
    columns = evidence.columns
    if evidence.slab is not None:
        yield _usual("the slab's size", size_of(evidence.slab), (4, 150), (1.5, 400), 2)
    if len(footprints := columns[shapely.area(columns) > 0]):
        yield _usual("the columns' sizes", float(np.median(box_sides(footprints)[:, 0])), (0.135, 0.95), (0.05, 2.5), 3)
    if len(columns) > 2 and (spacing := spacing_of(columns)):
        yield _usual("the columns' spacing", spacing, (2, 10), (0.5, 25), 2)
    if evidence.widths:
        yield _usual("the walls and beams", float(np.median(evidence.widths)), (0.1, 0.45), (0.02, 2), 2)
    if evidence.storeys:
        yield _usual("the storeys' heights", float(np.median(evidence.storeys)), (2.3, 6), (1, 20), 3)


def _roundness(evidence: Evidence) -> Iterator[_Witness]:
    """Of lengths, not of coordinates, which change as a plan is turned or moved."""
    footprints = evidence.columns[shapely.area(evidence.columns) > 0]
    sides = sides_of(outline_of(evidence.slab)) if evidence.slab is not None else np.empty((0, 2, 2))
    lengths = norm(sides[:, 1] - sides[:, 0])
    long = np.sort(lengths)[::-1][:20]
    long = np.append(long[long > long.max(initial=0) / 20], spacing_of(evidence.columns) or [])
    short = box_sides(footprints).ravel()

    def points(metres: float) -> float:
        steps = (6 * 0.0254, 2 * 0.0254) if _is_imperial(metres) else (0.05, 0.05)
        # Every whole number is round in a unit that is larger than the step.
        shares = [
            np.mean(np.abs(own * metres / step - np.round(own * metres / step)) < 0.03)
            for own, step in zip((long, short), steps, strict=True)
            if len(own)
        ]
        return 2.5 * (np.mean(shares) > 0.7) if shares else 0.0

    yield _Witness(_ROUND, points)


def _agreed(values: list[float], least: int) -> float | None:
    """The value that most are near, if enough are."""
    array = np.array(values[:2000])
    near = np.abs(array[:, None] / array - 1) < 0.015
    if len(array) < least or near.sum(axis=1).max() < max(least, 0.5 * len(array)):
        return None
    return float(np.median(array[near[near.sum(axis=1).argmax()]]))


def _texts(drawing: Drawing) -> list[Label]:
    return [text for layer in drawing.layers.values() for text in layer.texts]


def _labels(evidence: Evidence) -> Iterator[_Witness]:
    """A column that is labelled 30x60 and is drawn twice as long as wide says what its width is."""
    footprints = evidence.columns[shapely.area(evidence.columns) > 0]
    labels = sections_among(_texts(evidence.drawing)) if len(footprints) else []
    tree, found = shapely.STRtree([label.line for _, label in labels]), []
    for shape, (short, long) in zip(footprints, box_sides(footprints), strict=True) if labels else ():
        near = sorted(tree.query(shape, "dwithin", 3 * long), key=lambda index: shape.distance(labels[index][1].line))
        fitting = [s for index in near if _same(max((s := labels[index][0]).sizes) * short, long * min(s.sizes) or 1)]
        found += [(min(fitting[0].sizes) / short, fitting[0].units)] if fitting else []
    if len(found) >= max(2, len(footprints) / 4) and (ratio := _agreed([each for each, _ in found], 2)):
        units = next(units for each, units in found if _same(each, ratio))
        sizes = [ratio * METRES_PER_UNIT[name] for name in units]
        # Inches are offered only as they are: a plan at a paper scale is metric.
        offers = tuple(size for size, name in zip(sizes, units, strict=True) if name != "in" or len(units) == 1)
        yield _Witness("the columns' labels", partial(_among, tuple(sizes), 7), offers)


def _reading_of(words: str) -> tuple[float, str | None] | None:
    """The length that a dimension shows, and its unit if that is written."""
    if (found := _FEET_AND_INCHES.fullmatch(words)) and any(found.groups()):
        feet, inches, over, under = (float(each or 0) for each in found.groups())
        return 12 * feet + inches + (over / under if under else 0), "in"
    found = _METRIC.fullmatch(words)
    return (float(found[1].replace(",", ".")), found[2]) if found else None


def _dimensions(evidence: Evidence) -> Iterator[_Witness]:
    near = None if evidence.slab is None else evidence.slab.envelope.buffer(size_of(evidence.slab) / 3)
    every = [each for layer in evidence.drawing.layers.values() for each in layer.dimensions[:2000] if each.length]
    read = [(each.length, _reading_of(each.words)) for each in every if near is None or near.intersects(each.place)]
    shown = [(reading[0] / length, reading[1]) for length, reading in read if reading and reading[0]]
    stated = _agreed([ratio * METRES_PER_UNIT[name] for ratio, name in shown if name], 2)
    if stated and sum(bool(name) for _, name in shown) > len(shown) / 2:
        yield _Witness("the dimensions' texts", partial(_among, (stated,), 8), (stated,))
    elif ratio := _agreed([ratio for ratio, _ in shown], 2):
        # Bare numbers are in some unit. Where they are not the drawing's own, that unit is metric.
        sizes = [ratio * METRES_PER_UNIT[name] for name in (_LIKELY if _same(ratio, 1) else _LIKELY[:3])]
        weight = 2 if _same(ratio, 1) else 5
        yield _Witness("the dimensions' texts", partial(_among, tuple(sizes), weight), tuple(sizes))
    elif len(shown) > 2:
        yield _Witness("", lambda _: 0, objection="the dimensions' texts do not agree with their lengths")


def _states_a_paper_scale(evidence: Evidence) -> bool:
    """And the slab is small enough, in the drawing's own numbers, to lie on paper."""
    is_small = evidence.slab is not None and size_of(evidence.slab) < _PAPER_MM[0][0]
    return is_small and any(_SCALE.search(text.words) for text in _texts(evidence.drawing))


def _paper(evidence: Evidence) -> Iterator[_Witness]:
    """A border as large as a sheet of paper puts the plan on it at the scale that the sheet states."""
    scales = [int(found[1]) for text in _texts(evidence.drawing) if (found := _SCALE.search(text.words))]
    for short, long in box_sides(np.array(evidence.borders, object)) if scales else ():
        for millimetres in (1, 10):
            if any(abs(millimetres * long - a) < 3 and abs(millimetres * short - b) < 3 for a, b in _PAPER_MM):
                offers = tuple(millimetres * scale / 1000 for scale in dict.fromkeys(scales))
                yield _Witness("the sheet's scale", partial(_among, offers, 4), offers)
                return


def _among(offers: tuple[float, ...], points: int, metres: float) -> float:
    return points * any(_same(metres, offer) for offer in offers)
