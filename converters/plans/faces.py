"""Finds beams and walls that are drawn as their two faces, with the ends left open."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, cross, left_of, norm, unit
from slabline.solver.model.shapes import parts, segments_of


@dataclass(frozen=True, eq=False)
class Pair:
    """Runs midway between two faces. `overruns` is how far one of them goes on alone, before and after."""

    ends: Floats
    width: float
    overruns: Floats

    def centre_line(self, reach: float) -> BaseGeometry:
        """At a corner the outer face goes on. The line follows it for up to `reach` widths."""
        along = unit(self.ends[1] - self.ends[0])
        return shapely.LineString(self.ends + np.outer(np.minimum(self.overruns, reach * self.width) * [-1, 1], along))

    @property
    def footprint(self) -> BaseGeometry:
        return self.centre_line(1.0).buffer(self.width / 2, cap_style="flat")


def straights(lines: list[BaseGeometry], snap: float, sag: float = 0.0) -> Floats:
    """(n, 2 ends, 2), each as long as it can be. Curves become chords that stray by `sag`."""
    ends = segments_of(shapely.line_merge(shapely.MultiLineString(lines)).simplify(max(sag, snap)))
    ends = ends[norm(ends[:, 1] - ends[:, 0]) > snap / 100]
    if not len(ends):
        return ends
    pieces, along = shapely.linestrings(ends), unit(ends[:, 1] - ends[:, 0])
    one, other = shapely.STRtree(pieces).query(pieces, "dwithin", snap)
    in_line = np.abs(cross(along[one, None], ends[other] - ends[one, :1])).max(axis=1) < snap
    in_line &= np.abs(cross(along[one], along[other])) < 0.01
    links = coo_array((np.ones(in_line.sum()), (one[in_line], other[in_line])), shape=(len(ends),) * 2)
    count, label = connected_components(links, directed=False)
    joined = np.empty((count, 2, 2))
    for index in range(count):
        points = ends[label == index].reshape(-1, 2)
        stations = points @ along[label == index][0]
        joined[index] = points[[stations.argmin(), stations.argmax()]]
    return joined


def pairs_of(faces: Floats, narrowest: float, widest: float, loosely: bool = False) -> Iterator[Pair]:
    """Straights that run side by side for longer than they are apart. `loosely` also finds chords and dashes."""
    parallel, overlap = (0.1, 0.5) if loosely else (0.02, 1.2)
    lines, steps = shapely.linestrings(faces), faces[:, 1] - faces[:, 0]
    for one, other in shapely.STRtree(lines).query(lines, "dwithin", widest).T if len(faces) else ():
        along = unit(steps[one])
        if one >= other or abs(cross(along, unit(steps[other]))) > parallel:
            continue
        offsets = faces[other] - faces[one, 0]
        apart = float(offsets.mean(axis=0) @ left_of(along))
        spans = np.array([[0.0, norm(steps[one])], np.sort(offsets @ along)])
        first, last = spans[:, 0].max(), spans[:, 1].min()
        if narrowest <= abs(apart) <= widest and last - first > overlap * abs(apart):
            ends = faces[one, 0] + np.outer([first, last], along) + apart / 2 * left_of(along)
            yield Pair(ends, abs(apart), np.ptp(spans, axis=0))


def filled_between(lines: list[BaseGeometry], narrowest: float, widest: float) -> list[BaseGeometry]:
    """The bands between lines that run side by side, straight or curved."""
    style = {"join_style": "mitre", "mitre_limit": 50, "cap_style": "square"}
    merged = shapely.line_merge(shapely.union_all(lines))
    closed = merged.buffer(widest / 2, **style).buffer(-widest / 2, **style)
    bands = closed.buffer(-narrowest / 2, **style).buffer(narrowest / 2, **style).intersection(closed)
    # A band has a face along each side, which the wedge in a junction of centre lines has not.
    drawn = merged.buffer(narrowest / 4)
    return [
        band.simplify(narrowest / 100)
        for band in parts(bands, 2)
        if band.boundary.intersection(drawn).length > 0.6 * band.length and band.length**2 > 17 * band.area
    ]


def unpaired(lines: list[BaseGeometry], bands: list[BaseGeometry], widest: float, snap: float) -> list[BaseGeometry]:
    """Without the faces, their end caps, and the stubs that are left where one face is broken."""
    if not bands:
        return lines
    taken = shapely.union_all(shapely.buffer(bands, 2 * snap + widest / 20, join_style="mitre"))
    rest = parts(shapely.line_merge(shapely.MultiLineString(parts(shapely.union_all(lines).difference(taken), 1))), 1)
    return [line for line in rest if line.length > widest or taken.distance(line) > snap]
