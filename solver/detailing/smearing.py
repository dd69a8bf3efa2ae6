"""Turns bars that were drawn one by one into zones of steel."""

import math
from collections.abc import Iterator

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, heading, left_of
from slabline.solver.model.shapes import polygons_of

_PARALLEL = math.radians(0.5)
# Neighbours belong together while their spacing changes by less than this share.
_EVEN = 0.1


def smeared(
    ends: Floats, diameter: float, anchorage: float, lap: float, widest: float, plan: BaseGeometry, at_edge: float
) -> Iterator[tuple[float, float, BaseGeometry]]:
    """The direction, the spacing and the shape in which the bars (n, 2 ends, 2) are fully anchored.

    An end within `at_edge` of the slab's edge counts as anchored there. A bar serves a width of `widest` at most.
    """
    steps = ends[:, 1] - ends[:, 0]
    angles = (np.arctan2(steps[:, 1], steps[:, 0]) + _PARALLEL) % math.pi - _PARALLEL
    left = np.ones(len(ends), bool)
    while left.any():
        parallel = left & (np.abs(angles - angles[left][0]) < _PARALLEL)
        left &= ~parallel
        direction = round(float(np.median(angles[parallel])), 6) + 0.0
        axes, origin = np.stack([heading(direction), left_of(heading(direction))]), ends[0, 0]
        local = (ends[parallel] - origin) @ axes.T
        bars = _spliced(np.column_stack([local[..., 1].mean(axis=1), np.sort(local[..., 0])]), diameter, lap)
        for chain in _chains(bars, widest):
            offsets = chain[:, 0]
            spacing = float(np.ptp(offsets) / (len(chain) - 1)) if len(chain) > 1 else widest
            tips = np.stack([chain[:, 1:], offsets[:, None].repeat(2, axis=1)], axis=-1)
            free = ~shapely.dwithin(plan.boundary, shapely.points(tips @ axes + origin), at_edge)
            tips[..., 0] += np.where(free, anchorage, -2 * at_edge) * [1, -1]
            tips = tips[tips[:, 1, 0] > tips[:, 0, 0]]
            if len(tips):
                half = np.array([0, spacing / 2])
                tips = np.concatenate([tips[:1] - half, tips, tips[-1:] + half])
                outline = shapely.Polygon(np.concatenate([tips[:, 0], tips[::-1, 1]]) @ axes + origin)
                yield direction, spacing, polygons_of(shapely.make_valid(outline.simplify(diameter)))


def _spliced(bars: Floats, diameter: float, lap: float) -> Floats:
    """Rows of offset, start and end, with bars that lap by a full length joined."""
    joined: list[list[float]] = []
    for offset, start, end in bars[np.argsort(bars[:, 1], kind="stable")].tolist():
        laps = (b for b in joined if abs(b[0] - offset) < 2 * diameter and b[1] < start and b[2] < end)
        earlier = next((b for b in laps if 0.99 * lap <= b[2] - start <= 2.5 * lap), None)
        if earlier:
            earlier[2] = end
        else:
            joined.append([offset, start, end])
    return np.array(sorted(joined))


def _chains(bars: Floats, widest: float) -> list[Floats]:
    """Evenly spaced bars with much the same ends."""
    left, chains = np.ones(len(bars), bool), []
    for first in range(len(bars)):
        chain = [first] * int(left[first])
        while chain:
            left[chain[-1]] = False
            gap, *shifts = (bars - bars[chain[-1]]).T
            fits = left & (gap > 0.01) & (gap <= widest) & (np.abs(shifts).max(axis=0) < 0.1 + 2 * gap)
            if len(chain) > 1:
                fits &= np.abs(gap / (bars[chain[1], 0] - bars[first, 0]) - 1) < _EVEN
            if not fits.any():
                chains.append(bars[chain])
                break
            chain.append(int(np.where(fits, gap + np.abs(shifts).sum(axis=0), np.inf).argmin()))
    return chains
