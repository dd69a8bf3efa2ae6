"""An applied moment as a pressure that varies linearly, with no resultant."""

import math

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.job.schema import Job
from slabline.solver.arrays import heading
from slabline.solver.design.patterns import patterned
from slabline.solver.errors import InputError, at
from slabline.solver.model.shapes import own_axes, parts, second_moments
from slabline.solver.model.slab import Combination, Load, Slab


def couple_on(area: BaseGeometry, moment: tuple[float, float]) -> Load:
    """The pressure p, downward, for which ∫ p x dA and ∫ p y dA are the two moments."""
    if not any(moment):
        return Load("", area, couple=moment)
    xx, yy, xy = second_moments(area)
    centre, slope = np.array(area.centroid.coords[0]), np.linalg.solve([[xx, xy], [xy, yy]], moment)
    peak = float(np.abs((shapely.get_coordinates(area) - centre) @ slope).max())
    return Load("", area, peak, profile=lambda points: (points - centre) @ slope / peak, couple=moment)


def patch_at(point: BaseGeometry, side: float, plan: BaseGeometry) -> BaseGeometry:
    """What lies on the slab of a square round the point. A couple is the same wherever its patch is centred."""
    slab = min(parts(plan, 2), key=point.distance)
    corners = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) @ own_axes(slab)[1] / 2
    # In a sharp corner the square grows, until it covers as much as it does in a square one.
    for size in side * 1.25 ** np.arange(8):
        pieces = parts(shapely.Polygon(point.coords[0] + size * corners).intersection(slab), 2)
        patch = min(pieces, key=point.distance)
        if patch.area > 0.24 * side**2:
            break
    return patch


def check_whole_in_patterns(job: Job, slab: Slab) -> None:
    """A pattern that took only one side of a couple's pressure would make a large force of it."""
    table, run = job.design, set(job.analysis.run)
    needs_steel = "collapse" in run or ("nonlinear" in run and job.nonlinear.cracks)
    if not ("design" in run or (needs_steel and not slab.reinforcement) or job.collapse.patterned):
        return
    second = table.direction + math.pi / 2 if table.second_direction is None else table.second_direction
    axes, listed = heading(np.array([table.direction, second])), table.patterned_cases
    for load in slab.loads:
        if not (load.couple and load.down and load.case):
            continue
        if not (load.case.startswith(("live", "imposed")) if listed is None else load.case in listed):
            continue
        for each in patterned(slab, Combination("", {load.case: 1.0}), (load.case,), axes):
            assert each.pattern is not None
            if 1e-6 < load.shape.intersection(each.pattern.shape).area / load.shape.area < 1 - 1e-6:
                raise InputError(
                    f"[[load]]: the moment of {load.name}, at {at(load.shape.centroid)}, lies across a line of "
                    f'supports, where the patterns of the case "{load.case}" would cut it in two. Give the moment a '
                    'case that is not patterned, such as "moments".'
                )
