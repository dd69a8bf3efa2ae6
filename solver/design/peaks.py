"""Averages the peaks of design moments across the bars. The total across each section stays as it was."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, heading, left_of, norm, unit
from slabline.solver.design.actions import Actions
from slabline.solver.model.hinges import cut_along, lines_of, loose_ends
from slabline.solver.model.shapes import SMOOTH_TURN, dimension, edge_turns, obtuse_corners, parts, tolerance_of
from slabline.solver.model.slab import Slab

# The width is that of the support and this many thicknesses, as ACI 318 8.4.2.2.3 has it for a column's moment.
THICKNESSES = 3
_STATIONS, _SAMPLES = 11, 12


def peaks_of(slab: Slab) -> list[Floats]:
    """The corners of each small area at which plate theory makes moments peak."""
    found, held = [], []
    for support in slab.supports:
        if dimension(support.shape) == 0 or support.kind == "column":
            found.append(shapely.get_coordinates(support.shape))
        elif support.vertical > 0 and support.shape is not slab.plan:
            held.append(support.shape)
            corners = shapely.get_coordinates(support.shape.simplify(slab.thickness))
            inner = ~shapely.dwithin(slab.plan.boundary, shapely.points(corners), slab.thickness / 10)
            ends = shapely.get_coordinates(
                shapely.line_merge(shapely.MultiLineString(parts(support.shape, 1))).boundary
            )
            vertices, turn, _ = edge_turns(slab.plan)
            at_corner = KDTree(vertices[np.abs(turn) > SMOOTH_TURN].reshape(-1, 2)).query(ends)[0] < slab.thickness
            found += list(np.unique(np.concatenate([corners[inner], ends[~at_corner]]), axis=0)[:, None])
    for load in slab.loads:
        if load.down and dimension(load.shape) == 0:
            found += list(shapely.get_coordinates(load.shape)[:, None])
    hinges = [hinge for hinge in slab.hinges if not hinge.is_joint]
    found += list(loose_ends(hinges, slab.plan)[:, None])
    # Two beams that meet make a re-entrant corner of the stiffer part.
    if stiff := [zone.shape for zone in slab.beams]:
        vertices, turn, _ = edge_turns(shapely.union_all(stiff).simplify(tolerance_of(slab.plan)))
        found += list(vertices[turn < -2 * SMOOTH_TURN][:, None])
    vertices, turn, _ = edge_turns(slab.plan)
    obtuse = obtuse_corners(cut_along(slab.plan, hinges, slab.plan))
    on_support = shapely.dwithin(shapely.GeometryCollection(held), shapely.points(obtuse), tolerance_of(slab.plan))
    return found + list(
        np.unique(np.concatenate([vertices[turn < -2 * SMOOTH_TURN], obtuse[on_support]]), axis=0)[:, None]
    )


@dataclass(frozen=True, eq=False)
class Averaging:
    """For each direction of bars: the nodes near peaks, some more than once, and the matrix that gives their means."""

    by_direction: list[tuple[np.ndarray, sparse.csr_array]]
    widths: list[float]
    # (nodes, directions): the widest section that each node's mean is over; nil where there is none.
    node_widths: Floats

    def __call__(self, values: Floats) -> Floats:
        """`values` is (nodes, …, directions). Where boxes overlap, the greater mean counts."""
        averaged = values.copy()
        for direction, (nodes, matrix) in enumerate(self.by_direction):
            own = values[..., direction]
            averaged[nodes, ..., direction] = -np.inf
            means = (matrix @ own.reshape(len(own), -1)).reshape(len(nodes), *own.shape[1:])
            np.maximum.at(averaged[..., direction], nodes, means)
        return averaged


def averaging_for(actions: Actions) -> Averaging:
    slab, mesh, stated = actions.slab, actions.mesh, actions.settings.averaging_width
    peaks = [] if stated == 0 else peaks_of(slab)
    tree, widths, by_node = KDTree(mesh.nodes), [], np.zeros((len(mesh.nodes), 2))
    boxes: list[list[_Box]] = [[], []]
    for corners in peaks:
        centre = (corners.min(axis=0) + corners.max(axis=0)) / 2
        margin = THICKNESSES * float(actions.thickness[tree.query(centre)[1]])
        near = np.array(tree.query_ball_point(centre, np.ptp(corners, axis=0).sum() + max(margin, stated or 0)), int)
        for zone in np.unique(actions.zone[near]):
            for index, direction in enumerate(actions.settings.directions):
                axes = np.stack([heading(direction), left_of(heading(direction))])
                sides = np.ptp(corners @ axes.T, axis=0) + margin
                sides[1] = stated or sides[1]
                local = (mesh.nodes[near] - centre) @ axes.T / sides
                inside = (np.abs(local) <= 0.5).all(axis=1) & (actions.zone[near] == zone)
                widths.append(float(sides[1]))
                for side in _sides_of_hinges(slab, corners, centre, float(norm(sides))):
                    own = inside if side is None else inside & shapely.intersects_xy(side, actions.inner_points[near])
                    boxes[index].append(_Box(zone, centre, axes * sides[:, None], near[own], local[own, 0], side))
                    by_node[near[own], index] = np.maximum(by_node[near[own], index], sides[1])
    return Averaging([_means(actions, each) for each in boxes if each], widths, by_node)


def _sides_of_hinges(slab: Slab, corners: Floats, centre: Floats, reach: float) -> list[BaseGeometry | None]:
    """The areas beside a peak that are each averaged alone, or None for all round. A line that ends here runs on."""
    if not slab.hinges:
        return [None]
    around, hair = shapely.Point(centre).buffer(reach), tolerance_of(slab.plan)
    lines = parts(lines_of(slab.hinges).intersection(around), 1)
    if not lines:
        return [None]
    for xy in map(shapely.get_coordinates, parts(shapely.line_merge(shapely.MultiLineString(lines)), 1)):
        for end, before in ((xy[0], xy[1]), (xy[-1], xy[-2])):
            lines.append(shapely.LineString([end, end + 2 * reach * unit(end - before)]))
    pieces = parts(around.difference(shapely.MultiLineString(lines).buffer(hair / 100)), 2)
    peak = shapely.MultiPoint(corners).convex_hull
    return [piece for piece in pieces if piece.distance(peak) < 3 * hair]


@dataclass(frozen=True, eq=False)
class _Box:
    zone: int
    centre: Floats
    sides: Floats
    nodes: np.ndarray
    # Where each node lies along the bars, from -1/2 to 1/2.
    along: Floats
    # Beside a hinge or a joint, the part that counts.
    side: BaseGeometry | None


def _means(actions: Actions, boxes: list[_Box]) -> tuple[np.ndarray, sparse.csr_array]:
    stations, across = np.linspace(-0.5, 0.5, _STATIONS), (np.arange(_SAMPLES) + 0.5) / _SAMPLES - 0.5
    grid = np.stack(np.meshgrid(stations, across, indexing="ij"), axis=-1).reshape(-1, 2)
    points = np.concatenate([box.centre + grid @ box.sides for box in boxes])
    counts = shapely.intersects_xy(actions.slab.plan, points).reshape(len(boxes), -1)
    for box, row, own_points in zip(boxes, counts, points.reshape(len(boxes), -1, 2), strict=True):
        if box.side is not None:
            row &= shapely.intersects_xy(box.side, own_points)
    on_slab = np.flatnonzero(counts)
    sampler, element = actions.mesh.sampler(points[on_slab])
    own = actions.element_zone[element] == np.array([box.zone for box in boxes])[on_slab // len(grid)]
    station = on_slab // _SAMPLES
    count = np.bincount(station, own, len(boxes) * _STATIONS)
    to_stations = sparse.csr_array(
        (own / np.maximum(count[station], 1), (station, np.arange(len(station)))), shape=(len(count), len(station))
    )
    nodes = np.concatenate([box.nodes for box in boxes])
    # At the tip of a corner a section has no width to average over, so the nearest that has one stands for it.
    by_box = count.reshape(-1, _STATIONS)
    wide = by_box >= 0.4 * by_box.max(axis=1, keepdims=True)
    ranges = zip(boxes, wide.argmax(axis=1), _STATIONS - 1 - wide[:, ::-1].argmax(axis=1), strict=True)
    place = np.concatenate(
        [np.clip((box.along + 0.5) * (_STATIONS - 1), *ends) + i * _STATIONS for i, (box, *ends) in enumerate(ranges)]
    )
    before = np.minimum(place.astype(int), place // _STATIONS * _STATIONS + _STATIONS - 2).astype(int)
    # A station that is off the slab has no mean.
    share = np.where(count[before] == 0, 1.0, (place - before) * (count[before + 1] > 0))
    kept = np.flatnonzero((count[before] > 0) | (count[before + 1] > 0))
    before, share = before[kept], share[kept]
    rows = np.arange(len(kept))
    between = sparse.csr_array(
        (np.concatenate([1 - share, share]), (np.tile(rows, 2), np.concatenate([before, before + 1]))),
        shape=(len(kept), len(count)),
    )
    return nodes[kept], between @ to_stations @ sampler
