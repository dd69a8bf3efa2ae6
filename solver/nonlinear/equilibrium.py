"""Finds equilibrium by minimising energy, at a given load or a given measure of displacement.

Cracking makes the energy non-convex and its slope kinked, which defeats plain Newton iteration. Here every
iteration goes downhill: L-BFGS, started from a factorised tangent that is renewed now and then.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg.blas import daxpy

from slabline.solver.arrays import Floats
from slabline.solver.nonlinear.section import SectionModel
from slabline.solver.plate.element import PER_NODE, SLOPE_X
from slabline.solver.plate.structure import Structure

# Converged: out-of-balance forces below this share of the load, and the correction that they ask for below
# this share of the displacement, in the energy norm.
FORCE_TOLERANCE = 1e-2
ENERGY_TOLERANCE = 1e-3
MAX_ITERATIONS = 400
# A factor serves for this many iterations, and the last one of a step for a few more at the start of the next.
_RENEW_EVERY, _CARRIED_OVER = 25, 10
# At a given load, an old factor could throw the slab past the nearest equilibrium, into one with more cracks.
_RENEW_UNDER_LOAD = 12
_LEAST_SLOPE = 1e-4
_LEAST_DAMPING = 1e-6


@dataclass(frozen=True, eq=False)
class Trial:
    """On the free unknowns. `energy` and its gradient include the loads that are held."""

    free: Floats
    gradient: Floats
    energy: float
    stored: float
    factor: float = 0.0


class Equilibrium:
    """The slab carries `held` and a factor times `load`, both on all unknowns."""

    def __init__(self, structure: Structure, section: SectionModel, large: bool) -> None:
        self.structure, self.section, self.large = structure, section, large
        self.expansion = structure.dof_map.expansion
        self._restriction = self.expansion.T.tocsr()
        self._solver = structure.cholesky(rough=True)
        # Whether the factor is of a state near the last equilibrium.
        self._has_tangent = False
        self.iterations = self.factorisations = 0
        shape = structure.elements.bending.weight.shape
        self._strain, self._no_force = np.zeros((*shape, 8)), np.zeros((*shape, 6))
        self._uncracked = structure.uncracked.stiffness
        if structure.contact:
            self._uncracked = self._uncracked + structure.contact_stiffness(None)
        self._damping = 0.0
        # Moments count as forces an element apart.
        is_slope = abs(self._restriction) @ (np.arange(structure.elements.size) % PER_NODE >= SLOPE_X) > 0
        self._as_force = np.where(is_slope, 1 / np.sqrt(structure.mesh.areas.mean()), 1.0)
        self.apply(np.zeros(structure.elements.size), np.zeros(structure.elements.size))

    def apply(self, held: Floats, load: Floats) -> None:
        self._all_held, self._all_load = held, load
        self.held, self.load = self._restriction @ held, self._restriction @ load

    def elastic_shape(self) -> Floats:
        """The free unknowns under the factored load, were the slab linear and uncracked."""
        return self.structure.uncracked.solver.solve(self.load)

    def uncracked_resistance(self, free: Floats) -> Floats:
        strain = self.structure.strains(self.expansion @ free, self.structure.elements.bending)
        return self._restriction @ self.structure.section_resistance(
            strain, strain[..., :6] @ self.structure.elastic_section
        )

    def strain(self, free: Floats) -> Floats:
        """Overwritten by the next evaluation."""
        return self.structure.strains(self.expansion @ free, self.structure.elements.bending, self.large, self._strain)

    def forces(self, trial: Trial) -> tuple[Floats, Floats, Floats]:
        """All unknowns, the section forces, and the resistance less the load."""
        unknowns, strain = self.expansion @ trial.free, self.strain(trial.free)
        force = self.section.update_stress(strain)[0]
        resistance = self.structure.section_resistance(strain, force) + self.structure.support_resistance(unknowns)
        return unknowns, force, resistance - self._all_held - trial.factor * self._all_load

    def evaluate(self, free: Floats) -> Trial:
        structure, rule, unknowns = self.structure, self.structure.elements.bending, self.expansion @ free
        strain = structure.strains(unknowns, rule, self.large, self._strain)
        force, density = self.section.update_stress(strain)
        springs = structure.support_resistance(unknowns)
        gradient = self._restriction @ (structure.section_resistance(strain, force) + springs) - self.held
        stored = float(np.vdot(density, rule.weight) + 0.5 * (springs @ unknowns))
        return Trial(free, gradient, stored - float(self.held @ free), stored)

    def is_stable(self, trial: Trial) -> bool:
        """Whether the slab would stay put under its load, even if its concrete did not soften."""
        self._has_tangent = self._solver.factorise(self._tangent(trial))
        return self._has_tangent

    def solve(self, guess: Floats, control: Floats | None, factor: float = 0.0, reach: float = np.inf) -> Trial | None:
        """With a control, `control`·unknowns stays as in the guess and the factor is found; else it is given.

        None where there is no equilibrium, or none before an unknown exceeds `reach`.
        """
        trial, solver = self.evaluate(guess), self._solver
        history: list[tuple[Floats, Floats, float]] = []
        age = life = _RENEW_UNDER_LOAD if control is None else _RENEW_EVERY
        pushed = None
        if self._has_tangent and control is not None:
            age, pushed = life - _CARRIED_OVER, solver.solve(control)
        self._has_tangent = False
        for _ in range(MAX_ITERATIONS):
            if age >= life:
                if not self._factorise(trial):
                    return None
                history, age, pushed = [], 0, None if control is None else solver.solve(control)
            if pushed is not None:
                factor = float(pushed @ trial.gradient / (pushed @ self.load))
            residual = trial.gradient - factor * self.load
            direction = -self._correction(residual, history, control, pushed)
            slope = float(direction @ residual)
            if self._converged(trial, factor, residual, slope):
                self._has_tangent = True
                return replace(trial, factor=factor)
            self.iterations += 1
            moved = self._line_search(trial, direction, slope, factor * float(self.load @ direction))
            if moved is None and age > 0:
                age = life
                continue
            if moved is None or not np.abs(moved.free).max() < reach:
                return None
            step, change = moved.free - trial.free, moved.gradient - trial.gradient
            if (curvature := float(step @ change)) > 0:
                history.append((step, change, curvature))
            trial, age = moved, age + 1
        return None

    def _converged(self, trial: Trial, factor: float, residual: Floats, slope: float) -> bool:
        # The floors keep the test meaningful where the load passes through zero, or is mostly held.
        work = abs(float(self.load @ trial.free))
        if -slope > ENERGY_TOLERANCE**2 * max(abs(factor) * work, 0.2 * trial.stored):
            return False
        level = max(abs(factor), 0.2 * trial.stored / (work + abs(self.held @ trial.free) + 1e-300))
        return bool(np.linalg.norm(residual * self._as_force) <= FORCE_TOLERANCE * level * np.linalg.norm(self.load))

    def _tangent(self, trial: Trial) -> Floats:
        strain, structure = self.strain(trial.free), self.structure
        force, tangent = self.section.tangent(strain, _LEAST_SLOPE)
        values = structure.stiffness(strain, force if self.large else self._no_force, tangent)
        return values + structure.contact_stiffness(self.expansion @ trial.free) if structure.contact else values

    def _factorise(self, trial: Trial) -> bool:
        """The tangent without its falling slopes, plus as much uncracked stiffness as makes it definite."""
        tangent = self._tangent(trial)
        self._damping = self._damping / 3 if self._damping > _LEAST_DAMPING else 0.0
        while self._damping < 1e3:
            self.factorisations += 1
            if self._solver.factorise(tangent + self._damping * self._uncracked if self._damping else tangent):
                return True
            self._damping = max(10 * self._damping, 10 * _LEAST_DAMPING)
        return False

    def _correction(
        self,
        residual: Floats,
        history: list[tuple[Floats, Floats, float]],
        control: Floats | None,
        pushed: Floats | None,
    ) -> Floats:
        """The L-BFGS two-loop recursion, kept to motions that leave the control alone."""
        weights, residual = [], residual.copy()
        for step, change, curvature in reversed(history):
            weights.append(step @ residual / curvature)
            daxpy(change, residual, a=-weights[-1])
        correction = self._solver.solve(residual)
        if control is not None and pushed is not None:
            daxpy(pushed, correction, a=-(control @ correction) / (control @ pushed))
        for (step, change, curvature), weight in zip(history, reversed(weights), strict=True):
            daxpy(step, correction, a=weight - change @ correction / curvature)
        return correction

    def _line_search(self, start: Trial, direction: Floats, slope: float, work: float) -> Trial | None:
        """A point that lowers the energy less the load's work and, within a few tries, flattens its slope."""
        short, short_slope, length = 0.0, slope, 1.0
        long = long_slope = np.inf
        best, least = None, np.inf
        for attempt in range(16):
            trial = self.evaluate(start.free + length * direction)
            here, gain = float(trial.gradient @ direction) - work, trial.energy - start.energy - length * work
            lower = gain <= 1e-4 * length * slope + 1e-13 * start.stored
            if lower and gain < least:
                best, least = trial, gain
            if best is not None and ((lower and abs(here) <= -0.8 * slope) or attempt >= 4):
                break
            if lower and here < 0:
                short, short_slope = length, here
            else:
                long, long_slope = length, here
            if long == np.inf:
                length *= 3
            else:
                share = short_slope / (short_slope - long_slope) if long_slope > 0 else 0.3
                length = short + (long - short) * min(max(share, 0.1), 0.9)
        return best
