"""A joint is a slit in the plan, so that every stage sees two edges there."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Flags, Floats, left_of, unit
from slabline.solver.model.hinges import Hinge, lines_of
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.shapes import dimension, parts, tolerance_of
from slabline.solver.model.slab import Slab

# In tolerances. Whatever counts as touching is within three, so across the slit nothing does.
_WIDTH = 4
# In half widths: how far a slit's side runs on to clear an edge that it meets at as little as 3°.
_RUN_ON = 20


@dataclass(frozen=True)
class JointedSlab(Slab):
    # As it was before the slits were cut. This is what is meshed, as it needs no slivers.
    whole: Slab = None  # type: ignore[assignment]


def uncut(slab: Slab) -> Slab:
    return slab.whole if isinstance(slab, JointedSlab) else slab


def joints_in(slab: Slab) -> list[Hinge]:
    return [hinge for hinge in slab.hinges if hinge.is_joint]


def half_gap(plan: BaseGeometry) -> float:
    return _WIDTH * tolerance_of(plan) / 2


def slit_along(lines: BaseGeometry, plan: BaseGeometry, half: float) -> BaseGeometry:
    """It opens cleanly on to a skew edge, and leaves alone an edge that runs on in line with it."""
    pieces = []
    for line in parts(shapely.line_merge(lines), 1):
        xy = shapely.get_coordinates(line)
        for end, before in () if line.is_closed else ((0, 1), (-1, -2)):
            tip, way = xy[end].copy(), unit(xy[end] - xy[before])
            xy[end] += way * half / 20
            for side in (half * left_of(way), -half * left_of(way)):
                far = tip + side + _RUN_ON * half * way
                if not plan.intersects(shapely.Point(far)):
                    pieces.append(shapely.Polygon([tip - way * half / 20, xy[end], far, tip + side - way * half / 20]))
        pieces.append(shapely.LineString(xy).buffer(half, cap_style="flat", join_style="mitre"))
    return shapely.union_all(pieces).simplify(half / 1000)


def in_slits(slab: Slab, points: Floats) -> Flags:
    """The mesh has no gap at a joint, so points just inside its elements may still be off the plan."""
    joints = lines_of(joints_in(slab))
    if joints.is_empty:
        return np.zeros(len(points), bool)
    return shapely.intersects_xy(joints.buffer(2 * half_gap(slab.plan)), points)


def nodes_beside_slits(slab: Slab, mesh: Mesh) -> Floats:
    """The nodes, with those of a joint moved on to their own side of it."""
    return mesh.nodes + in_slits(slab, mesh.nodes)[:, None] * (mesh.centres[mesh.owners] - mesh.nodes) / 50


def piece_at(slab: Slab, point: Floats) -> Slab:
    """The piece of a jointed slab that holds a point, with only its own supports."""
    pieces = np.array(parts(slab.plan, 2))
    if len(pieces) == 1 or not joints_in(slab):
        return slab
    piece = pieces[shapely.distance(pieces, shapely.Point(point)).argmin()]
    near = piece.buffer(tolerance_of(slab.plan))
    own = [(each, parts(each.shape.intersection(near), dimension(each.shape))) for each in slab.supports]
    alone = replace(
        slab, plan=piece, supports=tuple(replace(each, shape=shapely.union_all(on)) for each, on in own if on)
    )
    return alone if alone.bearers else slab
