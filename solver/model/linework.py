"""Joins the slab's edge and the lines drawn on it into one network without slivers."""

import math
from collections import defaultdict
from collections.abc import Iterable
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, Ints, norm
from slabline.solver.model.shapes import outline_of, parts, tolerance_of, turns

# A vertex that turns by more than this is a corner; a gentler one may belong to a flattened curve.
CORNER_TURN = math.radians(12)

# An end that was cut off lies one snap from the network, but for the buffer's rounding in survey coordinates.
_CUT_END = 1.2

_Key = tuple[float, float]


class Network:
    """Polylines that meet only at shared vertices. What is added first never moves."""

    def __init__(self, plan: BaseGeometry) -> None:
        self.plan = plan
        self.tolerance = tolerance_of(plan)
        self.chains = [self._plain(line) for line in outline_of(plan)]
        self._lines = [shapely.LineString(chain) for chain in self.chains]
        self._boxes = shapely.bounds(self._lines)
        self._ring_count = len(self.chains)
        self.points: list[Floats] = []
        self._marks = np.concatenate([_corners(chain) for chain in self.chains])

    @property
    def rings(self) -> list[Floats]:
        """The slab's edges, with every vertex that has been put on them."""
        return self.chains[: self._ring_count]

    def add_point(self, point: Floats, snap: float) -> Floats:
        """Makes a vertex at the point, or at the nearest place of the network within `snap`, and returns it."""
        if shapely.dwithin([*self._lines, *map(shapely.Point, self.points)], shapely.Point(point), snap).any():
            return self._mark(self._attach(point, snap))
        self.points.append(point)
        return point

    def add_lines(self, shape: BaseGeometry, snap: float) -> None:
        """Adds lines or a polygon's rings. Stretches within `snap` of the network merge into it."""
        for line in outline_of(shape):
            line = shapely.LineString(self._plain(line))
            close = self._around(line, 4 * snap)[1]
            close = close[shapely.dwithin(close, line, 4 * snap)]
            near = shapely.clip_by_rect(shapely.GeometryCollection(list(close)), *line.buffer(4 * snap).bounds)
            band = near.buffer(snap, quad_segs=4)
            if snap > self.tolerance:
                # Merging a stretch that only grazes the band would leave a spike.
                stretches = parts(shapely.line_merge(shapely.MultiLineString(parts(line.intersection(band), 1))), 1)
                grazing = [stretch for stretch in stretches if stretch.distance(near) > 0.6 * snap]
                band = band.difference(shapely.MultiLineString(grazing).buffer(snap / 10))
            clear = shapely.intersection(line.difference(band), self.plan)
            for piece in parts(shapely.line_merge(shapely.MultiLineString(parts(clear, 1))), 1):
                if piece.length > snap:
                    self._add_piece(shapely.get_coordinates(piece), line, near, snap)
            # Where a line ends on the network, what it stands for starts or stops.
            for end in shapely.get_coordinates(line.boundary):
                if shapely.dwithin(near, shapely.Point(end), snap):
                    self._mark(self._attach(end, snap))

    def curves(self, long: float) -> list[Floats]:
        """The network cut at junctions, ends and corners, and round every straight longer than `long`."""
        uses: dict[_Key, int] = defaultdict(int)
        for chain in self.chains:
            for vertex in chain[:-1] if _is_closed(chain) else chain:
                uses[_key(vertex)] += 1
        stops = {key for key, count in uses.items() if count > 1} | {_key(mark) for mark in self._marks}
        return [curve for chain in self.chains for curve in _cut(chain, stops, long)]

    def _plain(self, line: BaseGeometry) -> Floats:
        """Without repeated vertices, or those in the middle of a straight."""
        return shapely.get_coordinates(
            shapely.remove_repeated_points(line, self.tolerance / 2).simplify(self.tolerance / 500)
        )

    def _add_piece(self, xy: Floats, line: BaseGeometry, near: BaseGeometry, snap: float) -> None:
        if not _is_closed(xy):
            # A corner that lies on the network may miss it by round-off.
            vertices = shapely.get_coordinates(line)
            touching = vertices[shapely.dwithin(near, shapely.points(vertices), self.tolerance / 100)]
            crossings = np.vstack([shapely.get_coordinates(shapely.intersection(line, near)), touching])
            for end in (0, -1):
                if shapely.dwithin(near, shapely.Point(xy[end]), _CUT_END * snap):
                    miss = norm(crossings - xy[end])
                    aim = crossings[miss.argmin()] if len(miss) and miss.min() < 3 * snap else xy[end]
                    xy[end] = self._attach(aim, snap)
        xy = xy[np.concatenate([[True], norm(np.diff(xy, axis=0)) > 0])]
        if len(xy) < (4 if _is_closed(xy) else 2):
            return
        added = shapely.LineString(xy)
        # Snapping can fold a short piece onto the network or itself; the mesh then simply does not follow it.
        inner = added.difference(shapely.MultiPoint(xy[[0, -1]]).buffer(snap / 20))
        if added.is_simple and not shapely.dwithin(inner, self._around(added, snap)[1], snap / 1000).any():
            self.chains.append(xy)
            self._lines.append(added)
            self._boxes = np.vstack([self._boxes, added.bounds])
            self._mark(_corners(xy))

    def _mark(self, points: Floats) -> Floats:
        self._marks = np.vstack([self._marks, points])
        return points

    def _around(self, shape: BaseGeometry, reach: float) -> tuple[Ints, np.ndarray]:
        """The lines whose boxes come within reach of a shape's, with their numbers."""
        low, high = np.reshape(shape.bounds, (2, 2))
        found = np.flatnonzero(((self._boxes[:, :2] <= high + reach) & (self._boxes[:, 2:] >= low - reach)).all(axis=1))
        return found, np.array([self._lines[index] for index in found], object)

    def _attach(self, point: Floats, snap: float) -> Floats:
        """The vertex of the network that stands for a point near it, made if need be."""
        target = shapely.Point(point)
        numbers, lines = self._around(target, 4 * snap)
        if not len(lines) or shapely.distance(lines, target).min() > 4 * snap:
            numbers, lines = self._around(target, math.inf)
        index = int(numbers[shapely.distance(lines, target).argmin()])
        chain = self.chains[index]
        segments = shapely.linestrings(np.stack([chain[:-1], chain[1:]], axis=1))
        distances = shapely.distance(segments, target)
        nearest = int(distances.argmin())
        for loose in self.points:
            if norm(loose - point) < distances[nearest]:
                return loose
        foot = shapely.get_coordinates(shapely.shortest_line(segments[nearest], target))[0]
        for candidates, reach in ((self._marks, snap), (chain, self.tolerance / 2)):
            miss = norm(candidates - foot)
            if len(miss) and miss.min() <= reach:
                return candidates[miss.argmin()]
        self.chains[index] = np.insert(chain, nearest + 1, foot, axis=0)
        return self._mark(foot)


def _key(vertex: Floats) -> _Key:
    return float(vertex[0]), float(vertex[1])


def _is_closed(chain: Floats) -> bool:
    return _key(chain[0]) == _key(chain[-1])


def _vertex_turns(chain: Floats) -> Floats:
    """The turn at every vertex; a half turn at open ends."""
    if _is_closed(chain):
        return np.abs(turns(np.vstack([chain[-2], chain, chain[1]])))
    return np.concatenate([[math.pi], np.abs(turns(chain)), [math.pi]])


def _corners(chain: Floats) -> Floats:
    return chain[_vertex_turns(chain) > CORNER_TURN]


def _cut(chain: Floats, stops: set[_Key], long: float) -> Iterable[Floats]:
    lengths = norm(np.diff(chain, axis=0))
    is_long = np.concatenate([[False], lengths > long, [False]])
    stop = np.array([_key(vertex) in stops for vertex in chain]) | is_long[:-1] | is_long[1:]
    if _is_closed(chain):
        # Start a ring at a stop, so that its arbitrary first vertex leaves no short curve.
        stop[0] |= stop[-1]
        order = np.roll(np.arange(len(chain) - 1), -int(stop[:-1].argmax()))
        order = np.append(order, order[0])
        chain, stop = chain[order], stop[order]
    stop[[0, -1]] = True
    for first, last in pairwise(np.flatnonzero(stop)):
        curve = chain[first : last + 1]
        # No curve turns through much more than a quarter, so that none closes on itself.
        turned = np.concatenate([[0.0], np.cumsum(np.abs(turns(curve)))])
        count = max(1, math.ceil(turned[-1] / math.radians(100)))
        cuts = np.unique([0, *np.searchsorted(turned, turned[-1] * np.arange(1, count) / count), len(curve) - 1])
        yield from (curve[a : b + 1] for a, b in pairwise(cuts))
