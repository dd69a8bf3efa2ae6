"""The plastic moment along any straight line, integrated exactly through the zones that it crosses."""

import numpy as np
import shapely
from numba import njit, prange

from slabline.solver.arrays import Floats, Ints, dyad, left_of, norm, unit
from slabline.solver.collapse.problem import Strengths
from slabline.solver.model.shapes import triangles_of

# A line on the border between two zones forms in the weaker, so each line is tried this far to either side.
_ASIDE = 2e-6


class Resistance:
    def __init__(self, strengths: Strengths) -> None:
        tensors = strengths.tensors
        self._uniform = tensors[0] if np.all(tensors == tensors[0]) else None
        if self._uniform is not None:
            return
        pieces = [triangles_of(cell) for cell in strengths.cells]
        self._triangles = np.concatenate(pieces)
        self._tensors = np.repeat(tensors, [len(piece) for piece in pieces], axis=0)
        self._tree = shapely.STRtree(shapely.polygons(self._triangles))
        # Square bins, each listing the triangles that touch it.
        corners = self._triangles.reshape(-1, 2)
        self._low = corners.min(axis=0) - 1e-3
        self._step = float(np.clip(1.5 / np.sqrt(len(self._triangles)), 0.02, 0.3))
        self._counts = (np.ceil((corners.max(axis=0) + 1e-3 - self._low) / self._step)).astype(np.int64)
        x, y = (self._low + self._step * np.indices(tuple(self._counts)).reshape(2, -1).T).T
        bins, self._members = self._tree.query(shapely.box(x, y, x + self._step, y + self._step), "intersects")
        self._starts = np.searchsorted(bins, np.arange(len(x) + 1))

    def along(self, ends: Floats, left_only: bool = False) -> Floats:
        """Sagging and hogging moment times length, (lines, 2)."""
        step = ends[:, 1] - ends[:, 0]
        normal = left_of(unit(step))
        weights = dyad(normal) * [1, 1, 2]
        if self._uniform is not None:
            return np.maximum(weights @ self._uniform.T, 0.0) * norm(step)[:, None]
        sides = [
            self._mean(ends + side * _ASIDE * normal[:, None], weights) for side in ((1,) if left_only else (1, -1))
        ]
        return np.maximum(np.min(sides, axis=0), 0.0) * norm(step)[:, None]

    def _mean(self, ends: Floats, weights: Floats) -> Floats:
        sums = np.zeros((len(ends), 3))
        _integrate(
            ends,
            weights,
            self._triangles,
            self._tensors,
            self._low,
            self._step,
            self._counts,
            self._starts,
            self._members,
            sums,
        )
        missed = sums[:, 2] < 1e-3
        if missed.any():
            nearest = self._tree.query_nearest(shapely.points(ends[missed].mean(axis=1)), all_matches=False)[1]
            sums[missed, :2] = np.einsum("lft,lt->lf", self._tensors[nearest], weights[missed])
            sums[missed, 2] = 1.0
        return sums[:, :2] / sums[:, 2:]


@njit(cache=True, parallel=True)
def _integrate(
    ends: Floats,
    weights: Floats,
    triangles: Floats,
    tensors: Floats,
    low: Floats,
    step: float,
    counts: Ints,
    starts: Ints,
    members: Ints,
    out: Floats,
) -> None:
    """Walks each line through the bins, and clips the stretch in each bin by that bin's triangles."""
    for i in prange(len(ends)):
        ax, ay = ends[i, 0, 0], ends[i, 0, 1]
        dx, dy = ends[i, 1, 0] - ax, ends[i, 1, 1] - ay
        column, row = int(np.floor((ax - low[0]) / step)), int(np.floor((ay - low[1]) / step))
        entry = 0.0
        while entry < 1:
            to_column = (low[0] + step * (column + (dx > 0)) - ax) / dx if dx != 0 else np.inf
            to_row = (low[1] + step * (row + (dy > 0)) - ay) / dy if dy != 0 else np.inf
            leave = min(to_column, to_row, 1.0)
            if 0 <= column < counts[0] and 0 <= row < counts[1]:
                index = column * counts[1] + row
                for slot in range(starts[index], starts[index + 1]):
                    t, first, last = members[slot], entry, leave
                    for side in range(3):
                        px, py = triangles[t, side, 0], triangles[t, side, 1]
                        sx, sy = triangles[t, (side + 1) % 3, 0] - px, triangles[t, (side + 1) % 3, 1] - py
                        inside, gain = sx * (ay - py) - sy * (ax - px), sx * dy - sy * dx
                        if gain > 0:
                            first = max(first, -inside / gain)
                        elif gain < 0:
                            last = min(last, -inside / gain)
                        elif inside < 0:
                            last = first
                    if last > first:
                        out[i, 2] += last - first
                        for face in range(2):
                            for c in range(3):
                                out[i, face] += (last - first) * tensors[t, face, c] * weights[i, c]
            entry = max(entry, leave)
            if to_column < to_row:
                column += 1 if dx > 0 else -1
            else:
                row += 1 if dy > 0 else -1
