"""IS 456:2000, by limit states. Its fck is the cube strength."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.code import Clauses, Code, Rule, all_at, of_kind
from slabline.solver.codes.sections import Bay, CrackedSection, PunchedSection, ShearSteel, SlabKind
from slabline.solver.model.cases import Case
from slabline.solver.model.materials import MPA, Concrete, Steel, StressBlock
from slabline.solver.working import UNWRITTEN, Working

CYLINDER_OVER_CUBE = 0.8
GAMMA_C = 1.5  # 36.4.2.1
_STRONGEST_LINKS = 415 * MPA  # 40.4
_MILD_STEEL = 251 * MPA


def cube_strength(concrete: Concrete) -> float:
    """In MPa, as the code's formulas take it."""
    return concrete.fck / CYLINDER_OVER_CUBE / MPA


def beam_shear_strength(ratio: Floats, concrete: Concrete) -> Floats:
    """Table 19, by the formula that it was computed from (SP 16, 4.1)."""
    strength = 0.8 * min(cube_strength(concrete), 40.0)
    beta = np.maximum(strength / (6.89 * np.clip(100 * ratio, 0.15, 3.0)), 1.0)
    return MPA * 0.85 * math.sqrt(strength) * (np.sqrt(1 + 5 * beta) - 1) / (6 * beta)


def tension_steel_factor(ratio: float, stress: float) -> float:
    """Figure 4, by the formula that its curves follow (SP 24, 22.2.1)."""
    return 1 / max(0.225 + 0.00322 * stress / MPA + 0.625 * math.log10(100 * max(ratio, 1e-6)), 0.5)


def _link_stress(steel: Steel) -> float:
    return steel.fy * min(_STRONGEST_LINKS / steel.fyk, 1.0)


@dataclass(frozen=True)
class Is456(Code):
    """The code's shear strengths have their factor built in, so they keep it for measured concrete too."""

    name = "IS 456"
    clauses = Clauses(
        *("IS 456 38.1", "IS 456 40", "IS 456 31.6", "IS 456 31.3.3", "IS 456 23.2", "IS 456 35.3.2, annex F"),
        *("IS 456 20.1, table 18", "IS 456 34.1", "IS 456 26.2.1", "IS 456 26.3.2, 26.5.2"),
    )
    default_grades = ("M30", "Fe500")
    control_distance, round_corners = 0.5, False  # 31.6.1
    crack_limit = 0.0003  # 35.3.2
    span_over_deflection = 250  # 23.2 (a)
    after_partitions = 350, 0.02  # 23.2 (b)

    def rules(self, cases: Sequence[Case]) -> Iterator[Rule]:
        """Table 18, and 20.1 for overturning. Snow counts as imposed load, and an accident as wind does."""
        live, wind = of_kind(cases, "imposed", "unknown", "snow"), of_kind(cases, "wind")
        yield Rule("strength", live, (1.5, 1.5), all_at(1.5, live))
        yield Rule("strength", (), (1.5, 1.5), {})
        yield Rule("equilibrium", live + wind, (1.2, 0.9), all_at(1.4, live + wind))
        yield Rule("characteristic", live, (1.0, 1.0), all_at(1.0, live))
        yield Rule("characteristic", (), (1.0, 1.0), {})
        unknown = of_kind(cases, "unknown")
        for leading in filter(None, [wind, *([case] for case in of_kind(cases, "accidental"))]):
            yield Rule("strength", leading, (1.5, 0.9), all_at(1.5, leading + unknown))
            yield Rule("strength", leading, (1.2, 1.2), all_at(1.2, leading + live))
            yield Rule("equilibrium", leading, (1.2, 0.9), all_at(1.5, leading))
        if wind:
            yield Rule("characteristic", wind, (1.0, 1.0), all_at(1.0, wind + unknown))
            yield Rule("characteristic", wind, (1.0, 1.0), all_at(0.8, wind + live) | all_at(1.0, unknown))

    def concrete(self, name: str, fck: float) -> Concrete:
        """6.2.2, 6.2.3.1 and 38.1 (c)."""
        cube = fck / CYLINDER_OVER_CUBE
        root = math.sqrt(cube * MPA)
        fc, ft = 0.67 * cube / GAMMA_C, 0.7 * 0.7 * root / GAMMA_C
        return Concrete(name, fc, ft, 5000 * root, 0.2, fck, 0.7 * root, graded=True)

    def steel(self, name: str, fyk: float, strain_at_maximum: float) -> Steel:
        """38.1 (e)."""
        return Steel(name, 0.87 * fyk, fyk, rupture_strain=0.9 * strain_at_maximum)

    def block(self, concrete: Concrete, steel: Steel) -> StressBlock:
        """G-1.1: a force of 0.36 fck·xu at the lever arm of its equation (b); xu,max from 38.1 (f)."""
        stress = 0.435 * cube_strength(concrete) * MPA * (1.0 if concrete.graded else GAMMA_C)
        return StressBlock(0.36 / 0.435, stress, 0.0035, 0.0035 / (0.0055 + 0.87 * steel.fyk / steel.modulus))

    def minimum_steel(self, depth: Floats, thickness: Floats, concrete: Concrete, steel: Steel) -> Floats:
        """26.5.2.1."""
        return (0.0015 if steel.fyk < _MILD_STEEL else 0.0012) * thickness + 0 * depth

    def widest_spacing(self, thickness: float) -> float:
        """26.3.3 (b) and 31.7.1."""
        return min(2 * thickness, 0.3)

    def anchorage(
        self, diameter: float, concrete_below: float, concrete: Concrete, steel: Steel, working: Working = UNWRITTEN
    ) -> float:
        """26.2.1; deformed bars bond 60 % better than plain ones."""
        bond = np.interp(cube_strength(concrete), [15, 20, 25, 30, 35, 40], [1.0, 1.2, 1.4, 1.5, 1.7, 1.9])
        stress = working.add(
            "τbd", "", MPA * float(bond) * (1.0 if steel.fyk < _MILD_STEEL else 1.6), "MPa", "26.2.1.1"
        )
        return working.add("ld", "φ·fyd / (4·τbd)", diameter * steel.fy / (4 * stress), "mm", "26.2.1")

    def lap(self, diameter: float, concrete_below: float, concrete: Concrete, steel: Steel) -> float:
        """26.2.5.1 (c), with the factor of 1.4 for laps that are near the top or near each other."""
        return 1.4 * max(self.anchorage(diameter, concrete_below, concrete, steel), 30 * diameter)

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
        """40.2.1.1. The code has no rule for membrane tension, so EC2's is borrowed."""
        thin = np.interp(thickness, [0.15, 0.3], [1.0 if kind == "flat" else 1.3, 1.0])
        working.add("k", "1.3 at h = 150 mm, 1 at 300 mm and in flat slabs", thin, "", "40.2.1.1")
        basic = working.add("τc", "for ρ and the grade", beam_shear_strength(ratio, concrete), "MPa", "table 19")
        return working.add("vc", "k·τc − 0.15·σt", thin * basic - 0.15 * tension, "MPa")

    def near_support_share(self, distance: Floats, depth: Floats) -> Floats:
        """40.5.1 raises the strength by 2d/av. Lowering only the near load by as much is on its safe side."""
        return np.clip(distance / (2 * depth), 0.0, 1.0)

    def maximum_slab_shear(self, concrete: Concrete, working: Working = UNWRITTEN) -> float:
        """40.2.3.1."""
        return working.add("vmax", "half of τc,max", self.maximum_beam_shear(concrete) / 2, "MPa", "40.2.3.1, table 20")

    def maximum_beam_shear(self, concrete: Concrete) -> float:
        """Table 20."""
        return MPA * float(np.interp(cube_strength(concrete), [15, 20, 25, 30, 35, 40], [2.5, 2.8, 3.1, 3.5, 3.7, 4]))

    def link_ratio(self, stress: float, concrete: Concrete, steel: Steel) -> float:
        """40.4 (a), with the least τc of table 19, and 26.5.1.6."""
        return max(stress - float(beam_shear_strength(np.zeros(()), concrete)), 0.4 * MPA) / _link_stress(steel)

    def opening_reach(self, depth: float, thickness: float) -> float:
        """31.6.1.2."""
        return 10 * thickness

    def punching_strength(self, section: PunchedSection, working: Working = UNWRITTEN) -> float:
        """31.6.3.1."""
        sides = section.perimeter.sides
        shape = min(0.5 + min(sides) / max(sides), 1.0) if max(sides) else 1.0
        working.add("ks", "0.5 + the shorter side over the longer ≤ 1", shape)
        cube = working.add("fck,cube", "", MPA * cube_strength(section.concrete), "MPa")
        return working.add("vc", "ks·0.25·√fck,cube, in MPa", shape * 0.25 * math.sqrt(cube * MPA), "MPa", "31.6.3.1")

    def maximum_punching_resistance(self, section: PunchedSection, working: Working = UNWRITTEN) -> float:
        """31.6.3.2."""
        return working.add("vcs,max", "1.5·vc", 1.5 * self.punching_strength(section), "MPa", "31.6.3.2")

    def punching_steel(self, section: PunchedSection, stress: float, working: Working = UNWRITTEN) -> ShearSteel:
        """31.6.3.2: steel takes all above half of τc, out to where the stress is that half."""
        depth, length, share = section.depth, section.perimeter.length, self.punching_strength(section) / 2
        flow = (stress - share) * length / _link_stress(section.steel)
        working.add("Asw/s", "(v − vc/2)·u / (0.87·fy), fy ≤ 415 MPa", flow, "mm²/m", "31.6.3.2")
        outer = working.add("uout", "2·u·v/vc", length * stress / share, "mm")
        return ShearSteel(flow * depth / 2, depth / 2, depth / 2, 2 * depth, outer, depth / 2)

    def slenderness(self, bay: Bay, working: Working = UNWRITTEN) -> float | None:
        """23.2.1, with 24.1 and 31.2.1. A span that is continuous at one end takes the mean of 20 and 26."""
        if (bay.system == "cantilever" and bay.span > 10) or (bay.system == "flat" and bay.thickness < 0.1249):
            return None
        basic = 7 if bay.system == "cantilever" else (20, 23, 26)[bay.continuous_ends]
        working.add("(l/d)0", "for this system", basic, "", "23.2.1 (a)")
        stress = 0.58 * bay.steel.fyk * bay.required / max(bay.provided, 1e-9)
        working.add("fs", "0.58·fy·As,req/As,prov", stress, "MPa", "figure 4")
        factor = tension_steel_factor(bay.provided / bay.depth, stress)
        working.add("kt", "1 / (0.225 + 0.00322·fs + 0.625·log(100·As,prov/d)) ≤ 2, in MPa", factor, "", "figure 4")
        other = min(10 / bay.span, 1.0) * (0.9 if bay.system == "flat" else 1.0)
        working.add("kl", "10 m / l ≤ 1; times 0.9 in a flat slab", other, "", "23.2.1 (b), 31.2.1")
        limit = working.add("(l/d)max", "(l/d)0·kt·kl", basic * factor * other)
        return working.add("l/d", "", bay.span / bay.depth) / limit

    def crack_width(self, section: CrackedSection, working: Working = UNWRITTEN) -> Floats:
        """Annex F, at the surface midway between two bars."""
        stretched, modulus = section.thickness - section.neutral_axis, section.steel.modulus
        stiffening = MPA * stretched * section.surface_gain / (3 * modulus * section.area)
        strain = np.maximum(section.stress / modulus * section.surface_gain - stiffening, 0.0)
        working.add("εm", "(σs − (h − x)/(3·As))·(h − x) / (Es·(d − x)), in N and mm", strain, "‰", "annex F")
        to_bar = np.hypot(section.spacing / 2, section.axis_distance) - section.diameter / 2
        working.add("acr", "√((s/2)² + (h − d)²) − φ/2", to_bar, "mm")
        # A crack that runs right through has no compressed concrete to close it.
        closing = 2 * (to_bar - section.axis_distance + section.diameter / 2) / stretched * (section.evenness == 0)
        formula = "3·acr·εm / (1 + 2·(acr − c)/(h − x)); 3·acr·εm where x = 0"
        return working.add("w", formula, 3 * to_bar * strain / (1 + closing), "mm", "annex F")
