"""A checked moment field in the drawing's coordinates and real units."""

from dataclasses import dataclass

import numpy as np
import shapely

from slabline.solver.arrays import Floats, cross
from slabline.solver.collapse.problem import Problem
from slabline.solver.collapse.proofs.moment_field import Proof
from slabline.solver.collapse.records import MomentField

# Added to every capacity, as a share of the typical one, so that a face without steel has a utilisation.
_TRACE_OF_STEEL = 1e-3


@dataclass(frozen=True, eq=False)
class SafeField:
    problem: Problem
    field: MomentField
    proof: Proof

    @property
    def load_factor(self) -> float:
        factor = self.proof.factor * self.problem.frame.load_factor
        return factor if self.problem.loadings[1] else max(factor, 0.0)

    @property
    def reactions(self) -> dict[int, float]:
        """The upward force in kN at each support, by its index. Loads that stand on a footprint are not in it."""
        return {index: force * self.problem.frame.moment for index, force in self.proof.reactions.items()}

    def at_own_nodes(self) -> tuple[Floats, Floats, Floats]:
        """Positions, moments and utilisation at the corners and mid-sides of each triangle, (triangles, 6, …)."""
        weights = np.concatenate([np.eye(3), (np.eye(3) + np.roll(np.eye(3), 1, axis=1)) / 2])
        mesh = self.field.mesh
        triangle = np.arange(len(mesh.corners))[:, None]
        return self.problem.frame.to_plan(weights @ mesh.points), *self._read(triangle, weights)

    def at(self, xy: Floats) -> tuple[Floats, Floats]:
        """Moments and utilisation at points. Inside a footprint they are those at the nearest place outside."""
        mesh, local = self.field.mesh, self.problem.frame.to_local(xy)
        tree = shapely.STRtree(shapely.polygons(mesh.points))
        triangle = tree.query_nearest(shapely.points(local), all_matches=False)[1]
        offset = mesh.points[triangle] - local[:, None]
        weights = np.maximum(cross(np.roll(offset, -1, axis=1), np.roll(offset, -2, axis=1)), 0.0)
        return self._read(triangle, weights / weights.sum(axis=1, keepdims=True))

    def _read(self, triangle: np.ndarray, weights: Floats) -> tuple[Floats, Floats]:
        frame, as_matrix = self.problem.frame, [[0, 2], [2, 1]]
        moment = self.field.at(triangle, weights)[..., as_matrix]
        capacity = self.problem.cells.capacity[self.field.mesh.cell[triangle]][..., as_matrix]
        whitening = np.linalg.inv(np.linalg.cholesky(capacity + _TRACE_OF_STEEL * np.eye(2)))
        by_face = np.stack([moment, -moment], axis=-3)
        utilisation = np.linalg.eigvalsh(whitening @ by_face @ whitening.mT).max(axis=(-1, -2))
        in_plan = frame.moment * frame.axes.T @ moment @ frame.axes
        return in_plan[..., [0, 1, 0], [0, 1, 1]], utilisation
