"""Published worked examples of the codes' clauses. Each was read in a transcription, which is named with it."""

import numpy as np
import pytest
import shapely
from pytest import approx

from helpers import slab_of
from jobs import job
from slabline.solver.codes import ec2
from slabline.solver.codes.aci318 import Aci318
from slabline.solver.codes.sections import Perimeter, PunchedSection
from slabline.solver.design.perimeters import shortest_perimeter
from slabline.solver.model.materials import INCH, MPA, PSI
from slabline.solver.model.shapes import segments_of
from slabline.solver.sections.flexure import flexural_steel

ACI, EC2 = Aci318(), ec2.Ec2()
FOOT, KIP = 12 * INCH, 1000 * PSI * INCH**2


def printed(text):
    """Equal to the last digit that the source gives."""
    return approx(float(text), abs=0.5 * 10.0 ** -len(text.partition(".")[2]))


def column(code, sides, depth, fck, ratio=0.0, at_edge=False):
    """With its perimeter drawn as in a run. An edge is flush with the column's face, on the side of negative x."""
    loaded, distance = shapely.box(*np.outer([-0.5, 0.5], sides).ravel()), code.control_distance * depth
    plan = shapely.box(-sides[0] / 2 if at_edge else -50, -50, 50, 50)
    surround = shortest_perimeter(plan, loaded, distance, code.round_corners)
    perimeter = Perimeter(segments_of(surround.line(distance)), tuple(sides), len(surround.ways))
    materials = code.concrete("", fck), code.steel("", 500 * MPA, 0.05)
    return PunchedSection(perimeter, loaded.length, depth, depth + 0.03, ratio, *materials)


@pytest.mark.parametrize(
    ("at_edge", "force", "moment", "length", "share", "inertia", "stress"),
    [(True, 21.7, 37.81, "59.5", "0.383", "14109", "137.2"), (False, 50.08, 7.7, "87", "0.400", "40131", "110.12")],
    ids=["edge", "interior"],
)
def test_aci_punching_in_a_flat_plate(at_edge, force, moment, length, share, inertia, stress):
    """StructurePoint's Two-Way Flat Plate example (ACI 318-14), from the tests of StructuralSizer, section 5.2.

    The interior Jc is transcribed as 40,431. The closed form gives 40,131, which is taken here.
    """
    section = column(ACI, (16 * INCH, 16 * INCH), 5.75 * INCH, 4000 * PSI, at_edge=at_edge)
    perimeter = section.perimeter
    assert perimeter.length / INCH == printed(length)
    assert perimeter.shear_shares[0] == printed(share)
    assert perimeter.inertia(section.depth)[0, 0] / INCH**4 == printed(inertia)
    found = ACI.punching_stress(section, force * KIP, np.array([moment * KIP * FOOT, 0]))
    # The force is rounded to 0.01 kip, which leaves the stress uncertain by at least 0.01 psi.
    assert found / PSI == approx(float(stress), abs=0.01)
    assert ACI.punching_strength(section) / PSI == printed("189.74")


def test_aci_steel_for_the_moment_that_an_edge_column_takes_by_bending():
    """Table 8 of the same example: 28.78 kip·ft on a width of 37 in."""
    slab, width = slab_of(job(slab={"concrete": "4000 psi", "steel": "Grade 60"})), 37 * INCH
    area = width * flexural_steel(28.78 * KIP * FOOT / width, 5.75 * INCH, slab.block, slab.steel)
    assert area / INCH**2 == printed("1.17")


def test_aci_punching_at_an_oblong_column():
    """Wight and MacGregor, Reinforced Concrete, 6th edition, example 13-11, from the tests of Kodestruct.Design."""
    section = column(ACI, (26 * INCH, 12 * INCH), 4.75 * INCH, 3000 * PSI)
    assert section.perimeter.length / INCH == approx(95)
    assert ACI.punching_strength(section) * section.perimeter.length * section.depth / KIP == printed("71.3")


def test_is456_stair_slab():
    """NPTEL (IIT Kharagpur), lesson 20, example 9.1, from the tests of Pravin Surawase's structural_engineering_lib."""
    slab = slab_of(job(slab={"concrete": "M20", "steel": "Fe415"}))
    area = 1e6 * flexural_steel(102.08 / 1.5, 0.224, slab.block, slab.steel)
    # The source's 920.64 mm²/m is a ratio of 0.411 %, so it holds three digits.
    assert 100 * area / (1000 * 224) == printed("0.411")


def test_ec2_punching_where_the_least_strength_governs():
    """The internal column of eurocodeapplied.com, from xcfem/xc's test_ec2_punching_shear_01.py.

    The source gives each stress and its utilisation. Neither strength depends on the column, whose size is assumed.
    """
    section = column(EC2, (0.4, 0.4), 0.345, 30 * MPA, 754e-6 / np.sqrt(0.35 * 0.34))
    strength = EC2.punching_strength(section)
    assert strength == approx(ec2.shear.least_shear_strength(section.depth, section.concrete))
    assert 0.9127 * strength / MPA == printed("0.409")
    assert 0.3842 * EC2.crushing_strength(section) * section.perimeter.length / section.face / MPA == printed("1.623")


def test_ec2_laps():
    """xcfem/xc, test_lap_length_01.py: C25/30 under 25 mm of cover. It has table 8.2's α2, which here is 1."""
    table = {8: 340, 10: 470, 12: 610, 16: 890, 20: 1170, 25: 1510, 32: 1940, 40: 2630}
    for bar, theirs in table.items():
        ours = 1000 * EC2.lap(bar / 1000, 0, EC2.concrete("", 25 * MPA), EC2.steel("", 500 * MPA, 0.05))
        assert ours * np.clip(1 - 0.15 * (25 - bar) / bar, 0.7, 1) == approx(theirs, abs=5)
