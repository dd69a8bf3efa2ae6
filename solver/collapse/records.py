"""What the searches hand to the proofs, in a problem's scaled units. A record can be read, but holds no mechanics."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely

from slabline.solver.arrays import Floats, Ints, cross


@dataclass(frozen=True, eq=False)
class Surface:
    """A mechanism's rigid facets, each with its plane. A plane is w at the origin, ∂w/∂x and ∂w/∂y."""

    facets: np.ndarray
    planes: Floats

    @cached_property
    def tree(self) -> shapely.STRtree:
        return shapely.STRtree(self.facets)

    @cached_property
    def largest(self) -> float:
        xy, facet = shapely.get_coordinates(self.facets, return_index=True)
        return float(np.abs(self.on(facet, xy)).max())

    def on(self, facet: np.ndarray, xy: Floats) -> Floats:
        return self.planes[facet, 0] + np.sum(self.planes[facet, 1:] * xy, axis=-1)

    def at(self, xy: Floats) -> Floats:
        return self.on(self.tree.query_nearest(shapely.points(xy), all_matches=False)[1], xy)


@dataclass(frozen=True, eq=False)
class Triangles:
    """Anticlockwise. Side k runs from corner k to the next, and lies on `seam` (-1 for none)."""

    vertices: Floats
    corners: Ints
    seam: Ints
    cell: Ints
    # Vertices at which moments may turn abruptly, and which therefore need a fan of sides.
    hubs: Ints

    @cached_property
    def points(self) -> Floats:
        return self.vertices[self.corners]

    @cached_property
    def steps(self) -> Floats:
        return np.roll(self.points, -1, axis=1) - self.points

    @cached_property
    def areas(self) -> Floats:
        return cross(self.steps[:, 0], self.steps[:, 1]) / 2

    @cached_property
    def edge(self) -> Ints:
        """For each side, a number that it shares with its neighbour's side."""
        ends = np.sort(np.stack([self.corners, np.roll(self.corners, -1, axis=1)], axis=-1), axis=-1)
        return np.unique(ends[..., 0] * len(self.vertices) + ends[..., 1], return_inverse=True)[1].reshape(-1, 3)


@dataclass(frozen=True, eq=False)
class MomentField:
    """Quadratic in each triangle, in Bernstein form."""

    mesh: Triangles
    controls: Floats  # (triangles, 6, xx yy xy)
    factor: float
    # The plastic work and curvature of the dual mechanism in each triangle, which show where refinement pays.
    # Work alone would miss a face without steel.
    activity: Floats
    # That mechanism's mean deflection in each.
    deflection: Floats

    def at(self, triangle: np.ndarray, barycentric: Floats) -> Floats:
        following = np.roll(barycentric, -1, axis=-1)
        basis = np.concatenate([barycentric**2, 2 * barycentric * following], axis=-1)
        return np.einsum("...k,...kc->...c", basis, self.controls[triangle])
