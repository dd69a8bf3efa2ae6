"""Checks a moment field for equilibrium and yield from its values at sample points alone.

It shares nothing with the programme. Derivatives are central differences, which are exact for quadratics.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from slabline.solver.arrays import Floats, cross, left_of, norm, unit
from slabline.solver.collapse.problem import Problem
from slabline.solver.collapse.records import MomentField
from slabline.solver.errors import SolverError

# All forces out of balance, added without sign, as a share of all load; and the most that any moment jumps or
# passes its capacity, as a share of the typical capacity.
IMBALANCE = 1e-4
EXCESS = 1e-5
_ALONG = (1 + np.array([-1, 0, 1]) * np.sqrt(0.6)) / 2
_ALONG_WEIGHTS = np.array([5, 8, 5]) / 18
_INSIDE = np.array([(i, j, 6 - i - j) for i in range(7) for j in range(7 - i)]) / 6
_ON = 1e-8


@dataclass(frozen=True, eq=False)
class Proof:
    """In the problem's scaled units. `reactions` holds the upward force of each support, by its index."""

    factor: float
    reactions: dict[int, float]
    imbalance: float
    excess: float


class _Samples:
    def __init__(self, field: MomentField) -> None:
        self.field, self.corners = field, field.mesh.vertices[field.mesh.corners]
        self.twice_area = cross(self.corners[:, 1] - self.corners[:, 0], self.corners[:, 2] - self.corners[:, 0])
        self.reach = np.sqrt(np.abs(self.twice_area))[:, None, None]

    def moment(self, points: Floats) -> Floats:
        """2×2 tensors at points (triangles, n, 2), each from its own triangle's polynomial."""
        offset = self.corners[:, None] - points[:, :, None]
        weights = cross(np.roll(offset, -1, axis=2), np.roll(offset, -2, axis=2)) / self.twice_area[:, None, None]
        return self.field.at(np.arange(len(points))[:, None], weights)[..., [[0, 2], [2, 1]]]

    def derivative(self, points: Floats, direction: Floats) -> Floats:
        step = self.reach * direction
        return (self.moment(points + step) - self.moment(points - step)) / (2 * self.reach[..., None])

    def shear(self, points: Floats) -> Floats:
        return sum(self.derivative(points, axis)[..., i] for i, axis in enumerate(np.eye(2)))  # type: ignore[return-value]

    def shear_divergence(self, points: Floats) -> Floats:
        steps = [self.reach * axis for axis in np.eye(2)]
        changes = [(self.shear(points + step) - self.shear(points - step))[..., i] for i, step in enumerate(steps)]
        return (changes[0] + changes[1]) / (2 * self.reach[..., 0])


def _between(a: Floats, tensor: Floats, b: Floats) -> Floats:
    return np.einsum("...i,...ij,...j->...", a, tensor, b)


def check_field(problem: Problem, field: MomentField) -> Proof:
    """Raises SolverError unless the field is safe and in equilibrium with the factored and fixed loads."""
    samples, mesh, level = _Samples(field), field.mesh, np.array([field.factor, 1.0])
    corners, areas = samples.corners, samples.twice_area / 2
    cell = problem.cells.at(corners.mean(axis=1))
    inside = shapely.dwithin(problem.cells.polygons[cell, None], shapely.points(corners), _ON)
    by_cell = np.bincount(cell, areas, len(problem.cells.polygons))
    if areas.min() <= 0 or not inside.all() or np.abs(by_cell - shapely.area(problem.cells.polygons)).max() > 1e-8:
        raise SolverError("the triangles do not tile the slab's zones")

    moment = samples.moment(_INSIDE @ corners)
    capacity = problem.cells.capacity[cell][:, None][..., [[0, 2], [2, 1]]]
    excess = -min(
        np.linalg.eigvalsh(capacity[:, :, 0] - moment).min(), np.linalg.eigvalsh(capacity[:, :, 1] + moment).min(), 0.0
    )
    twist = np.einsum("tpc,tc->tp", moment[..., [0, 1, 0], [0, 1, 1]], problem.cells.twist[cell])
    excess = max(excess, np.abs(twist).max())
    pressure = problem.cells.pressure[cell] @ level
    imbalance = float(areas @ np.abs(samples.shear_divergence(corners.mean(axis=1, keepdims=True))[:, 0] + pressure))
    total = float(areas @ np.abs(pressure) + np.abs(problem.forces @ level).sum())

    # Each side's forces are added to its neighbour's, with sample points in the order of their vertex numbers.
    sides = np.sort(np.stack([mesh.corners, np.roll(mesh.corners, -1, axis=1)], axis=-1), axis=-1)
    pairs, edge = np.unique(sides.reshape(-1, 2), axis=0, return_inverse=True)
    ends = mesh.vertices[pairs]
    line_force, moment_jump, corner_force = (
        np.zeros((len(pairs), 3)),
        np.zeros((len(pairs), 3)),
        np.zeros(len(mesh.vertices)),
    )
    greatest_moment = np.zeros(len(pairs))
    for side, number in enumerate(edge.reshape(-1, 3).T):
        tangent = unit(corners[:, (side + 1) % 3] - corners[:, side])[:, None]
        normal, points = -left_of(tangent), np.column_stack([1 - _ALONG, _ALONG]) @ ends[number]
        kirchhoff = np.sum(samples.shear(points) * normal, axis=-1) + _between(
            normal, samples.derivative(points, tangent), tangent
        )
        np.add.at(line_force, number, -kirchhoff)
        sign = np.where(mesh.corners[:, side] == pairs[number, 0], 1, -1)[:, None]
        across = _between(normal, samples.moment(points), normal)
        np.add.at(moment_jump, number, sign * across)
        np.maximum.at(greatest_moment, number, np.abs(across).max(axis=1))
        for corner, turn in ((side, -1), ((side + 1) % 3, 1)):
            twist = _between(normal, samples.moment(corners[:, [corner]]), tangent)[:, 0]
            corner_force += np.bincount(mesh.corners[:, corner], turn * twist, len(corner_force))

    seams, length = problem.seams, norm(ends[:, 1] - ends[:, 0])
    tree = shapely.STRtree(shapely.linestrings(seams.ends))
    on, seam = tree.query(shapely.points(ends.mean(axis=1)), "dwithin", _ON)
    if np.abs(np.bincount(seam, length[on], len(seams.ends)) - norm(seams.ends[:, 1] - seams.ends[:, 0])).max() > 1e-7:
        raise SolverError("the triangles do not follow the slab's supports and loads")
    line_force[on] += (seams.load @ level)[seam, None]
    total += float(length[on] @ np.abs(seams.load @ level)[seam])
    moment_jump[on[seams.clamped[seam]]] = 0.0
    at_hinges = greatest_moment[on[seams.hinged[seam]]]
    excess = max(excess, float(np.abs(moment_jump).max()), float(at_hinges.max(initial=0.0)))
    vertex_tree = shapely.STRtree(shapely.points(mesh.vertices))
    load, vertex = vertex_tree.query(shapely.points(problem.force_points), "dwithin", _ON)
    pin, pinned = vertex_tree.query(shapely.points(problem.pins.points), "dwithin", _ON)
    if len(load) != len(problem.forces):
        raise SolverError("a point load is not at a corner of the triangles")
    corner_force += np.bincount(vertex, (problem.forces @ level)[load], len(corner_force))

    # Supports take what they can; whatever is left is out of balance.
    forces = np.concatenate([(line_force * _ALONG_WEIGHTS * length[:, None]).ravel(), corner_force])
    where = np.concatenate(
        [(3 * on[:, None] + np.arange(3)).ravel(), line_force.size + pairs[on].ravel(), line_force.size + pinned]
    )
    owner = np.concatenate([seams.support[seam].repeat(3), seams.support[seam].repeat(2), problem.pins.support[pin]])
    lifts = np.concatenate([seams.may_lift[seam].repeat(3), seams.may_lift[seam].repeat(2), problem.pins.may_lift[pin]])
    able = (owner >= 0) & (~lifts | (forces[where] > 0))
    takers = np.bincount(where[able], minlength=len(forces))
    taken = np.bincount(owner[able], (forces / np.maximum(takers, 1))[where[able]])
    imbalance = (imbalance + float(np.abs(forces[takers == 0]).sum())) / max(total, 1e-30)
    if not imbalance <= IMBALANCE:
        raise SolverError(f"the moment field is out of balance by {imbalance:.1e} of the load")
    if not excess <= EXCESS:
        raise SolverError(f"the moment field passes the capacity, or jumps, by {excess:.1e} of it")
    # What round-off may have gained is given back.
    factor = field.factor - abs(field.factor) * (imbalance + excess)
    return Proof(float(factor), {int(i): float(taken[i]) for i in np.unique(owner[able])}, imbalance, float(excess))
