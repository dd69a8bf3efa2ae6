"""Both bounds, and their proofs, at hinges and joints."""

from dataclasses import replace

import numpy as np
import pytest
from hinged import across, hinge, joint, strip
from pytest import approx

import slabline
from helpers import moved, slab_of
from jobs import box, job, line, mats, support
from slabline.solver.collapse.idealise import plastic_problem
from slabline.solver.collapse.lower.solution import solve_lower_bound
from slabline.solver.collapse.lower.triangles import triangulate
from slabline.solver.collapse.proofs.mechanism import check_mechanism
from slabline.solver.collapse.proofs.moment_field import check_field
from slabline.solver.collapse.upper.kinematics import KinematicSetting
from slabline.solver.collapse.upper.search import search_grid
from slabline.solver.collapse.upper.surface import surface_of
from slabline.solver.model.steel import listed_steel

FIXED_END = [support(across(0), "fixed"), 10]
WALL = [0, support(box(4.8, 0, 5.2, 4), "wall"), 10]


def plastic(hinges, supports=(0, 5, 10), top=30, **tables):
    return strip(hinges, supports, run=["collapse"], reinforcement=mats("moment", 30, top), **tables)


@pytest.mark.parametrize(
    ("given", "exact"),
    [
        (plastic([hinge(across(5))]), 30 / 31.25),
        (plastic([joint(across(5))]), 30 / 31.25),
        # Over the support, and then in the hung span.
        (plastic([hinge(across(6))]), 30 / 25),
        (moved(plastic([hinge(across(6))], top=60), 31, (4e5, 5e6), True), 30 / 20),
        (plastic([hinge(across(3))], FIXED_END), 30 / 150),
        (plastic([hinge(across(5.2))], WALL), 30 / (10 * 4.8**2 / 8)),
    ],
)
def test_bounds_close_on_the_beams_collapse_load(given, exact):
    found = slabline.run(given).summary["collapse"]
    slit = 1e-3 if given["hinge"][0].get("type") else 1e-5
    assert 0.99 * exact <= found["lower"] <= exact * (1 + slit)
    assert exact * (1 - slit) <= found["upper"] <= 1.01 * exact


def test_a_square_with_hinges_on_its_middle_line_of_support_is_two_squares():
    given = job(box(0, 0, 8, 4), [support(), support(across(4))], run=["collapse"], hinge=[hinge(across(4))])
    found = slabline.run(given | {"reinforcement": mats("moment", 1), "collapse": {"gap": 0.03}}).summary["collapse"]
    assert 0.97 * 1.5 <= found["lower"] <= 24 / 4**2 <= found["upper"] * (1 + 1e-6) <= 1.03 * 1.5


def problems():
    slab = slab_of(plastic([hinge(across(6))]))
    hinged = plastic_problem(slab, listed_steel(slab), slab.combinations[0])
    return hinged, replace(hinged, seams=replace(hinged.seams, hinged=np.zeros_like(hinged.seams.hinged)))


def test_the_proof_refuses_a_field_with_a_moment_across_a_hinge():
    hinged, solid = problems()
    field = solve_lower_bound(solid, triangulate(solid, 0.3))
    assert check_field(solid, field).factor > 0
    with pytest.raises(slabline.SolverError, match="passes the capacity"):
        check_field(hinged, field)


def test_the_proof_lets_only_a_hinge_fold_for_nothing():
    hinged, solid = problems()
    surface = surface_of(search_grid(KinematicSetting(hinged)))
    free, resisted = (check_mechanism(each, surface).factor * each.frame.load_factor for each in (hinged, solid))
    # The cantilever turns by 1, and the hinge by 1.25.
    assert [free, resisted] == approx([1.2, 1.2 * 2.25], rel=1e-4)


def test_a_drawn_pattern_need_not_draw_the_hinge():
    results = slabline.run(plastic([hinge(across(6))], top=60, collapse={"pattern": line((7.5, 0), (7.5, 4))}))
    drawn = results._findings.collapse.drawn
    assert drawn.as_drawn.load_factor == approx(30 / (10 * 1.5 * 2.5 / 2), rel=1e-4)
    assert drawn.optimised.load_factor == approx(1.5, rel=1e-3)
