"""A checked mechanism in the drawing's coordinates and real units, tidied for reading."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from slabline.solver.arrays import Floats, cross, norm, unit
from slabline.solver.collapse.problem import Problem
from slabline.solver.collapse.proofs.mechanism import Works, check_mechanism
from slabline.solver.collapse.records import Surface
from slabline.solver.model.cells import coincident

# The lines that turn least are left out of the pattern, up to this share of all turning and of all work.
_NEGLIGIBLE = 0.004


@dataclass(frozen=True)
class YieldLine:
    """For a largest deflection of 1 m. Sagging rotation is positive; the moment is the mean along the line."""

    start: tuple[float, float]
    end: tuple[float, float]
    rotation: float
    moment: float

    @property
    def length(self) -> float:
        return float(np.hypot(self.end[0] - self.start[0], self.end[1] - self.start[1]))

    @property
    def work(self) -> float:
        return self.moment * abs(self.rotation) * self.length

    @property
    def kind(self) -> str:
        return "sagging" if self.rotation > 0 else "hogging"


@dataclass(frozen=True, eq=False)
class Mechanism:
    """Works are in kNm, for a largest deflection of 1 m. The dissipation includes the lines too small to list."""

    load_factor: float
    lines: tuple[YieldLine, ...]
    dissipation: float
    factored_work: float
    fixed_work: float
    problem: Problem
    surface: Surface
    works: Works

    @property
    def weights(self) -> list[float]:
        """For drawing each line: 0 to 1 as its rotation grows. Short, sharp hinges do not set the scale."""
        rotation = np.abs([line.rotation for line in self.lines])
        if not len(rotation):
            return []
        large = np.quantile(rotation, 0.95, weights=[line.length for line in self.lines], method="inverted_cdf")
        return np.sqrt(np.minimum(rotation / large, 1.0)).tolist()

    def deflection(self, xy: Floats) -> Floats:
        return self.surface.at(self.problem.frame.to_local(xy)) / self.surface.largest


def checked_mechanism(problem: Problem, surface: Surface) -> Mechanism:
    works, frame = check_mechanism(problem, surface), problem.frame
    ends, rotation, moment = _merged(works)
    turning = np.abs(rotation) * norm(ends[:, 1] - ends[:, 0])
    order = np.argsort(turning)
    slight = np.ones(len(order), bool)
    for share in (turning, turning * moment):
        slight &= np.cumsum(share[order]) <= _NEGLIGIBLE * share.sum()
    lines = []
    for i in order[~slight]:
        (x0, y0), (x1, y1) = frame.to_plan(ends[i]).tolist()
        turn = float(rotation[i] / surface.largest / frame.length)
        lines.append(YieldLine((x0, y0), (x1, y1), turn, float(moment[i] * frame.moment)))
    to_work = frame.moment / surface.largest
    return Mechanism(
        float(works.factor * frame.load_factor),
        tuple(sorted(lines, key=lambda line: -line.work)),
        works.dissipation * to_work,
        works.factored * to_work / frame.load_factor,
        works.fixed * to_work,
        problem,
        surface,
        works,
    )


def _merged(works: Works) -> tuple[Floats, Floats, Floats]:
    """Pieces that run on in one direction with one rotation, as single lines."""
    count = len(works.ends)
    if not count:
        return works.ends, works.rotation, works.moment
    direction, length = unit(works.ends[:, 1] - works.ends[:, 0]), norm(works.ends[:, 1] - works.ends[:, 0])
    meeting = defaultdict(list)
    for end, node in enumerate(coincident(works.ends.reshape(-1, 2), 1e-9)):
        meeting[node].append(end // 2)
    pairs = np.array([(a, b) for lines in meeting.values() for a in lines for b in lines if a <= b])
    a, b = pairs.T
    same = (np.abs(cross(direction[a], direction[b])) < 1e-4) & np.isclose(
        works.rotation[a], works.rotation[b], 1e-3, 0
    )
    total, group = connected_components(coo_array((np.ones(same.sum()), pairs[same].T), shape=(count, count)), False)
    ends = np.empty((total, 2, 2))
    for index in range(total):
        points = works.ends[group == index].reshape(-1, 2)
        along = points @ direction[group == index][0]
        ends[index] = points[[along.argmin(), along.argmax()]]
    rotation, moment = (
        np.bincount(group, v * length) / np.bincount(group, length) for v in (works.rotation, works.moment)
    )
    return ends, rotation, moment
