"""Which of a sheet's closed areas may be the slab. A border, a title block or a detail has no supports all over it."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.plans.bands import solid
from slabline.converters.plans.framing import frame_of
from slabline.converters.plans.guessing.survey import MOST_LOOSE, Surveyed
from slabline.converters.plans.names import NOTHING
from slabline.solver.model.shapes import box_sides, parts, polygons_of

# In metres: the least slab, and how far slab may lie from a column, a wall or a beam.
_LEAST_AREA, _REACH = 4.0, 6.5
_MOST_OF_A_LAYER = 30
# What the long side of a sheet of paper is to its short one, with and without margins.
_PAPER_SHAPES = (1.28, 1.56)


@dataclass(frozen=True, eq=False)
class Outline:
    """A slab that some layers may bound, in the drawing's units."""

    layers: list[str]
    shape: BaseGeometry
    is_framed: bool = False
    has_gaps: bool = False


@dataclass(frozen=True, eq=False)
class Bearing:
    """All that may hold a slab, in the drawing's units, of which `metre` make one."""

    columns: np.ndarray
    lines: np.ndarray
    metre: float
    _known: dict[Outline, tuple[float, float]] = field(default_factory=dict)

    def _measured(self, outline: Outline) -> tuple[float, float]:
        if outline not in self._known:
            near, metre = outline.shape.buffer(0.3 * self.metre, 2), self.metre
            shapely.prepare(near)
            columns, lines = (each[shapely.intersects(near, each)] for each in (self.columns, self.lines))
            lines = lines[shapely.intersects(near, shapely.centroid(lines))]
            held = shapely.GeometryCollection([*columns, *lines[:MOST_LOOSE]])
            probes = _spread_over(outline.shape)
            # A cantilever reaches less far than half a span.
            is_held = shapely.dwithin(held.convex_hull, probes, _REACH * metre / 2)
            is_held &= np.isin(
                np.arange(len(probes)), shapely.STRtree(held.geoms).query(probes, "dwithin", _REACH * metre)[0]
            )
            count = len(columns) + shapely.length(lines).sum() / (8 * metre)
            self._known[outline] = float(count), float(is_held.mean())
        return self._known[outline]

    def count(self, outline: Outline) -> float:
        """Of the columns on it. Some metres of wall or beam count as one."""
        return self._measured(outline)[0]

    def cover(self, outline: Outline) -> float:
        """The share of it that is within reach of them."""
        return self._measured(outline)[1]

    def score(self, outline: Outline) -> float:
        return self.count(outline) * self.cover(outline) ** 4


def _spread_over(shape: BaseGeometry) -> np.ndarray:
    """Points in rows along its own sides, so that they turn with it."""
    first, second, _, fourth = shapely.get_coordinates(shapely.oriented_envelope(shape))[:4]
    shares = (np.indices((16, 16)).reshape(2, -1).T + 0.5) / 16
    points = shapely.points(first + shares @ np.array([second - first, fourth - first]))
    return np.append(points[shapely.intersects(shape, points)], shape.representative_point())


def drawn_outlines(layers: list[Surveyed], least_area: float) -> list[Outline]:
    """Each large loop by itself, and loops that adjoin together."""
    found = []
    for each in layers:
        loops = each.closed[shapely.area(each.closed) > least_area]
        if each.hint in (None, "outline") and len(loops):
            tree = shapely.STRtree(loops)
            touching: Any = (
                np.hstack([tree.query(loops, way)[0] for way in ("touches", "overlaps")]) if len(loops) < 500 else []
            )
            united = parts(shapely.union_all(loops[np.unique(touching)]), 2) if len(touching) else []
            loops = [loop for loop in loops[:_MOST_OF_A_LAYER] if not shapely.equals(united, loop).any()]
            found += [Outline([each.name], shapely.Polygon(shape.exterior)) for shape in (*united, *loops)]
    return found


def least_area(metre: float) -> float:
    return _LEAST_AREA * metre**2


def framed_outlines(layers: list[Surveyed], metre: float) -> list[Outline]:
    together = sum((each.layer for each in layers), Layer())
    if not 0 < len(together.shapes) <= 2 * MOST_LOOSE:
        return []
    try:
        frame = frame_of(solid(together.scaled(1 / metre)), 0.005)
    except shapely.GEOSException:
        return []
    found = []
    # Slabs on either side of a joint are one floor.
    floors = [polygons_of(frame.slab.intersection(each)) for each in parts(frame.slab.buffer(0.1, 2), 2)]
    for piece in (piece for piece in floors if piece.area > _LEAST_AREA):
        shape = shapely.transform(piece, lambda xy: xy * metre)
        shapely.prepare(near := shape.buffer(0.05 * metre, 1))
        names = [each.name for each in layers if shapely.intersects(near, each.layer.shapes).any()]
        found.append(Outline(names, shape, True, bool(frame.bridged)))
    return found


def borders_among(outlines: list[Outline], layers: list[Surveyed]) -> list[Outline]:
    """Rectangles of paper's shape, with writing in them, and with room to spare round a smaller loop."""
    every = np.array([shape for each in layers for shape in each.layer.shapes[:500]], object)
    texts = np.array([text.place for each in layers for text in each.layer.texts[:500]], object)
    found = []
    for outline in outlines:
        short, long = box_sides(np.array([outline.shape], object))[0]
        if outline.shape.area < 0.98 * short * long or not _PAPER_SHAPES[0] < long / short < _PAPER_SHAPES[1]:
            continue
        inside = shapely.contains(outline.shape.buffer(-short / 30), every)
        holds_a_slab = any(
            outline.shape.contains(o.shape) and o.shape.area > short * long / 25
            for o in outlines
            if o.shape.area < 0.6 * short * long
        )
        if inside.sum() > 3 and holds_a_slab and shapely.intersects(outline.shape, texts).any():
            found.append(outline)
    return found


def window_for(outline: Outline, others: list[BaseGeometry], metre: float) -> BaseGeometry | None:
    """Round a slab and the beams that run on from it, if its layers hold other things too."""
    slab, shapes = outline.shape, np.array(others, object)
    near = shapes[shapely.covers(slab.convex_hull.buffer(_REACH * metre / 2, 2), shapes)]
    # A wall that bounds the slab is needed whole, however far it goes on.
    reaching = shapes if outline.is_framed else near
    touching = reaching[shapely.dwithin(slab, reaching, 0.05 * metre)]
    held = near[shapely.STRtree(near).query(touching, "dwithin", 0.05 * metre)[1]]
    own = shapely.GeometryCollection([slab, *touching, *held]).convex_hull
    apart = shapes[~shapely.intersects(own, shapes)]
    if not len(apart):
        return None
    box = shapely.oriented_envelope(own)
    box = own.envelope if own.envelope.area < 1.2 * box.area else box
    windows = [box.buffer(margin * metre, join_style="mitre") for margin in (1.0, 0.5, 0.2)]
    return next((window for window in windows if not shapely.covers(window, apart).any()), windows[-1])


def is_structural(layer: Surveyed) -> bool:
    return layer.hint != NOTHING and bool(layer.layer.shapes)
