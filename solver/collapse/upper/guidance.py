"""Where to search for a mechanism, as the dual of the lower bound shows it."""

import numpy as np
import shapely
from scipy.spatial import KDTree

from slabline.solver.arrays import Floats
from slabline.solver.collapse.problem import Problem
from slabline.solver.collapse.records import MomentField
from slabline.solver.collapse.upper.nodes import onto_slab, onto_steps

# Less deflection than this share of the greatest is taken as none.
_AT_REST = 0.01
# Nodes lie as densely as this power of the yielding.
_CROWDING = 0.4


def _is_moving(field: MomentField) -> np.ndarray:
    return np.abs(field.deflection) > _AT_REST * np.abs(field.deflection).max()


def moving_parts(field: MomentField) -> np.ndarray:
    return shapely.polygons(field.mesh.points[_is_moving(field)])


def nodes_by_activity(problem: Problem, field: MomentField, count: int) -> Floats:
    """Corners and centres of the triangles, the busiest first, each clear of those before it."""
    mesh = field.mesh
    # A hogging line lies at the border of what moves.
    is_moving = np.isin(mesh.corners, mesh.corners[_is_moving(field)]).any(axis=1)
    share = (field.activity / np.maximum(field.activity.sum(axis=0), 1e-30)).sum(axis=1) * is_moving
    density = (share / mesh.areas) ** _CROWDING
    density *= count / (density @ mesh.areas)
    round_corner = np.bincount(mesh.corners.ravel(), mesh.areas.repeat(3), len(mesh.vertices))
    at_corners = np.bincount(mesh.corners.ravel(), (density * mesh.areas).repeat(3), len(mesh.vertices))
    density = np.concatenate([at_corners / np.maximum(round_corner, 1e-30), density])
    points = np.concatenate([mesh.vertices, mesh.points.mean(axis=1)])[density > 0]
    density = density[density > 0]
    clearance = np.clip(0.9 / np.sqrt(density), problem.span / 200, problem.span / 3)
    points = onto_slab(problem, onto_steps(problem, points, clearance / 3), problem.span / 1000)
    on_edge = shapely.dwithin(shapely.MultiLineString(list(problem.edges.ends)), shapely.points(points), 1e-7)
    on_step = shapely.dwithin(shapely.MultiLineString(list(problem.cells.steps)), shapely.points(points), 1e-7)

    given = np.concatenate([problem.edges.ends.reshape(-1, 2), problem.pins.points, problem.force_points])
    is_free, tree, chosen = KDTree(given).query(points)[0] > clearance / 2, KDTree(points), []
    for index in np.argsort(-density * (1 + 3 * on_step), kind="stable"):
        if is_free[index]:
            chosen.append(index)
            near = np.array(tree.query_ball_point(points[index], clearance[index]))
            is_free[near if on_edge[index] else near[~on_edge[near]]] = False
    return np.concatenate([problem.force_points, points[chosen]])
