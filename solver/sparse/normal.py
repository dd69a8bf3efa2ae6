"""The matrices A·D·Aᵀ, for a block-diagonal D, that the steps of an interior-point method solve with."""

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Floats, Ints
from slabline.solver.compiling import compiled
from slabline.solver.sparse.cholesky import Multifrontal
from slabline.solver.sparse.fronts import fronts_of
from slabline.solver.sparse.patterns import lower_pattern

# Some equations repeat others, so the diagonal is raised by a share of itself: the least that keeps it definite.
_RIDGES = (1e-14, 1e-12, 1e-10)


class NormalEquations:
    """`starts` and `rows` list each block's rows, rising. `slots` places their pairs: 00, 10, 11, 20, 21 and so on."""

    def __init__(self, starts: Ints, rows: Ints, count: int) -> None:
        uses = sparse.csr_array((np.ones(len(rows), np.float32), rows, starts), shape=(len(starts) - 1, count))
        self._starts, self._rows = lower_pattern(uses)
        self.size, self.diagonal = len(self._rows), self._starts[:-1]
        lengths = np.diff(starts)
        self.slots = np.empty(int(lengths @ (lengths + 1)) // 2, np.int32)
        _find_slots(starts, rows, self._starts, self._rows, self.slots)
        self._solver, self._ridges = Multifrontal(fronts_of(self._starts, self._rows)), list(_RIDGES)

    def factorise(self, values: Floats) -> bool:
        exact = values[self.diagonal]
        while self._ridges:
            values[self.diagonal] = exact * (1 + self._ridges[0]) + 1e-30
            if self._solver.factorise(values):
                return True
            del self._ridges[0]
        return False

    def solve(self, right_side: Floats) -> Floats:
        return self._solver.solve(right_side)


@compiled(nogil=True)
def _find_slots(starts: Ints, rows: Ints, column_starts: Ints, column_rows: Ints, out: Ints) -> None:
    used = 0
    for block in range(len(starts) - 1):
        first, count = starts[block], starts[block + 1] - starts[block]
        for j in range(count):
            slot = column_starts[rows[first + j]]
            for i in range(j, count):
                while column_rows[slot] < rows[first + i]:
                    slot += 1
                out[used + i * (i + 1) // 2 + j] = slot
        used += count * (count + 1) // 2
