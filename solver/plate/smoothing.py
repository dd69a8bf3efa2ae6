"""Takes section forces from the Gauss points to the nodes."""

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Flags, Floats
from slabline.solver.model.mesh import NODE_POSITIONS, Mesh, gauss, lagrange
from slabline.solver.model.shapes import dimension, tolerance_of
from slabline.solver.model.slab import Slab

# For each corner of an element: itself, the mid-sides beside it, and the centre.
_SERVED = np.array([[0, 4, 7, 8], [1, 5, 4, 8], [2, 6, 5, 8], [3, 7, 6, 8]])


def bilinear_fit(order: int, targets: Floats = NODE_POSITIONS) -> Floats:
    """Takes values at an element's Gauss points to other natural points, through their best bilinear fit."""

    def bilinear(points: Floats) -> Floats:
        return np.column_stack([np.ones(len(points)), points, points.prod(axis=1)])

    points, weights = gauss(order)
    root = np.sqrt(weights)
    return bilinear(targets) @ np.linalg.pinv(bilinear(points) * root[:, None]) * root


def smoothing_matrix(slab: Slab, mesh: Mesh) -> sparse.csr_array:
    """Nodal values from those at each element's 2×2 points, where they are most accurate.

    Round a corner node where the field is smooth, a quadratic is fitted to the whole patch (Zienkiewicz and Zhu
    1992). A fit across a support or a line load would shave its peak, so there each element extrapolates alone.
    """
    count, samples = len(mesh.nodes), np.arange(4 * len(mesh.elements)).reshape(-1, 4)
    smooth = _smooth_corners(slab, mesh)
    fitted = _patch_fits(mesh, smooth)
    patched = np.zeros(count)
    patched[mesh.elements[:, _SERVED][smooth[mesh.elements[:, :4]]]] = 1.0

    shape = (len(mesh.elements), 9, 4)
    rows, columns = np.broadcast_to(mesh.elements[:, :, None], shape), np.broadcast_to(samples[:, None], shape)
    values = bilinear_fit(2) * (1 - patched[rows])
    total = fitted + sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=(count, samples.size))
    # Each contribution reproduces a constant, so a row's sum counts them.
    return (sparse.diags_array(1 / total.sum(axis=1)) @ total).tocsr()


def _smooth_corners(slab: Slab, mesh: Mesh) -> Flags:
    kinks = [support.shape for support in slab.supports if support.shape is not slab.plan]
    kinks += [load.shape for load in slab.loads if dimension(load.shape) < 2]
    kinks += [zone.shape.boundary for zone in slab.zones if zone.thickness is not None]
    smooth = np.ones(len(mesh.nodes), bool)
    sides_sharing = np.bincount(mesh.elements[:, 4:8].ravel(), minlength=len(smooth))
    smooth[mesh.edges[sides_sharing[mesh.edges[:, 1]] == 1]] = False
    if kinks:
        touched = mesh.tree.query(np.array(kinks), "dwithin", tolerance_of(slab.plan))[1]
        smooth[mesh.elements[touched]] = False
    return smooth


def _patch_fits(mesh: Mesh, smooth: Flags) -> sparse.csr_array:
    count = len(mesh.nodes)
    element, corner = np.nonzero(smooth[mesh.elements[:, :4]])
    centres, patch = np.unique(mesh.elements[element, corner], return_inverse=True)
    scale = np.sqrt(np.bincount(patch, mesh.areas[element], len(centres)))[patch, None, None]
    local = (mesh.local_nodes[element] - mesh.local_nodes[element, corner][:, None]) / scale

    def quadratic(points: Floats) -> Floats:
        x, y = points[..., 0], points[..., 1]
        return np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=-1)

    at_samples = quadratic(lagrange(gauss(2)[0])[0] @ local)
    normal = np.zeros((len(centres), 6, 6))
    np.add.at(normal, patch, at_samples.mT @ at_samples)
    to_coefficients = np.linalg.pinv(normal, hermitian=True)[patch] @ at_samples.mT
    coefficient = 6 * patch[:, None] + np.arange(6)
    sample = 4 * element[:, None] + np.arange(4)
    fit = _blocks(to_coefficients, coefficient, sample, (6 * len(centres), 4 * len(mesh.elements)))
    served = _SERVED[corner]
    at_nodes = quadratic(np.take_along_axis(local, served[:, :, None], axis=1))
    nodes = np.take_along_axis(mesh.elements[element], served, axis=1)
    return _blocks(at_nodes, nodes, coefficient, (count, 6 * len(centres))) @ fit


def _blocks(values: Floats, rows: np.ndarray, columns: np.ndarray, shape: tuple[int, int]) -> sparse.csr_array:
    rows, columns = np.broadcast_arrays(rows[:, :, None], columns[:, None])
    return sparse.csr_array((values.ravel(), (rows.ravel(), columns.ravel())), shape=shape)
