"""Walls whose centre lines are off the slab, against statics and beam theory."""

import math

import pytest
from pytest import approx

import slabline
from helpers import collapse, moved, reactions, slab_of
from jobs import box, job, line, mats, support

SPAN = box(0.05, 0, 4.95, 1)


def walls(*xs, **keys):
    return [support([line((x, 0), (x, 1)) for x in xs], "wall", thickness=300, **keys)]


@pytest.mark.parametrize("angle", [0, 33])
def test_free_heads_make_a_simple_span(angle):
    results = slabline.run(moved(job(SPAN, walls(0, 5, rotation="free"), nu=0), angle, (1000, 2000)))
    assert reactions(results) == approx([2.45, 2.45])
    assert (results.fields["mx"] + results.fields["my"]).max() == approx(4.9**2 / 8, rel=0.01)
    assert not results.summary["warnings"]


@pytest.mark.parametrize(("rotation", "factor"), [("free", 8), ("held", 16)])
def test_collapse(rotation, factor):
    found = collapse(SPAN, walls(0, 5, rotation=rotation), steel=mats("moment", 1))
    assert (found["lower"], found["upper"]) == approx((factor / 4.9**2,) * 2, rel=0.01)


@pytest.mark.parametrize("centre", [5, 4.99, 4.95, 5.1])
def test_a_wall_under_a_joint_carries_both_slabs(centre):
    given = job([box(0, 0, 4.99, 1), box(5.01, 0, 10, 1)], walls(0, centre, 10, rotation="free"), nu=0)
    left, right = min(centre, 4.99), 10 - max(centre, 5.01)
    ends = [4.99 * (1 - 4.99 / 2 / span) for span in (left, right)]
    found = reactions(slabline.run(given))
    assert [found[0], found[-1], sum(found)] == approx([*ends, 9.98], rel=1e-4)
    chosen = slab_of(given | {"geometry": given["geometry"] | {"choose": [8, 0.5]}})
    assert len(chosen.supports) == 2


def test_a_wall_under_a_joint_is_as_stiff_as_one_wall():
    supports = slab_of(job([box(0, 0, 4.99, 1), box(5.01, 0, 10, 1)], walls(0, 5, 10))).supports
    assert [s.vertical * s.shape.length for s in supports] == approx([30e6 * 0.3 / 3] * 3)


@pytest.mark.parametrize(
    ("outline", "wall", "length"),
    [
        (box(0, 0, 5, 4), box(-0.1, -0.1, 5.1, 4.1), 18),
        ([box(0, 0, 9, 9), box(3, 3, 6, 6)], box(3.1, 3.1, 5.9, 5.9), 12),
        ({"circle": [0, 0, 3]}, {"circle": [0, 0, 3.1]}, 6 * math.pi),
        (box(0, 0, 5, 4), line((-0.1, 1), (-0.1, 3)), 2),
        (box(0, 0, 5, 4), line((-0.007, 0), (-0.007, 4)), 4),
        (box(0, 0, 5, 4), line((-0.1, 0), (0.1, 4)), 4),
    ],
)
def test_the_edge_is_held_as_far_as_the_wall_goes(outline, wall, length):
    given = job(outline, [support(wall, "wall", thickness=300)])
    assert sum(each.shape.length for each in slab_of(given).supports) == approx(length, rel=5e-3)
    assert not [text for text in slabline.inspect(given)["warnings"] if "off the slab" in text]


def test_a_wall_that_only_touches_the_edge_holds_nothing():
    with pytest.raises(slabline.InputError, match="its thickness reaches under the slab"):
        slab_of(job(SPAN, walls(-0.1)))
