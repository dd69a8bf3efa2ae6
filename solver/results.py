"""Everything that one run found."""

from dataclasses import dataclass, field

from slabline.solver.collapse.assessment import Collapse
from slabline.solver.design.layout import Design
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.slab import Combination, Slab
from slabline.solver.nonlinear.trace import Step, StopReason
from slabline.solver.notes import Notes
from slabline.solver.plate.state import State


@dataclass(frozen=True, eq=False)
class LoadPath:
    combination: Combination
    steps: tuple[Step, ...]
    stop_reason: StopReason

    @property
    def peak(self) -> Step:
        return max(self.steps, key=lambda step: step.load_factor)

    def first(self, event: str) -> Step | None:
        """The first step at which the slab has `cracked`, `yielded` or `crushed`."""
        return next((step for step in self.steps if step.damage and getattr(step.damage, event)), None)


@dataclass(eq=False)
class Findings:
    title: str
    slab: Slab
    mesh: Mesh
    # The drawing's unit, which results.dxf is written in.
    unit: str
    notes: Notes
    elastic: dict[str, State] = field(default_factory=dict)
    design: Design | None = None
    collapse: Collapse | None = None
    path: LoadPath | None = None
    timings: dict[str, float] = field(default_factory=dict)
    # For each stage that could not finish, why.
    failures: dict[str, str] = field(default_factory=dict)

    @property
    def ultimate(self) -> list[Combination]:
        """The combinations that strength is checked for."""
        return [combination for combination in self.slab.combinations if combination.ultimate]

    @property
    def heaviest(self) -> Combination:
        """The combination whose elastic results are drawn."""
        return max(self.ultimate or self.slab.combinations, key=lambda c: abs(self.slab.total_load(c)))

    @property
    def yield_line_factor(self) -> float | None:
        """The upper bound for the very loads that the nonlinear path follows."""
        for bracket in self.collapse.brackets if self.collapse and self.path else ():
            if self.path and bracket.combination is self.path.combination and not bracket.settings.fixed_cases:
                return bracket.upper
        return None
