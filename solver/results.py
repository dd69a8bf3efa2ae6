"""Everything that one run found."""

from dataclasses import dataclass, field
from pathlib import PurePath
from typing import TYPE_CHECKING, Literal

from slabline.solver.collapse.assessment import Collapse
from slabline.solver.collapse.bracket import Bracket
from slabline.solver.design.bays import Slenderness
from slabline.solver.design.cuts import CutForces
from slabline.solver.design.design import Design
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.slab import Combination, Slab
from slabline.solver.nonlinear.path import LoadPath
from slabline.solver.nonlinear.service import Service
from slabline.solver.notes import Notes
from slabline.solver.plate.reactions import Reaction
from slabline.solver.plate.state import State

if TYPE_CHECKING:
    from slabline.solver.classical.cross_check import HandCheck


@dataclass(frozen=True)
class Output:
    units: Literal["SI", "US"] = "SI"
    # A drawing that the results are added to a copy of.
    into_drawing: PurePath | None = None


@dataclass(frozen=True)
class MembraneDesign:
    """Steel for a share of the elastic moments, and the load factor that it reaches at the stated deflection."""

    share: float
    deflection: float
    load_factor: float | None
    code_mass: float
    # What stopped the steel from being cut further.
    limit: str


@dataclass(eq=False)
class Findings:
    title: str
    slab: Slab
    mesh: Mesh
    # The drawing's unit, which results.dxf is written in.
    unit: str
    notes: Notes
    elastic: dict[str, State] = field(default_factory=dict)
    # What each load case does alone, unfactored; None holds the loads that have no case.
    by_case: dict[str | None, tuple[Reaction, ...]] = field(default_factory=dict)
    design: Design | None = None
    collapse: Collapse | None = None
    path: LoadPath | None = None
    service: list[Service] = field(default_factory=list)
    # Bounds for the states whose elastic moments the steel does not carry, and cracked deflections for the check.
    proofs: list[Bracket] = field(default_factory=list)
    slenderness: Slenderness | None = None
    deflections: list[Service] = field(default_factory=list)
    # For a check that an analysis was to settle, why it did not.
    unsettled: dict[str, str] = field(default_factory=dict)
    cuts: list[CutForces] = field(default_factory=list)
    membrane_design: MembraneDesign | None = None
    hand_checks: list["HandCheck"] = field(default_factory=list)
    output: Output = Output()
    input_hash: str = ""
    timings: dict[str, float] = field(default_factory=dict)
    # For each stage that could not finish, why.
    failures: dict[str, str] = field(default_factory=dict)
    was_interrupted: bool = False

    @property
    def ultimate(self) -> list[Combination]:
        """The combinations that strength is checked for."""
        return [combination for combination in self.slab.combinations if combination.ultimate]

    @property
    def principal(self) -> list[Combination]:
        """Those of them that no other repeats with less load."""
        return [combination for combination in self.ultimate if not combination.is_variant]

    @property
    def is_deep_enough(self) -> bool:
        """By the code's rule of span over depth, with no cracked analysis to belie it."""
        return bool(self.slenderness and self.slenderness.suffices and all(each.passed for each in self.service))

    @property
    def heaviest(self) -> Combination:
        """The combination whose elastic results are drawn."""
        solved = [c for c in self.principal or self.slab.combinations if c.name in self.elastic or not self.elastic]
        return max(solved, key=lambda c: abs(self.slab.total_load(c)))

    @property
    def yield_line_factor(self) -> float | None:
        """The upper bound for the very loads that the nonlinear path follows."""
        path = self.path
        for bracket in self.collapse.brackets if self.collapse else ():
            alike = path and set(bracket.settings.fixed_cases) == set(path.settings.fixed_cases)
            if path and alike and bracket.combination is path.combination:
                return bracket.upper
        return None

    @property
    def enhancement(self) -> float | None:
        """The nonlinear peak over the yield-line load."""
        if self.path and self.path.settings.cracks and self.yield_line_factor:
            return self.path.peak.load_factor / self.yield_line_factor
        return None
