"""Writes blueprints.json: what Blueprints 0.8.0 gives for EC2's punching, torsion and span/depth, in N, mm and MPa.

That version needs Python 3.12, and the last one for 3.11 lacks these clauses. Run this in an environment of its own,
after `pip install blue-prints==0.8.0`. It imports nothing from Slabline.
"""

import json
from importlib import import_module
from importlib.metadata import version
from itertools import product
from math import pi
from pathlib import Path

CHAPTERS = {
    "6": "chapter_6_ultimate_limit_state",
    "7": "chapter_7_serviceability_limit_state",
    "9": "chapter_9_detailling_and_specific_rules",
}
# Blueprints has neither table 6.1 nor the lengths of perimeters, so those are typed here.
TABLE_6_1 = {0.25: 0.45, 0.5: 0.45, 1: 0.6, 2: 0.7, 3: 0.8, 4: 0.8}
FORCE = 1000e3


def form(number, name, *arguments):
    module = f"blueprints.codes.eurocode.en_1992_1_1_2004.{CHAPTERS[number[0]]}.formula_{number}"
    return float(getattr(import_module(module), name)(*arguments))


def shear_terms(fck, d, rho):
    k = form("6_47_subs", "SubForm6Dot47FactorK", d)
    capped = form("6_47_subs", "SubForm6Dot47FactorRhoL", rho, rho)
    return (0.18 / 1.5, k, capped, fck), form("6_3n", "Form6Dot3nShearCapacityWithoutRebar", k, fck)


def strength(fck, d, rho):
    """With no membrane stress, and with 1.5 MPa of compression."""
    terms, least = shear_terms(fck, d, rho)
    return [form("6_47", "Form6Dot47PunchingShearResistance", *terms, 0.1, sigma, least) for sigma in (0, 1.5)]


def rectangle(c1, c2, d, e):
    u1, w1 = 2 * (c1 + c2) + 4 * pi * d, form("6_41", "Form6Dot41W1Rectangular", c1, c2, d)
    beta = form("6_39", "Form6Dot39BetaCoefficient", TABLE_6_1[c1 / c2], FORCE * e, FORCE, u1, w1)
    return form("6_38", "Form6Dot38MaxShearStress", beta, FORCE, u1, d)


def circle(c, d, e):
    return form("6_42", "Form6Dot42BetaCircular", d, c, e)


def biaxial(c1, c2, d, e):
    """The stress by 6.39 for each axis alone, and β by 6.43 for both."""
    beta = form("6_43", "Form6Dot43BetaRectangular", e, e, c1 + 4 * d, c2 + 4 * d)
    return rectangle(c1, c2, d, e), rectangle(c2, c1, d, e), beta


def edge_modulus(c1, c2, d):
    return form("6_45", "Form6Dot45W1Rectangular", c1, c2, d)


def edge(c1, c2, d, e):
    """6.44, with k typed from table 6.1 for c1 / 2 c2."""
    u1, reduced = 2 * c1 + c2 + 2 * pi * d, 2 * min(c1 / 2, 1.5 * d) + c2 + 2 * pi * d
    return form("6_44", "Form6Dot44BetaRectangular", u1, reduced, TABLE_6_1[c1 / (2 * c2)], edge_modulus(c1, c2, d), e)


def span_depth(fck, rho, fyk, spare):
    """7.16 for an end span, and 7.17."""
    reference = form("7_16_ab", "Form7Dot16ReferenceReinforcementRatio", fck)
    factor = form("7_17", "Form7Dot1MultiplicationFactorLimitSlenderness", fyk, 1000, 1000 * spare)
    return form("7_16_ab", "Form7Dot16abSpanDepthRatio", 1.3, fck, rho, reference, 0), factor


def corner(c, d):
    return form("6_46", "Form6Dot46BetaCorner", 2 * c + pi * d, 2 * min(c / 2, 1.5 * d) + pi * d)


def head(c, overhang, dy, dz, extra):
    d = form("6_32", "Form6Dot32EffectiveDepthSlab", dy, dz)
    inner = form("6_37", "Form6Dot37InternalContourRadiusCircularColumnHeads", d, extra, c)
    return inner, form("6_36", "Form6Dot36ExternalContourRadiusCircularColumnHeads", overhang, d, c)


def pad(side, c, d, rho):
    """The greatest utilisation of a square pad in C30/37, over perimeters d/100 apart."""
    (terms, least), used = shear_terms(30, d, rho), []
    for a in (d * step / 100 for step in range(1, 201)):
        net = form("6_48", "Form6Dot48NetAppliedPunchingForce", FORCE, FORCE * (c**2 + 4 * c * a + pi * a**2) / side**2)
        stress = form("6_49", "Form6Dot49AppliedPunchingShearStress", net, 4 * c + 2 * pi * a, d)
        used.append(stress / form("6_50", "Form6Dot50PunchingStressResistance", *terms, d, a, least))
    return max(used)


def eccentric_base(c, d, a, e):
    # 6.41 is for a perimeter at 2d.
    w = form("6_41", "Form6Dot41W1Rectangular", c, c, a / 2)
    name = "Form6Dot51AppliedPunchingShearStressEccentricLoading"
    return form("6_51", name, FORCE, 4 * c + 2 * pi * a, d, TABLE_6_1[1], FORCE * e, w)


def links(fck, fyk, d, area):
    """Round a 400 mm square column with 1 % of steel: the stress carried, the outer perimeter, and the least area."""
    u1, concrete, spacing = 1600 + 4 * pi * d, strength(fck, d, 0.01)[0], 0.75 * d
    pull = form("6_52", "Form6Dot52Sub1EffectiveYieldStrength", d, fyk / 1.15)
    stress = form("6_52", "Form6Dot52PunchingShearResistance", concrete, d, spacing, area, pull, u1, 90)
    outer = form("6_54", "Form6Dot54ControlPerimeter", 1, stress * u1 * d, concrete, d)
    return stress, outer, form("9_11", "Form9Dot11MinimumShearReinforcement", 90, spacing, u1, fck, fyk)


def face(fck, c, d):
    """The utilisation in 6.53, with A1's recommended 0.4 ν·fcd."""
    most = 0.4 * form("6_6n", "Form6Dot6nStrengthReductionFactor", fck) * fck / 1.5
    return form("6_38", "Form6Dot38MaxShearStress", 1, FORCE, 4 * c, d) / most


def torsion(b, h):
    """TRd,max in C30/37, with struts at 45°."""
    nu, wall = form("6_6n", "Form6Dot6nStrengthReductionFactor", 30), b * h / (2 * (b + h))
    return form("6_30", "Form6Dot30DesignTorsionalResistanceMoment", nu, 1, 20, (b - wall) * (h - wall), wall, 45)


def rounded(answer):
    return float(f"{answer:.8g}") if isinstance(answer, float) else [rounded(each) for each in answer]


GRIDS = {
    strength: ([20, 45, 90], [120, 250, 700], [0.001, 0.01, 0.03]),
    rectangle: ([200, 400, 800], [200, 400], [150, 400], [0, 300]),
    circle: ([250, 900], [150, 400], [50, 600]),
    biaxial: ([300, 600], [300, 600], [150, 400], [50, 600]),
    edge_modulus: ([250, 900], [250, 900], [150, 400]),
    edge: ([300, 600, 1200], [300], [150, 400], [0, 200]),
    span_depth: ([20, 35, 60], [0.003, 0.005, 0.01, 0.015], [400, 500], [1, 1.3]),
    corner: ([300, 800], [200]),
    head: ([400], [700], [208], [192], [100]),
    pad: ([3000, 4500], [400], [350, 550], [0.004]),
    eccentric_base: ([300, 700], [500], [125, 500, 875], [400]),
    links: ([25, 60], [400, 500], [180, 300, 800], [300, 5000]),
    face: ([20, 45, 90], [250, 600], [150, 400]),
    torsion: ([300, 500], [600]),
}

if __name__ == "__main__":
    assert version("blue-prints") == "0.8.0"
    tables = []
    for clause, grid in GRIDS.items():
        rows = [[*row, rounded(clause(*row))] for row in product(*grid)]
        tables.append(f'"{clause.__name__}": {json.dumps(rows)}')
    Path(__file__).with_name("blueprints.json").write_text("{\n" + ",\n".join(tables) + "\n}\n", "utf-8")
