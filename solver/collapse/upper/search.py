"""The upper bound: the weakest yield-line mechanism that can be found."""

from dataclasses import replace

import numpy as np
import shapely
from scipy.spatial import KDTree

from slabline.solver.arrays import Floats, Ints, left_of, norm
from slabline.solver.collapse.records import MomentField
from slabline.solver.collapse.upper.geometry_optimisation import resettled
from slabline.solver.collapse.upper.guidance import moving_parts, nodes_by_activity
from slabline.solver.collapse.upper.kinematics import Kinematics, KinematicSetting
from slabline.solver.collapse.upper.nodes import (
    SAME,
    NodeLayout,
    first_nodes,
    grid_spacing,
    inside_only,
    layout_of,
    onto_slab,
    possible_lines,
    spread,
)
from slabline.solver.collapse.upper.pattern import YieldLinePattern, pattern_of, pruned
from slabline.solver.collapse.upper.programme import solve_adaptively
from slabline.solver.errors import SolverError

GRID_NODES = 400
_FIRST_NEIGHBOURS = 8
# Where nodes are many, a line joins a node to one of this many nearest.
_NEIGHBOURS = 120
_CLEARANCE = 4e-3
_NODES_BESIDE_LINES = 260
_HINTS = 130
# Hogging lines are the short and curved ones, so they get more of the nodes.
_HOGGING_WEIGHT = 3
# How far beside a line nodes go, in their spacing along it. Each search tries the next.
_OFFSETS = (0.3, 0.15, 0.6)


def search_grid(setting: KinematicSetting, attempt: int = 1) -> YieldLinePattern:
    """The best mechanism on a grid over the whole slab. A further attempt takes a slightly finer one."""
    spacing = grid_spacing(setting.problem, round(GRID_NODES * (0.8 + 0.2 * attempt)))
    return _search(
        setting, layout_of(setting.problem, first_nodes(setting.problem, spacing)), np.empty((0, 2), int), spacing
    )


def search_where(setting: KinematicSetting, field: MomentField, count: int) -> YieldLinePattern:
    """The best mechanism on about `count` nodes, placed where the lower bound's dual yields."""
    problem = setting.problem
    setting = setting.confined_to(moving_parts(field))
    layout = layout_of(problem, nodes_by_activity(problem, field, count))
    return _search(setting, layout, np.empty((0, 2), int), 0.0, _NEIGHBOURS)


def search_near(pattern: YieldLinePattern, hints: Floats, attempt: int) -> YieldLinePattern:
    """The best mechanism on a pattern's own nodes and more: at the first hints, and on and beside its lines."""
    setting = pattern.kinematics.setting
    problem, growth = setting.problem, attempt / 2
    start, step = pattern.ends[:, 0], pattern.ends[:, 1] - pattern.ends[:, 0]
    # Each line gets its share of the nodes, the more for being long and for turning much.
    resisted = pattern.kinematics.resistance(pattern.ends).any(axis=1)
    weight = np.sqrt(pattern.turning) * resisted * np.where(pattern.rotations < 0, _HOGGING_WEIGHT, 1)
    pieces = np.round(weight / max(weight.sum(), 1e-30) * growth * _NODES_BESIDE_LINES / 3).astype(int)
    line = np.repeat(np.arange(len(pieces)), pieces)
    along = (np.arange(len(line)) - np.repeat(np.cumsum(pieces) - pieces, pieces) + 1) / (pieces[line] + 1)
    on = start[line] + along[:, None] * step[line]
    aside = _OFFSETS[(attempt - 2) % len(_OFFSETS)] * left_of(step[line]) / (pieces[line, None] + 1)
    clearance = _CLEARANCE * problem.span
    fresh = np.concatenate([on, on + aside, on - aside, hints[: round(growth * _HINTS)]])
    fresh = fresh[shapely.dwithin(problem.domain, shapely.points(fresh), SAME)]
    nodes = np.concatenate([pattern.nodes, spread(onto_slab(problem, fresh, clearance / 4), pattern.nodes, clearance)])
    layout = layout_of(problem, nodes)
    setting = setting.confined_to(np.concatenate([pattern.moving_lines, shapely.points(fresh)]))
    known = KDTree(layout.nodes).query(pattern.nodes[pattern.inner_pairs])[1]
    return _search(setting, layout, inside_only(problem, layout, known[known[:, 0] != known[:, 1]]), 0.0)


def _search(
    setting: KinematicSetting, layout: NodeLayout, known: Ints, spacing: float, neighbours: int | None = None
) -> YieldLinePattern:
    kinematics, nodes = Kinematics(setting, layout), layout.nodes
    pairs = np.concatenate([known, possible_lines(setting.problem, layout, ~kinematics.is_still, neighbours)])
    reach = np.maximum(KDTree(nodes).query(nodes, [min(_FIRST_NEIGHBOURS + 1, len(nodes))])[0][:, 0], spacing)
    chosen = norm(nodes[pairs[:, 1]] - nodes[pairs[:, 0]]) <= 1.01 * reach[pairs].max(axis=1)
    chosen[: len(known)] = True
    # An interior-point solution blends all equally good mechanisms, and turns every other line a trifle.
    blend = pattern_of(solve_adaptively(kinematics, kinematics.lines(pairs), chosen))
    sharp = resettled(pruned(blend, slight=1e-6)) or resettled(blend)
    if sharp is None:
        raise SolverError("the yield-line programme gave no clear mechanism")
    return replace(sharp, kinematics=Kinematics(setting.confined_to(sharp.moving_lines), sharp.kinematics.layout))
