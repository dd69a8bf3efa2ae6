"""The plastic moment along any straight line, integrated exactly through the zones that it crosses."""

from typing import NamedTuple

import numpy as np
import shapely

from slabline.solver.arrays import Floats, Ints, dyad, left_of, norm, unit
from slabline.solver.collapse.problem import Cells
from slabline.solver.compiling import compiled
from slabline.solver.cores import in_shares
from slabline.solver.model.shapes import segments_by_shape

# A line on the border between two zones forms in the weaker, so each line is tried this far to either side.
_ASIDE = 2e-6


class _Bins(NamedTuple):
    """The cells cut up by a square grid. Each bin lists the sides of its pieces, and the cell that each is of."""

    low: Floats
    step: float
    counts: Ints
    starts: Ints
    sides: Floats
    cell: Ints


class Resistance:
    def __init__(self, cells: Cells) -> None:
        self._tensors = cells.capacity
        self._strongest = np.linalg.eigvalsh(cells.capacity[..., [[0, 2], [2, 1]]]).max(axis=(0, 2))
        self._bins = None if np.all(self._tensors == self._tensors[0]) else _binned(cells)

    @property
    def is_uniform(self) -> bool:
        return self._bins is None

    def along(self, ends: Floats, left_only: bool = False) -> Floats:
        """Sagging and hogging moment times length, (lines, 2)."""
        step = ends[:, 1] - ends[:, 0]
        normal = left_of(unit(step))
        weights = dyad(normal) * [1, 1, 2]
        if self._bins is None:
            moment = weights @ self._tensors[0].T
        else:
            sides = (1,) if left_only else (1, -1)
            moment = np.min([self._mean(ends + side * _ASIDE * normal[:, None], weights) for side in sides], axis=0)
        return np.maximum(moment, 0.0) * norm(step)[:, None]

    def _mean(self, ends: Floats, weights: Floats) -> Floats:
        sums = np.zeros((len(ends), 3))
        in_shares(_integrate, len(ends), 5000, ends, weights, self._tensors, self._bins, sums)
        # A line that grazes the edge must gain nothing by stepping off the slab.
        return sums[:, :2] + np.maximum(1 - sums[:, 2:], 0.0) * self._strongest


def _binned(cells: Cells) -> _Bins:
    low, high = shapely.total_bounds(cells.polygons).reshape(2, 2) + np.array([[-1.0e-3], [1.0e-3]])
    step = float(np.clip(2 / np.sqrt(shapely.get_num_coordinates(cells.polygons).sum()), 0.02, 0.3))
    counts = np.ceil((high - low) / step).astype(np.int64)
    x, y = (low + step * np.indices(tuple(counts)).reshape(2, -1).T).T
    # Bins overlap a little, so that a line along their border is well inside the one that it is walked through.
    boxes = shapely.box(x - 1e-6, y - 1e-6, x + step + 1e-6, y + step + 1e-6)
    bins, cell = cells.tree.query(boxes, "intersects")
    sides, piece = segments_by_shape(shapely.intersection(boxes[bins], cells.polygons[cell]))
    return _Bins(low, step, counts, np.searchsorted(bins[piece], np.arange(len(boxes) + 1)), sides, cell[piece])


@compiled(nogil=True)
def _integrate(first: int, last: int, ends: Floats, weights: Floats, tensors: Floats, bins: _Bins, out: Floats) -> None:
    """Walks each line through the bins. Its stretch inside a piece is where it leaves less where it enters."""
    for i in range(first, last):
        ax, ay = ends[i, 0, 0], ends[i, 0, 1]
        dx, dy = ends[i, 1, 0] - ax, ends[i, 1, 1] - ay
        column, row = int(np.floor((ax - bins.low[0]) / bins.step)), int(np.floor((ay - bins.low[1]) / bins.step))
        entry = 0.0
        while entry < 1:
            to_column = (bins.low[0] + bins.step * (column + (dx > 0)) - ax) / dx if dx != 0 else np.inf
            to_row = (bins.low[1] + bins.step * (row + (dy > 0)) - ay) / dy if dy != 0 else np.inf
            leave = max(entry, min(to_column, to_row, 1.0))
            if 0 <= column < bins.counts[0] and 0 <= row < bins.counts[1]:
                index = column * bins.counts[1] + row
                for s in range(bins.starts[index], bins.starts[index + 1]):
                    px, py = bins.sides[s, 0, 0] - ax, bins.sides[s, 0, 1] - ay
                    qx, qy = bins.sides[s, 1, 0] - ax, bins.sides[s, 1, 1] - ay
                    p_side, q_side = dx * py - dy * px, dx * qy - dy * qx
                    if (p_side > 0) == (q_side > 0):
                        continue
                    share = p_side / (p_side - q_side)
                    along = (dx * (px + share * (qx - px)) + dy * (py + share * (qy - py))) / (dx * dx + dy * dy)
                    stretch = (min(max(along, entry), leave) - entry) * (1.0 if q_side > 0 else -1.0)
                    out[i, 2] += stretch
                    for face in range(2):
                        for c in range(3):
                            out[i, face] += stretch * tensors[bins.cell[s], face, c] * weights[i, c]
            entry = leave
            if to_column < to_row:
                column += 1 if dx > 0 else -1
            else:
                row += 1 if dy > 0 else -1
