"""The linear programme of discontinuity layout optimisation (after Gilbert, He, Smith and Le 2014).

Unknowns are the sagging rotation of every line, links of the edge included, and the deflection of the nodes on
unsupported edges. Outside the slab the deflection is zero, so the edge is a line with a jump across it.
Rows: the slope jumps close round each node (two each); each gauge reads zero; the factored loads do unit work.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from slabline.solver.arrays import Floats, Ints, left_of, norm, unit
from slabline.solver.collapse.nodes import SAME, Layout
from slabline.solver.collapse.problem import Problem
from slabline.solver.collapse.resistance import Resistance
from slabline.solver.collapse.shadows import crossings, point_actions, shadowed
from slabline.solver.model.shapes import parts


@dataclass(frozen=True, eq=False)
class Lines:
    """Candidate yield lines. `work` is that of the factored and the fixed loads for a unit sagging rotation."""

    pairs: Ints
    resistance: Floats  # sagging, hogging
    work: Floats

    def __getitem__(self, which: np.ndarray) -> "Lines":
        return Lines(self.pairs[which], self.resistance[which], self.work[which])

    def __add__(self, other: "Lines") -> "Lines":
        return Lines(*(np.concatenate([getattr(self, n), getattr(other, n)]) for n in ("pairs", "resistance", "work")))


class Setting:
    """What all layouts of one problem share."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.resistance = Resistance(problem.strengths)
        self.loadings = shadowed(problem.factored), shadowed(problem.fixed)
        surround = problem.domain.buffer(1.0, quad_segs=1).envelope
        voids = [
            void for void in parts(surround.difference(problem.domain), 2) if not void.intersects(surround.exterior)
        ]
        self.voids = shapely.get_coordinates(shapely.point_on_surface(voids))


class Kinematics:
    def __init__(self, setting: Setting, layout: Layout) -> None:
        problem, edges = setting.problem, setting.problem.edges
        self.setting, self.layout, self.nodes = setting, layout, layout.nodes
        inner = edges.inner[layout.edge]
        self.rim = layout.links[~inner]
        held = np.zeros(len(self.nodes), bool)
        held[layout.links[edges.held[layout.edge]]] = True
        for pin in problem.pins:
            held[norm(self.nodes - pin).argmin()] = True
        on_rim = np.isin(np.arange(len(self.nodes)), self.rim)
        self.loose = np.flatnonzero(on_rim & ~held)

        # A gauge reads w at a supported node inside the slab, or w or a slope in a void.
        supported = self.nodes[held & ~on_rim]
        self.gauge_points = np.concatenate([supported, np.repeat(setting.voids, 3, axis=0)])
        self.gauge_actions = np.eye(3)[[0] * len(supported) + [0, 1, 2] * len(setting.voids)]
        self.row_count = 2 * len(self.nodes) + len(self.gauge_points) + 1

        rim = self.lines(self.rim, left_only=True)
        rim.resistance[~edges.clamped[layout.edge[~inner]]] = 0.0
        self.links = rim + self.lines(layout.links[inner])

    def lines(self, pairs: Ints, left_only: bool = False) -> Lines:
        ends = self.nodes[pairs]
        jump = self._hinge_planes(ends)
        work = [np.sum(loads.resultants(ends) * jump, axis=1) for loads in self.setting.loadings]
        return Lines(pairs, self.setting.resistance.along(ends, left_only), np.stack(work, axis=1))

    def rotation_columns(self, lines: Lines) -> sparse.csc_array:
        return self._columns(lines.pairs, self._hinge_planes(self.nodes[lines.pairs]), lines.work[:, 0])

    def deflection_columns(self) -> tuple[sparse.csc_array, Floats]:
        """The columns of the loose nodes, and the work of the fixed loads on each."""
        ends = self.nodes[self.rim]
        columns, fixed = sparse.csc_array((self.row_count, len(self.loose))), np.zeros(len(self.loose))
        for end, planes in enumerate(self._lift_planes(ends)):
            work = [np.sum(loads.resultants(ends) * planes, axis=1) for loads in self.setting.loadings]
            of_node = sparse.csc_array(self.rim[:, end, None] == self.loose, dtype=float)
            columns += self._columns(self.rim, planes, work[0]) @ of_node
            fixed += work[1] @ of_node
        return columns, fixed

    def demand(self, lines: Lines, duals: Floats) -> Floats:
        """The sagging moment times length that the dual solution puts on each line."""
        ends = self.nodes[lines.pairs]
        jump = self._hinge_planes(ends)
        at_nodes = duals[: 2 * len(self.nodes)].reshape(-1, 2)
        demand = np.sum(jump[:, 1:] * (at_nodes[lines.pairs[:, 0]] - at_nodes[lines.pairs[:, 1]]), axis=1)
        if len(self.gauge_points):
            reactions = point_actions(self.gauge_points, self.gauge_actions * duals[2 * len(self.nodes) : -1, None])
            demand += np.sum(reactions.resultants(ends) * jump, axis=1)
        return demand + duals[-1] * lines.work[:, 0] + lines.work[:, 1]

    def jumps(self, pairs: Ints, rotations: Floats, lifts: Floats) -> Floats:
        """What the deflection gains across each line of a solution, whose first lines are the rim's."""
        planes = self._hinge_planes(self.nodes[pairs]) * rotations[:, None]
        deflection = np.zeros(len(self.nodes))
        deflection[self.loose] = lifts
        for end, lift in enumerate(self._lift_planes(self.nodes[self.rim])):
            planes[: len(self.rim)] += lift * deflection[self.rim[:, end], None]
        return planes

    def _columns(self, pairs: Ints, planes: Floats, work: Floats) -> sparse.csc_array:
        """For lines across which the deflection gains (value at the start, slope x, slope y) towards the left."""
        ends, count = self.nodes[pairs], len(pairs)
        line, gauge, sign = crossings(ends, self.gauge_points)
        at_gauge = planes[line].copy()
        at_gauge[:, 0] += np.sum(planes[line, 1:] * (self.gauge_points[gauge] - ends[line, 0]), axis=1)
        rows = [
            (2 * pairs[:, :, None] + [0, 1]).ravel(),
            2 * len(self.nodes) + gauge,
            np.full(count, self.row_count - 1),
        ]
        values = [
            (planes[:, None, 1:] * [[1], [-1]]).ravel(),
            sign * np.sum(at_gauge * self.gauge_actions[gauge], axis=1),
            work,
        ]
        columns = [np.repeat(np.arange(count), 4), line, np.arange(count)]
        value = np.concatenate(values)
        kept = np.abs(value) > SAME**2
        where = np.concatenate(rows)[kept], np.concatenate(columns)[kept]
        return sparse.csc_array((value[kept], where), shape=(self.row_count, count))

    @staticmethod
    def _hinge_planes(ends: Floats) -> Floats:
        return np.column_stack([np.zeros(len(ends)), -left_of(unit(ends[:, 1] - ends[:, 0]))])

    @staticmethod
    def _lift_planes(ends: Floats) -> tuple[Floats, Floats]:
        """For a unit deflection of a link's start, and of its end."""
        step = ends[:, 1] - ends[:, 0]
        slope = step / norm(step)[:, None] ** 2
        return np.column_stack([np.ones(len(ends)), -slope]), np.column_stack([np.zeros(len(ends)), slope])
