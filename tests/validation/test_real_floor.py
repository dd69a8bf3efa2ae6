"""A real flat slab: 556 m² in inches, with 22 columns that are each drawn twice."""

import pytest
from pytest import approx

import slabline
from helpers import shared
from jobs import support


def floor(*run):
    return {
        "geometry": {"file": shared("drawings/flat_slab_one_floor.dxf"), "units": "in", "outline": "SLAB"},
        "slab": {"thickness": 250, "concrete": "C30/37"},
        "support": [support("COLUMN-REAL", "column"), support("SHEAR-WALL", "wall")],
        "load": [{"pressure": 1.5, "case": "dead"}, {"pressure": 3.0, "case": "live"}],
        "analysis": {"run": list(run)},
    }


def test_floor_is_read_and_balances():
    summary = slabline.run(floor("elastic")).summary
    assert summary["geometry"]["area_m2"] == approx(556.0, abs=0.05)
    assert (summary["geometry"]["columns"], summary["geometry"]["walls"]) == (22, 3)
    assert summary["elastic"]["total_reaction_kN"] == approx(861807.7 * 0.0254**2 * (1.35 * 7.75 + 4.5), rel=1e-6)


@pytest.mark.slow
def test_floor_runs_through_every_stage(tmp_path):
    results = slabline.run(floor("elastic", "design", "collapse", "nonlinear"), tmp_path)
    assert results.finished
    assert 1 < results.summary["collapse"]["upper"] < results.summary["nonlinear"]["peak_load_factor"]
