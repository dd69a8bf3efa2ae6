"""What every design code answers. kN, m and kPa, per metre of width.

A material that was measured takes no partial factor and no strength reduction.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.sections import Bay, CrackedSection, PunchedSection, ShearSteel, SlabKind
from slabline.solver.model.cases import Case
from slabline.solver.model.materials import Concrete, Steel, StressBlock
from slabline.solver.sections.flexure import limiting_moment
from slabline.solver.working import UNWRITTEN, Working

LimitState = Literal["strength", "equilibrium", "characteristic", "frequent", "quasi-permanent"]


class Rule(NamedTuple):
    """One of a code's expressions for combining loads, with every case unfavourable."""

    state: LimitState
    leading: Sequence[Case]
    # On permanent load where it is unfavourable, and where it is favourable.
    permanent: tuple[float, float]
    variable: Mapping[str, float]


class Clauses(NamedTuple):
    """Where a code asks for each check."""

    flexure: str
    shear: str
    punching: str
    transfer: str
    deflection: str
    cracking: str
    stability: str
    bearing: str
    anchorage: str
    detailing: str


def of_kind(cases: Sequence[Case], *kinds: str) -> list[Case]:
    return [case for case in cases if case.kind in kinds]


def all_at(factor: float, cases: Sequence[Case]) -> dict[str, float]:
    return {case.name: factor for case in cases}


class Code(ABC):
    name: ClassVar[str]
    clauses: ClassVar[Clauses]
    default_grades: ClassVar[tuple[str, str]]
    # The control perimeter's distance from the loaded area, in effective depths, and whether its corners are round.
    control_distance: ClassVar[float]
    round_corners: ClassVar[bool]
    # Nearer perimeters at which a foundation is checked too, with a strength that grows as they shrink.
    base_distances: ClassVar[tuple[float, ...]] = ()
    # The least steel across the main bars, as a share of them.
    secondary_share: ClassVar[float] = 0.0
    crack_limit: ClassVar[float]
    span_over_deflection: ClassVar[float]
    # For what comes after partitions are built: the least span over deflection, and the most deflection.
    after_partitions: ClassVar[tuple[float, float]]
    span_over_live_deflection: ClassVar[float | None] = None
    # Whether one-way shear between columns is taken over the whole width of the slab.
    shears_across_bays: ClassVar[bool] = True
    # On permanent load that holds down a load that lifts.
    resisting_factor: ClassVar[float] = 0.9
    # Whether limits in service apply under the sustained load alone.
    judges_sustained_load: ClassVar[bool] = False
    has_steel_against_punching: ClassVar[bool] = False
    credits_bending_at_edges: ClassVar[bool] = False

    @abstractmethod
    def rules(self, cases: Sequence[Case]) -> Iterator[Rule]:
        """For the cases that are not permanent. The first rule of each limit state is the usual one."""

    @abstractmethod
    def concrete(self, name: str, fck: float) -> Concrete:
        """From the characteristic cylinder strength."""

    @abstractmethod
    def steel(self, name: str, fyk: float, strain_at_maximum: float) -> Steel: ...

    @abstractmethod
    def block(self, concrete: Concrete, steel: Steel) -> StressBlock: ...

    @abstractmethod
    def minimum_steel(self, depth: Floats, thickness: Floats, concrete: Concrete, steel: Steel) -> Floats: ...

    def maximum_steel(self, thickness: Floats) -> Floats:
        """EC2 9.2.1.1 (3) and IS 456 26.5.1.1. Under ACI 318 the limit on the neutral axis comes first."""
        return 0.04 * thickness

    @abstractmethod
    def widest_spacing(self, thickness: float) -> float: ...

    def least_gap(self, diameter: float) -> float:
        """Between bars, with 20 mm aggregate: EC2 8.2 (2), ACI 318 25.2.1, IS 456 26.3.2."""
        return max(diameter, 0.0267)

    @abstractmethod
    def anchorage(
        self, diameter: float, concrete_below: float, concrete: Concrete, steel: Steel, working: Working = UNWRITTEN
    ) -> float:
        """Of a straight bar at full stress."""

    @abstractmethod
    def lap(self, diameter: float, concrete_below: float, concrete: Concrete, steel: Steel) -> float:
        """At full stress, with every bar lapped at one place."""

    @abstractmethod
    def shear_strength(
        self,
        ratio: Floats,
        depth: Floats,
        thickness: Floats,
        tension: Floats,
        concrete: Concrete,
        kind: SlabKind = "solid",
        working: Working = UNWRITTEN,
    ) -> Floats:
        """One-way, without shear steel, as a stress on the effective depth. `tension` is the membrane stress."""

    def near_support_share(self, distance: Floats, depth: Floats) -> Floats:
        """The share of a concentrated load, at this distance from a support's face, that counts in shear there."""
        return np.ones(np.shape(distance))

    @abstractmethod
    def maximum_slab_shear(self, concrete: Concrete, working: Working = UNWRITTEN) -> float:
        """The most that a slab carries at a support's face, with every load in full."""

    @abstractmethod
    def maximum_beam_shear(self, concrete: Concrete) -> float:
        """The most that a beam carries with any links, as a stress on the effective depth."""

    @abstractmethod
    def link_ratio(self, stress: float, concrete: Concrete, steel: Steel) -> float:
        """The area of upright legs for each unit of a beam's plan, at least the minimum."""

    def link_spacing(self, stress: float, depth: float, concrete: Concrete) -> float:
        """The widest along a beam: within EC2 9.2.2 (6), IS 456 26.5.1.5, and ACI 318's rule for light shear."""
        return min(depth / 2, 0.3)

    @abstractmethod
    def opening_reach(self, depth: float, thickness: float) -> float:
        """Openings nearer than this to a loaded area shorten its perimeter."""

    def punching_stress(
        self, section: PunchedSection, force: float, moments: Floats, working: Working = UNWRITTEN
    ) -> float:
        """On the control perimeter. The moments are the force times its offsets from the perimeter's centroid."""
        return section.perimeter.eccentric_stress(force, moments, section.depth, working)

    @abstractmethod
    def punching_strength(self, section: PunchedSection, working: Working = UNWRITTEN) -> float:
        """Without shear steel."""

    @abstractmethod
    def maximum_punching_resistance(self, section: PunchedSection, working: Working = UNWRITTEN) -> float:
        """With any shear steel. It is no more than the strength where the slab is too thin for such steel."""

    def crushing_strength(self, section: PunchedSection, working: Working = UNWRITTEN) -> float | None:
        """The limit at the loaded area's face, as a stress on the control perimeter; None where the code has none."""
        return None

    def steel_against_punching(self, section: PunchedSection, force: float) -> float:
        """The least tension steel in each direction, where the punching strength does not depend on it."""
        return 0.0

    @abstractmethod
    def punching_steel(self, section: PunchedSection, stress: float, working: Working = UNWRITTEN) -> ShearSteel: ...

    def thickest_link(self, depth: float) -> float:
        """Of shear steel in a slab."""
        return np.inf

    def transfer_reach(self, to_edge: float, thickness: float) -> float:
        """How far beside an edge column the bars that take its moment lie: ACI 318 8.4.2.2.3, IS 456 31.3.3."""
        return 1.5 * thickness

    def transfer_share(self, along: float, across: float, working: Working = UNWRITTEN) -> float:
        """The share of the moment that those bars take, from the sides of the perimeter at d/2."""
        return working.add("γf", "1 / (1 + (2/3)·√(b1/b2))", 1 / (1 + 2 / 3 * float(np.sqrt(along / across))))

    def greatest_transfer(
        self, width: float, depth: float, concrete: Concrete, steel: Steel, working: Working = UNWRITTEN
    ) -> float:
        """The most that those bars may take."""
        most = width * float(limiting_moment(np.array(depth), self.block(concrete, steel)))
        return working.add("Mt,max", "of the width be, at the deepest neutral axis", most, "kNm")

    @abstractmethod
    def slenderness(self, bay: Bay, working: Working = UNWRITTEN) -> float | None:
        """Span over depth, as a share of what needs no calculation of deflection. None where no rule applies."""

    @abstractmethod
    def crack_width(self, section: CrackedSection, working: Working = UNWRITTEN) -> Floats: ...
