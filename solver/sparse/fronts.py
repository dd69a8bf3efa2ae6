"""The dense fronts that a sparse matrix is factorised in, found once for all matrices of one pattern."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spilu

from slabline.solver.arrays import Floats, Ints
from slabline.solver.compiling import compiled
from slabline.solver.sparse.halves import halves_of

# A front joins its parent where that stores no more zeros than this, plus a share of what the two hold.
_FREE_ZEROS, _SHARE_OF_ZEROS = 400, 0.04
# The solutions with a factor cost as much as factorising would, were each front this much higher.
_AS_SOLVING = 500


class Fronts(NamedTuple):
    """Children come before their parents. Each `…_starts` says where a front's part of a list begins."""

    # The unknowns in the order of their elimination, and each front's run of them.
    order: Ints
    pivot_starts: Ints
    # The later unknowns that a front touches, and their places among its parent's pivots and rows.
    row_starts: Ints
    rows: Ints
    in_parent: Ints
    child_starts: Ints
    children: Ints
    # Which of the matrix's values each front takes, and where.
    entry_starts: Ints
    entries: Ints
    places: Ints
    factor_starts: Ints
    # Where a front is worked on, and stays until its parent has taken its update.
    work_starts: Ints
    work_size: int
    most_rows: int
    # Two halves that have nothing to do with each other, and then the fronts that join them.
    part_starts: Ints


def fronts_of(starts: Ints, rows: Ints) -> Fronts:
    """For a lower triangle, column by column, with its diagonal."""
    group, one, other = _alike(starts, rows)
    weight = np.bincount(group)
    order = _minimum_degree(*_by_larger_end(one, other, len(weight)))
    rank = np.argsort(order)
    front, parent, work = _tree(*_by_larger_end(rank[one], rank[other], len(weight)), weight[order])
    part = halves_of(parent, work)
    by_part = np.argsort(part, kind="stable")
    number = np.append(np.argsort(by_part), -1)
    front, parent, part_starts = (
        number[front[rank][group]],
        number[parent[by_part]],
        np.searchsorted(part[by_part], range(4)),
    )
    order = np.lexsort((rank[group], front))
    pivot_starts = np.concatenate([[0], np.cumsum(np.bincount(front))])
    children = np.argsort(parent, kind="stable")[np.count_nonzero(parent < 0) :]
    child_starts = np.searchsorted(parent[children], np.arange(len(parent) + 1))
    position = np.argsort(order)
    entry_starts, entries, row, column = _entries(starts, rows, position, front[order], len(parent))
    row_starts, below, in_parent, places = _rows(pivot_starts, child_starts, children, entry_starts, row, column)
    pivots = np.diff(pivot_starts)
    pivot_strips, other_strips = (pivots + 7) // 8, (np.diff(row_starts) + 7) // 8
    columns = 4 * pivot_strips * (pivot_strips - 1) + pivots * (1 + other_strips)
    height = 8 * (pivot_strips + other_strips)
    return Fronts(
        order,
        pivot_starts,
        row_starts,
        below,
        in_parent,
        child_starts,
        children,
        entry_starts,
        entries,
        places,
        np.concatenate([[0], np.cumsum(8 * columns)]),
        *_stacked(parent, height * (height + 8) // 2, part_starts),
        int(height.max()),
        part_starts,
    )


def _by_larger_end(one: Ints, other: Ints, count: int) -> tuple[Ints, Ints]:
    """For each group, where its neighbours of lower number start in a list; and that list."""
    keys = np.sort(np.maximum(one, other).astype(np.int64) * count + np.minimum(one, other))
    larger, smaller = np.divmod(keys[np.diff(keys, prepend=-1) > 0], count)
    return np.searchsorted(larger, np.arange(count + 1)), smaller


def _minimum_degree(starts: Ints, neighbours: Ints) -> Ints:
    """An order that fills in little. On these meshes, nested dissection saves less than a tenth more."""
    count = len(starts) - 1
    links = np.full(len(neighbours), 1e-9, np.float32), neighbours.astype(np.int32), starts.astype(np.int32)
    nearly_unit = sparse.csc_array(links, shape=(count, count)) + sparse.eye_array(
        count, dtype=np.float32, format="csc"
    )
    # scipy gives SuperLU's ordering only with a factorisation, so this one drops every entry.
    dropping = {"drop_tol": 1, "fill_factor": 1, "drop_rule": "basic", "panel_size": 1, "relax": 1}
    options = {"SymmetricMode": True, "Equil": False, "RowPerm": "NOROWPERM"}
    factor = spilu(nearly_unit, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options, **dropping)
    return np.argsort(factor.perm_c)


def _alike(starts: Ints, rows: Ints) -> tuple[Ints, Ints, Ints]:
    """Groups the unknowns that have the same neighbours, as those of one node do. Also gives the groups' links."""
    # A false match would cost a few zeros, and nothing else.
    sums = _neighbour_sums(starts, rows, np.random.default_rng(0).integers(1, 2**44, len(starts) - 1))
    _, first, group = np.unique(sums, return_index=True, return_inverse=True)
    group = np.argsort(np.argsort(first))[group]
    one, other = _links(starts, rows, group, len(first))
    return group, one, other


@compiled(nogil=True)
def _neighbour_sums(starts: Ints, rows: Ints, marks: Ints) -> Ints:
    sums = np.zeros(len(marks), np.int64)
    for column in range(len(marks)):
        sums[column] += marks[column]
        for row in rows[starts[column] + 1 : starts[column + 1]]:
            sums[column] += marks[row]
            sums[row] += marks[column]
    return sums


@compiled(nogil=True)
def _links(starts: Ints, rows: Ints, group: Ints, count: int) -> tuple[Ints, Ints]:
    """The two ends of each. Some come more than once."""
    one, other, seen, used = np.empty(len(rows), np.int32), np.empty(len(rows), np.int32), np.full(count, -1), 0
    for column in range(len(group)):
        for row in rows[starts[column] : starts[column + 1]]:
            if seen[group[row]] != group[column]:
                seen[group[row]], one[used], other[used], used = group[column], group[row], group[column], used + 1
    return one[:used], other[:used]


@compiled(nogil=True)
def _tree(starts: Ints, neighbours: Ints, weight: Ints) -> tuple[Ints, Ints, Floats]:
    """Each group's front; and each front's parent, or -1, and its work. The groups come in order of elimination."""
    count = len(weight)
    parent, seen, below = np.full(count, -1), np.full(count, -1), np.zeros(count, np.int64)
    for row in range(count):
        seen[row] = row
        for k in range(starts[row], starts[row + 1]):
            node = neighbours[k]
            while node < row and seen[node] != row:
                seen[node] = row
                below[node] += weight[row]
                if parent[node] < 0:
                    parent[node] = row
                node = parent[node]

    pivots, zeros, joins = weight.copy(), np.zeros(count, np.int64), np.zeros(count, np.int64)
    held = np.zeros(count, np.int64)
    for node in range(count):
        up = parent[node]
        if up >= 0:
            added = pivots[node] * (pivots[up] + below[up] - below[node])
            both, wasted = pivots[node] + pivots[up], zeros[node] + zeros[up] + added
            if added == 0 or wasted <= _FREE_ZEROS + _SHARE_OF_ZEROS * both * (both / 2 + below[up]):
                pivots[up], zeros[up], joins[node] = both, wasted, 1
        held[node] += 1 - joins[node]
        if up >= 0:
            held[up] += held[node]

    # From the roots down, each subtree takes a run of numbers, with its own front last.
    front, free, total = np.empty(count, np.int64), np.empty(count, np.int64), 0
    above, work = np.full(count - joins.sum(), -1), np.zeros(count - joins.sum())
    for node in range(count - 1, -1, -1):
        up = parent[node]
        if up < 0:
            free[node], total = total, total + held[node]
        else:
            free[node] = free[up]
            free[up] += held[node]
        front[node] = front[up] if joins[node] else free[node] + held[node] - 1
        if not joins[node]:
            above[front[node]], height = front[up] if up >= 0 else -1, pivots[node] / 2 + below[node]
            work[front[node]] = pivots[node] * height * (height + _AS_SOLVING)
    return front, above, work


@compiled(nogil=True)
def _entries(starts: Ints, rows: Ints, position: Ints, front: Ints, count: int) -> tuple[Ints, Ints, Ints, Ints]:
    """The matrix's entries front by front, each with its row and column in the new order."""
    entry_starts = np.zeros(count + 1, np.int64)
    for j in range(len(position)):
        for k in range(starts[j], starts[j + 1]):
            entry_starts[front[min(position[j], position[rows[k]])] + 1] += 1
    for f in range(count):
        entry_starts[f + 1] += entry_starts[f]
    filled, entries = entry_starts.copy(), np.empty(len(rows), np.int32)
    row, column = np.empty(len(rows), np.int32), np.empty(len(rows), np.int32)
    for j in range(len(position)):
        for k in range(starts[j], starts[j + 1]):
            low, high = min(position[j], position[rows[k]]), max(position[j], position[rows[k]])
            slot = filled[front[low]]
            entries[slot], row[slot], column[slot] = k, high, low
            filled[front[low]] += 1
    return entry_starts, entries, row, column


def _rows(
    pivot_starts: Ints, child_starts: Ints, children: Ints, entry_starts: Ints, row: Ints, column: Ints
) -> tuple[Ints, Ints, Ints, Ints]:
    count, size = len(pivot_starts) - 1, pivot_starts[-1]
    row_starts, found = _unsorted_rows(pivot_starts, child_starts, children, entry_starts, row)
    keys = np.repeat(np.arange(count) * size, np.diff(row_starts))
    rows = np.sort(keys + found[: len(keys)]) - keys
    return row_starts, rows, *_places(pivot_starts, row_starts, rows, child_starts, children, entry_starts, row, column)


@compiled(nogil=True)
def _unsorted_rows(
    pivot_starts: Ints, child_starts: Ints, children: Ints, entry_starts: Ints, row: Ints
) -> tuple[Ints, Ints]:
    count, size = len(pivot_starts) - 1, pivot_starts[-1]
    row_starts, found, seen, used = np.zeros(count + 1, np.int64), np.empty(8 * size, np.int64), np.full(size, -1), 0
    for f in range(count):
        if used + size > len(found):
            shorter, found = found, np.empty(2 * len(found), np.int64)
            for k in range(used):
                found[k] = shorter[k]
        for k in range(entry_starts[f], entry_starts[f + 1]):
            if row[k] >= pivot_starts[f + 1] and seen[row[k]] != f:
                seen[row[k]], found[used], used = f, row[k], used + 1
        for child in children[child_starts[f] : child_starts[f + 1]]:
            for k in range(row_starts[child], row_starts[child + 1]):
                if found[k] >= pivot_starts[f + 1] and seen[found[k]] != f:
                    seen[found[k]], found[used], used = f, found[k], used + 1
        row_starts[f + 1] = used
    return row_starts, found


@compiled(nogil=True)
def _places(
    pivot_starts: Ints,
    row_starts: Ints,
    rows: Ints,
    child_starts: Ints,
    children: Ints,
    entry_starts: Ints,
    row: Ints,
    column: Ints,
) -> tuple[Ints, Ints]:
    local = np.empty(pivot_starts[-1], np.int32)
    in_parent, places = np.empty(len(rows), np.int32), np.empty(len(row), np.int32)
    for f in range(len(pivot_starts) - 1):
        pivots, others = pivot_starts[f + 1] - pivot_starts[f], row_starts[f + 1] - row_starts[f]
        padded = (pivots + 7) & ~7
        for i in range(pivots):
            local[pivot_starts[f] + i] = i
        for i in range(others):
            local[rows[row_starts[f] + i]] = padded + i
        for k in range(entry_starts[f], entry_starts[f + 1]):
            strip = local[row[k]] >> 3
            places[k] = 32 * strip * (strip + 1) + 8 * local[column[k]] + (local[row[k]] & 7)
        for child in children[child_starts[f] : child_starts[f + 1]]:
            for k in range(row_starts[child], row_starts[child + 1]):
                in_parent[k] = local[rows[k]]
    return in_parent, places


def _stacked(parent: Ints, sizes: Ints, part_starts: Ints) -> tuple[Ints, int]:
    """In each part, generations take turns on two stacks, so that no front is written over its children."""
    part = np.repeat(np.arange(3), np.diff(part_starts))
    # A front whose parent is in another part is never taken off its stack.
    parent = np.where(part[parent] == part, parent, -1)
    above, side = parent.tolist(), [0] * len(parent)
    for f in reversed(range(len(above))):
        side[f] = 1 - side[above[f]] if above[f] >= 0 else 0
    used_up = np.bincount(parent + 1, sizes, len(parent) + 1)[1:].astype(np.int64)
    starts, most, sides = np.zeros(len(parent), np.int64), 0, np.array(side)
    for each, stack in np.ndindex(3, 2):
        own = (sides == stack) & (part == each)
        tops = np.cumsum(np.where(own, sizes, -used_up * (part == each)))
        starts[own] = most + (tops - sizes)[own]
        most += int(tops.max(initial=0))
    return starts, most
