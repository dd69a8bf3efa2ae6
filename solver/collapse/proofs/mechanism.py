"""Checks a mechanism from its facets alone, and recomputes both works. It shares nothing with the search."""

from dataclasses import dataclass

import numpy as np
import shapely

from slabline.solver.arrays import Flags, Floats, Ints, dyad, left_of, norm, unit
from slabline.solver.collapse.problem import Loading, Problem
from slabline.solver.collapse.records import Surface
from slabline.solver.errors import SolverError
from slabline.solver.model.shapes import dimension, segments_by_shape, segments_of

# The largest tear, or deflection of a support, as a share of the largest deflection.
MISFIT = 1e-5
_ON = 3e-6


@dataclass(frozen=True, eq=False)
class Works:
    """Hinges, with sagging rotation positive, and the work of the loads, in the problem's scaled units."""

    ends: Floats
    # The facets to each side; -1 beyond a clamped edge.
    left: Ints
    right: Ints
    rotation: Floats
    moment: Floats
    factored: float
    fixed: float

    @property
    def dissipation(self) -> float:
        return float(np.sum(self.moment * np.abs(self.rotation) * norm(self.ends[:, 1] - self.ends[:, 0])))

    @property
    def factor(self) -> float:
        return (self.dissipation - self.fixed) / self.factored


def check_mechanism(problem: Problem, surface: Surface) -> Works:
    """Raises SolverError unless the surface is a mechanism of the slab."""
    if abs(shapely.area(surface.facets).sum() / problem.domain.area - 1) > 1e-6:
        raise SolverError("the mechanism's facets do not cover the slab")
    ends, left, right = _borders(surface)
    shared = right >= 0
    on_left = np.stack([surface.on(left, ends[:, end]) for end in (0, 1)], axis=1)
    on_right = np.stack([surface.on(right, ends[:, end]) for end in (0, 1)], axis=1)
    _require_small((on_left - on_right)[shared], surface, "tears")

    # A hinge may fold, but not tear.
    edges = problem.edges[~problem.edges.inner | problem.edges.held]
    tree = shapely.STRtree(shapely.linestrings(edges.ends))
    (_, edge), distance = tree.query_nearest(shapely.points(ends.mean(axis=1)), return_distance=True, all_matches=False)
    if np.any(distance[~shared] > _ON):
        raise SolverError("the mechanism has a slit")
    for may_lift in (False, True):
        lines = edges.ends[edges.held & (edges.may_lift == may_lift)]
        corners = shapely.dwithin(shapely.MultiLineString(list(lines)), shapely.points(ends), 1e-9)
        points = np.concatenate([problem.pins.points[problem.pins.may_lift == may_lift], lines.mean(axis=1)])
        sinking = np.concatenate([on_left[corners], surface.at(points)])
        _require_small(np.maximum(sinking, 0.0) if may_lift else sinking, surface, "moves a support")

    normal = left_of(unit(ends[:, 1] - ends[:, 0]))
    slope_change = surface.planes[right, 1:] * shared[:, None] - surface.planes[left, 1:]
    rotation = np.sum(slope_change * normal, axis=1)
    hinge = (shared | edges.clamped[edge]) & (np.abs(rotation) > 1e-12 * surface.largest) & ~_on_hinges(problem, ends)
    ends, rotation, normal, shared = ends[hinge], rotation[hinge], normal[hinge], shared[hinge]
    moment = _capacity(problem, ends + _ON * normal[:, None], rotation)
    other_side = _capacity(problem, ends - _ON * normal[:, None], rotation)
    moment[shared] = np.minimum(moment, other_side)[shared]
    works = Works(
        ends,
        left[hinge],
        right[hinge],
        rotation,
        moment,
        *(load_work(surface, loading) for loading in problem.loadings),
    )
    if not works.factored > 0:
        raise SolverError("the loads do no work on the mechanism")
    return works


def _on_hinges(problem: Problem, ends: Floats) -> Flags:
    """The lines that lie within one of the slab's own hinges, and so fold for nothing."""
    hinges = shapely.linestrings(problem.seams.ends[problem.seams.hinged])
    return shapely.dwithin(hinges[:, None, None], shapely.points(ends), _ON / 30).all(axis=2).any(axis=0)


def _require_small(misfit: Floats, surface: Surface, what: str) -> None:
    worst = float(np.abs(misfit).max(initial=0.0))
    if not worst <= MISFIT * surface.largest:
        raise SolverError(f"the mechanism {what}, by {worst / surface.largest:.1e} of its deflection")


def _borders(surface: Surface) -> tuple[Floats, np.ndarray, np.ndarray]:
    """Every side of a facet once, with the facets to its left and right; -1 beyond the slab."""
    ends, owner = segments_by_shape(surface.facets)
    position = {side.tobytes(): index for index, side in enumerate(ends)}
    twin = np.array([position.get(side[::-1].tobytes(), -1) for side in ends])
    once = twin < np.arange(len(twin))
    return ends[once], owner[once], np.where(twin >= 0, owner[twin], -1)[once]


def _capacity(problem: Problem, ends: Floats, rotation: Floats) -> Floats:
    """The mean plastic moment of each line in the sense that it turns. A stretch off the slab counts as strongest."""
    cells, lines = problem.cells, shapely.linestrings(ends)
    line, cell = cells.tree.query(lines, "intersects")
    share = shapely.length(shapely.intersection(lines[line], cells.polygons[cell])) / shapely.length(lines)[line]
    across, face = dyad(left_of(unit(ends[:, 1] - ends[:, 0]))) * [1, 1, 2], (rotation < 0).astype(int)
    moment = np.sum(cells.capacity[cell, face[line]] * across[line], axis=1)
    strongest = np.einsum("klt,lt->kl", np.unique(cells.capacity, axis=0)[:, face], across).max(axis=0)
    covered = np.bincount(line, share, len(ends))
    total = np.bincount(line, share * moment, len(ends)) + np.maximum(1 - covered, 0.0) * strongest
    return total / np.maximum(covered, 1.0)


def load_work(surface: Surface, loading: Loading) -> float:
    total = 0.0
    for shape, intensity in loading:
        if dimension(shape) == 0:
            total += intensity * float(surface.at(shapely.get_coordinates(shape)).sum())
        elif dimension(shape) == 1:
            total += intensity * sum(_along(surface, start, end) for start, end in segments_of(shape))
        else:
            pieces = shapely.intersection(surface.facets, shape)
            loaded = np.flatnonzero(shapely.area(pieces) > 0)
            centres = shapely.get_coordinates(shapely.centroid(pieces[loaded]))
            total += intensity * float(shapely.area(pieces[loaded]) @ surface.on(loaded, centres))
    return total


def _along(surface: Surface, start: Floats, end: Floats) -> float:
    line = shapely.LineString([start, end])
    kinks = shapely.intersection(shapely.boundary(surface.facets[surface.tree.query(line)]), line)
    length = float(norm(end - start))
    cuts = np.unique(np.concatenate([[0.0, length], norm(shapely.get_coordinates(kinks) - start)]))
    return float(np.diff(cuts) @ surface.at(start + np.outer(cuts[:-1] + cuts[1:], end - start) / (2 * length)))
