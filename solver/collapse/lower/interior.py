"""A primal-dual interior-point method for the lower bound, with Mehrotra's corrector.

The cones are local to a point, so each step is one positive definite system in the multipliers of equilibrium,
which are the motion of the dual mechanism.
"""

import numpy as np
from scipy import sparse

from slabline.solver.arrays import Floats
from slabline.solver.collapse.lower import cones
from slabline.solver.collapse.lower.programme import ConeProgramme, Optimum
from slabline.solver.sparse.normal import NormalEquations

_MOST_STEPS = 100
_TO_BOUNDARY = 0.98
# The most that an equation is out of balance in an answer, and after a step.
_BALANCED, _REFINED = 1e-7, 1e-9
_REFINEMENTS = 3
# Once round-off makes the imbalance grow, no later step is better. Up to this much is then left to the proof to judge.
_ROUNDED = 1e-5
# The gap to start from: well above the scaled factor of most slabs, so that the first steps are long.
_FIRST_GAP = 3000.0


def by_interior_point(programme: ConeProgramme, tolerance: float) -> Optimum | None:
    """Within `tolerance` of the greatest factor, as a share of it. None where it does not get there."""
    with np.errstate(all="ignore"):
        method = _Method(programme)
        for _ in range(_MOST_STEPS):
            if not method.step():
                break
            if method.has_converged(tolerance):
                return Optimum(method.x, method.factor, method.dual, method.motion)
    return None


class _Method:
    def __init__(self, programme: ConeProgramme) -> None:
        self.programme, count = programme, len(programme.capacity)
        blocks = sparse.bsr_array(programme.matrix.T.tocsr(), blocksize=(3, 1))
        blocks.sort_indices()
        self.starts, self.rows = blocks.indptr.astype(np.int64), blocks.indices.astype(np.int32)
        self.weights = np.ascontiguousarray(blocks.data[..., 0])
        self.normal = NormalEquations(self.starts, self.rows, len(programme.load))
        self.lifts = np.flatnonzero(programme.lifts)

        # No moment at all, with slacks that are well inside their cones.
        self.x, self.factor, self.slack = np.zeros((count, 3)), 0.0, programme.capacity.copy()
        room = self.slack[..., 0] - np.hypot(self.slack[..., 1], self.slack[..., 2])
        self.slack[..., 0] += np.maximum(0.2 - room, 0.0)
        self.misfit = self.slack - programme.capacity
        gap = _FIRST_GAP / (2 * count)
        self.dual = np.zeros_like(self.slack)
        self.dual[..., 0] = gap / self.slack[..., 0]
        # The supports' forces where they cannot hold down, and the rise there.
        self.bearing = np.ones(len(self.lifts))
        self.motion = np.zeros(len(programme.load))
        self.motion[self.lifts] = -gap / self.bearing
        self.scaling, self.middle, self.roots = np.empty((count, 2, 4)), np.empty((count, 2, 3)), np.empty((count, 6))
        self.dual_misfit, self.least_imbalance = 1.0, np.inf
        self._measure()

    def _measure(self) -> None:
        programme = self.programme
        self.imbalance = programme.matrix @ self.x.ravel() + self.factor * programme.load + programme.fixed
        self.imbalance[self.lifts] -= self.bearing
        self.gap = float(np.vdot(self.slack, self.dual) - self.bearing @ self.motion[self.lifts])

    def has_converged(self, tolerance: float) -> bool:
        imbalance = np.abs(self.imbalance).max()
        self.least_imbalance = min(self.least_imbalance, imbalance)
        is_feasible = self.misfit.max() < _BALANCED and imbalance < (
            _ROUNDED if self.least_imbalance < _BALANCED else _BALANCED
        )
        is_near = self.gap < tolerance * max(abs(self.factor), 1e-2) and self.dual_misfit < tolerance
        return bool(is_feasible and is_near)

    def step(self) -> bool:
        """False where it cannot go on."""
        cones.scale(self.slack, self.dual, self.scaling, self.middle, self.roots)
        rise = -self.motion[self.lifts]
        if not self._factorise(self.bearing / rise):
            return False
        self.under_load = self.normal.solve(self.programme.load)
        ds, dz, nothing = np.zeros_like(self.slack), np.zeros_like(self.slack), np.zeros(len(self.lifts))
        _, _, _, pressed, risen, primal, dual, left = self._direction(0.0, ds, dz, nothing, 0)
        target = max(min(left / self.gap, 1.0) ** 3, 1e-3) * self.gap / (2 * len(self.x) + len(self.lifts))
        dx, gain, motion, pressed, _, primal, dual, _ = self._direction(target, ds, dz, pressed * risen, _REFINEMENTS)
        if not min(primal, dual) > 1e-4:
            return False
        cones.advance(self.scaling, dx, dz, primal, dual, self.slack, self.dual, self.misfit)
        self.x, self.factor = self.x + primal * dx, self.factor + primal * gain
        self.bearing, self.motion = self.bearing + primal * pressed, self.motion + dual * motion
        self.dual_misfit *= 1 - dual
        self._measure()
        return bool(np.isfinite(self.gap))

    def _factorise(self, softness: Floats) -> bool:
        values, diagonal = np.zeros(self.normal.size), self.normal.diagonal
        cones.assemble(self.starts, self.weights, self.normal.slots, self.roots, np.empty((32, 3)), values)
        values[diagonal[self.lifts]] += softness
        return self.normal.factorise(values)

    def _direction(self, target: float, ds: Floats, dz: Floats, second_order: Floats, refinements: int) -> tuple:
        load, lifts, rise = self.programme.load, self.lifts, -self.motion[self.lifts]
        dx, forces = np.empty_like(self.x), np.empty(len(load))
        cones.aim(self.middle, self.scaling, self.roots, self.misfit, target, ds, dz, dx)
        motion, gain, change = np.zeros(len(load)), 0.0, self.motion
        for attempt in range(refinements + 2):
            cones.yield_to(self.starts, self.rows, self.weights, self.roots, change, dx, forces)
            pressed = (target - second_order + self.bearing * motion[lifts]) / rise - self.bearing
            left = self.imbalance + forces + gain * load
            left[lifts] -= pressed
            if attempt > refinements or (attempt and np.abs(left).max() < _REFINED):
                break
            change = self.normal.solve(left)
            more = (1 - load @ (self.motion + motion + change)) / (load @ self.under_load)
            change += more * self.under_load
            motion, gain = motion + change, gain + more
        primal, dual, by_slack, by_dual, by_both = cones.complete(self.middle, self.scaling, self.misfit, dx, ds, dz)
        risen = -motion[lifts]
        primal = _TO_BOUNDARY / max(primal, (-pressed / self.bearing).max(initial=0.0), _TO_BOUNDARY)
        dual = _TO_BOUNDARY / max(dual, (-risen / rise).max(initial=0.0), _TO_BOUNDARY)
        gap = self.gap + primal * (by_slack + pressed @ rise) + dual * (by_dual + self.bearing @ risen)
        return dx, gain, motion, pressed, risen, primal, dual, gap + primal * dual * (by_both + pressed @ risen)
