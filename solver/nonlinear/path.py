"""A finished load-deflection path, and what it warns of."""

import math
from dataclasses import dataclass

from slabline.solver.model.slab import Combination, Slab
from slabline.solver.nonlinear.failure import StopReason
from slabline.solver.nonlinear.settings import Settings
from slabline.solver.nonlinear.trace import Step

# The least rupture strain of any reinforcing steel (EC2 class A).
_LEAST_DUCTILITY = 0.025


@dataclass(frozen=True, eq=False)
class LoadPath:
    combination: Combination
    settings: Settings
    steps: tuple[Step, ...]
    stop_reason: StopReason

    @property
    def peak(self) -> Step:
        return max(self.steps, key=lambda step: (step.load_factor, step.fixed_share))

    def first(self, event: str) -> Step | None:
        """The first step at which the slab has `cracked`, `yielded` or `crushed`."""
        return next((step for step in self.steps if step.damage and getattr(step.damage, event)), None)


def path_warnings(slab: Slab, path: LoadPath) -> list[str]:
    found = []
    if (crushed := path.first("crushed")) and crushed is not path.steps[-1]:
        found.append(
            f"Concrete crushes locally from {1000 * crushed.deflection:.3g} mm, at a load factor of "
            f"{crushed.load_factor:.3g}. The path beyond that relies on its ductility."
        )
    stretch = max((float(step.damage.steel_strain.max()) for step in path.steps if step.damage), default=0.0)
    if math.isinf(slab.steel.rupture_strain) and stretch > _LEAST_DUCTILITY:
        found.append(f"Steel stretches by up to {stretch:.1%}, and has no rupture_strain to stop it.")
    yielded = path.first("yielded")
    if path.settings.cracks and yielded and path.peak.deflection / yielded.deflection < 0.7:
        found.append(
            "The nonlinear peak comes before any steel yields, so it rests on the concrete's tensile strength or on "
            "arching. Both are brittle."
        )
    return found
