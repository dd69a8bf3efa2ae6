"""EN 1992-1-1:2004 with A1:2014. The national choices default to the recommended values."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.code import Clauses, Code, Rule, of_kind
from slabline.solver.codes.sections import Bay, CrackedSection, PunchedSection, ShearSteel, SlabKind
from slabline.solver.model.cases import Case
from slabline.solver.model.materials import MPA, Concrete, Steel, StressBlock
from slabline.solver.working import UNWRITTEN, Working

POISSON = 0.2  # 3.1.3 (4)
CYLINDER_TO_CUBE = {
    **{12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45},
    **{40: 50, 45: 55, 50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105},
}
STRAIN_AT_MAXIMUM_FORCE = {"A": 0.025, "B": 0.05, "C": 0.075}  # table C.1
SUPPORT_TO_SPAN_MOMENT = (0.5, 2)  # 5.6.2 (2)
# EN 1990, table A1.1: imposed loads by their category, snow up to 1,000 m outside the Nordic countries, and wind.
PSI_FACTORS = {
    **dict.fromkeys("ABG", (0.7, 0.5, 0.3)),
    **dict.fromkeys("CDF", (0.7, 0.7, 0.6)),
    **{"E": (1.0, 0.9, 0.8), "H": (0.0, 0.0, 0.0), "snow": (0.5, 0.2, 0.0), "wind": (0.6, 0.2, 0.0)},
}


def mean_tensile_strength(fck: float) -> float:
    """Table 3.1."""
    mpa = fck / MPA
    return MPA * (0.3 * mpa ** (2 / 3) if mpa <= 50 else 2.12 * float(np.log(1 + (mpa + 8) / 10)))


def secant_modulus(fcm: float) -> float:
    """Table 3.1."""
    return 22_000 * MPA * (fcm / MPA / 10) ** 0.3


def stress_block(concrete: Concrete) -> tuple[float, float, float]:
    """3.1.7 (3) and table 3.1: the block's depth factor λ, its stress η·fcd, and εcu3."""
    excess = min(max(concrete.fck / MPA - 50, 0.0), 40.0)
    strain = 0.0035 if excess == 0 else 0.0026 + 0.035 * ((40 - excess) / 100) ** 4
    return 0.8 - excess / 400, (1 - excess / 200) * concrete.fc, strain


def plastic_neutral_axis_limit(concrete: Concrete) -> float:
    """5.6.2 (2): the deepest x/d for plastic analysis with no check of rotation."""
    return 0.25 if concrete.fck <= 50 * MPA else 0.15


def crack_spacing(area: Floats, diameter: Floats, axis_distance: Floats, thickness: Floats) -> Floats:
    """7.3.4 (3), for ribbed bars in bending, with the neutral axis taken as shallow. Without bars it is 1.3 h."""
    ratio = area / np.minimum(2.5 * axis_distance, thickness / 3)
    return np.minimum(3.4 * (axis_distance - diameter / 2) + 0.8 * 0.5 * 0.425 * diameter / ratio, 1.3 * thickness)


def size_factor(depth: Floats | float) -> Floats:
    """6.2.2 (1): k."""
    return np.minimum(1 + np.sqrt(0.2 / depth), 2.0)


def least_shear_strength(depth: Floats | float, concrete: Concrete) -> Floats:
    """6.3N: vmin."""
    return 0.035 * MPA * size_factor(depth) ** 1.5 * math.sqrt(concrete.fck / MPA)


def moment_shares(sides: tuple[float, float]) -> Floats:
    """Table 6.1: k, for an eccentricity along each side of a column."""
    along = np.maximum(sides, 1e-9)
    return np.interp(along / along[::-1], [0.5, 1, 2, 3], [0.45, 0.6, 0.7, 0.8])


def edge_moment_share(sides: tuple[float, float]) -> float:
    """6.44: k for an eccentricity along the edge, from c1 / 2 c2. The first side is normal to the edge."""
    return float(moment_shares((sides[0], 2 * sides[1]))[0])


def basic_span_over_depth(ratio: float, concrete: Concrete, working: Working = UNWRITTEN) -> float:
    """7.16a and 7.16b, for K = 1 and no compression steel."""
    root = math.sqrt(concrete.fck / MPA)
    reference = working.add("ρ0", "√fck / 1000, fck in MPa", root / 1000, "%", "7.4.2 (2)")
    basic = 11 + 1.5 * root * reference / ratio
    if ratio > reference:
        return working.add("(l/d)0", "11 + 1.5·√fck·ρ0/ρ", basic, "", "7.16b")
    basic += 3.2 * root * (reference / ratio - 1) ** 1.5
    return working.add("(l/d)0", "11 + 1.5·√fck·ρ0/ρ + 3.2·√fck·(ρ0/ρ − 1)^1.5", basic, "", "7.16a")


def _actions(cases: Sequence[Case]) -> list[list[Case]]:
    """Imposed loads are one action (EN 1991-1-1, 3.3.1), unless the job declares them apart."""
    together = [case for case in cases if case.is_movable and not case.is_declared]
    apart = [[case] for case in cases if case not in together and case.kind != "accidental"]
    return sorted(filter(None, [together, *apart]), key=lambda action: not action[0].is_movable)


def cracked_share(fck: float) -> float:
    """6.6N: ν, what cracked concrete keeps of its strength."""
    return 0.6 * (1 - fck / (250 * MPA))


def link_stress(depth: float, steel: Steel) -> float:
    """6.4.5 (1): fywd,ef."""
    return min((250 + 250 * depth) * MPA, steel.fy)


@dataclass(frozen=True)
class Ec2(Code):
    gamma_c: float = 1.5  # table 2.1N
    gamma_s: float = 1.15
    alpha_cc: float = 1.0  # 3.1.6 (1)
    gamma_g: float = 1.35  # EN 1990, table A1.2(B)
    gamma_q: float = 1.5
    c_rdc: float = 0.18  # 6.2.2 (1), before division by γc
    v_max: float = 0.4  # 6.4.5 (3), times ν·fcd
    k_max: float = 1.5  # 6.4.5 (1)
    lever_arm: float = 1.0

    name = "EC2"
    clauses = Clauses(
        *("EC2 6.1", "EC2 6.2", "EC2 6.4", "EC2 9.4.2, I.1.2 (5)", "EC2 7.4", "EC2 7.3.4"),
        *("EN 1990 6.4.2, table A1.2(A)", "EN 1997-1 6.5.2.4", "EC2 8.4", "EC2 8.2, 9.3.1"),
    )
    default_grades = ("C30/37", "B500B")
    control_distance, round_corners = 2.0, True  # 6.4.2 (1)
    base_distances = (0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75)  # 6.4.4 (2)
    secondary_share = 0.2  # 9.3.1.1 (2)
    crack_limit = 0.0003  # table 7.1N
    span_over_deflection = 250  # 7.4.1 (4)
    after_partitions = 500, math.inf  # 7.4.1 (5)
    judges_sustained_load = True
    shears_across_bays = False
    resisting_factor = 1.0

    def rules(self, cases: Sequence[Case]) -> Iterator[Rule]:
        """EN 1990: 6.10 with tables A1.2(B) and (A), 6.11b, and 6.14b to 6.16b."""
        actions = _actions(cases)

        def values(leading: Sequence[Case], own: int | None, others: int, factor: float = 1.0) -> dict[str, float]:
            """Each case at one of its ψ, or with None at its whole value."""
            which = {case: own if case in leading else others for action in actions for case in action}
            return {case.name: factor * (1.0 if i is None else case.psi[i]) for case, i in which.items()}

        for action in actions:
            yield Rule("strength", action, (self.gamma_g, 1.0), values(action, None, 0, self.gamma_q))
            yield Rule("equilibrium", action, (1.1, 0.9), values(action, None, 0, self.gamma_q))
            yield Rule("characteristic", action, (1.0, 1.0), values(action, None, 0))
            yield Rule("frequent", action, (1.0, 1.0), values(action, 1, 2))
        yield Rule("strength", (), (self.gamma_g, 1.0), {})
        yield Rule("equilibrium", (), (1.1, 0.9), {})
        yield Rule("characteristic", (), (1.0, 1.0), {})
        yield Rule("quasi-permanent", (), (1.0, 1.0), values((), None, 2))
        for accident in of_kind(cases, "accidental"):
            for action in actions or [[]]:
                for state in ("strength", "equilibrium"):
                    yield Rule(state, [accident], (1.0, 1.0), {accident.name: 1.0} | values(action, 1, 2))

    def concrete(self, name: str, fck: float) -> Concrete:
        """3.1.6, with αct = 1."""
        fctm, modulus = mean_tensile_strength(fck), secant_modulus(fck + 8 * MPA)
        fcd, fctd = self.alpha_cc * fck / self.gamma_c, 0.7 * fctm / self.gamma_c
        return Concrete(name, fcd, fctd, modulus, POISSON, fck, fctm, graded=True)

    def steel(self, name: str, fyk: float, strain_at_maximum: float) -> Steel:
        """3.2.7, with the horizontal top branch, and εud = 0.9 εuk."""
        return Steel(name, fyk / self.gamma_s, fyk, rupture_strain=0.9 * strain_at_maximum)

    def block(self, concrete: Concrete, steel: Steel) -> StressBlock:
        """With x/d limited as in 5.6.3 (2)."""
        return StressBlock(*stress_block(concrete), 0.45 if concrete.fck <= 50 * MPA else 0.35, self.lever_arm)

    def minimum_steel(self, depth: Floats, thickness: Floats, concrete: Concrete, steel: Steel) -> Floats:
        """9.2.1.1 (1), through 9.3.1.1 (1)."""
        return max(0.26 * concrete.fctm / steel.fyk, 0.0013) * depth

    def widest_spacing(self, thickness: float) -> float:
        """9.3.1.1 (3), as for the areas of greatest moment."""
        return min(2 * thickness, 0.25)

    def anchorage(
        self, diameter: float, concrete_below: float, concrete: Concrete, steel: Steel, working: Working = UNWRITTEN
    ) -> float:
        """8.4.2 to 8.4.4, with every α at 1."""
        tension = 0.7 * mean_tensile_strength(min(concrete.fck, 60 * MPA)) / self._gamma(concrete)
        working.add("fctd", "0.7·fctm / γc", tension, "MPa", "3.16")
        casting = working.add("η1", "0.7 over more than 250 mm of concrete", 0.7 if concrete_below > 0.25 else 1.0)
        size = working.add("η2", "(132 − φ)/100 ≤ 1, φ in mm", min(1.32 - 10 * diameter, 1.0))
        bond = working.add("fbd", "2.25·η1·η2·fctd", 2.25 * casting * size * tension, "MPa", "8.2")
        length = max(diameter / 4 * steel.fy / bond, 10 * diameter, 0.1)
        return working.add("ld", "φ·fyd / (4·fbd) ≥ 10 φ, 100 mm", length, "mm", "8.3, 8.4")

    def lap(self, diameter: float, concrete_below: float, concrete: Concrete, steel: Steel) -> float:
        """8.7.3, with α6 = 1.5."""
        return max(1.5 * self.anchorage(diameter, concrete_below, concrete, steel), 0.2)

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
        """6.2.2 (1). Compression is not counted on."""
        strength = self._concrete_shear(ratio, depth, concrete, working) - 0.15 * tension
        return working.add("vc", "max(vρ, vmin) − 0.15·σt", strength, "MPa", "6.2.2 (1)")

    def near_support_share(self, distance: Floats, depth: Floats) -> Floats:
        """6.2.2 (6): β."""
        return np.clip(distance / (2 * depth), 0.25, 1.0)

    def maximum_slab_shear(self, concrete: Concrete, working: Working = UNWRITTEN) -> float:
        """6.5."""
        return working.add("vmax", "0.5·ν·fcd", self._strut_strength(concrete, working) / 2, "MPa", "6.5")

    def maximum_beam_shear(self, concrete: Concrete) -> float:
        """6.9, with struts at 45° and z = 0.9 d."""
        return 0.9 * self._strut_strength(concrete) / 2

    def link_ratio(self, stress: float, concrete: Concrete, steel: Steel) -> float:
        """6.8 and 9.5N. Struts at 45° suit bars that run one effective depth past their need."""
        return max(stress / (0.9 * steel.fy), 0.08 * math.sqrt(concrete.fck * MPA) / steel.fyk)

    def opening_reach(self, depth: float, thickness: float) -> float:
        """6.4.2 (3)."""
        return 6 * depth

    def punching_stress(
        self, section: PunchedSection, force: float, moments: Floats, working: Working = UNWRITTEN
    ) -> float:
        """6.38 and 6.39, for both axes; at an edge, u1* where the force leans inward (6.44, 6.46)."""
        perimeter, shares = section.perimeter, moment_shares(section.perimeter.sides)
        flows = np.abs(moments) / np.maximum(perimeter.plastic_moduli, 1e-12)
        # A straight cut across a strip takes its moment in bending alone.
        flows[perimeter.extent < section.depth / 2] = 0.0
        flow, reduced = abs(force) / perimeter.length + float(shares @ flows), None
        if perimeter.reduced_lengths and min(perimeter.reduced_lengths) > 0:
            # The first axis is normal to the edge.
            share = edge_moment_share(perimeter.sides) if perimeter.edges == 1 else 0.0
            least, flush = (abs(force) / length + share * flows[1] for length in perimeter.reduced_lengths)
            if section.leans_inward and flush < flow:
                flow, reduced = flush, perimeter.reduced_lengths[1]
            if least > flow:
                flow, reduced = least, perimeter.reduced_lengths[0]
        if reduced is None:
            for axis in np.flatnonzero(flows):
                working.add(f"k{axis + 1}", f"from c{axis + 1}/c{2 - axis}", shares[axis], "", "table 6.1")
                working.add(f"W{axis + 1}", "∫|e| dl about its centroid", perimeter.plastic_moduli[axis], "m²", "6.40")
            formula, clause = "1 + Σ k·(M/V)·u/W", "6.39"
        else:
            working.add("u*", "the reduced perimeter", reduced, "mm", "figure 6.20")
            formula, clause = "u/u*", "6.46"
            if perimeter.edges == 1:
                working.add("k2", "from c1/(2·c2)", share, "", "table 6.1")
                working.add("W2", "∫|e| dl along the edge", perimeter.plastic_moduli[1], "m²", "6.45")
                formula, clause = "u/u* + k2·(M2/V)·u/W2", "6.44"
        working.add("β", formula, flow * perimeter.length / max(abs(force), 1e-30), "", clause)
        return working.add("v", "β·V / (u·d)", flow / section.depth, "MPa", "6.38")

    def punching_strength(self, section: PunchedSection, working: Working = UNWRITTEN) -> float:
        """6.47. Compression is not counted on."""
        strength = float(self._concrete_shear(section.steel_ratio, section.depth, section.concrete, working))
        return working.add("vc", "max(vρ, vmin) − 0.1·σt", strength - 0.1 * section.tension, "MPa", "6.47")

    def maximum_punching_resistance(self, section: PunchedSection, working: Working = UNWRITTEN) -> float:
        """6.4.5 (1). A slab with shear steel is at least 200 mm thick (9.3.2)."""
        gain = self.k_max if section.thickness > 0.1999 else 1.0
        formula = f"{gain:g}·vc" + ", as shear steel needs 200 mm of slab" * (section.thickness <= 0.1999)
        return working.add("vcs,max", formula, gain * self.punching_strength(section), "MPa", "6.4.5 (1)")

    def crushing_strength(self, section: PunchedSection, working: Working = UNWRITTEN) -> float:
        """6.53."""
        face = working.add("u0", "the loaded area's face", section.face, "mm", "6.4.5 (3)")
        limit = self.v_max * self._strut_strength(section.concrete, working) * face / section.perimeter.length
        return working.add("vface", f"{self.v_max:g}·ν·fcd·u0/u, at which the face crushes", limit, "MPa", "6.53")

    def punching_steel(self, section: PunchedSection, stress: float, working: Working = UNWRITTEN) -> ShearSteel:
        """6.52, 6.54, 9.11 and the spacings of 9.4.3."""
        depth, length, strength = section.depth, section.perimeter.length, self.punching_strength(section)
        pull = working.add("fywd,ef", "250 + 0.25·d ≤ fyd, d in mm", link_stress(depth, section.steel), "MPa", "6.4.5")
        least = 0.08 * math.sqrt(section.concrete.fck * MPA) / section.steel.fyk * length / 1.5
        flow = max((stress - 0.75 * strength) * length / (1.5 * pull), least)
        working.add("Asw/s", "(v − 0.75·vc)·u / (1.5·fywd,ef) ≥ 0.08·√fck·u / (1.5·fyk)", flow, "mm²/m", "6.52, 9.11")
        outer = working.add("uout", "u·v/vc", length * stress / strength, "mm", "6.54")
        return ShearSteel(flow * 0.75 * depth, 0.5 * depth, 0.75 * depth, 1.5 * depth, outer, 1.5 * depth)

    def transfer_reach(self, to_edge: float, thickness: float) -> float:
        """Figure 9.9: y/2."""
        return to_edge / 2

    def transfer_share(self, along: float, across: float, working: Working = UNWRITTEN) -> float:
        return working.add("γf", "all of it goes through these bars", 1.0, "", "9.4.2 (1)")

    def greatest_transfer(
        self, width: float, depth: float, concrete: Concrete, steel: Steel, working: Working = UNWRITTEN
    ) -> float:
        """I.1.2 (5)."""
        most = min(0.17 * width * depth**2 * concrete.fck, super().greatest_transfer(width, depth, concrete, steel))
        return working.add("Mt,max", "0.17·be·d²·fck, within the deepest neutral axis", most, "kNm", "I.1.2 (5)")

    def slenderness(self, bay: Bay, working: Working = UNWRITTEN) -> float | None:
        """7.4.2. The formula grows without bound for light steel, so the caps of the UK annex apply."""
        system = {"flat": 1.2, "cantilever": 0.4}.get(bay.system, (1.0, 1.3, 1.5)[bay.continuous_ends])
        working.add("K", "for this system", system, "", "table 7.4N")
        ratio = working.add("ρ", "As,req / d", max(bay.required / bay.depth, 1e-4), "%")
        basic = basic_span_over_depth(ratio, bay.concrete, working)
        stress = min(500 * MPA / bay.steel.fyk * bay.provided / max(bay.required, 1e-9), 1.5)
        working.add("Fs", "(500/fyk)·As,prov/As,req ≤ 1.5", stress, "", "7.17")
        longest = 8.5 if bay.system == "flat" else 7.0
        long = min(longest / bay.span, 1.0) if bay.has_partitions else 1.0
        working.add("Fl", f"{longest:g} m / l ≤ 1, under partitions", long, "", "7.4.2 (2)")
        limit = working.add("(l/d)max", "K·Fl·min((l/d)0·Fs, 40)", system * long * min(basic * stress, 40.0))
        return working.add("l/d", "", bay.span / bay.depth) / max(limit, 1e-9)

    def crack_width(self, section: CrackedSection, working: Working = UNWRITTEN) -> Floats:
        """7.8 to 7.14, for ribbed bars under long-term load."""
        concrete, modulus, stretched = section.concrete, section.steel.modulus, section.thickness - section.neutral_axis
        ratio = section.area / np.minimum(2.5 * section.axis_distance, stretched / (3 - (section.evenness > 0)))
        working.add("ρp,eff", "As / min(2.5·(h − d), (h − x)/3); h/2 for the last where x = 0", ratio, "%", "7.10")
        working.add("fctm", "", concrete.fctm, "MPa", "table 3.1")
        stiffening = 0.4 * concrete.fctm / ratio * (1 + modulus / concrete.modulus * ratio)
        strain = np.maximum(section.stress - stiffening, 0.6 * section.stress) / modulus
        working.add("εsm − εcm", "max(σs − 0.4·fctm·(1 + αe·ρp,eff)/ρp,eff, 0.6·σs) / Es", strain, "‰", "7.9")
        k2 = working.add("k2", "0.5 in bending, 1 in a tie", (1 + section.evenness) / 2, "", "7.13")
        close = 3.4 * (section.axis_distance - section.diameter / 2) + 0.8 * k2 * 0.425 * section.diameter / ratio
        spacing = np.where(section.spacing <= 5 * section.axis_distance, close, 1.3 * stretched)
        working.add("sr,max", "3.4·c + 0.34·k2·φ/ρp,eff; 1.3·(h − x) where s > 5·(h − d)", spacing, "mm", "7.11, 7.14")
        return working.add("w", "sr,max·(εsm − εcm)", strain * spacing, "mm", "7.8")

    def _gamma(self, concrete: Concrete) -> float:
        return self.gamma_c if concrete.graded else 1.0

    def _concrete_shear(
        self, ratio: Floats | float, depth: Floats | float, concrete: Concrete, working: Working
    ) -> Floats:
        """6.2a and 6.2b."""
        size = working.add("k", "1 + √(200/d) ≤ 2, d in mm", size_factor(depth), "", "6.2.2 (1)")
        factor = working.add("CRd,c", f"{self.c_rdc:g} / γc", self.c_rdc / self._gamma(concrete))
        strength = MPA * factor * size * np.cbrt(100 * np.minimum(ratio, 0.02) * concrete.fck / MPA)
        working.add("vρ", "CRd,c·k·(100·ρ·fck)^(1/3), ρ ≤ 2 %, in MPa", strength, "MPa", "6.2a")
        least = working.add("vmin", "0.035·k^1.5·√fck, in MPa", least_shear_strength(depth, concrete), "MPa", "6.3N")
        return np.maximum(strength, least)

    def _strut_strength(self, concrete: Concrete, working: Working = UNWRITTEN) -> float:
        """6.6N: ν·fcd."""
        strength = cracked_share(concrete.fck) * concrete.fck / self._gamma(concrete)
        return working.add("ν·fcd", "0.6·(1 − fck/250)·fck/γc, in MPa", strength, "MPa", "6.6N")
