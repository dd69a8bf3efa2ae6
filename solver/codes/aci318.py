"""ACI 318-19 in its inch-pound form, for normal-weight concrete and uncoated bars."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from slabline.solver.arrays import Floats
from slabline.solver.codes.code import Clauses, Code, Rule, all_at, of_kind
from slabline.solver.codes.sections import Bay, CrackedSection, Perimeter, PunchedSection, ShearSteel, SlabKind
from slabline.solver.model.cases import Case
from slabline.solver.model.materials import INCH, PSI, Concrete, Steel, StressBlock
from slabline.solver.working import UNWRITTEN, Working

PHI_FLEXURE, PHI_SHEAR = 0.9, 0.75  # table 21.2.1
_STRONGEST_LINKS = 60_000 * PSI  # table 20.2.2.4(a)


def root_strength(concrete: Concrete, working: Working = UNWRITTEN) -> float:
    """√f'c as a stress, up to 100 psi (22.5.3.1, 22.6.3.1, 25.4.1.4)."""
    return working.add("√f′c", "in psi, ≤ 100 psi", min(math.sqrt(concrete.fck / PSI), 100.0) * PSI, "MPa", "22.5.3.1")


def size_factor(depth: Floats | float) -> Floats:
    """22.5.5.1.3: λs."""
    return np.minimum(np.sqrt(2 / (1 + depth / (10 * INCH))), 1.0)


def _size_effect(depth: Floats | float, in_foundation: bool, working: Working) -> Floats | float:
    if in_foundation:
        return working.add("λs", "a foundation has no size effect", 1.0, "", "13.2.6.2")
    return working.add("λs", "√(2 / (1 + d/10)) ≤ 1, d in inches", size_factor(depth), "", "22.5.5.1.3")


def _position_factor(perimeter: Perimeter) -> int:
    """22.6.5.3: αs."""
    return (40, 30, 20)[min(perimeter.edges, 2)]


def _phi(concrete: Concrete, working: Working = UNWRITTEN) -> float:
    return working.add("φv", "", PHI_SHEAR if concrete.graded else 1.0, "", "table 21.2.1")


@dataclass(frozen=True)
class Aci318(Code):
    """φ for flexure scales both materials, which gives φ·Mn in every analysis."""

    name = "ACI 318"
    clauses = Clauses(
        *("ACI 318 22.2", "ACI 318 22.5", "ACI 318 22.6", "ACI 318 8.4.2.2", "ACI 318 24.2", "ACI 224R, table 4.1"),
        *("ACI 318 5.3.1, with 0.9 D resisting", "ACI 318 13.3.1.1", "ACI 318 25.4.2", "ACI 318 25.2, 8.6.1"),
    )
    default_grades = ("4000 psi", "Grade 60")
    control_distance, round_corners = 0.5, False  # 22.6.4.1
    crack_limit = 0.016 * INCH  # ACI 224R, table 4.1, dry air
    span_over_deflection = 240  # table 24.2.2
    after_partitions, span_over_live_deflection = (480, math.inf), 360
    has_steel_against_punching = credits_bending_at_edges = True

    def rules(self, cases: Sequence[Case]) -> Iterator[Rule]:
        """Table 5.3.1, with wind at strength level. Accidents and service follow ASCE 7, 2.5.2 and 2.4.1."""
        live, snow, wind = (of_kind(cases, *kinds) for kinds in (("imposed", "unknown"), ("snow",), ("wind",)))
        # A case of unknown kind may be dead load.
        unknown = of_kind(cases, "unknown")
        beside = all_at(1.0, live) | all_at(1.2, unknown)
        strength = [
            (live, (1.2, 1.2), all_at(1.6, live) | all_at(0.5, snow)),
            (snow, (1.2, 1.2), all_at(1.6, snow) | beside),
            (snow, (1.2, 1.2), all_at(1.6, snow) | all_at(0.5, wind) | all_at(1.2, unknown)),
            (wind, (1.2, 1.2), all_at(1.0, wind) | beside | all_at(0.5, snow)),
            (wind, (1.2, 0.9), all_at(1.0, wind)),
        ]
        for accident in of_kind(cases, "accidental"):
            others = all_at(0.5, live) | all_at(1.2, unknown) | all_at(0.2, snow)
            strength.append(([accident], (1.2, 0.9), {accident.name: 1.0} | others))
        for index, (leading, permanent, variable) in enumerate(strength):
            if leading or not index:
                yield Rule("strength", leading, permanent, variable)
                yield Rule("equilibrium", leading, (1.2, 0.9), variable)
        yield Rule("strength", (), (1.4, 1.4), all_at(1.4, unknown))
        together = all_at(0.75, live + snow) | all_at(0.45, wind) | all_at(1.0, unknown)
        for leading, variable in ((live, all_at(1.0, live)), (snow, all_at(1.0, snow)), (wind, all_at(0.6, wind))):
            if leading:
                yield Rule("characteristic", leading, (1.0, 1.0), all_at(1.0, unknown) | variable)
        if sum(map(bool, (live, snow, wind))) > 1:
            yield Rule("characteristic", live + snow + wind, (1.0, 1.0), together)
        yield Rule("characteristic", (), (1.0, 1.0), {})

    def concrete(self, name: str, fck: float) -> Concrete:
        """19.2.2.1 and 19.2.3.1. The path to failure cracks at φ for plain concrete times 5√f'c (14.5.2.1)."""
        root = math.sqrt(fck / PSI) * PSI
        return Concrete(name, PHI_FLEXURE * fck, 0.6 * 5 * root, 57_000 * root, 0.2, fck, 7.5 * root, graded=True)

    def steel(self, name: str, fyk: float, strain_at_maximum: float) -> Steel:
        """20.2.2."""
        return Steel(name, PHI_FLEXURE * fyk, fyk, 29e6 * PSI, rupture_strain=0.9 * strain_at_maximum)

    def block(self, concrete: Concrete, steel: Steel) -> StressBlock:
        """22.2.2, for a tension-controlled section (8.3.3.1, table 21.2.2)."""
        share = min(max(0.85 - 0.05 * (concrete.fck / PSI - 4000) / 1000, 0.65), 0.85)
        return StressBlock(share, 0.85 * concrete.fc, 0.003, 0.003 / (0.006 + steel.fyk / steel.modulus))

    def minimum_steel(self, depth: Floats, thickness: Floats, concrete: Concrete, steel: Steel) -> Floats:
        """7.6.1.1 and 8.6.1.1."""
        return 0.0018 * thickness + 0 * depth

    def widest_spacing(self, thickness: float) -> float:
        """8.7.2.2, as at critical sections."""
        return min(2 * thickness, 18 * INCH)

    def anchorage(
        self, diameter: float, concrete_below: float, concrete: Concrete, steel: Steel, working: Working = UNWRITTEN
    ) -> float:
        """Table 25.4.2.3, for a cover of one diameter and a gap of two; ψt and ψg from table 25.4.2.5."""
        grade = 1.0 if steel.fyk < 61_000 * PSI else 1.15 if steel.fyk < 81_000 * PSI else 1.3
        casting = 1.3 if concrete_below > 12 * INCH else 1.0
        divisor = 25 if diameter < 0.76 * INCH else 20
        factor = working.add("ψt·ψg", "", grade * casting, "", "table 25.4.2.5")
        length = max(steel.fyk * factor / (divisor * root_strength(concrete, working)) * diameter, 12 * INCH)
        return working.add("ld", f"φ·fyk·ψt·ψg / ({divisor}·√f′c) ≥ 12 in", length, "mm", "table 25.4.2.3")

    def lap(self, diameter: float, concrete_below: float, concrete: Concrete, steel: Steel) -> float:
        """Table 25.5.2.1, class B."""
        return 1.3 * self.anchorage(diameter, concrete_below, concrete, steel)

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
        """Table 22.5.5.1 (c), and 22.5.5.1.1."""
        factor = np.minimum(8 * _size_effect(depth, kind == "foundation", working) * np.cbrt(ratio), 5.0)
        strength = _phi(concrete, working) * (factor * root_strength(concrete, working) - tension / 6)
        return working.add("vc", "φv·(min(8·λs·ρ^(1/3), 5)·√f′c − σt/6)", strength, "MPa", "table 22.5.5.1 (c)")

    def maximum_slab_shear(self, concrete: Concrete, working: Working = UNWRITTEN) -> float:
        """22.5.5.1.1."""
        most = _phi(concrete, working) * 5 * root_strength(concrete, working)
        return working.add("vmax", "φv·5·√f′c", most, "MPa", "22.5.5.1.1")

    def maximum_beam_shear(self, concrete: Concrete) -> float:
        """22.5.1.2."""
        return _phi(concrete) * 10 * root_strength(concrete)

    def link_ratio(self, stress: float, concrete: Concrete, steel: Steel) -> float:
        """22.5.8.5.3 with table 22.5.5.1 (a), and table 9.6.3.4."""
        root = root_strength(concrete)
        return max(stress / _phi(concrete) - 2 * root, 0.75 * root, 50 * PSI) / min(steel.fyk, _STRONGEST_LINKS)

    def link_spacing(self, stress: float, depth: float, concrete: Concrete) -> float:
        """Table 9.7.6.2.2: d/4 where the links take more than 4√f'c."""
        return min(depth / (4 if stress / _phi(concrete) > 6 * root_strength(concrete) else 2), 0.3)

    def opening_reach(self, depth: float, thickness: float) -> float:
        """22.6.4.3."""
        return 4 * thickness

    def punching_stress(
        self, section: PunchedSection, force: float, moments: Floats, working: Working = UNWRITTEN
    ) -> float:
        """8.4.4.2, with γf raised at an edge or a corner as far as the bars allow (table 8.4.2.2.4).

        That relief ends at some load, so the stress is then the strength over the factor that reaches that load.
        """
        perimeter, strength = section.perimeter, self.punching_strength(section)
        plain, shares = super().punching_stress(section, force, moments), perimeter.shear_shares

        def excess(factor: float) -> float:
            beyond_bars = (factor * np.abs(moments) - section.bending_capacity).clip(0.0) / shares.clip(1e-9)
            left = np.sign(moments) * np.minimum(beyond_bars, factor * np.abs(moments))
            return perimeter.eccentric_stress(factor * force, left, section.depth) - strength

        most = (0.75 if perimeter.edges == 1 else 0.5) * strength * perimeter.length * section.depth / abs(force)
        if section.bending_capacity.any() and most >= 1 and excess(1.0) <= 0:
            factor = most if excess(most) <= 0 else float(brentq(excess, 1.0, most))
            if strength / factor < plain:
                for axis in np.flatnonzero(section.bending_capacity):
                    working.add(f"Mf{axis + 1}", "φMn of the bars within 1.5h", section.bending_capacity[axis], "kNm")
                limit = f"{0.75 if perimeter.edges == 1 else 0.5}·vc·u·d / V"
                meaning = "the load factor at which what the bars leave of M brings the stress to vc"
                working.add("λ", limit if factor == most else meaning, factor, "", "table 8.4.2.2.4")
                return working.add("v", "vc / λ", strength / factor, "MPa")
        return super().punching_stress(section, force, moments, working)

    def punching_strength(self, section: PunchedSection, working: Working = UNWRITTEN) -> float:
        """Table 22.6.5.2."""
        perimeter = section.perimeter
        oblong = max(perimeter.sides) / min(perimeter.sides) if min(perimeter.sides) else 1.0
        working.add("βc", "the longer side over the shorter", oblong)
        spread = (
            2 + working.add("αs", "", _position_factor(perimeter), "", "22.6.5.3") * section.depth / perimeter.length
        )
        strength = min(4, 2 + 4 / oblong, spread) * self._unit_strength(section, working)
        return working.add("vc", "φv·λs·√f′c·min(4, 2 + 4/βc, 2 + αs·d/u)", strength, "MPa", "table 22.6.5.2")

    def steel_against_punching(self, section: PunchedSection, force: float) -> float:
        """8.6.1.2, for each unit of b_slab."""
        length = section.perimeter.length
        stress = force / (length * section.depth)
        if stress <= 2 * self._unit_strength(section):
            return 0.0
        return 5 * stress * length / (_phi(section.concrete) * _position_factor(section.perimeter) * section.steel.fyk)

    def maximum_punching_resistance(self, section: PunchedSection, working: Working = UNWRITTEN) -> float:
        """Table 22.6.6.3, for stirrups, which need an effective depth of 6 in (22.6.7.1)."""
        if section.depth < 6 * INCH:
            return working.add(
                "vcs,max", "vc, as stirrups need d ≥ 6 in", self.punching_strength(section), "MPa", "22.6.7.1"
            )
        most = _phi(section.concrete) * 6 * root_strength(section.concrete)
        return working.add("vcs,max", "φv·6·√f′c", most, "MPa", "table 22.6.6.3")

    def thickest_link(self, depth: float) -> float:
        """22.6.7.1 (b)."""
        return depth / 16

    def punching_steel(self, section: PunchedSection, stress: float, working: Working = UNWRITTEN) -> ShearSteel:
        """Table 22.6.6.1, 22.6.7.2, 22.6.4.2 and table 8.7.6.3."""
        depth, length = section.depth, section.perimeter.length
        strength = working.add("vc,s", "φv·2·λs·√f′c", 2 * self._unit_strength(section), "MPa", "table 22.6.6.1")
        flow = (stress - strength) * length / (_phi(section.concrete) * min(section.steel.fyk, _STRONGEST_LINKS))
        working.add("Asw/s", "(v − vc,s)·u / (φv·fyt), fyt ≤ 60 ksi", flow, "mm²/m", "22.6.7.2")
        outer = working.add("uout", "u·v/vc,s", length * stress / strength, "mm", "22.6.4.2")
        return ShearSteel(flow * depth / 2, depth / 2, depth / 2, 2 * depth, outer, depth / 2)

    def slenderness(self, bay: Bay, working: Working = UNWRITTEN) -> float | None:
        """The least thickness. A flat slab counts as an outer panel with no drop panels or edge beams."""
        grade, longer = bay.steel.fyk / PSI, max(bay.clear_span, bay.other_span)
        oblong = longer / max(min(bay.clear_span, bay.other_span), 1e-9)
        if bay.system == "flat":
            if oblong > 2 or grade > 80_500:
                return None
            divisor = working.add("n", "for this grade", float(np.interp(grade, [40e3, 60e3, 80e3], [33, 30, 27])))
            least, formula, clause = max(longer / divisor, 5 * INCH), "ln/n ≥ 5 in", "table 8.3.1.1"
        elif bay.system == "two-way" and oblong <= 2:
            working.add("β", "the longer clear span over the shorter", oblong)
            least = max(longer * (0.8 + grade / 200_000) / (36 + 9 * oblong), 3.5 * INCH)
            formula, clause = "ln·(0.8 + fy/200,000) / (36 + 9·β) ≥ 3.5 in, fy in psi", "table 8.3.1.2 (d)"
        elif bay.has_partitions:
            return None
        else:
            divisor = 10 if bay.system == "cantilever" else (20, 24, 28)[bay.continuous_ends]
            least, longer = bay.span / divisor * (0.4 + grade / 100_000), 0.0
            formula, clause = f"(l/{divisor})·(0.4 + fy/100,000), fy in psi", "table 7.3.1.1"
        if longer:
            working.add("ln", "the longer clear span", longer, "m")
        return working.add("hmin", formula, least, "mm", clause) / bay.thickness

    def crack_width(self, section: CrackedSection, working: Working = UNWRITTEN) -> Floats:
        """Frosch's width (1999), from which the spacing rule of 24.3.2 is derived."""
        reach = np.hypot(section.axis_distance, section.spacing / 2)
        width = 2 * section.stress / section.steel.modulus * section.surface_gain * reach
        return working.add("w", "2·(σs/Es)·(h − x)/(d − x)·√((h − d)² + (s/2)²)", width, "mm", "Frosch (1999)")

    @staticmethod
    def _unit_strength(section: PunchedSection, working: Working = UNWRITTEN) -> float:
        """φ·λs·√f'c."""
        size = float(_size_effect(section.depth, section.in_foundation, working))
        return _phi(section.concrete, working) * size * root_strength(section.concrete, working)
