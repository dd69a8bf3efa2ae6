"""Load cases, and their combinations against the codes' own expressions."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import slabline
from helpers import slab_of
from jobs import box, job, line, support
from slabline.job.cases import kind_by_name


def slab(code, pressures, cases=(), **keys):
    loads = [{"pressure": value, "case": name} for name, value in pressures.items()]
    return slab_of(job(loads=loads, case=list(cases), design={"code": code}, **keys))


def pressures(slab, ultimate=True):
    return [slab.total_load(c) / 16 for c in slab.combinations if c.ultimate == ultimate]


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        ("permanent", ["dead", "DL", "SDL", "G", "Gk,2", "self-weight", "Dead load", "finishes 2"]),
        ("imposed", ["live", "LL", "Q", "q_1", "live load", "imposed offices", "Roof live"]),
        ("wind", ["W", "Wx+", "wind uplift", "WL-2"]),
        ("snow", ["S", "snow drift"]),
        ("unknown", ["plant", "dead + live", "G+Q", "water", "storage", "S block", "gym", "walls", "E"]),
    ],
)
def test_usual_names(kind, names):
    assert [kind_by_name(name.casefold()) for name in names] == [kind] * len(names)


def by_hand(code, dead, live, snow, wind):
    """Every expression, with each variable load there or not."""
    for q, s, w in product((0, live), (0, snow), (0, wind)):
        if code == "EC2":
            for g in (1.35 * dead, dead):
                yield from (g + 1.5 * v for v in (q + 0.5 * s + 0.6 * w, 0.7 * q + s + 0.6 * w, 0.7 * q + 0.5 * s + w))
        elif code == "ACI 318":
            others = 1.6 * q + 0.5 * s, 1.6 * s + q, 1.6 * s + 0.5 * w, w + q + 0.5 * s
            yield from (1.4 * dead, 0.9 * dead + w, *(1.2 * dead + v for v in others))
        else:
            yield from (1.5 * (dead + q + s), 1.5 * (dead + w), 0.9 * dead + 1.5 * w, 1.2 * (dead + q + s + w))


sizes = st.floats(0.5, 10)


@given(st.sampled_from(["EC2", "ACI 318", "IS 456"]), sizes, sizes, sizes, sizes, st.sampled_from([1, -1]))
def test_the_extremes_are_the_code_s(code, dead, live, snow, wind, sign):
    found = pressures(slab(code, {"DL": dead, "LL": live, "S": snow, "W": sign * wind}))
    expected = list(by_hand(code, dead, live, snow, sign * wind))
    assert max(found) == approx(max(expected))
    assert sign > 0 or min(found) == approx(min(expected))


def test_service_states_take_psi_once():
    cases = [{"name": "stock", "kind": "imposed", "category": "E"}, {"name": "screed", "kind": "permanent"}]
    found = slab("EC2", {"screed": 2, "stock": 5, "snow": 1, "wind": -3}, cases)
    named = {c.name: c for c in found.combinations}
    assert named["SLS"].factors == {"screed": 1, "stock": 1, "snow": 0.5}
    assert named["SLS frequent"].factors == {"screed": 1, "stock": 0.9}
    assert named["SLS quasi-permanent"].factors == named["SLS"].sustained.factors == {"screed": 1, "stock": 0.8}
    assert (min(pressures(found, False)), max(pressures(found, False))) == approx((-1, 8))
    assert {"ULS", "ULS down", "ULS uplift"} < set(named)


def test_a_group_acts_one_at_a_time_and_an_accident_alone_leads():
    cases = [{"name": name, "kind": "wind", "group": "wind"} for name in ("north", "east")]
    found = slab(
        "EC2",
        {"dead": 4, "north": 1, "east": 2, "live": 3, "blast": 20},
        [*cases, {"name": "blast", "kind": "accidental"}],
    )
    assert not any({"north", "east"} <= set(c.factors) for c in found.combinations)
    assert max(pressures(found)) == approx(4 + 20 + 0.5 * 3)
    ordinary = [found.total_load(c) / 16 for c in found.combinations if c.ultimate and "blast" not in c.factors]
    assert max(ordinary) == approx(1.35 * 4 + 1.5 * 3 + 0.9 * 2)


def test_permanent_loads_that_oppose_each_take_their_worse_factor():
    found = slab("EC2", {"dead": 10, "water": -8}, [{"name": "water", "kind": "permanent"}])
    assert (min(pressures(found)), max(pressures(found))) == approx((10 - 1.35 * 8, 13.5 - 8))


def test_a_load_on_the_overhang_is_left_out_for_the_span():
    """Snow is not patterned, so only a combination without it finds the span's own moment."""
    lines = support([line((x, 0), (x, 1)) for x in (0, 4)])
    loads = [
        {"pressure": 10, "case": "dead", "on": box(0, 0, 4, 1)},
        {"pressure": 8, "case": "snow", "on": box(4, 0, 6, 1)},
    ]
    results = slabline.run(job(box(0, 0, 6, 1), [lines], loads, ["design"], 250, 0, 0.25))
    assert results.fields["design_moment_bottom_x"].max() == approx(1.35 * 10 * 16 / 8, rel=0.01)


def test_an_unknown_case_is_taken_the_worse_way_and_says_so():
    given = job(loads=[{"pressure": 4, "case": "dead"}, {"pressure": 1, "case": "plant"}], design={"code": "ACI 318"})
    found = slab_of(given)
    assert max(pressures(found)) == approx(1.4 * 5) and np.allclose(found.cases[1].psi, 1) and found.cases[1].is_movable
    assert any('"plant" is not known' in text for text in slabline.inspect(given)["warnings"])
    assert any(
        '"ll" is read as imposed' in text
        for text in slabline.inspect(job(loads=[{"pressure": 1, "case": "LL"}]))["assumptions"]
    )


@pytest.mark.parametrize(
    ("cases", "message"),
    [
        ([{"name": "lvie", "kind": "imposed"}], r'\[\[case\]\] 1: no load has the case "lvie". Did you mean "live"'),
        ([{"name": "live", "kind": "imposed"}] * 2, "declared twice"),
        ([{"name": "live", "kind": "wind", "category": "B"}], "only an imposed load has a category"),
        ([{"name": "live", "kind": "imposed", "psi": [0.3, 0.5, 0.7]}], "cannot exceed"),
        ([{"name": "live", "kind": "permanent", "group": "a"}], "always acts"),
        ([{"name": "dead", "kind": "snow"}], "holds the self-weight"),
    ],
)
def test_bad_cases_are_refused(cases, message):
    with pytest.raises(slabline.InputError, match=message):
        slabline.run(job(loads=[{"pressure": 1, "case": "live"}], case=cases, slab={"self_weight": True}))
