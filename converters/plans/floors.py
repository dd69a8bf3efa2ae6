"""The floors of a drawing that has heights. What is below one supports it, and what is above stands on it."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Drawing, Layer
from slabline.converters.formats.loops import closed_shapes, find_loops
from slabline.converters.plans.space import LEVEL, Spatial
from slabline.solver.model.shapes import size_of

ABOVE = "ABOVE-"
# In metres. What lies within this of a floor's top is part of that floor.
_FLOOR = 0.75
# A support that stops further below the top must meet a soffit there.
_SLAB = 0.4
# What is this tall stands. Supports are cut this far below the slab, and walls at every step down, as far as the last.
_CUT, _STEP, _SOLID = 1.5, 0.3, 4.0
_LOWEST_STOREY, _HIGHEST_STOREY = 1.8, 10.0
_LARGEST_COLUMN = 3.0
_SUPPORTS = ("column", "wall", "simple", "fixed", "spring")


@dataclass(frozen=True, eq=False)
class Building:
    """Heights are in the drawing's units, of which `metre` make one."""

    drawing: Drawing
    metre: float
    # The layers that bound the slab, and whether as its members.
    outline: list[str]
    is_framed: bool

    @cached_property
    def layers(self) -> dict[str, Spatial]:
        return {name: Spatial(layer, self.metre) for name, layer in self.drawing.in_space.items()}

    def has_uprights(self, names: list[str]) -> bool:
        standing = [self.layers[name].standing for name in names]
        return any(len(each) and np.ptp(each) > _CUT * self.metre for each in standing)

    @cached_property
    def _floors(self) -> dict[float, BaseGeometry]:
        """The top of each, and roughly its plan."""
        layers, metre = [self.layers[name] for name in self.outline], self.metre
        tops = [each.lying_heights[np.ptp(each.lying_heights, axis=1) < LEVEL * metre, 1] for each in layers]
        stands = self.is_framed and self.has_uprights(self.outline)
        if not any(map(len, tops)):
            # A roof may have a fall.
            tops = [each.lying_heights[np.ptp(each.lying_heights, axis=1) < _FLOOR * metre].ravel() for each in layers]
        if stands and not any(map(len, tops)):
            tops = [each.standing[:, 1] for each in layers]
        heights = np.unique(np.concatenate([np.empty(0), *tops]))
        found: dict[float, BaseGeometry] = {}
        for group in np.split(heights, np.flatnonzero(np.diff(heights) > _FLOOR * metre) + 1) if len(heights) else ():
            top, drawn = float(group[-1]), Layer()
            for each in layers:
                drawn += each.lying_between(group[0] - LEVEL * metre, top)
                drawn += each.cut(top - _CUT * metre, top) if stands else Layer()
            # Lines that close nothing may be at a height by a slip.
            bounding = drawn.shapes if stands else closed_shapes(drawn) + drawn.points * self.is_framed
            plan = shapely.GeometryCollection(bounding).convex_hull
            # The feet of the lowest walls bound no floor.
            is_ground = stands and not any((each.standing[:, 0] < top - _FLOOR * metre).any() for each in layers)
            if plan.area > metre**2 and not is_ground:
                soffits = [
                    z
                    for z, below in found.items()
                    if top - z < _LOWEST_STOREY * metre and plan.buffer(LEVEL * metre).covers(below)
                ]
                found = {z: below for z, below in found.items() if z not in soffits} | {top: plan}
        return found

    @property
    def levels(self) -> list[float]:
        return list(self._floors)

    @property
    def floors_meet(self) -> bool:
        """Whether any two would merge in plan."""
        plans = list(self._floors.values())
        return len(shapely.STRtree(plans).query(plans, "dwithin", LEVEL * self.metre)[0]) > len(plans)

    def step_in(self, top: float) -> float:
        """How far below the floor's top its lowest part lies, if that part is not just a soffit."""
        layers, metre = [self.layers[name] for name in self.outline], self.metre
        upper = sum((each.lying_between(top - 2 * LEVEL * metre, top) for each in layers), Layer())
        covered = (
            shapely.union_all(upper.areas) if upper.areas else shapely.GeometryCollection(upper.shapes).convex_hull
        )
        covered = covered.buffer(0.3 * metre)
        for each in layers:
            lower = each.lying_between(top - _FLOOR * metre, top)
            if not shapely.covers(covered, lower.shapes).all():
                return top - float(each.lying_heights[each.lying_heights >= top - _FLOOR * metre].min())
        return 0.0

    def floor(self, top: float) -> Drawing:
        layers, aside = {}, {}
        in_role: dict[tuple[str, str], Layer] = {}
        for name, spatial in self.layers.items():
            others = [each for each in self.layers.values() if each is not spatial or name in self.outline]
            view, plain = _View(spatial, top, self.levels, others), self.drawing.layers[name]
            layers[name] = replace(view.all, read=plain.read, ignored=plain.ignored, dimensions=plain.dimensions)
            in_role |= {(name, role): view.walls for role in _SUPPORTS} | {(name, "column"): view.columns}
            in_role |= {(name, role): view.lying for role in ("outline", "openings")} | {(name, "beam"): view.beams}
            in_role |= {(name, role): view.walls + view.columns for role in ("simple", "spring") if len(spatial.posts)}
            if view.above.shapes:
                aside[ABOVE + name] = view.above
        return replace(self.drawing, layers=layers, in_role=in_role, aside=aside, in_space={})

    def flat(self, supports: list[str]) -> Drawing:
        """Heights in a plan are mostly slips. Only supports a storey above the others of their layer are left out."""
        layers, aside, metre = dict(self.drawing.layers), {}, self.metre
        for name in supports if len(self.levels) == 1 else ():
            spatial, top = self.layers[name], self.levels[0]
            low, high = top + _LOWEST_STOREY * metre, top + _HIGHEST_STOREY * metre
            above, below = spatial.lying_between(low, high), spatial.lying_between(-np.inf, top + _FLOOR * metre)
            if above.shapes and below.shapes:
                rest = spatial.lying_between(-np.inf, low) + spatial.lying_between(high, np.inf)
                layers[name], aside[ABOVE + name] = replace(rest, read=layers[name].read), above
        return replace(self.drawing, layers=layers, aside=aside, in_space={})


@dataclass(frozen=True, eq=False)
class _View:
    """One layer at one floor."""

    spatial: Spatial
    top: float
    levels: list[float]
    # The layers whose soffits its supports may reach to.
    others: list[Spatial]

    def _height(self, metres: float) -> float:
        return self.top + metres * self.spatial.metre

    @cached_property
    def _stands(self) -> bool:
        return bool(len(self.spatial.standing) and np.ptp(self.spatial.standing) > _FLOOR * self.spatial.metre)

    @cached_property
    def _own_height(self) -> float | None:
        """Of a layer that is drawn once, at no floor's height."""
        heights, reach = self.spatial.lying_heights, _FLOOR * self.spatial.metre
        if self._stands or not len(heights) or np.ptp(heights) > reach:
            return None
        return None if any(abs(level - heights.max()) <= reach for level in self.levels) else float(heights.max())

    @cached_property
    def lying(self) -> Layer:
        if self._own_height is not None or (len(self.levels) == 1 and not self.spatial.layer.shapes):
            return self.spatial.lying_between(-np.inf, np.inf)
        return self.spatial.lying_between(self._height(-_FLOOR - LEVEL), self._height(_FLOOR))

    @cached_property
    def _below(self) -> Layer:
        spatial = self.spatial
        depth = (self.top - spatial.standing[:, 0].min(initial=self.top)) / spatial.metre
        if depth <= _FLOOR:
            return Layer()
        lower = [level for level in self.levels if level < self.top - _LOWEST_STOREY * spatial.metre]
        depth = min(depth, (self.top - max(lower)) / spatial.metre if lower else _HIGHEST_STOREY)
        cut, held = spatial.cut(self._height(-min(_CUT, 0.9 * depth)), self.top), self._heads
        points = [point for point in cut.points if held.intersects(point)]
        lines = shapely.intersection(cut.curves, held)
        # A wall holds only where it is solid all the way down, and not over a window or a door.
        for below in np.arange(_SLAB + _STEP / 2, min(depth, _SOLID) - _STEP, _STEP) if len(lines) else ():
            solid = spatial.cut(self._height(-below), self.top).curves + self._soffits_below(below)
            lines = shapely.intersection(lines, self._margin(solid))
        lines = shapely.get_parts(lines)
        return Layer(points, list(lines[shapely.length(lines) > 3 * LEVEL * spatial.metre]))

    @cached_property
    def _soffits(self) -> dict[float, BaseGeometry]:
        """By depth in metres, the level shapes of other layers on which supports of this one end."""
        metre, found = self.spatial.metre, {}
        depths = np.unique(np.round((self.top - self.spatial.standing[:, 1]) / metre, 2))
        for depth in depths[(depths > _SLAB) & (depths < _CUT)]:
            low, high = self._height(-depth - LEVEL), self._height(-depth + LEVEL)
            shapes = [shape for other in self.others for shape in other.lying_between(low, high).shapes]
            under = self.spatial.shadow(low, high)
            # A column may be wider than the beam that it carries.
            found[float(depth)] = under.intersection(shapely.union_all(shapely.buffer(shapes, 0.4 * metre)))
        return found

    def _soffits_below(self, depth: float) -> list[BaseGeometry]:
        return [soffit for own, soffit in self._soffits.items() if own >= depth - LEVEL]

    @cached_property
    def _heads(self) -> BaseGeometry:
        reaching = self.spatial.shadow(self._height(-_SLAB), self._height(-_SLAB / 2))
        return shapely.union_all([reaching, *self._soffits.values()])

    @cached_property
    def beams(self) -> Layer:
        """Those that are drawn once, a storey lower, are ground beams."""
        own = self._own_height
        return self.lying if own is None or abs(own - self.top) < _CUT * self.spatial.metre else Layer()

    def _next(self, way: int) -> BaseGeometry:
        """In plan and with a margin, what lies at the next height up or down, or stands on the way there."""
        spatial = self.spatial
        away = way * (spatial.lying_heights[:, 0] - self.top) / spatial.metre
        nearest = away[away > _LOWEST_STOREY].min(initial=np.inf)
        drawn = spatial.cut(self._height(way * _CUT), self.top).curves
        if np.isfinite(nearest):
            drawn += spatial.lying_between(*sorted(self._height(way * (nearest + d)) for d in (-0.1, _FLOOR))).shapes
        return shapely.union_all(shapely.buffer(drawn, LEVEL * spatial.metre, cap_style="square"))

    @cached_property
    def _heads_and_feet(self) -> tuple[Layer, Layer]:
        """What lies at the floor is the head of a support below, unless it is the foot of one above."""
        spatial, own = self.spatial, self._own_height
        if own is not None:
            is_under = own < self.top and not any(own < level < self.top for level in self.levels)
            return (self.lying, Layer()) if is_under else (Layer(), self.lying if own > self.top else Layer())
        under, heights = self._next(-1), spatial.lying_heights
        rising = spatial.shadow(self._height(_CUT), self._height(_FLOOR))
        # Plans stacked from the ground up, and not on the roof, show what stands on each floor.
        shows_feet = not under.is_empty and heights.max(initial=-np.inf) < max(self.levels) - _FLOOR * spatial.metre
        over = self._next(1)

        def is_foot(shapes: np.ndarray) -> np.ndarray:
            if not self._stands:
                return shows_feet & ~shapely.covers(under, shapes)
            is_held = shapely.covers(under, shapes) | shapely.covers(self._margin(self._below.points), shapes)
            return ~is_held & shapely.intersects(rising, shapes) & shapely.covers(over.union(rising), shapes)

        return self.lying.where(lambda shapes: ~is_foot(shapes)), self.lying.where(is_foot)

    def _margin(self, shapes: list[BaseGeometry]) -> BaseGeometry:
        return shapely.union_all(shapely.buffer(shapes, LEVEL * self.spatial.metre))

    @cached_property
    def walls(self) -> Layer:
        """Beside upright faces, a level face is a slab or the top of a lintel."""
        heads = self._heads_and_feet[0]
        if not self._stands:
            return heads
        areas = [] if self.spatial.faces else heads.areas
        return Layer([], heads.curves + self._below.curves, areas, texts=heads.texts, bands=heads.bands)

    @cached_property
    def columns(self) -> Layer:
        """Beside upright lines, level ones are beams, unless they close round a column."""
        heads, metre = self._heads_and_feet[0], self.spatial.metre
        if not self._stands:
            return heads
        closed = find_loops(heads.curves + self._below.curves, 0.005 * metre).loops + heads.areas
        footprints = [shape for shape in closed if size_of(shape) < _LARGEST_COLUMN * metre]
        footprints = [shape for shape in footprints if shapely.dwithin(self._below.shapes, shape, LEVEL * metre).any()]
        taken = self._margin(footprints)
        return Layer([point for point in self._below.points if not taken.intersects(point)], areas=footprints)

    @cached_property
    def above(self) -> Layer:
        standing = self.spatial.cut(self._height(_CUT), self.top) if self._stands else Layer()
        found = Layer(curves=standing.curves) + replace(self._heads_and_feet[1], texts=[])
        edges = self._margin(found.shapes + self.walls.shapes * (not self._below.points or bool(found.shapes)))
        return found + Layer([point for point in standing.points if not edges.intersects(point)])

    @property
    def all(self) -> Layer:
        """Where nothing is below, as on a raft, a load may act where the layer stands."""
        found = self.lying + self._below
        return found if found.shapes else found + self.above
