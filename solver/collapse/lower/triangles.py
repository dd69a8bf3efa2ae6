"""A triangulation that follows a problem's seams, and its refinement."""

import math
from collections import deque
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from slabline.solver.arrays import Flags, Floats, Ints, cross, heading, norm
from slabline.solver.collapse.problem import Problem
from slabline.solver.collapse.records import Triangles
from slabline.solver.errors import SolverError
from slabline.solver.model.cells import coincident
from slabline.solver.model.shapes import SMOOTH_TURN, edge_turns

# A force at a vertex is carried by the corners of the triangles round it. This many lose 1 % of it, until refined.
_FAN_SIDES = 24
_NARROWEST_WEDGE = math.radians(5)
_FLAT = 1e-7


def triangulate(problem: Problem, spacing: float) -> Triangles:
    seams = problem.seams.ends
    lines = shapely.MultiLineString(list(seams))
    forced = np.concatenate([problem.pins.points, problem.force_points])
    runs = [np.linspace(a, b, max(1, round(float(norm(b - a)) / spacing)) + 1) for a, b in seams]
    points = np.concatenate([*runs, forced])
    points = np.concatenate([points, _fans(problem, forced, spacing, points)])
    points = np.concatenate([points, _lattice(problem, spacing, lines, points)])
    _, first, label = np.unique(coincident(points, 1e-9), return_index=True, return_inverse=True)
    vertices = points[first]

    starts = np.cumsum([0, *map(len, runs)])
    required = {(int(a), int(b)): seam for seam, (i, j) in enumerate(pairwise(starts)) for a, b in pairwise(label[i:j])}
    # A frame far outside keeps straight edges off the hull, where Qhull would make flat triangles.
    reach = 3 * float(np.abs(vertices).max())
    framed = np.concatenate([vertices, reach * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])])
    corners = _with_sides(framed, Delaunay(framed).simplices, list(required))
    corners = corners[shapely.contains_xy(problem.domain, framed[corners].mean(axis=1))]
    seam = [[required.get((a, b), required.get((b, a), -1)) for a, b in pairwise((*c, c[0]))] for c in corners.tolist()]
    if corners.max() >= len(vertices):
        raise SolverError("the slab could not be cut into triangles")

    outline, turn, _ = edge_turns(problem.domain)
    edges = problem.edges
    ends, uses = np.unique(edges.ends[edges.held].reshape(-1, 2), axis=0, return_counts=True)
    singular = np.concatenate([forced, outline[np.abs(turn) > SMOOTH_TURN], ends[uses == 1]])
    hubs = np.unique(KDTree(vertices).query(singular)[1])
    return Triangles(vertices, corners, np.array(seam), problem.cells.at(vertices[corners].mean(axis=1)), hubs)


def refined(mesh: Triangles, marked: Flags) -> Triangles:
    """Halves the marked triangles, and narrows their wedges at hubs. Every old side stays, so the bound cannot fall."""
    lengths = norm(mesh.steps)
    before = -np.roll(mesh.steps, 1, axis=1)
    angles = np.arctan2(cross(mesh.steps, before), np.sum(mesh.steps * before, axis=2))
    at_hub = np.isin(mesh.corners, mesh.hubs)
    facing_hub = np.roll(at_hub & (angles > 2 * _NARROWEST_WEDGE), 1, axis=1)
    longest = lengths == lengths.max(axis=1, keepdims=True)
    split = np.zeros(mesh.edge.max() + 1, bool)
    split[mesh.edge[marked[:, None] & (longest | facing_hub)]] = True
    # Splitting its longest side as well keeps a triangle in shape. Wedges are meant to be narrow.
    while (
        more := split[mesh.edge].any(axis=1) & ~at_hub.any(axis=1) & ~(split[mesh.edge] & longest).any(axis=1)
    ).any():
        split[mesh.edge[more[:, None] & longest]] = True

    middles = np.empty((len(split), 2))
    middles[mesh.edge] = mesh.points + mesh.steps / 2
    vertices = np.concatenate([mesh.vertices, middles[split]])
    middle = np.where(split, len(mesh.vertices) + np.cumsum(split) - 1, -1)[mesh.edge]
    corners, seam, cell, urgency = mesh.corners, mesh.seam, mesh.cell, lengths + 10 * np.roll(at_hub, 1, axis=1)
    while (todo := (middle >= 0).any(axis=1)).any():
        order = (np.where(middle >= 0, urgency, -1)[todo].argmax(axis=1)[:, None] + np.arange(3)) % 3
        (a, b, c), (m, m_bc, m_ca), (ab, bc, ca), (_, u_bc, u_ca) = (
            np.take_along_axis(values[todo], order, axis=1).T for values in (corners, middle, seam, urgency)
        )
        none = np.full(len(a), -1)

        def joined(old: np.ndarray, *halves: tuple, kept: Any = ~todo) -> np.ndarray:
            return np.concatenate([old[kept], *map(np.column_stack, halves)])

        corners, seam = joined(corners, (a, m, c), (m, b, c)), joined(seam, (ab, none, ca), (ab, bc, none))
        middle = joined(middle, (none, none, m_ca), (none, m_bc, none))
        urgency = joined(urgency, (none, none, u_ca), (none, u_bc, none))
        cell = np.concatenate([cell[~todo], cell[todo], cell[todo]])
    return Triangles(vertices, corners, seam, cell, mesh.hubs)


def _fans(problem: Problem, centres: Floats, spacing: float, others: Floats) -> Floats:
    lines = shapely.linestrings(problem.seams.ends)
    sides = _FAN_SIDES if len(centres) <= 8 else _FAN_SIDES // 2
    ring = heading(2 * math.pi * np.arange(sides) / sides)
    found = [np.empty((0, 2))]
    for centre in centres:
        clearances = np.concatenate([shapely.distance(lines, shapely.Point(centre)), norm(others - centre)])
        radius = 0.45 * min(2 * spacing, clearances[clearances > 1e-9].min())
        points = shapely.points(centre + radius * ring)
        clear = ~shapely.dwithin(shapely.multilinestrings(lines), points, 0.1 * radius)
        found.append(shapely.get_coordinates(points[clear & shapely.contains(problem.domain, points)]))
    return np.concatenate(found)


def _lattice(problem: Problem, spacing: float, lines: shapely.MultiLineString, others: Floats) -> Floats:
    """The corners and centres of squares, whose triangles have sides along both axes and both diagonals."""
    low, high = np.reshape(problem.domain.bounds, (2, 2))
    xs, ys = (np.linspace(a, b, 2 * max(1, round((b - a) / spacing)) + 1) for a, b in zip(low, high, strict=True))
    i, j = np.indices((len(xs), len(ys))).reshape(2, -1)
    points = np.column_stack([xs[i], ys[j]])[(i + j) % 2 == 0]
    points = points[shapely.contains_xy(problem.domain, points)]
    clear = ~shapely.dwithin(lines, shapely.points(points), 0.3 * spacing)
    return points[clear & (KDTree(others).query(points)[0] > 0.4 * spacing)]


def _with_sides(vertices: Floats, corners: Ints, sides: list[tuple[int, int]]) -> Ints:
    """Flips the edges that cross a required side until it is there (Sloan 1993)."""
    xy = vertices.tolist()

    def turn(a: int, b: int, c: int) -> float:
        (ax, ay), (bx, by), (cx, cy) = xy[a], xy[b], xy[c]
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    apex: dict[tuple[int, int], int] = {}
    for a, b, c in corners.tolist():
        apex |= {(a, b): c, (b, c): a, (c, a): b}

    def can_flip(a: int, b: int) -> bool:
        """Not where that would fold a triangle, or leave one as flat as three points of a straight seam."""
        left, right = apex[a, b], apex[b, a]
        return min(turn(left, a, right), turn(right, b, left)) > _FLAT * math.dist(xy[left], xy[right]) ** 2

    def flip(a: int, b: int) -> None:
        left, right = apex.pop((a, b)), apex.pop((b, a))
        for i, j, k in ((left, a, right), (right, b, left)):
            apex.update({(i, j): k, (j, k): i, (k, i): j})

    for p, q in sides:
        if (p, q) in apex:
            continue

        def crosses(a: int, b: int, p: int = p, q: int = q) -> bool:
            return turn(p, q, a) * turn(p, q, b) < 0 and turn(a, b, p) * turn(a, b, q) < 0

        a, b = next(((a, b) for (a, b), c in apex.items() if c == p and crosses(a, b)), (-1, -1))
        crossing: deque[tuple[int, int]] = deque()
        while a >= 0 and crosses(a, b):
            crossing.append((a, b))
            beyond = apex[b, a]
            a, b = (a, beyond) if turn(p, q, beyond) > 0 else (beyond, b)
        for _ in range(100 + 20 * len(crossing) ** 2):
            if not crossing:
                break
            a, b = crossing.popleft()
            left, right = apex[a, b], apex[b, a]
            if not can_flip(a, b):
                crossing.append((a, b))
                continue
            flip(a, b)
            if crosses(left, right):
                crossing.append((left, right))
        if (p, q) not in apex:
            raise SolverError("the slab could not be cut into triangles along its supports and zones")
    return np.array([(a, b, c) for (a, b), c in apex.items() if a < b and a < c])
