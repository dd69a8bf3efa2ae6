"""The bars that each template's slab is given, proven by the collapse checker."""

import tomllib

import pytest
from pytest import approx

import slabline
from bar_files import weight_drawn
from cages import clashes
from helpers import STARTERS, covered

JOBS = {path.stem: tomllib.loads(path.read_text("utf-8")) for path in sorted(STARTERS.glob("*.toml"))}


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, given in JOBS.items() if "study" not in given])
def test_scheduled_bars_carry_the_load(name, tmp_path):
    given = JOBS[name] | {"reinforcement": [], "collapse": {"gap": 0.1}}
    given["analysis"] = given.get("analysis", {}) | {"run": "collapse"}
    if "file" in given["geometry"]:
        given["geometry"] = given["geometry"] | {"file": STARTERS / given["geometry"]["file"]}
    results = slabline.run(given, tmp_path)
    assert covered(results) and results.summary["collapse"]["lower"] >= 1
    assert weight_drawn(tmp_path) == approx(results.summary["design"]["steel_kg"], rel=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("code", ["EC2", "ACI 318", "IS 456"])
def test_the_house_floor_passes_under_every_code(code):
    results = slabline.run(JOBS["house-floor"] | {"design": {"code": code}})
    assert results.summary["verdict"]["passed"] and results.summary["collapse"]["lower"] >= 1
    assert covered(results) and not clashes(results.summary)
