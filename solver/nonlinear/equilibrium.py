"""Finds equilibrium at a given work-conjugate deflection, by minimising strain energy.

Cracking makes the energy non-convex and its slope kinked, which defeats plain Newton iteration. Here every
iteration goes downhill: L-BFGS, started from a factorised tangent that is renewed now and then.
"""

from dataclasses import dataclass

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.nonlinear.section import Section
from slabline.solver.plate.elastic import elastic_tangent
from slabline.solver.plate.element import PER_NODE, SLOPE_X
from slabline.solver.plate.structure import Structure

# Converged: out-of-balance forces below this share of the load, and the correction that they ask for below
# this share of the displacement, in the energy norm.
FORCE_TOLERANCE = 1e-2
ENERGY_TOLERANCE = 1e-3
MAX_ITERATIONS = 400
_RENEW_EVERY = 10
_LEAST_SLOPE = 1e-4
_LEAST_DAMPING = 1e-6


@dataclass(frozen=True, eq=False)
class Trial:
    free: Floats
    unknowns: Floats
    strain: Floats
    force: Floats
    resistance: Floats  # on all unknowns
    gradient: Floats  # on the free ones
    energy: float


class Equilibrium:
    def __init__(self, structure: Structure, section: Section, load: Floats, large: bool) -> None:
        self.structure, self.section, self.large = structure, section, large
        self.expansion = structure.freedoms.expansion
        self.restriction = self.expansion.T.tocsr()
        self.load = self.restriction @ load
        self.iterations = self.factorisations = 0
        shape = structure.elements.bending.weight.shape
        self._uncracked = structure.stiffness(np.zeros((*shape, 8)), np.zeros((*shape, 6)), elastic_tangent(structure))
        self._damping = 0.0
        self._under_load: Floats = np.zeros(len(self.load))
        # Moments count as forces an element apart.
        is_slope = abs(self.restriction) @ (np.arange(len(load)) % PER_NODE >= SLOPE_X) > 0
        self._as_force = np.where(is_slope, 1 / np.sqrt(structure.mesh.areas.mean()), 1.0)

    def elastic_shape(self) -> Floats:
        """The free unknowns under the whole load, were the slab linear and uncracked."""
        self.structure.solver.factorise(self._uncracked)
        return self.structure.solver.solve(self.load)

    def evaluate(self, free: Floats) -> Trial:
        structure, rule = self.structure, self.structure.elements.bending
        unknowns = self.expansion @ free
        strain = structure.strains(unknowns, rule, self.large)
        force, density = self.section.respond(strain)
        linear = structure.linear @ unknowns
        resistance = structure.section_resistance(strain, force) + linear
        energy = float(np.vdot(density, rule.weight) + 0.5 * linear @ unknowns)
        return Trial(free, unknowns, strain, force, resistance, self.restriction @ resistance, energy)

    def solve(self, guess: Floats) -> tuple[Trial, float] | None:
        """The state and load factor at which the load has done as much work as in the guess, if one is found."""
        trial = self.evaluate(guess)
        history: list[tuple[Floats, Floats]] = []
        age = _RENEW_EVERY
        for _ in range(MAX_ITERATIONS):
            if age >= _RENEW_EVERY:
                if not self._factorise(trial):
                    return None
                history, age = [], 0
            factor = float(self._under_load @ trial.gradient / (self._under_load @ self.load))
            residual = trial.gradient - factor * self.load
            direction = -self._correction(residual, history)
            slope = float(direction @ residual)
            if self._converged(trial, factor, residual, slope):
                return trial, factor
            self.iterations += 1
            moved = self._line_search(trial, direction, slope)
            if moved is None:
                if age == 0:
                    return None
                age = _RENEW_EVERY
                continue
            step, change = moved.free - trial.free, moved.gradient - trial.gradient
            if step @ change > 0:
                history.append((step, change))
            trial, age = moved, age + 1
        return None

    def _converged(self, trial: Trial, factor: float, residual: Floats, slope: float) -> bool:
        # The floor keeps the test meaningful where the load passes through zero.
        level = max(abs(factor), 0.2 * trial.energy / abs(self.load @ trial.free))
        balanced = np.linalg.norm(residual * self._as_force) <= FORCE_TOLERANCE * level * np.linalg.norm(self.load)
        return bool(balanced and -slope <= ENERGY_TOLERANCE**2 * level * abs(self.load @ trial.free))

    def _factorise(self, trial: Trial) -> bool:
        """The tangent without its falling slopes, plus as much uncracked stiffness as makes it definite."""
        membrane = trial.force if self.large else np.zeros_like(trial.force)
        tangent = self.structure.stiffness(trial.strain, membrane, self.section.tangent(trial.strain, _LEAST_SLOPE))
        self._damping = self._damping / 3 if self._damping > _LEAST_DAMPING else 0.0
        while self._damping < 1e3:
            self.factorisations += 1
            if self.structure.solver.factorise(tangent + self._damping * self._uncracked):
                self._under_load = self.structure.solver.solve(self.load)
                return True
            self._damping = max(10 * self._damping, 10 * _LEAST_DAMPING)
        return False

    def _correction(self, residual: Floats, history: list[tuple[Floats, Floats]]) -> Floats:
        """The L-BFGS two-loop recursion, kept to motions on which the load does no work."""
        weights = []
        for step, change in reversed(history):
            weights.append(step @ residual / (step @ change))
            residual = residual - weights[-1] * change
        correction = self.structure.solver.solve(residual)
        correction -= self._under_load * (self.load @ correction) / (self.load @ self._under_load)
        for (step, change), weight in zip(history, reversed(weights), strict=True):
            correction += step * (weight - change @ correction / (step @ change))
        return correction

    def _line_search(self, start: Trial, direction: Floats, slope: float) -> Trial | None:
        """A point that lowers the energy and, within a few tries, flattens its slope."""
        short, short_slope, length = 0.0, slope, 1.0
        long = long_slope = np.inf
        best = None
        for attempt in range(16):
            trial = self.evaluate(start.free + length * direction)
            here = float(trial.gradient @ direction)
            lower = trial.energy <= start.energy + 1e-4 * length * slope + 1e-13 * abs(start.energy)
            if lower and (best is None or trial.energy < best.energy):
                best = trial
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
