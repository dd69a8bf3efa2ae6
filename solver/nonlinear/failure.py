"""The criteria by which a slab has failed."""

from typing import Literal

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from slabline.solver.nonlinear.section import Damage
from slabline.solver.plate.structure import Structure

StopReason = Literal["deflection limit", "rupture", "crushing", "instability", "no convergence", "interrupted"]

# A crushed slab has failed once its load is below this share of the peak ...
FAILED_SHARE = 0.95
# ... or, where it crushes before its steel yields, once the curve's slope is below this share of the secant.
SPENT_STIFFNESS = 0.3
_NO_LOAD_LEFT = 0.01


class Criteria:
    """With `past_the_peak`, a drop in load is followed and not taken as the end."""

    def __init__(self, structure: Structure, past_the_peak: bool) -> None:
        self._steel, self._past_the_peak = structure.slab.steel, past_the_peak
        mesh = structure.mesh
        # Strains are averaged over one thickness, about a plastic hinge's length, so that a fine mesh is no weaker.
        near = KDTree(mesh.centres).query_ball_point(mesh.centres, structure.thickness)
        members = np.concatenate(near)
        weights = sparse.csr_array((mesh.areas[members], members, np.cumsum([0, *map(len, near)])))
        self._over_hinge = sparse.diags_array(1 / weights.sum(axis=1)) @ weights

    def stretch(self, damage: Damage | None) -> float:
        """The steel's largest strain, as a share of its rupture strain."""
        return float((self._over_hinge @ damage.steel_strain).max()) / self._steel.rupture_strain if damage else 0.0

    def failure(self, damage: Damage | None, factor: float, peak: float, stiffness: float) -> StopReason | None:
        """`stiffness` is the curve's slope over its secant."""
        if self.stretch(damage) >= 1:
            return "rupture"
        crushed = damage is not None and damage.crushed
        if factor < _NO_LOAD_LEFT * peak:
            return "crushing" if crushed else "instability"
        if damage is None or not crushed or self._past_the_peak:
            return None
        squeezed = self._over_hinge @ damage.compressive_strain > damage.crushing_strain
        opposite_steel = (self._over_hinge @ damage.steel_strain)[:, ::-1]
        brittle = np.any(squeezed & (opposite_steel < self._steel.fy / self._steel.modulus))
        return "crushing" if factor < FAILED_SHARE * peak or (brittle and stiffness < SPENT_STIFFNESS) else None
