"""The rigid-plastic slab that both bounds describe: polygons of uniform strength and pressure.

Lengths are in the slab's own axes and scaled to unit area; moments and loads are scaled to about one.
Every load is a pair: the part that the load factor multiplies, and the part that is held fixed.
"""

from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Flags, Floats, Ints
from slabline.solver.model.shapes import parts, segments_of

FACTORED, FIXED = 0, 1
# For the upper bound, loads on the edge move this far in, to where the deflection has one value.
_INSIDE = 1e-7
_STEP = 3

Loading = tuple[tuple[BaseGeometry, float], ...]


class NoCollapseLoad(Exception):
    """The slab has no collapse load that bending theory can give. The message says why."""


class FixedLoadsTooGreat(Exception):
    """The slab collapses under the loads that are held fixed."""


@dataclass(frozen=True, eq=False)
class Frame:
    origin: Floats
    axes: Floats
    length: float
    moment: float
    # The load factor for which the scaled problem's factor is one.
    load_factor: float

    def to_local(self, xy: Floats) -> Floats:
        # Written out, as a matrix product may round the same point differently from one row to the next.
        offset = (xy - self.origin) / self.length
        return offset[..., :1] * self.axes[:, 0] + offset[..., 1:] * self.axes[:, 1]

    def to_plan(self, xy: Floats) -> Floats:
        return xy * self.length @ self.axes + self.origin


@dataclass(frozen=True, eq=False)
class Seams:
    """Straight pieces that meet only at their ends. Those of the slab's edge have the slab on their left."""

    ends: Floats
    inner: Flags
    # The index of the support that stops it deflecting; -1 for none.
    support: Ints
    clamped: Flags
    may_lift: Flags
    load: Floats
    # Inside the slab, and carrying no moment.
    hinged: Flags

    @property
    def held(self) -> Flags:
        return self.support >= 0

    def __getitem__(self, which: np.ndarray) -> "Seams":
        return Seams(*(getattr(self, field.name)[which] for field in fields(self)))


@dataclass(frozen=True, eq=False)
class Pins:
    points: Floats
    support: Ints
    may_lift: Flags


@dataclass(frozen=True, eq=False)
class Cells:
    """The polygons that the seams cut the slab into."""

    polygons: np.ndarray
    capacity: Floats  # (cells, sagging and hogging, xx yy xy)
    neutral_axis_ratio: Floats  # the same shape; it varies with direction as the capacity does
    pressure: Floats
    # Between open ribs, the weights of mx, my and mxy in the twist that they cannot carry; elsewhere nil.
    twist: Floats

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.polygons)

    @cached_property
    def steps(self) -> Floats:
        """(n, 2 ends, 2): the borders at which the strength jumps at both faces, as beside a beam."""
        strongest = self.capacity[..., :2].max(axis=2)
        one, other = self.tree.query(self.polygons, "touches")
        is_step = (strongest[one] > _STEP * strongest[other]).all(axis=1)
        shared = shapely.intersection(self.polygons[one[is_step]], self.polygons[other[is_step]])
        lines = [line for each in shared for line in parts(each, 1)]
        return segments_of(shapely.MultiLineString(lines)) if lines else np.empty((0, 2, 2))

    def at(self, points: Floats) -> Ints:
        return self.tree.query_nearest(shapely.points(points), all_matches=False)[1]


@dataclass(frozen=True, eq=False)
class Problem:
    frame: Frame
    domain: BaseGeometry
    seams: Seams
    pins: Pins
    cells: Cells
    force_points: Floats
    forces: Floats
    span: float
    # The relative change in collapse load from polygons for curves, slits for joints and steps for a pressure.
    polygon_error: float

    @cached_property
    def edges(self) -> Seams:
        """The seams that a yield line cannot cross: the slab's edge, and supports and hinges inside it."""
        return self.seams[~self.seams.inner | self.seams.held | self.seams.hinged]

    @cached_property
    def loadings(self) -> tuple[Loading, Loading]:
        """The factored and the fixed loads as shapes."""
        return self._loading(FACTORED), self._loading(FIXED)

    def _loading(self, part: int) -> Loading:
        inside = self.domain.buffer(-_INSIDE, join_style="mitre", mitre_limit=50)

        def moved_in(xy: Floats) -> Floats:
            return shapely.get_coordinates(shapely.shortest_line(inside, shapely.points(xy)))[::2]

        pressure, line, force = self.cells.pressure[:, part], self.seams.load[:, part], self.forces[:, part]
        loading = [(shapely.union_all(self.cells.polygons[pressure == q]), q) for q in np.unique(pressure) if q]
        for value in np.unique(line[line != 0]):
            ends = moved_in(self.seams.ends[line == value].reshape(-1, 2)).reshape(-1, 2, 2)
            loading.append((shapely.MultiLineString(list(ends)), value))
        loading += zip(shapely.points(moved_in(self.force_points[force != 0])), force[force != 0], strict=True)
        return tuple(loading)
