"""Multifrontal Cholesky factorisation, and solution with the factor.

A front is stored in strips of eight rows, each column by column up to its diagonal tile. Pivots fill whole strips.
The factor keeps the pivots' columns of each strip, with the diagonal inverted.
Unsigned indices spare numba its test for negative ones.
"""

import math

from numba import uint64

from slabline.solver.arrays import Floats
from slabline.solver.compiling import compiled
from slabline.solver.lanes import MANY_REGISTERS, inlined, like, prefetch, spread, store, total, where
from slabline.solver.lanes import load_as_stored as load
from slabline.solver.sparse.fronts import Fronts

_kernel = compiled(nogil=True, error_model="numpy", fastmath={"contract"}, _nrt=False)
# A solution waits on memory, so it asks for the factor this far ahead.
_AHEAD = 1024
# Fill dies away with distance. Products of less than this would be subnormal in single precision, and slow.
_NEGLIGIBLE = 1e-17


@inlined
def _extent(fronts: Fronts, f: int) -> tuple[int, int, int, int]:
    """A front's pivots and other rows; the strips of its pivots, and all its strips."""
    pivots = fronts.pivot_starts[f + 1] - fronts.pivot_starts[f]
    others = fronts.row_starts[f + 1] - fronts.row_starts[f]
    return pivots, others, (pivots + 7) >> 3, ((pivots + 7) >> 3) + ((others + 7) >> 3)


@inlined
def _subtract_four(work: Floats, target: int, left: int, right: int, depth: int) -> None:
    a, b, c, d = load(work, target), load(work, target + 8), load(work, target + 16), load(work, target + 24)
    for k in range(depth):
        rows, at = load(work, left + 8 * k), right + 8 * k
        a, b = a - rows * work[uint64(at)], b - rows * work[uint64(at + 1)]
        c, d = c - rows * work[uint64(at + 2)], d - rows * work[uint64(at + 3)]
    store(work, target, a)
    store(work, target + 8, b)
    store(work, target + 16, c)
    store(work, target + 24, d)


@inlined
def _subtract(work: Floats, target: int, left: int, right: int, depth: int) -> None:
    """Takes from a tile of 8×8 the product of the first `depth` columns of two strips."""
    if work.itemsize == 8 and not MANY_REGISTERS:
        _subtract_four(work, target, left, right, depth)
        _subtract_four(work, target + 32, left, right + 4, depth)
        return
    a, b, c, d = load(work, target), load(work, target + 8), load(work, target + 16), load(work, target + 24)
    e, f, g, h = load(work, target + 32), load(work, target + 40), load(work, target + 48), load(work, target + 56)
    for k in range(depth):
        rows, at = load(work, left + 8 * k), right + 8 * k
        a, b = a - rows * work[uint64(at)], b - rows * work[uint64(at + 1)]
        c, d = c - rows * work[uint64(at + 2)], d - rows * work[uint64(at + 3)]
        e, f = e - rows * work[uint64(at + 4)], f - rows * work[uint64(at + 5)]
        g, h = g - rows * work[uint64(at + 6)], h - rows * work[uint64(at + 7)]
    store(work, target, a)
    store(work, target + 8, b)
    store(work, target + 16, c)
    store(work, target + 24, d)
    store(work, target + 32, e)
    store(work, target + 40, f)
    store(work, target + 48, g)
    store(work, target + 56, h)


@inlined
def _root_of_tile(work: Floats, tile: int, count: int) -> bool:
    for j in range(count):
        column = load(work, tile + 8 * j)
        for k in range(j):
            column -= load(work, tile + 8 * k) * work[uint64(tile + 8 * k + j)]
        store(work, tile + 8 * j, column)
        pivot = work[uint64(tile + 9 * j)]
        if not 0 < pivot < math.inf:
            return False
        store(work, tile + 8 * j, column * (1 / math.sqrt(pivot)))
        work[uint64(tile + 9 * j)] = 1 / math.sqrt(pivot)
        # What stands above the diagonal would otherwise grow from column to column, and overflow.
        for i in range(j):
            work[uint64(tile + 8 * j + i)] = 0.0
    return True


@inlined
def _divide(work: Floats, tile: int, diagonal: int, count: int) -> None:
    for j in range(count):
        column = load(work, tile + 8 * j)
        for k in range(j):
            column -= load(work, tile + 8 * k) * work[uint64(diagonal + 8 * k + j)]
        column *= work[uint64(diagonal + 9 * j)]
        store(work, tile + 8 * j, where(abs(column) < _NEGLIGIBLE, 0.0, column) if work.itemsize == 4 else column)


@inlined
def _strip(index: int) -> int:
    return 32 * index * (index + 1)


@inlined
def _extend_add(fronts: Fronts, child: int, work: Floats, front: int) -> None:
    _, others, skipped, _ = _extent(fronts, child)
    places, first = fronts.in_parent, fronts.row_starts[child]
    for i in range(0, others, 4):
        # Four rows at a time. Those past the last add their zeros to it.
        source = fronts.work_starts[child] + _strip(skipped + (i >> 3)) + 64 * skipped + (i & 7)
        last = min(i + 3, others - 1)
        a, b = places[uint64(first + i)], places[uint64(first + min(i + 1, last))]
        c, d = places[uint64(first + min(i + 2, last))], places[uint64(first + last)]
        a, b = front + _strip(a >> 3) + (a & 7), front + _strip(b >> 3) + (b & 7)
        c, d = front + _strip(c >> 3) + (c & 7), front + _strip(d >> 3) + (d & 7)
        for j in range(i + 1):
            column, at = 8 * places[uint64(first + j)], source + 8 * j
            work[uint64(a + column)] += work[uint64(at)]
            work[uint64(b + column)] += work[uint64(at + 1)]
            work[uint64(c + column)] += work[uint64(at + 2)]
            work[uint64(d + column)] += work[uint64(at + 3)]
        for k in range(1, last - i + 1):
            row = b if k == 1 else c if k == 2 else d
            for j in range(i + 1, i + k + 1):
                work[uint64(row + 8 * places[uint64(first + j)])] += work[uint64(source + 8 * j + k)]


@_kernel
def factorise(fronts: Fronts, part: int, values: Floats, factor: Floats, work: Floats) -> bool:
    """False where the matrix is not positive definite."""
    for f in range(fronts.part_starts[part], fronts.part_starts[part + 1]):
        pivots, _, pivot_strips, strips = _extent(fronts, f)
        front, kept = fronts.work_starts[f], fronts.factor_starts[f]
        for at in range(front, front + _strip(strips), 8):
            store(work, at, spread(0.0))
        for k in range(fronts.entry_starts[f], fronts.entry_starts[f + 1]):
            work[uint64(front + fronts.places[uint64(k)])] = values[uint64(fronts.entries[uint64(k)])]
        for c in range(fronts.child_starts[f], fronts.child_starts[f + 1]):
            _extend_add(fronts, fronts.children[c], work, front)
        for i in range(strips):
            strip = front + _strip(i)
            for j in range(i + 1):
                other, tile, count = front + _strip(j), strip + 64 * j, min(pivots - 8 * j, 8)
                _subtract(work, tile, strip, other, min(8 * j, pivots))
                if j < min(i, pivot_strips):
                    _divide(work, tile, other + 64 * j, count)
                elif j < pivot_strips and not _root_of_tile(work, tile, count):
                    return False
            for k in range(min(8 * i + 8, pivots)):
                store(factor, kept, load(work, strip + 8 * k))
                kept += 8
    return True


@inlined
def _forward(factor: Floats, at: int, pivots: int, strips: int, x: Floats) -> None:
    for i in range(strips):
        depth = min(8 * i, pivots)
        a = load(x, 8 * i)
        b = c = d = like(a, 0.0)
        for k in range(0, depth - 3, 4):
            a, b = a - load(factor, at) * x[uint64(k)], b - load(factor, at + 8) * x[uint64(k + 1)]
            c, d = c - load(factor, at + 16) * x[uint64(k + 2)], d - load(factor, at + 24) * x[uint64(k + 3)]
            prefetch(factor, at + _AHEAD)
            prefetch(factor, at + _AHEAD + 16)
            at += 32
        for k in range(depth & ~3, depth):
            a -= load(factor, at) * x[uint64(k)]
            at += 8
        store(x, 8 * i, (a + b) + (c + d))
        count = min(pivots - depth, 8)
        for j in range(count):
            value = x[uint64(depth + j)]
            for k in range(j):
                value -= factor[uint64(at + 8 * k + j)] * x[uint64(depth + k)]
            x[uint64(depth + j)] = value * factor[uint64(at + 9 * j)]
        at += 8 * count


@inlined
def _backward(factor: Floats, at: int, pivots: int, strips: int, x: Floats, sums: Floats) -> None:
    """`at` is where the front ends. Each column's products are added up lane by lane, and across at the last."""
    for k in range(pivots):
        store(sums, 8 * k, spread(0.0))
    for i in range(strips - 1, -1, -1):
        depth = min(8 * i, pivots)
        count = min(pivots - depth, 8)
        at -= 8 * count
        for j in range(count - 1, -1, -1):
            value = x[uint64(depth + j)] - total(load(sums, 8 * (depth + j)))
            for k in range(count - 1, j, -1):
                value -= factor[uint64(at + 8 * j + k)] * x[uint64(depth + k)]
            x[uint64(depth + j)] = value * factor[uint64(at + 9 * j)]
        rows = load(x, 8 * i)
        for k in range(depth - 1, -1, -1):
            at -= 8
            prefetch(factor, at - _AHEAD)
            store(sums, 8 * k, load(sums, 8 * k) + load(factor, at) * rows)


@_kernel
def forward(fronts: Fronts, part: int, factor: Floats, x: Floats, local: Floats) -> None:
    """x is in the order of elimination. What the second half adds to the last part goes to as many places after it."""
    rows, shared = fronts.rows, fronts.pivot_starts[fronts.part_starts[2]]
    aside = len(fronts.order) - shared if part == 1 else 0
    for f in range(fronts.part_starts[part], fronts.part_starts[part + 1]):
        pivots, others, pivot_strips, strips = _extent(fronts, f)
        first, row = fronts.pivot_starts[f], fronts.row_starts[f]
        for i in range(strips):
            store(local, 8 * i, spread(0.0))
        for i in range(pivots):
            local[i] = x[uint64(first + i)]
        _forward(factor, fronts.factor_starts[f], pivots, strips, local)
        for i in range(pivots):
            x[uint64(first + i)] = local[i]
        for i in range(others):
            at = rows[uint64(row + i)]
            x[uint64(at + aside * (at >= shared))] += local[uint64(8 * pivot_strips + i)]


@_kernel
def backward(fronts: Fronts, part: int, factor: Floats, x: Floats, local: Floats, sums: Floats) -> None:
    rows = fronts.rows
    for f in range(fronts.part_starts[part + 1] - 1, fronts.part_starts[part] - 1, -1):
        pivots, others, pivot_strips, strips = _extent(fronts, f)
        first, row = fronts.pivot_starts[f], fronts.row_starts[f]
        store(local, 8 * pivot_strips - 8, spread(0.0))
        store(local, 8 * strips - 8, spread(0.0))
        for i in range(pivots):
            local[i] = x[uint64(first + i)]
        for i in range(others):
            local[uint64(8 * pivot_strips + i)] = x[uint64(rows[uint64(row + i)])]
        _backward(factor, fronts.factor_starts[f + 1], pivots, strips, local, sums)
        for i in range(pivots):
            x[uint64(first + i)] = local[i]
