"""The equilibrium of each rigid segment of a mechanism, as it is checked by hand.

A nodal force is the shear that runs along a free edge or a step in strength, met where a yield line crosses it
(Clyde 1979). No others are real, so none are added.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from slabline.solver.arrays import Floats, Ints, left_of, norm, unit
from slabline.solver.collapse.mechanism import Mechanism
from slabline.solver.collapse.proofs.mechanism import load_work
from slabline.solver.collapse.records import Surface
from slabline.solver.model.cells import coincident
from slabline.solver.model.shapes import parts

MOST_SEGMENTS = 30
_ASIDE = 1e-5
# Facets whose slopes differ by less than this share of the steepest are one segment.
_SAME_SLOPE = 2e-3


@dataclass(frozen=True)
class Segment:
    """Moments in kNm about the segment's own axis of rotation; a segment that only sinks has forces in kN."""

    centre: tuple[float, float]
    area: float
    factored_load: float
    fixed_load: float
    yield_lines: float
    nodal_forces: float

    @property
    def load_factor(self) -> float | None:
        """At which this segment alone is in equilibrium. In the worst pattern, all agree."""
        resisted = self.yield_lines + self.nodal_forces - self.fixed_load
        return resisted / self.factored_load if abs(self.factored_load) > 1e-6 * abs(resisted) else None


@dataclass(frozen=True)
class EdgeShear:
    point: tuple[float, float]
    force: float
    at_free_edge: bool


@dataclass(frozen=True, eq=False)
class _Pieces:
    """Yield lines cut where they pass from one zone to the next, with the moment tensor that each carries."""

    ends: Floats
    left: Ints
    right: Ints
    tensor: Floats


def equilibrium_of(mechanism: Mechanism) -> tuple[list[Segment], list[EdgeShear]]:
    """Segments are left out where they are too many to check by hand, or where a hinge passes shear between them."""
    problem, surface, frame = mechanism.problem, mechanism.surface, mechanism.problem.frame
    pieces = _pieces(mechanism)
    step = pieces.ends[:, 1] - pieces.ends[:, 0]
    traction = np.einsum("pij,pj->pi", pieces.tensor, left_of(step))
    count = len(surface.facets)

    def by_facet(on_left: Floats, on_right: Floats) -> Floats:
        shared = pieces.right >= 0
        return np.bincount(pieces.left, on_left, count) + np.bincount(pieces.right[shared], on_right[shared], count)

    slopes = surface.planes[:, 1:]
    lines = by_facet(-np.sum(traction * slopes[pieces.left], axis=1), np.sum(traction * slopes[pieces.right], axis=1))
    shear, free = _edge_shears(mechanism, pieces)
    work = np.sum(
        shear * np.stack([surface.on(pieces.left, pieces.ends[:, end]) for end in (0, 1)], axis=1) * [-1, 1], axis=1
    )
    nodal = by_facet(-work, work)

    segments = []
    group = _groups(mechanism)
    is_listed = group.max() < MOST_SEGMENTS and not _moves_a_hinge(mechanism)
    for members in [np.flatnonzero(group == g) for g in range(group.max() + 1)] if is_listed else []:
        alone = Surface(surface.facets, surface.planes * np.isin(np.arange(count), members)[:, None])
        areas = shapely.area(surface.facets[members])
        plane = areas @ surface.planes[members] / areas.sum()
        tilt = float(norm(plane[1:]))
        if alone.largest < 1e-6 * surface.largest:
            continue
        scale = frame.moment * (frame.length / tilt if tilt > 1e-6 * surface.largest else 1 / plane[0])
        factored, fixed = (load_work(alone, loading) for loading in problem.loadings)
        x, y = frame.to_plan(np.array(shapely.union_all(surface.facets[members]).representative_point().coords[0]))
        sums = (factored / frame.load_factor, fixed, lines[members].sum(), nodal[members].sum())
        segments.append(
            Segment((float(x), float(y)), float(areas.sum()) * frame.length**2, *(float(scale * s) for s in sums))
        )
    return segments, _listed(mechanism, pieces, shear, free)


def _moves_a_hinge(mechanism: Mechanism) -> bool:
    seams, surface = mechanism.problem.seams, mechanism.surface
    ends = seams.ends[seams.hinged & (~seams.held | seams.may_lift)]
    points = ends[:, :1] + np.linspace(0, 1, 33)[:, None] * (ends[:, 1:] - ends[:, :1])
    return bool(len(ends) and np.abs(surface.at(points.reshape(-1, 2))).max() > 1e-4 * surface.largest)


def _groups(mechanism: Mechanism) -> Ints:
    surface = mechanism.surface
    one, other = surface.tree.query(surface.facets, "intersects")
    alike = norm(surface.planes[one, 1:] - surface.planes[other, 1:]) <= _SAME_SLOPE * norm(surface.planes[:, 1:]).max()
    return connected_components(coo_array((np.ones(alike.sum()), (one[alike], other[alike]))), directed=False)[1]


def _pieces(mechanism: Mechanism) -> _Pieces:
    cells, works, group = mechanism.problem.cells, mechanism.works, _groups(mechanism)
    borders = shapely.MultiLineString(list(mechanism.problem.seams.ends))
    real = np.flatnonzero((works.right < 0) | (group[works.left] != group[works.right]))
    ends, hinge = [np.empty((0, 2, 2))], [np.empty(0, int)]
    for index in real:
        start, end = works.ends[index]
        crossings = shapely.get_coordinates(parts(borders.intersection(shapely.LineString([start, end])), 0))
        along = np.unique(np.concatenate([[0, 1], norm(crossings - start) / norm(end - start)]).round(7))
        points = start + along[:, None] * (end - start)
        ends.append(np.stack([points[:-1], points[1:]], axis=1))
        hinge.append(np.full(len(along) - 1, index))
    every, of = np.concatenate(ends), np.concatenate(hinge)
    normal, hogging = left_of(unit(every[:, 1] - every[:, 0])), works.rotation[of] < 0
    sides = [
        cells.capacity[cells.at(every.mean(axis=1) + side * normal), hogging.astype(int)][:, [[0, 2], [2, 1]]]
        for side in (_ASIDE, -_ASIDE)
    ]
    strengths = [np.einsum("pi,pij,pj->p", normal, tensor, normal) for tensor in sides]
    tensor = np.where(((strengths[1] < strengths[0]) & (works.right[of] >= 0))[:, None, None], sides[1], sides[0])
    return _Pieces(every, works.left[of], works.right[of], tensor * np.where(hogging, -1, 1)[:, None, None])


def _edge_shears(mechanism: Mechanism, pieces: _Pieces) -> tuple[Floats, np.ndarray]:
    """At both ends of each piece: the twisting moment along the border that it meets, were that border free."""
    seams = mechanism.problem.seams
    seams = seams[~seams.held & ~seams.clamped & ~seams.hinged]
    shear, free = np.zeros((len(pieces.ends), 2)), np.zeros((len(pieces.ends), 2), bool)
    end, seam = shapely.STRtree(shapely.linestrings(seams.ends)).query(
        shapely.points(pieces.ends.reshape(-1, 2)), "dwithin", 1e-6
    )
    held = shapely.MultiLineString(list(mechanism.problem.edges.ends[mechanism.problem.edges.held]))
    for index in np.unique(end):
        piece, which = divmod(int(index), 2)
        met = seams[seam[end == index]]
        met = met[~met.inner] if not met.inner.all() else met
        directions, along = unit(met.ends[:, 1] - met.ends[:, 0]), unit(pieces.ends[piece, 1] - pieces.ends[piece, 0])
        s, across = directions[0], -left_of(directions[0])
        # At a corner, or on a support, the shear has no one value.
        ambiguous = np.abs(directions @ across).max() > 0.2 or shapely.dwithin(
            held, shapely.Point(pieces.ends[piece, which]), 1e-6
        )
        if not ambiguous and abs(along @ across) > 1e-3:
            tensor = pieces.tensor[piece]
            shear[piece, which] = across @ tensor @ s - across @ tensor @ across * (along @ s) / (along @ across)
            free[piece, which] = not met.inner[0]
    return shear, free


def _listed(mechanism: Mechanism, pieces: _Pieces, shear: Floats, free: np.ndarray) -> list[EdgeShear]:
    """One for each line at a free edge. At a step, what the two sides differ by."""
    frame, points = mechanism.problem.frame, pieces.ends.reshape(-1, 2)
    if not len(points):
        return []
    place = np.where(free.ravel(), len(points) + np.arange(len(points)), coincident(points, 1e-6))
    signed = shear * np.where(pieces.left < pieces.right, 1, -1)[:, None] * [-1, 1]
    found = []
    for label in np.unique(place[shear.ravel() != 0]):
        here = place == label
        force = abs(float(signed.ravel()[here].sum()))
        if force > 1e-3:
            x, y = frame.to_plan(points[here][0])
            found.append(EdgeShear((float(x), float(y)), force * frame.moment, bool(free.ravel()[here][0])))
    return sorted(found, key=lambda edge_shear: -edge_shear.force)
