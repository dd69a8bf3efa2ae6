"""The nodes between which yield lines may run, and the lines that may join them."""

import math
from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree

from slabline.solver.arrays import Flags, Floats, Ints, heading, norm
from slabline.solver.collapse.problem import Problem
from slabline.solver.compiling import compiled
from slabline.solver.cores import in_shares
from slabline.solver.model.cells import coincident
from slabline.solver.model.shapes import edge_turns

# Nodes nearer to each other, or to an edge, than this are one node, or lie on it.
SAME = 1e-6
_FAN_SIDES = 32


@dataclass(frozen=True, eq=False)
class NodeLayout:
    """Nodes, and the problem's edges cut at them."""

    nodes: Floats
    links: Ints  # (links, 2 nodes), in the edge's direction
    edge: Ints  # which edge each link is part of


def grid_spacing(problem: Problem, count: int) -> float:
    """For about `count` nodes; up to three times as many where the slab has many spans."""
    even = math.sqrt(problem.domain.area / count)
    return max(min(even, problem.span * 2 / math.sqrt(count)), even / math.sqrt(3))


def first_nodes(problem: Problem, spacing: float) -> Floats:
    """A grid, the edges divided to match, and fans round point loads and pins."""
    ends = problem.edges.ends
    lines = shapely.MultiLineString(list(ends))
    line_loads = problem.seams.ends[problem.seams.load.any(axis=1)]
    singular = np.concatenate([problem.pins.points, problem.force_points])
    groups = [(_divided(ends, spacing), 0.0), (_feet(problem, spacing), 0.02)]
    groups += [(_fans(problem, singular, spacing), 0.0)]
    groups += [(_divided(line_loads, spacing), 0.2)] if len(line_loads) else []

    if len(steps := problem.cells.steps):
        groups.append(
            (spread(np.concatenate([steps.reshape(-1, 2), _divided(steps, spacing)]), ends[:, 0], 0.1 * spacing), 0.05)
        )

    low, high = np.reshape(problem.domain.bounds, (2, 2))
    axes = [np.linspace(a, b, _divisions(b - a, spacing) + 1) for a, b in zip(low, high, strict=True)]
    grid = np.stack(np.meshgrid(*axes), axis=-1).reshape(-1, 2)
    groups.append((grid[~shapely.dwithin(lines, shapely.points(grid), 0.3 * spacing)], 0.15))

    nodes = np.concatenate([ends.reshape(-1, 2), singular])
    for points, clearance in groups:
        points = points[shapely.dwithin(problem.domain, shapely.points(points), SAME / 2)]
        nodes = np.concatenate([nodes, points[KDTree(nodes).query(points)[0] > clearance * spacing]])
    return nodes


def layout_of(problem: Problem, nodes: Floats) -> NodeLayout:
    """The ends of the edges and the pins are always nodes. Nodes on an edge are put exactly on it."""
    ends = problem.edges.ends
    nodes = np.concatenate([ends.reshape(-1, 2), problem.pins.points, nodes])
    first = np.unique(coincident(nodes, 3 * SAME), return_index=True)[1]
    nodes, movable = nodes[first], first >= 2 * len(ends)
    edge, node = shapely.STRtree(shapely.points(nodes)).query(shapely.linestrings(ends), "dwithin", SAME)
    step = (ends[:, 1] - ends[:, 0])[edge]
    along = np.sum((nodes[node] - ends[edge, 0]) * step, axis=1) / norm(step) ** 2
    nodes[node[movable[node]]] = (ends[edge, 0] + along[:, None] * step)[movable[node]]
    order = np.lexsort((along, edge))
    edge, node = edge[order], node[order]
    follows = edge[1:] == edge[:-1]
    return NodeLayout(nodes, np.column_stack([node[:-1], node[1:]])[follows], edge[1:][follows])


def onto_slab(problem: Problem, points: Floats, reach: float) -> Floats:
    """Points off the slab, or within reach of an edge, move onto the nearest edge."""
    edges, targets = shapely.multilinestrings(shapely.linestrings(problem.edges.ends)), shapely.points(points)
    shapely.prepare([edges, problem.domain])
    stray = shapely.dwithin(edges, targets, reach) | ~shapely.contains(problem.domain, targets)
    points = points.copy()
    points[stray] = shapely.get_coordinates(shapely.shortest_line(edges, targets[stray]))[::2]
    return points


def onto_steps(problem: Problem, points: Floats, reach: Floats | float) -> Floats:
    """A yield line runs along the weak side of a step in strength, and cannot unless its nodes lie there."""
    if not len(problem.cells.steps) or not len(points):
        return points
    steps, targets = shapely.MultiLineString(list(problem.cells.steps)), shapely.points(points)
    near, points = shapely.dwithin(steps, targets, reach), points.copy()
    points[near] = shapely.get_coordinates(shapely.shortest_line(steps, targets[near]))[::2]
    return points


def spread(points: Floats, others: Floats, clearance: float) -> Floats:
    """The points, in order, that are clear of the others and of those before them."""
    points = points[KDTree(others).query(points)[0] > clearance]
    kept = np.ones(len(points), bool)
    for first, second in sorted(KDTree(points).query_pairs(clearance)):
        kept[second] &= not kept[first]
    return points[kept]


def possible_lines(problem: Problem, layout: NodeLayout, movable: Flags, neighbours: int | None = None) -> Ints:
    """Pairs of movable nodes that see each other through the slab, with no node or support between them.

    With `neighbours`, one end is among that many nodes nearest to the other.
    """
    nodes = layout.nodes[movable]
    dx, dy = nodes[:, 0] - nodes[:, :1], nodes[:, 1] - nodes[:, 1:]
    # The turn keeps the jump from π to -π away from directions that nodes line up in.
    angles, squares = np.arctan2(0.8 * dy + 0.0617 * dx, 0.8 * dx - 0.0617 * dy), dx * dx + dy * dy
    visible = np.zeros(angles.shape, bool)
    _nearest_in_each_direction(angles, np.argsort(angles), squares, visible)
    if neighbours and neighbours < len(nodes):
        reach = np.partition(squares, neighbours)[:, neighbours]
        visible &= squares <= np.maximum(reach, reach[:, None])
    return inside_only(problem, layout, np.flatnonzero(movable)[np.argwhere(np.triu(visible & visible.T))])


def inside_only(problem: Problem, layout: NodeLayout, pairs: Ints) -> Ints:
    ends = layout.nodes[pairs]
    clear = np.ones(len(pairs), bool)
    in_shares(_uncrossed, len(ends), 5000, ends, problem.edges.ends, clear)
    shapely.prepare(problem.domain)
    clear[clear] = shapely.contains_xy(problem.domain, ends[clear].mean(axis=1))
    return pairs[clear]


def _divisions(length: float, spacing: float) -> int:
    """Even, so that the middle is a node."""
    return 2 * round(length / spacing / 2) if length > 1.3 * spacing else 1


def _divided(segments: Floats, spacing: float) -> Floats:
    return np.concatenate([np.linspace(a, b, _divisions(float(norm(b - a)), spacing) + 1) for a, b in segments])


def _feet(problem: Problem, spacing: float) -> Floats:
    """Points on an edge opposite the re-entrant corners near it, so that a yield line can cut a narrow neck."""
    vertices, turn, _ = edge_turns(problem.domain)
    corners = shapely.points(np.concatenate([vertices[turn < -0.3], problem.pins.points]))
    edges = shapely.linestrings(problem.edges.ends)
    corner, edge = shapely.STRtree(edges).query(corners, "dwithin", spacing / 2)
    return shapely.get_coordinates(shapely.shortest_line(edges[edge], corners[corner]))[::2]


def _fans(problem: Problem, centres: Floats, spacing: float) -> Floats:
    """A ring round each centre, with the points at which it meets the edges."""
    lines = shapely.MultiLineString(list(problem.edges.ends))
    sides = _FAN_SIDES if len(centres) <= 8 else _FAN_SIDES // 2
    ring = heading(2 * math.pi * np.arange(sides) / sides)
    found = [np.empty((0, 2))]
    for centre in centres:
        clear = lines.distance(shapely.Point(centre))
        radii = [0.45 * spacing] + ([0.999 * clear] if len(centres) <= 2 and clear > 2 * spacing else [])
        for radius in radii:
            points = centre + radius * ring
            found.append(points[~shapely.dwithin(lines, shapely.points(points), 1e-4 * radius)])
            found.append(shapely.get_coordinates(shapely.LinearRing(points).intersection(lines)))
    return np.concatenate(found)


@compiled(nogil=True)
def _nearest_in_each_direction(angles: Floats, orders: Ints, distances: Floats, visible: Flags) -> None:
    for i in range(len(angles)):
        angle, distance = angles[i], distances[i]
        nearest, last = -1, -10.0
        for j in orders[i]:
            if j == i:
                continue
            if angle[j] - last > 1e-8:
                nearest = j
            elif distance[j] < distance[nearest]:
                visible[i, nearest] = False
                nearest = j
            visible[i, nearest] = True
            last = angle[j]


@compiled(nogil=True)
def _uncrossed(first: int, last: int, ends: Floats, edges: Floats, clear: Flags) -> None:
    """Clears the lines that cross an edge, or touch the end of one anywhere but at their own ends."""
    for i in range(first, last):
        ax, ay = ends[i, 0, 0], ends[i, 0, 1]
        dx, dy = ends[i, 1, 0] - ax, ends[i, 1, 1] - ay
        length = np.hypot(dx, dy)
        near = 1e-9 * length
        for j in range(len(edges)):
            px, py = edges[j, 0, 0] - ax, edges[j, 0, 1] - ay
            qx, qy = edges[j, 1, 0] - ax, edges[j, 1, 1] - ay
            p_side, q_side = dx * py - dy * px, dx * qy - dy * qx
            if min(p_side, q_side) > near or max(p_side, q_side) < -near:
                continue
            p_along, q_along = (dx * px + dy * py) / length, (dx * qx + dy * qy) / length
            if max(abs(p_side), abs(q_side)) <= near:
                blocked = max(p_along, q_along) > SAME and min(p_along, q_along) < length - SAME
            else:
                along = p_along + (q_along - p_along) * p_side / (p_side - q_side)
                blocked = SAME < along < length - SAME
            if blocked:
                clear[i] = False
                break
