"""What stands above the slab in a model is never taken below it without a word."""

import tomllib

import gmsh
import pytest
from pytest import approx

import slabline
from helpers import reactions
from ifc_models import Building, rectangle, square
from slabline import InputError
from slabline.cli.first_job import job_for
from slabline.converters.formats.readers import read_drawing
from slabline.converters.plans.levels import storey_of
from slabline.job.model import build_model
from slabline.job.reader import read_job

DRAWN = {"width": "drawn", "depth": "drawn"}


@pytest.fixture(scope="module")
def building(tmp_path_factory):
    """Its slab is 12 × 6 m, from 2.8 to 3.0."""
    model = Building(unit="mm")
    model.storey("First", 3)
    parts = [(rectangle(0, 0, 12, 6), 2.8, 3), (square(2, 3, 1), 2.9, 3.1), (square(4, 3, 1), 2.7, 2.9)]
    parts += [(square(6, 3, 1), 2.72, 3.08), (square(8, 3, 1), 2.65, 3.03)]
    slab = model.add("Slab", *(model.prism(*part) for part in parts))
    model.cut(slab, square(10, 3, 1), 2.95, 3.5)
    model.add("Beam", rectangle(0, 0, 12, 0.3), 2.4, 2.8)
    model.add("Beam", rectangle(0, 0, 12, 0.3), 3, 3.3)
    model.add("Beam", rectangle(0, 5.7, 12, 6), 2.8, 3.4)
    model.add("Beam", rectangle(0, 0.3, 0.25, 5.7), 3, 3.3)
    for x, y in ((0.2, 0.2), (11.8, 0.2), (11.8, 5.8), (0.2, 5.8)):
        model.add("Column", square(x, y), 0, 2.8)
    return model.save(tmp_path_factory.mktemp("ifc") / "upstands.ifc")


def model_with(building, **beam):
    supports = [{"on": "COLUMNS", "type": "column"}]
    return build_model(
        read_job({"geometry": {"file": building}, "support": supports, "beam": [{"on": "BEAM*"} | beam]})
    )


def sides(zones):
    return sorted((round(1000 * zone.thickness), zone.position) for zone in zones)


def test_upstands_plinths_and_recesses_lie_as_in_the_model(building):
    model = model_with(building, **DRAWN)
    assert sides(model.slab.beams) == [(500, "above"), (600, "above"), (600, "below")]
    zones = {round(zone.shape.centroid.x): zone for zone in model.slab.zones if not zone.beam}
    assert {x: sides([zone])[0] for x, zone in zones.items()} == {
        2: (300, "above"),
        4: (300, "below"),
        6: (360, "centred"),
        8: (380, "below"),
        10: (150, "above"),
    }
    (misfit,) = [str(each) for each in model.notes.warnings if "flush with neither" in str(each)]
    assert "(8" in misfit and "30 mm lower than it lies" in misfit


@pytest.mark.slow
def test_what_is_doubtful_or_left_out_is_warned_of(building):
    floor = storey_of(read_drawing(building), None)
    assert floor.upstands == {"BEAM-300x600-UPSTAND", "BEAM-250x500-UPSTAND"}
    for words in ("stand on or in another beam neither hold", "taken as upstands, cast with it: 1 at"):
        assert any(words in warning for warning in floor.warnings), words


@pytest.mark.slow
def test_the_job_s_position_counts_but_not_silently(building):
    model = model_with(building, **DRAWN, position="below")
    assert {zone.position for zone in model.slab.beams} == {"below"}
    assert sum("stands above the slab in the model" in str(each) for each in model.notes.warnings) == 2


@pytest.mark.slow
def test_init_writes_the_position_and_the_job_runs(building):
    job = tomllib.loads(next(iter(job_for(building, building.parent).values())).decode())
    assert {each["on"]: each.get("position") for each in job["beam"]} == {
        "BEAM-300x600": None,
        "BEAM-300x600-UPSTAND": "above",
        "BEAM-250x500-UPSTAND": "above",
    }
    job |= {"geometry": {"file": building}, "load": [], "combination": [{"name": "own", "factors": {"dead": 1.0}}]}
    volume = 72 * 0.2 + 0.1 + 0.1 + 0.16 + 0.18 - 0.05 + 2 * 12 * 0.3 * 0.4 + 5.4 * 0.25 * 0.3
    assert sum(reactions(slabline.run(job, stages=["elastic"]))) == approx(25 * volume, rel=1e-3)


def from_gmsh(path, build):
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        build(gmsh.model.occ)
        gmsh.model.occ.synchronize()
        gmsh.write(str(path))
    finally:
        gmsh.finalize()
    return path


@pytest.mark.parametrize("box", [(0, 0, 200, 6000, 300, 400), (2000, 1000, 200, 1000, 1000, 100)])
def test_a_step_solid_with_an_upstand_or_a_plinth_is_refused(tmp_path, box):
    def build(occ):
        occ.fuse([(3, occ.addBox(0, 0, 0, 6000, 4000, 200))], [(3, occ.addBox(*box))])

    with pytest.raises(InputError, match=r'level top.*position = "above"'):
        read_drawing(from_gmsh(tmp_path / "slab.step", build))


@pytest.mark.slow
@pytest.mark.parametrize(("position", "count"), [({}, 2), ({"position": "below"}, 0), ({"position": "above"}, 0)])
def test_a_name_that_says_above_asks_for_the_position(tmp_path, position, count):
    (tmp_path / "a.geo").write_text(
        'SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 6, 4}; Physical Curve("upstands") = {1, 3};'
    )
    given = {
        "geometry": {"file": tmp_path / "a.geo"},
        "slab": {"thickness": 200},
        "support": [{"on": "boundary", "type": "simple"}],
        "beam": [{"on": "upstands", "width": 300, "depth": 600} | position],
        "zone": [{"on": {"circle": [3, 2, 0.5]}, "name": "Plinth", "thickness": 300} | position],
    }
    assert sum("named like an upstand" in str(each) for each in build_model(read_job(given)).notes.warnings) == count
