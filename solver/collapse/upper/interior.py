"""A primal-dual interior-point method for the yield-line programmes, with Mehrotra's corrector.

It factorises where HiGHS iterates, which suits these matrices. It finds no vertex, and cannot tell why it fails.
"""

import numpy as np
from numba import uint64
from scipy import sparse

from slabline.solver.arrays import Floats, Ints
from slabline.solver.compiling import compiled
from slabline.solver.sparse.normal import NormalEquations

_MOST_STEPS = 60
_TO_BOUNDARY = 0.995
# Its values only point the way, so they need not balance as a mechanism must.
_BALANCED = 1e-6
_FIRST_VALUE = 10.0


def by_interior_point(
    costs: Floats, matrix: sparse.csc_array, right_side: Floats, lower: Floats, upper: Floats, tolerance: float
) -> tuple[Floats, Floats] | None:
    """The values and the duals. Each lower bound is 0 or -∞, and in the second case the upper one is 0 or ∞."""
    used = np.flatnonzero(lower < upper)
    sign = np.where(upper[used] == 0, -1.0, 1.0)
    # Columns of like size start alike.
    boxed = np.isfinite(upper[used]) & (sign > 0)
    scale = sign * np.where(boxed, upper[used], 1.0)
    columns = sparse.csc_array(matrix[:, used] @ sparse.diags_array(scale))
    columns.sort_indices()
    with np.errstate(all="ignore"):
        is_free = np.isinf(lower[used]) & (sign > 0)
        found = _solved(costs[used] * scale, columns, right_side, is_free, np.flatnonzero(boxed), tolerance)
    if found is None:
        return None
    values = np.zeros(len(costs))
    values[used] = found[0] * scale
    return values, found[1]


def _solved(
    costs: Floats, matrix: sparse.csc_array, right_side: Floats, is_free: Floats, boxed: Ints, tolerance: float
) -> tuple[Floats, Floats] | None:
    """`room` holds the distance to each bound, the lower ones first and then those of 1, and `price` their duals."""
    starts, rows = matrix.indptr.astype(np.int64), matrix.indices.astype(np.int32)
    normal, turned = NormalEquations(starts, rows, len(right_side)), matrix.T
    floored, count = np.flatnonzero(~is_free), len(costs)
    owner, side = np.concatenate([floored, boxed]), np.repeat([1.0, -1.0], [len(floored), len(boxed)])
    x, duals = np.where(is_free, 0.0, _FIRST_VALUE), np.zeros(len(right_side))
    x[boxed] = 0.5
    room = np.concatenate([x[floored], 1 - x[boxed]])
    price = _FIRST_VALUE / room
    for _ in range(_MOST_STEPS):
        imbalance = right_side - matrix @ x
        reduced = costs - turned @ duals
        unpriced, gap = reduced - np.bincount(owner, side * price, count), float(room @ price)
        size = max(abs(float(costs @ x)), 1e-2)
        if not 1e-4 * tolerance * size < gap < 1e9:
            return None
        is_balanced = np.abs(imbalance).max() < _BALANCED * max(np.abs(x).max(), 1.0)
        if is_balanced and gap + np.abs(unpriced) @ np.abs(x) < tolerance * size:
            return x, duals
        stiffness = np.bincount(owner, price / room, count)
        # A free value is held as loosely as if its bounds were far away.
        stiffness[is_free] = max(gap / len(room), 1e-9) / (1 + 0.01 * x[is_free] ** 2)
        values = np.zeros(normal.size)
        _assemble(starts, matrix.data, normal.slots, 1 / stiffness, values)
        if not normal.factorise(values):
            return None
        aim = np.zeros(len(room))
        for is_last in (False, True):
            step, change = (np.bincount(owner, side * aim / room, count) - reduced) / stiffness, 0 * duals
            for _ in range(1 + is_last):
                more = normal.solve(imbalance - matrix @ step)
                step, change = step + (turned @ more) / stiffness, change + more
            moved = side * step[owner]
            repriced = (aim - price * moved) / room - price
            primal = _TO_BOUNDARY / max(-(moved / room).min(), _TO_BOUNDARY)
            dual = _TO_BOUNDARY / max(-(repriced / price).min(), _TO_BOUNDARY)
            left = (room + primal * moved) @ (price + dual * repriced) / gap
            aim = min(left, 1.0) ** 3 * gap / len(room) - moved * repriced
        x, room = x + primal * step, room + primal * moved
        duals, price = duals + dual * change, price + dual * repriced
    return None


@compiled(nogil=True)
def _assemble(starts: Ints, entries: Floats, slots: Ints, weights: Floats, out: Floats) -> None:
    used = 0
    for column in range(len(weights)):
        first = starts[column]
        for i in range(starts[column + 1] - first):
            weighted = weights[column] * entries[uint64(first + i)]
            for j in range(i + 1):
                out[uint64(slots[uint64(used + j)])] += weighted * entries[uint64(first + j)]
            used += i + 1
