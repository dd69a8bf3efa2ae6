"""The codes' clauses against published examples, tests, tables and a peer."""

import csv
import json
import math

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from structuralcodes.codes import ec2_2004

from helpers import shared, slab_of
from jobs import job
from slabline.job.model import build_model
from slabline.job.reader import read_job
from slabline.solver.codes import ec2, is456
from slabline.solver.codes.aci318 import Aci318
from slabline.solver.codes.sections import CrackedSection, Perimeter, PunchedSection
from slabline.solver.design.perimeters import shortest_perimeter
from slabline.solver.model.materials import INCH, PSI, Concrete
from slabline.solver.model.shapes import circle, segments_of
from slabline.solver.sections.flexure import flexural_steel, lever_arm, moment_capacity

EC2, ACI, IS = ec2.Ec2(), Aci318(), is456.Is456()
B500 = EC2.steel("", 500e3, 0.05)
KIP = 1000 * PSI * INCH**2


def example(key):
    return json.loads(shared("data/code_examples.json").read_text())[key]


def interior(code, column, depth, concrete, ratio=0.0, steel=B500):
    """An interior column, with its perimeter drawn as in a run. `column` is a diameter, or two sides."""
    loaded = circle(0, 0, column / 2) if np.isscalar(column) else shapely.box(*np.outer([-0.5, 0.5], column).ravel())
    distance = code.control_distance * depth
    line = shortest_perimeter(shapely.box(-50, -50, 50, 50), loaded, distance, code.round_corners).line(distance)
    perimeter = Perimeter(segments_of(line.segmentize(line.length / 200)), tuple(np.broadcast_to(column, 2)))
    return PunchedSection(perimeter, loaded.length, depth, depth + 0.05, ratio, concrete, steel)


def test_a_repeated_corner_adds_nothing_to_a_square_perimeter_s_inertia():
    side, depth = 0.6, 0.2
    corners = side / 2 * np.array([(-1, -1), (1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    perimeter = Perimeter(np.stack([corners[:-1], corners[1:]], axis=1), (0.4, 0.4))
    assert perimeter.inertia(depth) == approx((2 * depth * side**3 / 3 + side * depth**3 / 6) * np.eye(2))


@pytest.mark.parametrize("index", range(5))
def test_ec2_punching_examples(index):
    case = example("ec2_punching")[index]
    stated = case["in"]
    # The first example takes the 2004 limit at the face, and the second no limit on shear steel.
    code = ec2.Ec2(v_max=0.5 if index == 0 else 0.4)
    depth = (stated.get("d") or (stated["dx"] + stated["dy"]) / 2) / 1000
    ratio = stated.get("rho") or math.sqrt(stated.get("rho_x", 0) * stated.get("rho_y", 0))
    column = np.divide(stated.get("column") or stated["column_diameter"], 1000)
    section = interior(code, column, depth, code.concrete("", 1000 * stated.get("fck", 30)), ratio)
    moments = np.array(stated.get("k_times_M", [0, 0]))[::-1] / ec2.punching.moment_shares(section.perimeter.sides)
    stress = code.punching_stress(section, stated["VEd"], moments) * stated.get("beta", stated.get("beta_inferred", 1))
    length, strength = section.perimeter.length, code.punching_strength(section)
    steel = code.punching_steel(section, stress)
    found = {
        "u0": 1000 * section.face,
        "u1": 1000 * length,
        "k": ec2.shear.size_factor(depth),
        "vEd": stress / 1000,
        "vEd0": stress * length / section.face / 1000,
        "vRdc": strength / 1000,
        "vmin": ec2.shear.least_shear_strength(depth, section.concrete) / 1000,
        "vRdmax": code.crushing_strength(section) * length / section.face / 1000,
        "beta": stress * length * depth / stated["VEd"],
        "ratio": stress / strength,
        "fywd_ef": ec2.punching.link_stress(depth, B500) / 1000,
        "sr": 1000 * steel.ring_spacing,
        "Asw": 1e6 * steel.area_per_ring,
        "uout": 1000 * steel.outer_length,
        "aout": 1000 * (steel.outer_length - section.face) / (2 * math.pi),
    }
    for key, value in case["out"].items():
        # The last three were worked from stresses rounded to two places, which is 1 % of their difference.
        rounding = 0.01 * value if key in ("Asw", "uout", "aout") else 0.51 * 10.0 ** -len(str(value).partition(".")[2])
        assert found[key] == approx(value, abs=rounding, rel=2e-4), key


def test_aci_punching_example():
    case = example("aci318_punching")
    stated, out = case["in"], case["out"]
    depth = stated["d_in"] * INCH
    section = interior(ACI, np.multiply(stated["column_in"], INCH), depth, ACI.concrete("", stated["fc_psi"] * PSI))
    perimeter = section.perimeter
    assert perimeter.length / INCH == approx(out["b0_in"])
    assert perimeter.shear_shares == approx([out["gamma_v3"], out["gamma_v2"]], abs=5e-5)
    assert np.diag(perimeter.inertia(depth)) / INCH**4 == approx([out["Jy_in4"], out["Jx_in4"]], rel=1e-5)
    moments = np.array([stated["gamma_v3_Mu3_kip_in"], stated["gamma_v2_Mu2_kip_in"]]) / perimeter.shear_shares
    stress, strength = (
        ACI.punching_stress(section, stated["Vu_kip"] * KIP, moments * KIP * INCH),
        ACI.punching_strength(section),
    )
    assert (stress / PSI / 1000, strength / PSI / 1000) == approx((out["vu_ksi"], out["phi_vc_ksi"]), abs=5.1e-4)
    assert stress / strength == approx(out["ratio"], abs=0.005)


def test_ec2_punching_over_336_tests():
    ratios = []
    with shared("data/punching_siburg_336.csv").open(encoding="utf-8") as stream:
        for row in csv.DictReader(stream):
            first, second = float(row["c1_mm"]), float(row["c2_mm"] or row["c1_mm"])
            fc, depth = 1000 * float(row["fcm_cyl_MPa"]), float(row["d_mm"]) / 1000
            column = first / 1000 if row["column_shape"] == "k" else np.array([first, second]) / 1000
            section = interior(
                EC2, column, depth, Concrete("", fc, 0, 3e7, 0.2, fc, 0), float(row["rho_l_percent"]) / 100
            )
            ratios.append(
                EC2.punching_stress(section, 1000 * float(row["V_test_MN"]), np.zeros(2))
                / EC2.punching_strength(section)
            )
    assert len(ratios) == 336
    assert (np.mean(ratios), np.std(ratios, ddof=1) / np.mean(ratios)) == approx((1.17, 0.18), abs=0.005)


def test_ec2_flexure_example():
    case, code = example("ec2_flat_slab_flexure"), ec2.Ec2(alpha_cc=0.85, lever_arm=0.95)
    concrete, (moment, arm, area) = code.concrete("", 30e3), np.transpose(case["out"])
    assert 1000 * lever_arm(moment, 0.24, code.block(concrete, B500)) == approx(arm, abs=0.5)
    assert 1e6 * flexural_steel(moment, 0.24, code.block(concrete, B500), B500) == approx(area, abs=1)
    assert 1e6 * code.minimum_steel(0.24, 0.3, concrete, B500) == approx(case["As_min_mm2_per_m"], abs=0.51)


def test_is456_flexure_example():
    model = build_model(read_job(job(slab={"concrete": "M20", "steel": "Fe415"})))
    slab = model.slab
    moment, area = np.transpose(example("is456_one_way_slab_flexure")["out"])
    assert model.code.name == "IS 456"
    assert 1e6 * flexural_steel(moment, 0.115, slab.block, slab.steel) == approx(area, abs=0.01)
    assert slab.block.deepest == approx(0.48, abs=0.005)


def test_is456_tables():
    concrete, steel = IS.concrete("", 16e3), IS.steel("", 415e3, 0.05)
    strengths = is456.shear.beam_shear_strength(np.array([0.1, 0.25, 0.5, 1, 2, 3]) / 100, concrete)
    assert strengths / 1000 == approx([0.28, 0.36, 0.48, 0.62, 0.79, 0.82], abs=0.01)
    assert IS.anchorage(0.012, 0, concrete, steel) / 0.012 == approx(47, abs=0.05)


def test_aci_by_hand():
    """A 12 in strip with #5 bars at 12 in and d = 6 in: a = 0.456 in."""
    slab = slab_of(job(slab={"concrete": "4000 psi", "steel": "Grade 60"}))
    moment = moment_capacity(0.31 * INCH / 12, 6 * INCH, slab.block, slab.steel)
    assert moment / KIP == approx(0.9 * 0.31 * 60 * (6 - 0.456 / 2) / 12, rel=1e-4)
    lengths = [ACI.anchorage(inches * INCH, 0, slab.concrete, slab.steel) / INCH for inches in (0.625, 1)]
    assert lengths == approx([23.7, 47.4], abs=0.05)
    strength = ACI.shear_strength(0.008, 6 * INCH, 8 * INCH, 0, slab.concrete)
    assert strength / PSI == approx(0.75 * 8 * 0.2 * 63.246, rel=1e-4)


@given(st.sampled_from([EC2, ACI, IS]), st.floats(1, 180), st.floats(0.22, 0.5))
def test_capacity_undoes_design(code, moment, depth):
    steel = code.steel("", 420e3, 0.05)
    block = code.block(code.concrete("", 30e3), steel)
    assert moment_capacity(flexural_steel(moment, depth, block, steel), depth, block, steel) == approx(moment)


@given(st.floats(20, 60), st.floats(100, 600), st.floats(0.001, 0.03))
def test_ec2_shear_beside_structuralcodes(fck, depth, ratio):
    theirs = ec2_2004.VRdc(fck, depth, 1000 * ratio * depth, 1000, 0, 1000 * depth, fck / 1.5)
    ours = EC2.shear_strength(ratio, depth / 1000, 0, 0, EC2.concrete("", 1000 * fck))
    assert ours * depth == approx(theirs, rel=1e-6)


@given(st.floats(25, 60), st.floats(800, 2000))
def test_ec2_crack_width_beside_structuralcodes(moment, area):
    concrete = EC2.concrete("", 30e3)
    section = CrackedSection(*np.array([moment, area * 1e-6, 0.012, 0.2, 0.236]), concrete, B500)
    ratio = area / (1000 * ec2_2004.hc_eff(236, 200, 1000 * section.neutral_axis))
    strain = ec2_2004.eps_sm_eps_cm(
        section.stress / 1000, 200e6 / concrete.modulus, ratio, 0.4, concrete.fctm / 1000, 2e5
    )
    assert 1000 * EC2.crack_width(section) == approx(strain * ec2_2004.sr_max_close(30, 12, ratio, 0.8, 0.5))


@given(st.floats(20, 60), st.floats(0, 200))
def test_a_cracked_section_in_tension_balances_its_forces(moment, tension):
    concrete = EC2.concrete("", 30e3)
    section = CrackedSection(*np.array([moment, 1131e-6, 0.012, 0.2, 0.236]), concrete, B500, tension)
    axis, pull = section.neutral_axis, section.stress * 1131e-6
    push = section.stress / B500.modulus * axis / (0.2 - axis) * concrete.modulus * axis / 2
    assert [pull - push, pull * 0.082 + push * (0.118 - axis / 3)] == approx([tension, moment], abs=1e-3)


def test_the_three_crack_formulas_tell_much_the_same():
    section = CrackedSection(*np.array([45, 1131e-6, 0.012, 0.2, 0.236]), EC2.concrete("", 30e3), B500)
    widths = [code.crack_width(section) for code in (EC2, ACI, IS)]
    assert 1e-4 < min(widths) < max(widths) < 1.6 * min(widths)


def test_ec2_anchorage_by_hand():
    """fbd is 3.04 MPa in C30/37, and 0.7 of that under more than 250 mm of concrete."""
    lengths = [EC2.anchorage(0.016, below, EC2.concrete("", 30e3), B500) for below in (0.2, 0.3)]
    assert lengths == approx([0.004 * 434.8 / 3.04, 0.004 * 434.8 / 3.04 / 0.7], rel=1e-3)
