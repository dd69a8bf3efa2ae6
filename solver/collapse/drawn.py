"""The engineer's own yield-line pattern: is it a mechanism, what load does it give, and where is it weakest."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.linalg import spsolve
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, Ints, norm
from slabline.solver.collapse.mechanism import Mechanism, checked_mechanism
from slabline.solver.collapse.problem import FixedLoadsTooGreat, Problem
from slabline.solver.collapse.upper.geometry_optimisation import optimise_geometry
from slabline.solver.collapse.upper.kinematics import Kinematics, KinematicSetting
from slabline.solver.collapse.upper.nodes import NodeLayout, inside_only, layout_of, onto_slab, spread
from slabline.solver.collapse.upper.pattern import Linearised, YieldLinePattern, pattern_of, pruned
from slabline.solver.collapse.upper.programme import solve
from slabline.solver.collapse.upper.surface import surface_of
from slabline.solver.errors import SolverError
from slabline.solver.model.shapes import segments_of

# As shares of the span: ends this near each other meet, and a node moves at most this far to make a pattern fit.
_MEETING = 3e-3
MOST_ADJUSTMENT = 0.02


@dataclass(frozen=True)
class Misfit:
    """The segments cannot turn together, least of all at this node."""

    point: tuple[float, ...]


@dataclass(frozen=True, eq=False)
class DrawnPattern:
    """Where the lines form no mechanism, `fault` says why and there is nothing else."""

    lines: BaseGeometry
    as_drawn: Mechanism | None = None
    optimised: Mechanism | None = None
    # How far a node had to move for the lines to be compatible, in metres.
    adjustment: float = 0.0
    # The middles of the lines that take no part in the mechanism.
    idle: tuple[tuple[float, float], ...] = ()
    fault: Misfit | SolverError | FixedLoadsTooGreat | None = None


def check_pattern(problem: Problem, lines: BaseGeometry) -> DrawnPattern:
    frame = problem.frame
    layout, pairs = _network(problem, frame.to_local(segments_of(lines)))
    kinematics = Kinematics(KinematicSetting(problem), layout)
    try:
        solution = solve(kinematics, kinematics.lines(pairs), "simplex")
        pattern = pattern_of(solution) if solution else None
        if pattern is None or _idle(pattern).any():
            # Lines drawn by hand miss being compatible by a little, and then some of them cannot turn.
            nearest = _least_misfit(kinematics, pairs)
            fitted = _made_compatible(nearest)
            if fitted and (pattern is None or _idle(fitted).sum() < _idle(pattern).sum()):
                pattern = fitted
        if pattern is None:
            worst = frame.to_plan(layout.nodes[norm(nearest.misfit[: 2 * len(layout.nodes)].reshape(-1, 2)).argmax()])
            return DrawnPattern(lines, fault=Misfit(tuple(worst.tolist())))
        as_drawn = checked_mechanism(problem, surface_of(pruned(pattern)))
        best = optimise_geometry(pruned(pattern), steps=120, enough=1e-9, keep_lines=True)
        optimised = checked_mechanism(problem, surface_of(pruned(best)))
    except (SolverError, FixedLoadsTooGreat) as error:
        return DrawnPattern(lines, fault=error)
    middles = frame.to_plan(pattern.nodes[pattern.inner_pairs[_idle(pattern)]].mean(axis=1))
    adjustment = float(norm(pattern.nodes - layout.nodes).max()) * frame.length
    return DrawnPattern(lines, as_drawn, optimised, adjustment, tuple((x, y) for x, y in middles.tolist()))


def _idle(pattern: YieldLinePattern) -> np.ndarray:
    return pattern.turning[len(pattern.kinematics.link_pairs) :] < 1e-7 * pattern.turning.sum()


def _network(problem: Problem, ends: Floats) -> tuple[NodeLayout, Ints]:
    """Nodes where the lines end and cross, and the pieces between them that are on the slab."""
    reach = _MEETING * problem.span
    anchors = np.concatenate([problem.edges.ends.reshape(-1, 2), problem.pins.points, problem.force_points])
    noded = shapely.union_all(shapely.linestrings(np.concatenate([ends, problem.edges.ends])))
    points = np.concatenate([ends.reshape(-1, 2), segments_of(noded).reshape(-1, 2)])
    points = points[shapely.dwithin(problem.domain, shapely.points(points), reach)]
    layout = layout_of(problem, np.concatenate([anchors, spread(onto_slab(problem, points, reach), anchors, reach)]))
    pairs = []
    for start, end in ends:
        on = np.flatnonzero(
            shapely.dwithin(shapely.LineString([start, end]), shapely.points(layout.nodes), 1.5 * reach)
        )
        on = on[np.argsort(layout.nodes[on] @ (end - start))]
        pairs += [sorted(pair) for pair in pairwise(on)]
    return layout, inside_only(problem, layout, np.unique(np.array(pairs, int).reshape(-1, 2), axis=0))


def _least_misfit(kinematics: Kinematics, pairs: Ints) -> YieldLinePattern:
    lines = kinematics.links + kinematics.lines(pairs)
    columns = sparse.hstack([kinematics.rotation_columns(lines), kinematics.deflection_columns()[0]], format="csr")
    fit, work = columns[:-1], columns[[-1]].toarray()[0]
    values = spsolve((fit.T @ fit + 1e-12 * sparse.eye_array(len(work))).tocsc(), work)
    if not work @ values > 0:
        raise SolverError("the loads do no work on it")
    rotations, lifts = np.split(values / (work @ values), [len(lines.pairs)])
    return YieldLinePattern(
        kinematics, kinematics.nodes, lines.pairs, rotations, np.minimum(lifts, kinematics.greatest_lifts)
    )


def _made_compatible(nearest: YieldLinePattern) -> YieldLinePattern | None:
    span = nearest.kinematics.setting.problem.span
    linear = Linearised(nearest)
    fitted = linear.closed(linear.pattern, np.full(len(nearest.nodes), MOST_ADJUSTMENT * span))
    return fitted if fitted and norm(fitted.nodes - nearest.nodes).max() <= MOST_ADJUSTMENT * span else None
