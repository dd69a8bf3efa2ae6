"""Where a sum of small dense matrices has entries."""

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Ints
from slabline.solver.compiling import compiled


def lower_pattern(uses: sparse.csr_array, further: sparse.sparray | None = None) -> tuple[Ints, Ints]:
    """The columns' starts, and their rows, rising from the diagonal. Each row of `uses` lists one matrix's unknowns."""
    size = uses.shape[1]
    if further is not None:
        ends = np.column_stack(further.tocoo().coords).ravel()
        pairs = (np.ones(len(ends), np.float32), ends, np.arange(0, len(ends) + 1, 2))
        uses = sparse.vstack([uses, sparse.csr_array(pairs, shape=(len(ends) // 2, size))], format="csr")
    uses.sort_indices()
    users = uses.tocsc()
    lists = [np.asarray(each, np.int64) for each in (uses.indptr, uses.indices, users.indptr, users.indices)]
    counts, nowhere = np.zeros(size, np.int64), np.empty(0, np.int64)
    _list_rows(*lists, counts, nowhere)
    starts = np.concatenate([[0], np.cumsum(counts)])
    rows = np.empty(starts[-1], np.int64)
    _list_rows(*lists, starts[:-1].copy(), rows)
    return starts, rows


@compiled(nogil=True)
def _list_rows(starts: Ints, unknowns: Ints, user_starts: Ints, users: Ints, filled: Ints, out: Ints) -> None:
    """Row by row, so that each column's come sorted. With no room in `out`, it only counts them."""
    seen = np.full(len(filled), -1)
    for row in range(len(filled)):
        if len(out):
            out[filled[row]] = row
        filled[row] += 1
        for user in users[user_starts[row] : user_starts[row + 1]]:
            for column in unknowns[starts[user] : starts[user + 1]]:
                if column >= row:
                    break
                if seen[column] != row:
                    if len(out):
                        out[filled[column]] = row
                    seen[column] = row
                    filled[column] += 1
