"""What each layer holds, at a glance: before the unit is known, and in a time that clutter does not lengthen."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy.spatial import KDTree

from slabline.converters.formats.drawing import Layer
from slabline.converters.formats.loops import find_loops
from slabline.converters.plans.crosses import sides_of
from slabline.converters.plans.names import NOTHING, role_by_name
from slabline.converters.plans.standard import is_annotation
from slabline.solver.arrays import cross, norm, unit
from slabline.solver.model.shapes import box_sides, parts

# More loose lines than this are not searched for loops, nor more shapes for columns.
MOST_LOOSE = 2500
# Among more than these, lines that overshoot their corners are not tried.
_FEW = 100


@dataclass(frozen=True, eq=False)
class Surveyed:
    name: str
    layer: Layer

    @cached_property
    def hint(self) -> str | None:
        """The role that its name suggests."""
        return NOTHING if is_annotation(self.name) else role_by_name(self.name)

    @cached_property
    def length(self) -> float:
        return float(shapely.length(self.layer.curves).sum() + shapely.length(self.layer.areas).sum())

    @cached_property
    def is_cluttered(self) -> bool:
        return len(self.layer.curves) + len(self.layer.areas) > MOST_LOOSE

    @cached_property
    def closed(self) -> np.ndarray:
        """Its loops and areas, the largest first."""
        curves = np.array(self.layer.curves, object)
        # A layer may hold a sheet's border and a column, so the gap that is closed goes by its usual line.
        snap = float(np.median(shapely.length(curves))) / 500 if len(curves) else 0.0
        loops = []
        if len(curves) > _FEW:
            is_ring = shapely.is_closed(curves) & (shapely.get_num_points(curves) > 3)
            xy, owner = shapely.get_coordinates(curves[is_ring], return_index=True)
            rings = shapely.polygons(shapely.linearrings(xy, indices=owner)) if len(xy) else np.empty(0, object)
            loops, curves = list(rings[shapely.is_valid(rings)]), curves[~is_ring]
            curves = _held_at_both_ends(curves, snap) if len(curves) <= MOST_LOOSE else curves[:0]
        loops += find_loops(list(curves), snap).loops if snap and len(curves) else []
        found = np.array(loops + self.layer.areas, object)
        return found[np.argsort(-shapely.area(found), kind="stable")]

    @cached_property
    def _separate(self) -> np.ndarray:
        """Its smaller closed shapes that are rectangles or circles, with those that overlap united."""
        if not 0 < len(self.closed) <= MOST_LOOSE:
            return np.empty(0, object)
        small = self.closed[shapely.area(self.closed) < 300 * np.median(shapely.area(self.closed))]
        # A frame round the others would swallow them.
        holders = shapely.STRtree(small).query(small, "contains_properly")[0]
        shapes = np.array(parts(shapely.union_all(small[np.bincount(holders, minlength=len(small)) < 4]), 2), object)
        sides = box_sides(shapes)
        return shapes[(shapely.area(shapes) > 0.7 * sides.prod(axis=1)) & (sides[:, 1] < 7 * sides[:, 0])]

    @cached_property
    def _is_apart(self) -> np.ndarray:
        middles = shapely.get_coordinates(shapely.centroid(self._separate))
        gaps = KDTree(middles).query(middles, 2)[0][:, 1] if len(middles) else np.empty(0)
        return gaps > 3 * box_sides(self._separate)[:, 1]

    @cached_property
    def compact(self) -> np.ndarray:
        """Those of one size, give or take, of which the most stand apart."""
        sizes = np.log(shapely.area(self._separate))
        alike = np.abs(sizes[:, None] - sizes) < np.log(6)
        best = np.argmax(alike @ (self._is_apart + 0.01) + 1e-6 * sizes) if len(sizes) else None
        return self._separate if best is None else self._separate[alike[best]]

    @cached_property
    def marks(self) -> np.ndarray:
        """Where its columns are, if it is a layer of columns."""
        wide = [band.centre.buffer(band.width / 2, cap_style="flat") for band in self.layer.bands[:MOST_LOOSE]]
        return self.compact if len(self.compact) else np.array(self.layer.points or wide, object)

    @cached_property
    def looks_like_columns(self) -> bool:
        """Small shapes, far apart, and not all in one row."""
        shapes = self.compact
        if len(shapes) < 3 or not (spacing := spacing_of(shapes)) > 3.5 * np.median(box_sides(shapes)[:, 1]):
            return False
        return bool(shapely.multipoints(shapely.centroid(shapes)).convex_hull.area > spacing**2 / 4)

    @property
    def is_mostly_columns(self) -> bool:
        return bool(shapely.length(self.compact).sum() > 0.3 * self.length)

    @cached_property
    def band_width(self) -> float | None:
        """How far apart its lines run, if most of them run side by side in pairs."""
        sides = sides_of([*self.layer.curves, *shapely.get_exterior_ring(self.layer.areas)][:MOST_LOOSE])
        if len(sides) < 4:
            return None
        lengths = norm(sides[:, 1] - sides[:, 0])
        longest = np.argsort(-lengths)[:300]
        ways, starts = unit(sides[:, 1] - sides[:, 0]), sides[:, 0]
        offsets = sides[longest].mean(axis=1)[:, None] - starts
        apart, station = np.abs(cross(ways, offsets)), np.sum(ways * offsets, axis=-1)
        is_beside = (np.abs(cross(ways[longest, None], ways)) < 0.01) & (station > 0) & (station < lengths)
        apart = np.where(is_beside & (apart > lengths[longest, None] / 500), apart, np.inf).min(axis=1)
        is_paired = apart < lengths[longest] / 4
        if lengths[longest][is_paired].sum() < 0.55 * lengths[longest].sum():
            return None
        return float(np.median(apart[is_paired]))


def _held_at_both_ends(curves: np.ndarray, snap: float) -> np.ndarray:
    for _ in range(3):
        ends = shapely.get_point(curves[:, None], [0, -1]).ravel()
        end, other = shapely.STRtree(curves).query(ends, "dwithin", snap)
        curves = curves[np.bincount(end[end // 2 != other], minlength=len(ends)).reshape(-1, 2).all(axis=1)]
    return curves


def spacing_of(shapes: np.ndarray) -> float:
    """The usual distance from one to its nearest neighbour; 0 where there is only one."""
    middles = shapely.get_coordinates(shapely.centroid(shapes))
    close = 1e-4 * float(np.ptp(middles, axis=0).max()) if len(middles) else 0.0
    middles = np.unique(np.round(middles / close), axis=0) * close if close else middles[:1]
    return float(np.median(KDTree(middles).query(middles, 2)[0][:, 1])) if len(middles) > 1 else 0.0
