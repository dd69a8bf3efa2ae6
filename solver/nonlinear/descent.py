"""Goes downhill in energy: L-BFGS from a factorised tangent, and a search along each of its directions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.linalg.blas import daxpy

from slabline.solver.arrays import Floats
from slabline.solver.sparse.cholesky import Cholesky

# Round-off hides a change of energy below this share of what is stored. The slope then decides alone.
_BLUR = 1e-7


@dataclass(frozen=True, eq=False)
class Trial:
    """On the free unknowns. `energy` and its gradient include the loads that are held."""

    free: Floats
    gradient: Floats
    energy: float
    stored: float
    factor: float = 0.0


class Descent:
    """What is known of the stiffness: a factor, and the moves made since. No direction changes `control`·unknowns."""

    def __init__(self, solver: Cholesky, control: Floats | None) -> None:
        self._solver, self._control = solver, control
        self._history: list[tuple[Floats, Floats, float]] = []
        # How the factor would move under the control as a load.
        self.pushed = None if control is None else solver.solve(control)

    def direction(self, residual: Floats) -> Floats:
        """The two-loop recursion."""
        weights, residual = [], -residual
        for step, change, curvature in reversed(self._history):
            weights.append(step @ residual / curvature)
            daxpy(change, residual, a=-weights[-1])
        direction = self._solver.solve(residual)
        if self._control is not None and self.pushed is not None:
            daxpy(self.pushed, direction, a=-(self._control @ direction) / (self._control @ self.pushed))
        for (step, change, curvature), weight in zip(self._history, reversed(weights), strict=True):
            daxpy(step, direction, a=weight - change @ direction / curvature)
        return direction

    def learn(self, start: Trial, end: Trial) -> None:
        step, change = end.free - start.free, end.gradient - start.gradient
        if (curvature := float(step @ change)) > 0:
            self._history.append((step, change, curvature))


def line_search(
    evaluate: Callable[[Floats], Trial], start: Trial, direction: Floats, slope: float, work: float
) -> Trial | None:
    """A point that lowers the energy less the load's work and, within a few tries, flattens its slope."""
    short, short_slope, length = 0.0, slope, 1.0
    long = long_slope = np.inf
    best, least = None, np.inf
    for attempt in range(16):
        trial = evaluate(start.free + length * direction)
        here, gain = float(trial.gradient @ direction) - work, trial.energy - start.energy - length * work
        lower = gain <= 1e-4 * length * slope + _BLUR * start.stored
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
