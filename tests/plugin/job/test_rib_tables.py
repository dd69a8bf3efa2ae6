"""What `[[ribs]]` reads, and what it refuses."""

import pytest
from ribbed import ALL_ROUND, RIBS, WAFFLE, box, floor, strip

from helpers import slab_of
from slabline.job.model import build_model
from slabline.job.reader import read_job
from slabline.solver.errors import InputError
from slabline.solver.model.rib_grid import coffers_of, ribs_of


def coffers(size=0.725, step=0.9):
    return [box(x, y, x + size, y + size) for x in (1, 1 + step, 1 + 2 * step) for y in (0.5, 0.5 + step)]


@pytest.mark.parametrize(
    ("ribs", "tables", "words"),
    [
        (RIBS | {"spacing": 1600}, {}, r"Give each as a \[\[beam"),
        (RIBS | {"width": 600}, {}, "less than spacing"),
        (RIBS | {"topping": 300}, {}, "leaves no rib"),
        ({"width": 150, "spacing": 600}, {}, '"topping" is missing'),
        ({"topping": 75, "spacing": 600}, {}, '"width" is missing'),
        (RIBS | {"directions": [0, 10]}, {}, "30° apart"),
        (RIBS | {"directions": 30}, {"design": {"direction": 0}}, "must run along the ribs"),
        ({"void": 320, "spacing": 400}, {}, "leaves no concrete"),
        ({"void": 200, "spacing": 300, "topping": 60, "soffit": 60}, {}, "add up"),
        ({"void": 200, "spacing": 300, "width": 150, "directions": 0}, {}, "no web of 150"),
        (RIBS | {"width": 90, "links": 8}, {}, "98 mm wide"),
        (RIBS, {"design": {"method": "plastic"}}, "for solid slabs"),
        (RIBS, {"zone": [{"on": box(0, 0, 6, 1.8)}]}, "cover all of it"),
        (RIBS, {"reinforcement": [{"face": "bottom", "direction": 90, "area": 300, "depth": 260}]}, "in its topping"),
    ],
)
def test_bad_ribs_are_refused_with_the_cure(ribs, tables, words):
    with pytest.raises(InputError, match=words):
        slab_of(strip(ribs, **tables))


def test_ribs_outside_the_codes_limits_are_warned_of():
    notes = build_model(read_job(strip(RIBS | {"spacing": 1200}))).notes
    assert any("the topping is 75 mm" in str(each) and "at least 105 mm" in str(each) for each in notes.warnings)


def test_drawn_coffers_set_the_ribs_out():
    slab = slab_of(floor((5, 3), WAFFLE | {"on": coffers()}, ALL_ROUND))
    assert [rib.centre for rib in ribs_of(slab.zones[0], 0.0)] == pytest.approx([0.4125, 1.3125, 2.2125])
    assert coffers_of(slab).area == pytest.approx(6 * 0.725**2, rel=1e-3)
    weight = sum(load.resultant for load in slab.loads if load.is_self_weight)
    assert weight == pytest.approx(25 * (15 * 0.3 - 6 * 0.725**2 * 0.2))


@pytest.mark.parametrize(
    ("drawn", "words"), [(coffers(step=0.85), "not on a grid"), (coffers(size=0.8), "800 mm wide")]
)
def test_coffers_that_belie_the_sizes_are_refused(drawn, words):
    with pytest.raises(InputError, match=words):
        slab_of(floor((5, 3), WAFFLE | {"on": drawn}, ALL_ROUND))


@pytest.mark.parametrize(("topping", "rest", "words"), [(50, 0.3, "taken as solid"), (80, 0.08, "For a solid head")])
def test_what_the_ribs_leave_of_a_topping_is_told(topping, rest, words):
    ribs = RIBS | {"depth": 300, "topping": topping, "on": box(1, 0, 5, 1.8)}
    model = build_model(read_job(strip(ribs, depth=topping, zone=[{"on": box(0, 0, 1, 1.8)}])))
    assert model.slab.thickness == pytest.approx(rest)
    assert any(words in str(each) for each in model.notes.warnings)
