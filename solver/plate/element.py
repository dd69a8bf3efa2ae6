"""The heterosis Mindlin plate with an eight-node membrane (Hughes and Cohen 1978; Almograbi, ch. 3).

u, v and w live on the eight outer nodes, the slopes βx and βy on all nine. w and z point down.
An element's 42 unknowns run u×8, v×8, w×8, βx×9, βy×9.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Floats, Ints
from slabline.solver.model.mesh import SERENDIPITY_CENTRE, Mesh, gauss, lagrange

U, V, W, SLOPE_X, SLOPE_Y = range(5)
PER_NODE = 5
SHEAR_CORRECTION = 5 / 6


@dataclass(frozen=True, eq=False)
class Gradients:
    """x and y derivatives of the shape functions at Gauss points, as (elements, points, 2, nodes)."""

    outer: Floats
    full: Floats
    weight: Floats


@dataclass(frozen=True, eq=False)
class Elements:
    mesh: Mesh
    # The centre value of u, v and w as weights of the outer nodes' values.
    centre: Floats
    unknowns: Ints
    bending: Gradients  # 3×3, for bending and membrane
    shear: Gradients  # 2×2, so that thin plates do not lock

    @property
    def size(self) -> int:
        return PER_NODE * len(self.mesh.nodes)

    def interpolation(self, elements: Ints, natural: Floats, component: int) -> sparse.csr_array:
        """The matrix that gives one displacement component at points from all unknowns."""
        values = lagrange(natural)[0]
        if component <= W:
            values = values[:, :8] + values[:, 8:] * self.centre[elements]
        count = values.shape[1]
        columns = PER_NODE * self.mesh.elements[elements, :count] + component
        starts = count * np.arange(len(elements) + 1)
        return sparse.csr_array((values.ravel(), columns.ravel(), starts), shape=(len(elements), self.size))

    def nodal(self, unknowns: Floats) -> Floats:
        """u, v, w, βx, βy at every node, centres included."""
        values = unknowns.reshape(-1, PER_NODE).copy()
        outer = values[self.mesh.elements[:, :8], : W + 1]
        values[self.mesh.elements[:, 8], : W + 1] = np.einsum("en,enc->ec", self.centre, outer)
        return values

    def shear_strain_matrix(self, elements: Ints | slice = slice(None)) -> Floats:
        """∇w − β at the 2×2 points from an element's 26 bending unknowns."""
        values, outer = lagrange(gauss(2)[0])[0], self.shear.outer[elements]
        matrix = np.zeros((len(outer), 4, 2, 26))
        matrix[..., :8] = outer
        matrix[:, :, 0, 8:17] = -values
        matrix[:, :, 1, 17:] = -values
        return matrix

    def shear_strains(self) -> sparse.csr_array:
        """The same from all unknowns, with rows by element, point and component."""
        strain = self.shear_strain_matrix().reshape(-1, 8, 26)
        columns = np.broadcast_to(self.unknowns[:, None, 16:], strain.shape)
        count = 8 * len(strain)
        return sparse.csr_array((strain.ravel(), columns.ravel(), 26 * np.arange(count + 1)), shape=(count, self.size))

    def shear_matrices(self, weight: Floats, elements: Ints | slice) -> Floats:
        """The stiffness of transverse shear, on the 26 bending unknowns. `weight` includes the rigidity."""
        strain = self.shear_strain_matrix(elements).reshape(-1, 8, 26)
        return strain.mT @ (weight[elements].repeat(2, axis=1)[..., None] * strain)


def build_elements(mesh: Mesh) -> Elements:
    centre = _centre_weights(mesh)
    unknowns = np.hstack([PER_NODE * mesh.elements[:, : 8 if c <= W else 9] + c for c in range(PER_NODE)])
    return Elements(mesh, centre, unknowns.astype(np.int64), _gradients(mesh, centre, 3), _gradients(mesh, centre, 2))


def _centre_weights(mesh: Mesh) -> Floats:
    """Serendipity weights, changed as little as makes them exact for every quadratic in x and y.

    Plain serendipity functions lose the quadratics, and with them the bending patch test, on anything but a
    parallelogram. On a parallelogram the change is nil.
    """
    outer = mesh.local_nodes[:, :8]
    # Natural axes at the centre make the fit independent of the element's size, stretch and direction.
    axes = np.stack([outer[:, 5] - outer[:, 7], outer[:, 6] - outer[:, 4]], axis=1) / 2
    x, y = np.moveaxis(outer @ np.linalg.inv(axes), -1, 0)
    monomials = np.stack([np.ones_like(x), x, y, x * x, x * y, y * y], axis=1)
    miss = np.eye(6)[0] - monomials @ SERENDIPITY_CENTRE
    multipliers = np.linalg.solve(monomials @ monomials.mT, miss[..., None])
    return SERENDIPITY_CENTRE + (monomials.mT @ multipliers)[..., 0]


def _gradients(mesh: Mesh, centre: Floats, order: int) -> Gradients:
    points, weights = gauss(order)
    jacobian, determinant = mesh.jacobians(points)
    full = np.linalg.inv(jacobian) @ lagrange(points)[1]
    outer = full[..., :8] + full[..., 8:] * centre[:, None, None]
    return Gradients(*map(np.ascontiguousarray, (outer, full, determinant * weights)))
