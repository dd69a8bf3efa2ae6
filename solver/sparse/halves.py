"""Splits a tree of fronts in two, for two threads. The split is the same however many cores there are."""

import numpy as np

from slabline.solver.arrays import Floats, Ints

_MOST_SPLITS = 60
# With less work than this, no thread would pay.
_LEAST_WORK = 3e8


def halves_of(parent: Ints, work: Floats) -> Ints:
    """0 or 1 for the fronts of each half, and 2 for those above both. Each subtree is a run that ends at its root."""
    part = np.full(len(parent), 2)
    if work.sum() < _LEAST_WORK:
        return part
    first = list(range(len(parent)))
    for front, above in enumerate(parent.tolist()):
        if above >= 0:
            first[above] = min(first[above], first[front])
    total = np.concatenate([[0.0], np.cumsum(work)])
    within = total[1:] - total[first]
    roots, least, best = np.flatnonzero(parent < 0).tolist(), np.inf, {}
    for _ in range(_MOST_SPLITS):
        roots.sort(key=lambda root: -within[root])
        loads, sides = [0.0, 0.0], {}
        for root in roots:
            sides[root] = side = int(loads[1] < loads[0])
            loads[side] += within[root]
        if (longest := total[-1] - min(loads)) < least:
            least, best = longest, sides
        roots = roots[1:] + np.flatnonzero(parent == roots[0]).tolist()
        if not roots:
            break
    for root, side in best.items():
        part[first[root] : root + 1] = side
    return part
