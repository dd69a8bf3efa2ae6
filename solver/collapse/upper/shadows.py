"""The work of loads on a line of discontinuity.

Walking up through the plane from below the slab, the deflection gains a linear function at every line crossed.
So a line works on all the load in its shadow, the strip above it, and needs that load's sum and first moments.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from slabline.solver.arrays import Floats, heading, left_of
from slabline.solver.collapse.problem import Loading
from slabline.solver.compiling import compiled
from slabline.solver.cores import in_shares
from slabline.solver.model.shapes import dimension, segments_of

# Shadows fall at an angle that no drawing uses, so that none grazes a line or a load.
_ACROSS = heading(0.3183098861837907)
_TILT = np.stack([_ACROSS, left_of(_ACROSS)], axis=1)


def _tilted(xy: Floats) -> Floats:
    # Written out, as a matrix product may round the same node differently from one row to the next.
    return np.ascontiguousarray(xy[..., :1] * _TILT[0] + xy[..., 1:] * _TILT[1])


@dataclass(frozen=True, eq=False)
class Shadowed:
    """Loads in tilted axes. Rims and lines are x0, y0, x1, y1, intensity; points are x, y, force and a dipole."""

    rims: Floats
    lines: Floats
    points: Floats

    def resultants(self, ends: Floats) -> Floats:
        """For lines (n, 2, 2): the load in the shadow and its moments about the start, signed for the left side."""
        out = np.zeros((len(ends), 3))
        if not (len(self.rims) or len(self.lines) or len(self.points)):
            return out
        in_shares(_resultants, len(ends), 5000, _tilted(ends), self.rims, self.lines, self.points, out)
        out[:, 1:] = out[:, 1:] @ _TILT.T
        return out


def shadowed(loading: Loading) -> Shadowed:
    rows: list[list[Floats]] = [[np.empty((0, 5))] for _ in range(3)]
    for shape, intensity in loading:
        if dimension(shape) == 0:
            xy = shapely.get_coordinates(shape)
            rows[0].append(point_actions(xy, np.tile([intensity, 0, 0], (len(xy), 1))).points)
        else:
            ends = _tilted(segments_of(shape)).reshape(-1, 4)
            rows[dimension(shape)].append(np.column_stack([ends, np.full(len(ends), intensity)]))
    points, lines, rims = (np.concatenate(blocks) for blocks in rows)
    return Shadowed(rims, lines, points)


def point_actions(xy: Floats, actions: Floats) -> Shadowed:
    """Actions that work on w, ∂w/∂x and ∂w/∂y at points."""
    nothing = np.empty((0, 5))
    return Shadowed(nothing, nothing, np.column_stack([_tilted(xy), actions[:, 0], actions[:, 1:] @ _TILT]))


def crossings(ends: Floats, xy: Floats) -> tuple[np.ndarray, np.ndarray, Floats]:
    """Each (line, point) pair where the point is in the line's shadow, and the sign that the line counts with."""
    (ax, ay), (bx, by) = _tilted(ends).transpose(1, 2, 0)
    x, y = _tilted(xy).T
    order = np.argsort(x)
    first, last = (np.searchsorted(x[order], bound) for bound in (np.minimum(ax, bx), np.maximum(ax, bx)))
    counts = last - first
    line = np.repeat(np.arange(len(ends)), counts)
    point = order[np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts - first, counts)]
    sign = np.sign(bx - ax)[line]
    above = sign * ((bx - ax)[line] * (y[point] - ay[line]) - (by - ay)[line] * (x[point] - ax[line])) > 0
    return line[above], point[above], sign[above]


@compiled(inline="always")
def _clip(low: float, high: float, at_start: float, at_end: float) -> tuple[float, float]:
    """Narrows a range of t to where a linear function of t is positive."""
    if at_start <= 0 and at_end <= 0:
        return 1.0, 0.0
    if at_start < 0:
        return max(low, at_start / (at_start - at_end)), high
    if at_end < 0:
        return low, min(high, at_start / (at_start - at_end))
    return low, high


@compiled(nogil=True)
def _resultants(first: int, last: int, ends: Floats, rims: Floats, lines: Floats, points: Floats, out: Floats) -> None:
    for i in range(first, last):
        ax, ay, bx, by = ends[i, 0, 0], ends[i, 0, 1], ends[i, 1, 0], ends[i, 1, 1]
        if ax == bx:
            continue
        left, right, rise = min(ax, bx), max(ax, bx), (by - ay) / (bx - ax)
        total = along = up = 0.0
        for kind in range(2):
            segments = rims if kind == 0 else lines
            for j in range(len(segments)):
                x0, y0, x1, y1 = segments[j, 0], segments[j, 1], segments[j, 2], segments[j, 3]
                if max(x0, x1) <= left or min(x0, x1) >= right:
                    continue
                h0, h1 = y0 - ay - rise * (x0 - ax), y1 - ay - rise * (x1 - ax)
                low, high = _clip(0.0, 1.0, x0 - left, x1 - left)
                low, high = _clip(low, high, right - x0, right - x1)
                low, high = _clip(low, high, h0, h1)
                if high <= low:
                    continue
                extent = x0 - x1 if kind == 0 else np.hypot(x1 - x0, y1 - y0)
                # Two Gauss points are exact. A rim stands for the strip between it and the line, signed.
                for offset in (0.21132486540518713, 0.7886751345948129):
                    t = low + offset * (high - low)
                    x, height = x0 + t * (x1 - x0) - ax, h0 + t * (h1 - h0)
                    load = 0.5 * (high - low) * extent * segments[j, 4] * (height if kind == 0 else 1.0)
                    total += load
                    along += load * x
                    up += load * (rise * x + (0.5 * height if kind == 0 else height))
        for j in range(len(points)):
            x, y = points[j, 0], points[j, 1]
            if left <= x < right and y - ay > rise * (x - ax):
                total += points[j, 2]
                along += points[j, 2] * (x - ax) + points[j, 3]
                up += points[j, 2] * (y - ay) + points[j, 4]
        sign = 1.0 if bx > ax else -1.0
        out[i, 0], out[i, 1], out[i, 2] = sign * total, sign * along, sign * up
