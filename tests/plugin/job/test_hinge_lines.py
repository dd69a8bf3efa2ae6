"""Reading hinges and joints."""

import pytest
from hinged import across, hinge, joint, strip
from pytest import approx

import slabline
from drawings import Plan
from helpers import gmsh_mesh, reactions, slab_of
from jobs import box, job, line, point, support
from slabline.solver.classical.textbook import recognise

BEAM = [{"on": line((0, 2), (10, 2)), "depth": 500, "width": 300}]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (strip([hinge(across(12))]), r"\[\[hinge\]\] 1: the line at \(12.000, 2.000\) m is off the slab"),
        (strip([hinge(across(5)), joint(across(10))]), r"\[\[hinge\]\] 2: .* runs along the slab's edge"),
        (strip([hinge("boundary")]), "runs along the slab's edge"),
        (strip([hinge(point(5, 2))]), "holds a point"),
        (strip([hinge(line((5, 2), (5, 2)))]), "has no length"),
        (strip([hinge(line((5, 0), (5, 3.95)))]), "50 mm short of the slab's edge"),
        (strip([hinge(across(5)), joint(across(5))]), "already part of H1"),
        (strip([hinge(across(5))], [0, support(across(5), "fixed"), 10]), "clamps the slab on both sides"),
        (strip([joint(across(5), shear_resistance=10)]), "a joint carries nothing"),
        (strip([hinge(line((0, 2), (10, 2)))], beam=BEAM), "runs along the inside of beam 1"),
        (strip([joint(line((5, 0), (5, 2)))], beam=BEAM), "stops inside beam 1"),
        (strip([joint(across(5))], loads=[{"force": 9, "on": point(5, 1)}]), "stands on the joint J1"),
        (strip([joint(across(5))], loads=[{"line": 9, "on": across(5)}]), "stands on the joint J1"),
        (strip([joint(across(5))], loads=[{"moment": [9, 0], "on": point(5, 1)}]), "stands on the joint J1"),
        (strip([joint(across(5))], [0, support(box(4.98, 0, 5.3, 4), "wall"), 10]), "leaves only 18 mm of W1"),
        (strip([hinge(across(6))], design={"method": "strip"}), "would carry moments across a hinge"),
        (strip([hinge(across(6))], design={"membrane_deflection": 50}), "needs bars across the hinges"),
    ],
)
def test_bad_lines_are_refused(given, message):
    with pytest.raises(slabline.InputError, match=message):
        slabline.run(given)


@pytest.mark.parametrize("drawn", [line((5, -3), (5, 7)), line((5, 0.008), (5, 3.99)), across(5.003)])
def test_a_line_is_fitted_to_the_edges_and_to_its_support(drawn):
    assert slab_of(strip([hinge(drawn)])).hinges[0].shape.bounds == approx((5, 0, 5, 4), abs=1e-9)


@pytest.mark.parametrize("start", [4.992, 5.008])
def test_a_line_that_just_misses_another_meets_it(start):
    found = slabline.inspect(strip([joint(across(5)), hinge(line((start, 2), (10, 2)))], [support()]))
    assert [(each["name"], each["length_m"]) for each in found["hinges"]] == [("J1", approx(4)), ("H1", approx(5))]
    assert not found["warnings"]


def test_a_loose_end_and_a_wall_that_clamps_are_warned_of():
    walls = [support([across(x) for x in (0, 5, 10)], "wall", thickness=200)]
    first, second = slabline.inspect(strip([hinge(line((5, 0), (5, 2)))], walls))["warnings"]
    assert "W2 holds the slab against turning" in first
    assert "H1 ends inside the slab at (5.000, 2.000)" in second


def test_a_joint_parts_beams_and_columns_and_keeps_the_load():
    given = strip([], [0, support(box(4.8, 1.8, 5.2, 2.2), "column"), 10], beam=BEAM, slab={"self_weight": True})
    whole, parted = slab_of(given), slab_of(given | {"hinge": [joint(across(5))]})
    assert [(each.name, each.beam.start[0], each.beam.end[0]) for each in parted.beams] == [
        ("beam 1a", approx(whole.beams[0].beam.start[0]), approx(5)),
        ("beam 1b", approx(5), approx(whole.beams[0].beam.end[0])),
    ]
    assert [each.name for each in parted.supports] == ["S1", "C1a", "C1b", "S2"]
    assert [each.resultant for each in parted.loads] == approx([each.resultant for each in whole.loads], rel=1e-12)
    # Half as deep, it has a quarter of the stiffness for its area.
    ratios = [
        a / b
        for a, b in zip(parted.supports[1].rotational_axes[:2], whole.supports[1].rotational_axes[:2], strict=True)
    ]
    assert ratios == approx([0.25, 1], rel=0.03)


def test_no_textbook_method_is_set_beside_a_hinged_slab():
    assert recognise(slab_of(job())) is not None
    assert recognise(slab_of(job(hinge=[hinge(across(2))]))) is None


def test_a_layer_of_hinges_counts_as_used(tmp_path):
    plan = Plan().box("SLAB", 0, 0, 10, 4).line("PINS", (6, -0.5), (6, 1), (6, 4.5))
    plan.space.add_hatch(dxfattribs={"layer": "FILL"}).paths.add_polyline_path([(1, 1), (2, 1), (2, 2)])
    plan.document.saveas(tmp_path / "plan.dxf")
    given = strip([hinge("PINS")]) | {"geometry": {"file": str(tmp_path / "plan.dxf"), "outline": "SLAB"}}
    found = slabline.inspect(given)
    assert {each["name"]: each["roles"] for each in found["layers"]}["PINS"] == ["hinge"]
    assert "Shapes on or beside the slab that were not used: 1 on FILL." in found["notes"]
    assert reactions(slabline.run(given)) == approx([80, 240, 80])
    with pytest.raises(slabline.InputError, match="FILL holds a filled area"):
        slabline.run(given | {"hinge": [hinge("FILL")]})


def test_a_users_mesh_must_follow_the_line(tmp_path):
    (tmp_path / "strip.geo").write_text(
        'SetFactory("OpenCASCADE");\nRectangle(1) = {0, 0, 0, 10, 4};\nTransfinite Curve{1, 3} = 11;\n'
        "Transfinite Curve{2, 4} = 3;\nTransfinite Surface{1};\nRecombine Surface{1};\n"
    )
    own = {"geometry": {"file": str(gmsh_mesh(tmp_path / "strip.geo", tmp_path / "strip.msh"))}}
    assert reactions(slabline.run(strip([hinge(across(6))]) | own)) == approx([80, 240, 80])
    assert reactions(slabline.run(strip([joint(across(5))]) | own)) == approx([100, 200, 100], rel=1e-3)
    with pytest.raises(slabline.InputError, match=r"does not follow the hinge H1 at \(6.500, 2.000\).*remesh = true"):
        slabline.run(strip([hinge(across(6.5))]) | own)
