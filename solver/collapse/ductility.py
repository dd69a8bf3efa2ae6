"""Whether a mechanism may be counted on without a check of rotation capacity (EN 1992-1-1, 5.6.2)."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from slabline.solver.arrays import Floats, dyad, left_of, unit
from slabline.solver.codes import ec2
from slabline.solver.collapse.mechanism import Mechanism
from slabline.solver.model.slab import Slab

# Lines that turn by less than this share of the most do not decide ductility.
_MINOR = 0.02


@dataclass(frozen=True)
class DuctilityDoubt:
    """A value outside the range in which the code asks for no such check."""

    of: Literal["neutral axis", "moment ratio", "steel class"]
    value: float
    least: float = 0.0
    most: float = math.inf
    point: tuple[float, ...] = ()


def ductility_doubts(slab: Slab, mechanism: Mechanism) -> list[DuctilityDoubt]:
    if not mechanism.lines or not mechanism.dissipation:
        return []
    problem, found = mechanism.problem, []
    ends = problem.frame.to_local(np.array([(line.start, line.end) for line in mechanism.lines]))
    rotation, moment, length = np.transpose([(line.rotation, line.moment, line.length) for line in mechanism.lines])
    hogging, turning = rotation < 0, np.abs(rotation) * length

    along = np.linspace(0.02, 0.98, 9)[:, None]
    points = ends[:, None, 0] * (1 - along) + ends[:, None, 1] * along
    normal = left_of(unit(ends[:, 1] - ends[:, 0]))

    def neutral_axis(side: float) -> Floats:
        cell = problem.cells.at((points + side * normal[:, None]).reshape(-1, 2)).reshape(len(ends), -1)
        tensor = problem.cells.neutral_axis_ratio[cell, hogging[:, None].astype(int)]
        return np.einsum("lpt,lt->lp", tensor, dyad(normal) * [1, 1, 2])

    # A line on a step in strength forms on its weaker side.
    ratio = np.minimum(neutral_axis(1e-5), neutral_axis(-1e-5))
    ratio[np.abs(rotation) < _MINOR * np.abs(rotation).max()] = 0.0
    limit = ec2.plastic_neutral_axis_limit(slab.concrete)
    if ratio.max() > limit:
        place = problem.frame.to_plan(points.reshape(-1, 2)[ratio.argmax()])
        found.append(DuctilityDoubt("neutral axis", float(ratio.max()), most=limit, point=tuple(place.tolist())))

    edges = problem.edges
    continuous = shapely.GeometryCollection(
        [
            *shapely.linestrings(edges.ends[edges.held & (edges.clamped | edges.inner)]),
            *shapely.points(problem.pins.points),
        ]
    )
    over_support = hogging & shapely.dwithin(continuous, shapely.points(ends.mean(axis=1)), problem.span / 10)
    if turning[over_support].sum() > _MINOR * turning.sum() and turning[~hogging] @ moment[~hogging] > 0:
        support, span = (np.average(moment[lines], weights=turning[lines]) for lines in (over_support, ~hogging))
        least, most = ec2.SUPPORT_TO_SPAN_MOMENT
        if not least * (1 - 1e-6) <= support / span <= most * (1 + 1e-6):
            found.append(DuctilityDoubt("moment ratio", float(support / span), least, most))
    if slab.steel.rupture_strain < (ductile := 0.9 * ec2.STRAIN_AT_MAXIMUM_FORCE["B"]):
        found.append(DuctilityDoubt("steel class", slab.steel.rupture_strain, ductile))
    return found
