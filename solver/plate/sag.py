"""Deflection against the span that it belongs to."""

from dataclasses import dataclass

import numpy as np
import shapely

from slabline.solver.arrays import Floats, Ints, norm
from slabline.solver.model.joints import joints_in, piece_at
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.shapes import dimension, tolerance_of
from slabline.solver.model.slab import Slab
from slabline.solver.plate.beam_sag import gauge_for

# Hollows shallower than this share of the deepest are noise beside a support.
_SHALLOW = 0.1
# A span that is fixed at one end sags most at 0.42 of its length: the far end counts up to this many times as far.
_FARTHEST = 1.5


@dataclass(frozen=True)
class DeflectionLimits:
    """Each ratio is the least span over deflection."""

    total: float = 250
    # None where the slab carries no partitions that deflection could harm.
    after_partitions: float | None = 500
    creep: float = 2.5
    shrinkage: float = 0.0004
    # Whether the limits apply under the sustained load alone.
    judges_sustained_load: bool = True


@dataclass(frozen=True)
class Sag:
    point: tuple[float, float]
    deflection: float
    span: float
    # The beam whose own sag it is, if any.
    beam: str = ""

    @property
    def span_ratio(self) -> float:
        return self.span / max(abs(self.deflection), 1e-12)


def hollows_of(mesh: Mesh, size: Floats) -> Ints:
    """The nodes that move more than any round them."""
    highest = np.zeros(len(size))
    np.maximum.at(highest, mesh.elements.ravel(), size[mesh.elements].max(axis=1).repeat(9))
    return np.flatnonzero((size >= highest) & (size >= _SHALLOW * size.max()))


def bending_part(slab: Slab, mesh: Mesh, deflection: Floats) -> Floats:
    """A foundation also settles and tilts as a whole, which harms nothing in it."""
    if not slab.is_foundation:
        return deflection
    plane, weight = (
        np.column_stack([np.ones(len(mesh.nodes)), mesh.nodes - mesh.nodes.mean(axis=0)]),
        np.sqrt(mesh.node_areas),
    )
    warp = deflection - plane @ np.linalg.lstsq(plane * weight[:, None], deflection * weight)[0]
    return warp - warp.min()


def _spans_at(slab: Slab, points: Floats) -> Floats:
    """From the nearest support to a line opposite, else twice as far: a bay's diagonal, or twice a cantilever."""
    holding = shapely.GeometryCollection([s.shape for s in slab.bearers])
    away = points - shapely.get_coordinates(shapely.shortest_line(holding, shapely.points(points)))[::2]
    near, hair = norm(away), 3 * tolerance_of(slab.plan)
    lines = shapely.union_all([s.shape for s in slab.bearers if s.kind != "column" and dimension(s.shape)])
    rays = shapely.linestrings(np.stack([points, points + 2 * _FARTHEST * away], axis=1))
    spans, room = 2 * near, slab.plan.buffer(hair)
    for index in np.flatnonzero(shapely.intersects(rays, lines) & (near > hair)):
        onward = shapely.shortest_line(shapely.Point(points[index]), rays[index].intersection(lines))
        if room.covers(onward):
            spans[index] = near[index] + min(onward.length, _FARTHEST * near[index])
    # A support that sinks is itself the deepest point.
    return np.where(near < 2 * slab.thickness, slab.span, spans)


def worst_sag(slab: Slab, mesh: Mesh, deflection: Floats) -> Sag:
    deflection = bending_part(slab, mesh, deflection)
    hollows = hollows_of(mesh, np.abs(deflection))
    span = _spans_at(slab, mesh.nodes[hollows]) if slab.bearers else np.full(len(hollows), slab.span)
    if slab.bearers and joints_in(slab):
        pieces = [piece_at(slab, centre) for centre in mesh.centres[mesh.owners[hollows]]]
        span = np.concatenate([_spans_at(own, mesh.nodes[[node]]) for own, node in zip(pieces, hollows, strict=True)])
    worst = int(np.argmax(np.abs(deflection[hollows]) / span))
    x, y = mesh.nodes[hollows[worst]]
    found = [Sag((float(x), float(y)), float(deflection[hollows[worst]]), float(span[worst]))]
    for (x, y), own, length, beam in gauge_for(slab, mesh).sags(deflection, hollows) if slab.beams else ():
        found.append(Sag((float(x), float(y)), float(own), float(length), beam))
    return min(found, key=lambda sag: sag.span_ratio)
