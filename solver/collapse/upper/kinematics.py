"""The linear programme of discontinuity layout optimisation (after Gilbert, He, Smith and Le 2014).

Unknowns are the sagging rotation of every line, links of the edge included, and the deflection of the nodes on
unsupported edges. Outside the slab the deflection is zero, so the edge is a line with a jump across it.
Rows: the slope jumps close round each node (two each); each gauge reads zero; the factored loads do unit work.
"""

from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from slabline.solver.arrays import Flags, Floats, Ints, left_of, norm, unit
from slabline.solver.collapse.problem import FACTORED, FIXED, Problem
from slabline.solver.collapse.upper.nodes import NodeLayout
from slabline.solver.collapse.upper.resistance import Resistance
from slabline.solver.collapse.upper.shadows import crossings, point_actions, shadowed
from slabline.solver.model.shapes import parts

# The slab may move up to this share of the span from where it is thought to.
_MARGIN = 0.25
# A slab whose span is more than this share of its size collapses as a whole.
_ONE_SPAN = 0.65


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


class KinematicSetting:
    """What all layouts of one problem share."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.resistance = Resistance(problem.cells)
        self.loadings = [shadowed(loading) for loading in problem.loadings]
        surround = problem.domain.buffer(1.0, quad_segs=1).envelope
        voids = [
            void for void in parts(surround.difference(problem.domain), 2) if not void.intersects(surround.exterior)
        ]
        self.voids = shapely.get_coordinates(shapely.point_on_surface(voids))
        # Corners and pins at which the slab is kept from turning and deflecting.
        self.still = np.empty((0, 2))

    def confined_to(self, shapes: np.ndarray) -> "KinematicSetting":
        """A floor collapses locally. Away from the shapes it stays rigid, which spares the programmes those parts."""
        problem, confined = self.problem, copy(self)
        if problem.span > _ONE_SPAN:
            return self
        corners = np.unique(np.concatenate([problem.edges.ends.reshape(-1, 2), problem.pins.points]), axis=0)
        near = shapely.STRtree(shapes).query(shapely.points(corners), "dwithin", _MARGIN * problem.span)[0]
        is_near = np.isin(np.arange(len(corners)), near)
        # An edge can move only if both its ends may.
        edges = shapely.STRtree(shapes).query(shapely.linestrings(problem.edges.ends), "dwithin", 1e-6)[0]
        is_near[KDTree(corners).query(problem.edges.ends[edges])[1]] = True
        confined.still = corners[~is_near]
        return confined


class Kinematics:
    def __init__(self, setting: KinematicSetting, layout: NodeLayout) -> None:
        problem, edges = setting.problem, setting.problem.edges
        self.setting, self.layout, self.nodes = setting, layout, layout.nodes
        inner = edges.inner[layout.edge]
        self.rim = layout.links[~inner]
        held, tied = np.zeros((2, len(self.nodes)), bool)
        held[layout.links[edges.held[layout.edge]]] = True
        tied[layout.links[(edges.held & ~edges.may_lift)[layout.edge]]] = True
        pinned = KDTree(self.nodes).query(problem.pins.points)[1]
        held[pinned], tied[pinned[~problem.pins.may_lift]] = True, True
        on_rim = np.isin(np.arange(len(self.nodes)), self.rim)
        self.loose = np.flatnonzero(on_rim & ~tied)
        self.gauged = np.flatnonzero(held & ~on_rim)

        # A gauge reads w at a supported node inside the slab, or w or a slope in a void.
        self.gauge_points = np.concatenate([self.nodes[self.gauged], np.repeat(setting.voids, 3, axis=0)])
        self.gauge_actions = np.eye(3)[[0] * len(self.gauged) + [0, 1, 2] * len(setting.voids)]
        self.row_count = 2 * len(self.nodes) + len(self.gauge_points) + 1
        self._rising_gauges = np.flatnonzero(~tied[self.gauged])
        self.lifting_nodes = np.concatenate([self.loose, self.gauged[self._rising_gauges]])
        self.greatest_lifts = np.concatenate(
            [np.where(held[self.loose], 0.0, np.inf), np.zeros(len(self._rising_gauges))]
        )
        self.link_pairs = np.concatenate([self.rim, layout.links[inner]])
        self.is_still = np.zeros(len(self.nodes), bool)
        self.is_still[KDTree(self.nodes).query(setting.still)[1]] = True
        self._clamped = edges.clamped[layout.edge[~inner]]
        self._hinged = len(self.rim) + np.flatnonzero(edges.hinged[layout.edge[inner]])

    @cached_property
    def links(self) -> Lines:
        ends = self.nodes[self.link_pairs]
        return Lines(self.link_pairs, self.resistance(ends), self._work(ends, self._hinge_planes(ends)))

    def lines(self, pairs: Ints) -> Lines:
        ends = self.nodes[pairs]
        return Lines(pairs, self.setting.resistance.along(ends), self._work(ends, self._hinge_planes(ends)))

    def resistance(self, ends: Floats) -> Floats:
        """Of a solution's lines, whose first are the links, wherever their ends are put."""
        along, count = self.setting.resistance.along, len(self.rim)
        found = np.concatenate([along(ends[:count], left_only=True) * self._clamped[:, None], along(ends[count:])])
        found[self._hinged] = 0.0
        return found

    def rotation_columns(self, lines: Lines) -> sparse.csc_array:
        ends = self.nodes[lines.pairs]
        return self._columns(lines.pairs, ends, self._hinge_planes(ends), lines.work[:, FACTORED])

    def deflection_columns(self) -> tuple[sparse.csc_array, Floats]:
        """The columns of the loose nodes, then of the gauges that may rise; and the fixed loads' work on each."""
        ends, count = self.nodes[self.rim], len(self.greatest_lifts)
        rising = np.arange(len(self.loose), count)
        where = (2 * len(self.nodes) + self._rising_gauges, rising)
        columns, fixed = (
            sparse.csc_array((-np.ones(len(rising)), where), shape=(self.row_count, count)),
            np.zeros(count),
        )
        for end, planes in enumerate(self._lift_planes(ends)):
            work = self._work(ends, planes)
            link = np.flatnonzero(np.isin(self.rim[:, end], self.loose))
            where = (link, np.searchsorted(self.loose, self.rim[link, end]))
            of_node = sparse.csc_array((np.ones(len(link)), where), shape=(len(ends), count))
            columns += self._columns(self.rim, ends, planes, work[:, FACTORED]) @ of_node
            fixed += work[:, FIXED] @ of_node
        return columns, fixed

    def effects(self, pairs: Ints, ends: Floats, rotations: Floats, lifts: Floats) -> tuple[sparse.csc_array, Floats]:
        """What each line of a solution adds to every row, and to the fixed loads' work, wherever its ends are put."""
        planes = self.jumps(ends, rotations, lifts)
        work = self._work(ends, planes)
        return self._columns(pairs, ends, planes, work[:, FACTORED]), work[:, FIXED]

    def independent_rows(self, pairs: Ints) -> Flags:
        """In each connected set of lines three nodal rows follow from the rest, which misleads a solver."""
        pairs = pairs[~self.is_still[pairs].any(axis=1)]
        graph = sparse.coo_array((np.ones(len(pairs)), pairs.T), shape=(len(self.nodes),) * 2)
        count, piece = connected_components(graph, directed=False)
        kept = np.ones(self.row_count, bool)
        sizes = np.bincount(piece, minlength=count)
        kept[: 2 * len(self.nodes)] = (sizes[piece] > 1).repeat(2)
        if self.is_still.any():
            # Beyond all that moves, a gauge reads nil of itself.
            moving = shapely.MultiPoint(self.nodes[~self.is_still]).convex_hull
            kept[2 * len(self.nodes) : -1] = shapely.dwithin(moving, shapely.points(self.gauge_points), 1e-6)
        for nodes in (np.flatnonzero(piece == each) for each in np.flatnonzero(sizes > 1)):
            apart = np.abs(self.nodes[nodes] - self.nodes[nodes[0]])
            other, axis = divmod(int(apart.argmax()), 2)
            kept[[2 * nodes[0], 2 * nodes[0] + 1, 2 * nodes[other] + axis]] = False
        return kept

    def moving_columns(self, matrix: sparse.csc_array) -> Flags:
        """Those that leave the still nodes alone."""
        rows = np.zeros(self.row_count)
        rows[: 2 * len(self.nodes)] = self.is_still.repeat(2)
        return rows @ abs(matrix) == 0

    def misfit(self, effects: sparse.csc_array, lifts: Floats) -> Floats:
        """By how much each row is not met."""
        misfit = effects.sum(axis=1)
        misfit[2 * len(self.nodes) + self._rising_gauges] -= lifts[len(self.loose) :]
        misfit[-1] -= 1.0
        return misfit

    def _work(self, ends: Floats, planes: Floats) -> Floats:
        return np.stack([np.sum(loads.resultants(ends) * planes, axis=1) for loads in self.setting.loadings], axis=1)

    def demand(self, lines: Lines, duals: Floats) -> Floats:
        """The sagging moment times length that the dual solution puts on each line."""
        ends = self.nodes[lines.pairs]
        jump = self._hinge_planes(ends)
        at_nodes = duals[: 2 * len(self.nodes)].reshape(-1, 2)
        demand = np.sum(jump[:, 1:] * (at_nodes[lines.pairs[:, 0]] - at_nodes[lines.pairs[:, 1]]), axis=1)
        if len(self.gauge_points):
            reactions = point_actions(self.gauge_points, self.gauge_actions * duals[2 * len(self.nodes) : -1, None])
            demand += np.sum(reactions.resultants(ends) * jump, axis=1)
        return demand + duals[-1] * lines.work[:, FACTORED] + lines.work[:, FIXED]

    def jumps(self, ends: Floats, rotations: Floats, lifts: Floats) -> Floats:
        """What the deflection gains across each line of a solution, whose first lines are the rim's."""
        planes = self._hinge_planes(ends) * rotations[:, None]
        deflection = np.zeros(len(self.nodes))
        deflection[self.loose] = lifts[: len(self.loose)]
        for end, lift in enumerate(self._lift_planes(ends[: len(self.rim)])):
            planes[: len(self.rim)] += lift * deflection[self.rim[:, end], None]
        return planes

    def _columns(self, pairs: Ints, ends: Floats, planes: Floats, work: Floats) -> sparse.csc_array:
        """For lines across which the deflection gains (value at the start, slope x, slope y) towards the left."""
        count = len(pairs)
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
        kept = np.abs(value) > 1e-14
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
