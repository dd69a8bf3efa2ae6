"""Lowers a mechanism's load by moving its nodes, with a sequence of linear programmes (after He and Gilbert 2016)."""

from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.spatial import Delaunay, KDTree

from slabline.solver.arrays import Floats, Ints, norm
from slabline.solver.collapse.problem import FixedLoadsTooGreat
from slabline.solver.collapse.upper.kinematics import Kinematics
from slabline.solver.collapse.upper.nodes import inside_only, layout_of, onto_slab, spread
from slabline.solver.collapse.upper.pattern import Linearised, YieldLinePattern, pattern_of, pruned, ways_of
from slabline.solver.collapse.upper.programme import Method, minimise, rotation_costs, solve
from slabline.solver.errors import SolverError

# A node moves by at most this share of its shortest line in one step.
_SHARE_OF_LINE = 0.25
# Nodes nearer than this share of the span merge.
_MERGE = 1e-3


def optimise_geometry(
    pattern: YieldLinePattern, steps: int = 15, enough: float = 3e-5, keep_lines: bool = False
) -> YieldLinePattern:
    """Stops after `steps`, or once two in a row have each gained less than the share `enough`.

    A step is only linearly compatible. Unless the pattern must keep its lines, slight new ones close it.
    """
    trust, heading, idle = np.full(len(pattern.nodes), 0.4), np.zeros(pattern.nodes.shape), 0
    start, linear = pattern, None
    for _ in range(steps):
        linear = linear or Linearised(pattern if keep_lines else _braced(pattern))
        reach = _SHARE_OF_LINE * _shortest_lines(pattern)
        aim = _best_step(linear, trust * reach)
        trial = aim and (linear.closed(aim, reach) if keep_lines else resettled(aim, method="close"))
        if aim is None or trial is None or trial.factor >= pattern.factor:
            trust, idle = trust * 0.35, idle + (trust.max() < 0.02)
        else:
            step = aim.nodes - pattern.nodes
            # A node that turns back has passed its best place.
            trust = np.minimum(trust * np.where(np.sum(step * heading, axis=1) < 0, 0.5, 1.4), 1.0)
            idle = idle + 1 if pattern.factor - trial.factor < enough * abs(pattern.factor) else 0
            source = KDTree(aim.nodes).query(trial.nodes)[1]
            pattern, trust, heading, linear = trial, trust[source], step[source], None
        if idle >= 2:
            break
    if keep_lines or pattern is start:
        return pattern
    exact = resettled(pattern)
    return exact if exact and exact.factor < start.factor else start


def _shortest_lines(pattern: YieldLinePattern) -> Floats:
    """At each node, of the lines that turn enough to matter there."""
    span, ends = pattern.kinematics.setting.problem.span, pattern.pairs.ravel()
    turn, length = np.abs(pattern.rotations).repeat(2), norm(pattern.ends[:, 1] - pattern.ends[:, 0]).repeat(2)
    sharpest, shortest = np.zeros(len(pattern.nodes)), np.full(len(pattern.nodes), span / 2)
    np.maximum.at(sharpest, ends, turn)
    matters = (turn > 0.05 * sharpest[ends]) | (np.arange(len(ends)) < pattern.kinematics.link_pairs.size)
    np.minimum.at(shortest, ends[matters], length[matters])
    return shortest


def _braces(kinematics: Kinematics, pairs: Ints) -> Ints:
    """Further lines that triangulate the nodes, so that any small misfit can be taken up."""
    count, moving = len(kinematics.nodes), np.flatnonzero(~kinematics.is_still)
    corners = moving[
        Delaunay(kinematics.nodes[moving], qhull_options="QJ").simplices if len(moving) > 3 else np.array([[0, 1, -1]])
    ]
    sides = np.concatenate([corners[:, :2], corners[:, 1:], corners[:, ::2]])
    fresh = np.setdiff1d(np.sort(sides) @ [count, 1], np.sort(pairs) @ [count, 1])
    return inside_only(kinematics.setting.problem, kinematics.layout, np.column_stack(np.divmod(fresh, count)))


def _braced(pattern: YieldLinePattern) -> YieldLinePattern:
    braces = _braces(pattern.kinematics, pattern.pairs)
    rotations = np.concatenate([pattern.rotations, np.zeros(len(braces))])
    return replace(pattern, pairs=np.concatenate([pattern.pairs, braces]), rotations=rotations)


def resettled(aim: YieldLinePattern, merge: float = _MERGE, method: Method = "vertex") -> YieldLinePattern | None:
    """The best mechanism on the lines of one that is only nearly compatible, and on braces between its nodes.

    Nodes nearer than `merge` times the span become the one at which more turns.
    """
    setting = aim.kinematics.setting
    problem = setting.problem
    nodes = onto_slab(problem, aim.nodes, _MERGE * problem.span / 10)
    fixed = ~ways_of(aim.kinematics).any(axis=(1, 2))
    order = np.argsort(-np.bincount(aim.pairs.ravel(), aim.turning.repeat(2), len(nodes))[~fixed], kind="stable")
    layout = layout_of(
        problem, np.concatenate([nodes[fixed], spread(nodes[~fixed][order], nodes[fixed], merge * problem.span)])
    )
    pairs = np.unique(np.sort(KDTree(layout.nodes).query(aim.nodes)[1][aim.inner_pairs]), axis=0)
    kinematics = Kinematics(setting, layout)
    pairs = inside_only(problem, layout, pairs[pairs[:, 0] != pairs[:, 1]])
    try:
        solution = solve(kinematics, kinematics.lines(np.concatenate([pairs, _braces(kinematics, pairs)])), method)
    except SolverError:
        return None
    return pruned(pattern_of(solution), 1e-12 if method == "vertex" else 1e-7) if solution else None


def _best_step(linear: Linearised, limit: Floats) -> YieldLinePattern | None:
    pattern = linear.pattern
    count, lifts = len(pattern.pairs), len(pattern.lifts)
    forward, backward = _move_costs(linear, limit)
    costs = [*rotation_costs(pattern.kinematics, linear.lines), -linear.lifting_work]
    costs += [forward - linear.moving_work, backward + linear.moving_work]
    limits = limit.repeat(2) * linear.ways.any(axis=2).ravel()
    matrix = sparse.hstack(
        [linear.turning, -linear.turning, linear.lifting, linear.moving, -linear.moving], format="csc"
    )
    lower = np.concatenate([np.zeros(2 * count), np.full(lifts, -np.inf), np.zeros(2 * len(limits))])
    upper = np.concatenate([np.full(2 * count, np.inf), pattern.kinematics.greatest_lifts, limits, limits])
    try:
        found = minimise(pattern.kinematics, pattern.pairs, np.concatenate(costs), matrix, lower, upper, "close")
    except (SolverError, FixedLoadsTooGreat):
        return None
    if found is None:
        return None
    sagging, hogging, lifted, ahead, back = np.split(found[0], np.cumsum([count, count, lifts, len(limits)]))
    return linear.stepped(
        pattern, sagging - hogging, np.minimum(lifted, pattern.kinematics.greatest_lifts), ahead - back
    )


def _move_costs(linear: Linearised, limit: Floats) -> tuple[Floats, Floats]:
    """The dissipation added per unit of each move, forward and backward.

    The two differ where a line runs along a step in strength, so there they are measured over a real step.
    """
    pattern = linear.pattern
    distance = np.full(len(limit), 1e-7) if pattern.kinematics.setting.resistance.is_uniform else limit / 4
    here, slopes = pattern.dissipation(pattern.ends), np.zeros((2, 2 * len(limit)))
    for side, end, way in np.ndindex(2, 2, 2):
        there = pattern.dissipation(linear.nudged(end, way, -distance if side else distance))
        slopes[side] += (there - here) @ linear.gather(end, way) / distance.repeat(2)
    shortfall = np.minimum(slopes.sum(axis=0), 0.0) / 2
    return slopes[0] - shortfall, slopes[1] - shortfall
