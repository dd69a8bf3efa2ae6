"""The rigid-plastic slab: what any bound on the collapse load describes.

Curves become polygons, footprints become clamped holes, and springs are taken as strong enough to stay put.
Lengths are in the slab's own axes and scaled to unit area; moments and loads are scaled to about one.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Flags, Floats, dyad, heading
from slabline.solver.design.capacity import strengths
from slabline.solver.model.linework import Network
from slabline.solver.model.shapes import dimension, measure, outline_of, own_axes, parts, polygons_of, tolerance_of
from slabline.solver.model.slab import FACES, Combination, Slab, Support
from slabline.solver.model.steel import SteelMap

# A polygon strays from the curve that it stands for by at most this share of the span: a circle gets 64 sides.
_CHORD_SAG = 7e-4
# Loads on the edge move this far in, to where the deflection has one value.
_INSIDE = 1e-7


class NoCollapseLoad(Exception):
    """The slab has no collapse load that bending theory can give. The message says why."""


@dataclass(frozen=True, eq=False)
class Frame:
    origin: Floats
    axes: Floats
    length: float
    moment: float
    # The load factor for which the scaled problem's factor is one.
    load_factor: float

    def to_local(self, xy: Floats) -> Floats:
        return (xy - self.origin) @ self.axes.T / self.length

    def to_plan(self, xy: Floats) -> Floats:
        return xy * self.length @ self.axes + self.origin


@dataclass(frozen=True, eq=False)
class Edges:
    """Straight pieces of the boundary, with the slab on their left, and of supports inside the slab."""

    ends: Floats
    inner: Flags
    held: Flags
    clamped: Flags


@dataclass(frozen=True, eq=False)
class Strengths:
    """Polygons that tile the slab, and each one's capacity for every set of parallel bars."""

    cells: np.ndarray
    moment: Floats  # (cells, sets)
    # Takes a row of `moment` to the sagging and hogging capacity tensors: (sets, faces, xx yy xy).
    to_tensors: Floats

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.cells)

    @cached_property
    def tensors(self) -> Floats:
        return np.einsum("cs,sft->cft", self.moment, self.to_tensors)


Loading = tuple[tuple[BaseGeometry, float], ...]


@dataclass(frozen=True, eq=False)
class Problem:
    frame: Frame
    domain: BaseGeometry
    edges: Edges
    pins: Floats
    strengths: Strengths
    factored: Loading
    fixed: Loading
    span: float
    # The relative change in collapse load that replacing curves by polygons may cause.
    polygon_error: float

    @cached_property
    def point_loads(self) -> Floats:
        found = [shapely.get_coordinates(shape) for shape, _ in self.factored + self.fixed if dimension(shape) == 0]
        return np.concatenate([np.empty((0, 2)), *found])


def plastic_problem(
    slab: Slab, steel: SteelMap, combination: Combination, fixed_cases: tuple[str, ...] = ()
) -> Problem:
    """Loads of the fixed cases keep their value; the load factor multiplies the rest."""
    supports = [s for s in slab.supports if s.vertical > 0 or s.rotational > 0 or s.kind == "symmetry"]
    solids = _solids(slab, supports)
    plan = _without(slab.plan, solids)
    pins = np.concatenate([np.empty((0, 2))] + [_pins(support) for support in supports])
    pins = pins[shapely.dwithin(plan, shapely.points(pins), tolerance_of(plan))]
    edges, domain, sag = _edges(plan, solids, supports, pins, _CHORD_SAG * slab.span)

    loads = [(load, combination.factor(load) * load.down) for load in slab.loads]
    loads = [(load, value) for load, value in loads if value]
    total = sum(abs(value) * measure(load.shape) for load, value in loads if load.case not in fixed_cases)
    if not total:
        raise NoCollapseLoad(f"combination {combination.name} has no transverse load to factor.")
    sets = strengths(slab, steel)
    capacity = np.stack([s.moment for s in sets], axis=1)
    moment = float(shapely.area(steel.cells) @ capacity.max(axis=1)) / slab.plan.area
    origin, axes = own_axes(slab.plan)
    frame = Frame(origin, axes, math.sqrt(slab.plan.area), moment, moment / total)

    def local(shape: BaseGeometry) -> BaseGeometry:
        return shapely.transform(shape, frame.to_local)

    local_domain = local(domain)
    factored, fixed = [], []
    for load, value in loads:
        shape = local_domain if load.shape is slab.plan else _on_domain(local(load.shape), local_domain, local(solids))
        if not shape.is_empty:
            scaled = value * frame.length ** dimension(load.shape)
            fixed.append((shape, scaled / moment)) if load.case in fixed_cases else factored.append(
                (shape, scaled / total)
            )

    # A chord across a concave curve takes in a sliver that no cell covers.
    slivers = np.array([p for p in parts(domain.difference(slab.plan), 2) if p.area > 1e-12 * domain.area], object)
    rows = np.concatenate(
        [np.arange(len(steel.cells)), steel.cells_at(shapely.get_coordinates(shapely.centroid(slivers)))]
    )
    to_tensors = np.zeros((len(sets), 2, 3))
    for index, bars in enumerate(sets):
        to_tensors[index, FACES.index(bars.face)] = dyad(axes @ heading(bars.direction))
    return Problem(
        frame,
        local_domain,
        Edges(frame.to_local(edges.ends), edges.inner, edges.held, edges.clamped),
        frame.to_local(pins),
        Strengths(local(np.concatenate([steel.cells, slivers])), capacity[rows] / moment, to_tensors),
        tuple(factored),
        tuple(fixed),
        slab.span / frame.length,
        4 * sag / slab.span,
    )


def _pins(support: Support) -> Floats:
    if support.vertical > 0 and (support.pinned or dimension(support.shape) == 0):
        return shapely.get_coordinates(support.shape.centroid if support.pinned else support.shape)
    return np.empty((0, 2))


def _solids(slab: Slab, supports: list[Support]) -> BaseGeometry:
    """Where the slab can neither deflect nor turn: footprints, and hairlines along clamped lines inside it."""
    tolerance = tolerance_of(slab.plan)
    solids = []
    for support in supports:
        if dimension(support.shape) == 2 and support.kind == "spring":
            raise NoCollapseLoad(f"{support.name} is an elastic bed, whose strength is not known.")
        if dimension(support.shape) == 2 and not support.pinned:
            solids.append(support.shape)
        elif dimension(support.shape) == 1 and support.rotational > 0:
            inside = support.shape.difference(slab.plan.boundary.buffer(2 * tolerance))
            if inside.length > tolerance and not support.vertical:
                raise NoCollapseLoad(f"{support.name} resists turning inside the slab, but not deflection.")
            solids += [
                line.buffer(2.5 * tolerance, cap_style="square", join_style="mitre") for line in parts(inside, 1)
            ]
    return shapely.union_all(solids) if solids else shapely.Polygon()


def _without(plan: BaseGeometry, solids: BaseGeometry) -> BaseGeometry:
    if solids.is_empty:
        return plan
    # Shrinking and growing back removes the hairs left beside a footprint that is flush with the edge.
    hair = tolerance_of(plan)
    rest = plan.difference(solids).buffer(-hair, join_style="mitre", mitre_limit=50)
    if rest.is_empty:
        raise NoCollapseLoad("the supports hold the whole slab.")
    return rest.buffer(hair, join_style="mitre", mitre_limit=50)


def _edges(
    plan: BaseGeometry, solids: BaseGeometry, supports: list[Support], pins: Floats, sag: float
) -> tuple[Edges, BaseGeometry, float]:
    """The edges, the polygon that they bound, and the most that it strays from the plan."""
    network = Network(plan)
    lines = [support for support in supports if dimension(support.shape) == 1]
    for support in lines:
        network.add_lines(support.shape, network.tolerance)
    for pin in pins:
        network.add_point(pin, network.tolerance)
    curves = network.curves(long=math.inf)
    probes = shapely.line_interpolate_point([shapely.LineString(c) for c in curves], 0.5, normalized=True)
    inner = ~shapely.dwithin(plan.boundary, probes, network.tolerance * 0.6)
    held = shapely.dwithin(solids, probes, network.tolerance)
    clamped = held.copy()
    for support in lines:
        on = shapely.dwithin(support.shape, probes, 2 * network.tolerance)
        held |= on & (support.vertical > 0)
        clamped |= on & ~inner & (support.rotational > 0 or support.kind == "symmetry")

    exact = shapely.MultiLineString(curves)
    chords = shapely.get_parts(exact.simplify(sag))
    pieces = [shapely.get_coordinates(chord) for chord in chords]
    counts = [len(piece) - 1 for piece in pieces]
    ends = np.concatenate([np.stack([piece[:-1], piece[1:]], axis=1) for piece in pieces])
    strayed = shapely.hausdorff_distance(chords, shapely.get_parts(exact))
    domain = shapely.build_area(shapely.MultiLineString(list(chords[~inner])))
    return Edges(ends, *(np.repeat(flags, counts) for flags in (inner, held, clamped))), domain, float(strayed.max())


def _on_domain(shape: BaseGeometry, domain: BaseGeometry, solids: BaseGeometry) -> BaseGeometry:
    """The part of a load that can do work. What stands on a curved edge moves onto its chord."""
    if dimension(shape) == 2:
        return polygons_of(shape.intersection(domain))
    inside = domain.buffer(-_INSIDE, join_style="mitre", mitre_limit=50)

    def moved_in(xy: Floats) -> Floats:
        return shapely.get_coordinates(shapely.shortest_line(inside, shapely.points(xy)))[::2]

    shape = shape.difference(solids)
    if dimension(shape) == 1:
        shape = shapely.MultiLineString(outline_of(shape))
    return shapely.transform(shape, moved_in)
