"""An order of elimination that fills in little."""

import numpy as np
from cvxopt import amd, matrix, spmatrix
from scipy import sparse

from slabline.solver.arrays import Ints


def elimination_order(graph: sparse.csr_array, weight: Ints) -> Ints:
    lower = sparse.tril(graph, format="csc").tocoo()
    rows, columns = (matrix(index.astype(np.int64)) for index in lower.coords)
    return np.array(amd.order(spmatrix(1.0, rows, columns, graph.shape))).ravel()
