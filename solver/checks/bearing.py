"""The check of the pressure on the ground."""

from dataclasses import dataclass

import numpy as np

from slabline.solver.checks.record import Check, inverse
from slabline.solver.design.design import Design
from slabline.solver.plate.soil import soil_pressure
from slabline.solver.working import Working

# Springs that pull with less than this share of the greatest pressure hardly change it.
_SLIGHT_PULL = 0.05


@dataclass(frozen=True)
class GroundPressure:
    most: float
    allowed: float | None
    # How hard the springs pull, where that matters.
    pull: float | None
    is_factored: bool

    @property
    def passed(self) -> bool | None:
        if self.allowed is not None and self.most > self.allowed:
            return None if self.is_factored else False
        return None if self.allowed is None or self.pull else True


def bearing_check(design: Design) -> Check:
    actions, allowed, working = design.actions, design.settings.bearing, Working()
    solutions, mesh = actions.in_service or actions.solutions, actions.structure.mesh
    pressures = np.array([soil_pressure(actions.slab, mesh, each.state) for each in solutions])
    state, node = np.unravel_index(pressures.argmax(), pressures.shape)
    (x, y), name = mesh.nodes[node], solutions[state].combination.name
    settled = working.add("w", "the settlement there", float(solutions[state].state.deflection[node]), "mm")
    most = float(pressures.max())
    working.add("k", "the bed's stiffness", most / settled if settled else 0.0, "kN/m³")
    working.add("p", "k·w", most, "kPa")
    pull = -float(pressures.min()) if pressures.min() < -_SLIGHT_PULL * abs(most) else None
    facts, used = GroundPressure(most, allowed, pull, not actions.in_service), None
    if allowed:
        used = working.add("utilisation", "p / pmax", most / working.add("pmax", "as given", allowed, "kPa"))
    factor = inverse(used) if used and facts.passed is not None else None
    return Check("bearing", facts.passed, facts, used, "", (float(x), float(y)), name, working, factor)
