"""Applied moments, against statics and beam theory."""

import pytest
import shapely
from pytest import approx

import slabline
from helpers import GRADES, collapse, moved, reactions, rigidity, slab_of
from jobs import box, job, line, mats, point, support
from laboratory import value_at
from slabline.solver.collapse.idealise import plastic_problem
from slabline.solver.collapse.problem import FACTORED
from slabline.solver.model.steel import listed_steel

STRIP, BED = box(0, 0, 4, 1), [{"type": "spring", "stiffness": 20000}]
ROOT, ENDS = [support(line((0, 0), (0, 1)), "fixed")], [support([line((x, 0), (x, 1)) for x in (0, 4)])]
ELL = {"polygon": [[1, 0.2], [2, 0.2], [2, 0.45], [1.3, 0.45], [1.3, 0.9], [1, 0.9]]}
PLACES = [ELL, {"circle": [2, 0.5, 0.3]}, box(1.001, 0.1, 1.499, 0.7), point(2.1, 0.4), point(3, 1), point(4, 0), STRIP]


def test_a_rigid_pad_tilts(tmp_path):
    loads = [{"force": 600, "moment": ["90000 N*m", 0], "on": box(1.3, 0.8, 1.7, 1.2)}]
    results = slabline.run(job(box(0, 0, 3, 2), BED, loads, thickness=1500), tmp_path)
    assert [value_at(results, "deflection", x, 1) for x in (0, 3)] == approx([3.5, 6.5], rel=0.01)
    assert "moment x 90 kNm, y 0 kNm" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("on", PLACES)
def test_the_reaction_is_the_moment(on):
    results = slabline.run(moved(job(STRIP, ROOT, [{"moment": [7, -3], "on": on}], size=0.25), shift=(5e5, 4e6)))
    found = [reactions(results, key)[0] for key in ("up_kN", "moment_x_kNm", "moment_y_kNm")]
    assert found == approx([0, 7, -3], abs=1e-5)
    assert results.summary["elastic"]["total_load_kN"] == 0


def test_on_a_curved_edge():
    results = slabline.run(job({"circle": [0, 0, 2]}, BED, [{"moment": [7, -3], "on": point(1.2, 1.6)}], thickness=200))
    found = [reactions(results, key)[0] for key in ("up_kN", "moment_x_kNm", "moment_y_kNm")]
    assert found == approx([0, 7, -3], abs=1e-5)


@pytest.mark.parametrize("on", PLACES)
def test_the_collapse_problem_carries_it_exactly(on):
    given = job(STRIP, ROOT, [{"moment": [7, -3], "on": on}], reinforcement=mats("moment", 1))
    slab = slab_of(moved(given, angle=20))
    problem = plastic_problem(slab, listed_steel(slab), slab.combinations[0])
    frame, cells = problem.frame, problem.cells
    forces = cells.pressure[:, FACTORED] * shapely.area(cells.polygons) * frame.moment / frame.load_factor
    centres = frame.to_plan(shapely.get_coordinates(shapely.centroid(cells.polygons)))
    assert [forces.sum(), *(forces @ centres)] == approx([0, 7, -3], abs=1e-6)
    assert len(forces) < 70


@pytest.mark.parametrize(("moment", "factor"), [(2, 3 / 2), (-2, 1 / 2)])
def test_a_cantilever_collapses_at_its_own_strength(moment, factor):
    found = collapse(STRIP, ROOT, [{"moment": [moment, 0], "on": box(3.8, 0, 4, 1)}], steel=mats("moment", 1, 3))
    assert (found["lower"], found["upper"]) == approx((factor, factor), rel=0.005)


def test_a_couple_in_a_simple_span():
    # Sagging beyond the couple reaches M (1 - x / L), with x close to the far side of its area.
    found = collapse(STRIP, ENDS, [{"moment": [1, 0], "on": box(0.9, 0, 1.1, 1)}], steel=mats("moment", 1))
    assert (found["lower"], found["upper"]) == approx((1 / (1 - 1.1 / 4),) * 2, rel=0.005)


def test_the_nonlinear_stage_bends_a_cantilever_to_an_arc():
    loads = [{"moment": [1, 0], "on": box(3.9, 0, 4, 1)}]
    nonlinear = {"kind": "elastic", "max_load_factor": 1, "monitor": [3, 0.5]}
    results = slabline.run(job(STRIP, ROOT, loads, ["nonlinear"], nu=0, size=0.5, nonlinear=nonlinear))
    step = results._findings.path.steps[-1]
    assert step.deflection / step.load_factor == approx(3**2 / 2 / rigidity(100, 0), rel=1e-3)


@pytest.mark.parametrize("method", ["wood-armer", "plastic", "strip"])
def test_designed_steel_carries_it(method):
    loads = [{"moment": [60, 0], "on": box(3.6, 0, 4, 1)}]
    given = job(STRIP, ROOT, loads, ["design"], 200, nu=0, size=0.5, slab=GRADES, design={"method": method})
    required = value_at(slabline.run(given), "steel_required_top_x", 2, 0.5)
    # The lever arm is between 0.85 and 1 of an effective depth of about 168 mm.
    assert 1 < required * 435 * 168 / 60e6 < 1 / 0.85


def test_hand_methods_leave_it_alone():
    loads = [{"pressure": 1}, {"moment": [1, 0], "on": box(0, 0, 4, 4)}]
    assert not slabline.run(job(loads=loads, size=1))._run.hand_checks


def test_a_moment_lifts_nothing_and_is_never_cut_by_a_pattern():
    def two_spans(x, case):
        loads = [{"pressure": 1, "case": "live"}, {"moment": [5, 0], "on": point(x, 0.5), "case": case}]
        return slabline.run(job(box(0, 0, 8, 1), [*ENDS, support(line((8, 0), (8, 1)))], loads, ["design"], size=0.5))

    results = two_spans(4, "live")
    assert "ULS uplift" not in results.summary["elastic"]["combinations"]
    totals = results._findings.design.actions.head_forces[..., 0].sum(axis=1)
    assert sorted(totals) == approx([6, 6, 12], rel=1e-4)


@pytest.mark.parametrize(
    ("load", "words"),
    [
        ({"moment": 5, "on": point(1, 1)}, r"moment: give two values"),
        ({"moment": ["5 kN", 0], "on": point(1, 1)}, "wrong kind of unit"),
        ({"moment": [5, 0]}, "say where it acts"),
        ({"moment": [5, 0], "pressure": 1}, "exactly one of"),
        ({"moment": [5, 0], "on": line((1, 1), (2, 2))}, "a moment needs points or closed areas"),
        ({"moment": [5, 0], "on": point(9, 1)}, "off the slab"),
    ],
)
def test_refusals(load, words):
    with pytest.raises(slabline.InputError, match=rf"\[\[load\]\] 1.*{words}"):
        slab_of(job(loads=[load]))
