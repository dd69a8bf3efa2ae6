"""Damaged input gives an answer or an InputError, and nothing else."""

import contextlib
import copy
import tomllib

import ezdxf
import numpy as np
import pytest
import shapely

import slabline
from helpers import STARTERS, gmsh_mesh
from slabline.converters.formats.loops import find_loops
from slabline.job.design import design_settings
from slabline.job.model import build_model
from slabline.job.reader import read_job

ODD = [
    0,
    -1,
    1e-300,
    1e29,
    float("nan"),
    float("inf"),
    "",
    "x",
    "drawn",
    "1,5",
    "5 kN",
    "1e999 m",
    "2 m**99**99",
    True,
    [],
    [[]],
    {},
    [1, "a"],
]
ODD += [
    "*",
    "\0",
    {"point": [1e29, 0]},
    {"line": [[1, 1], [1, 1]]},
    {"circle": [1, 1, 1e-12]},
    {"polygon": [[0, 0], [1, 1], [2, 2]]},
    10**400,
]


def seeds(quick, slow):
    return [*range(quick), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(quick, slow))]


def attempt(given):
    with contextlib.suppress(slabline.InputError):
        model = build_model(read_job(given))
        design_settings(model.job, model)
        assert model.slab.plan.is_valid and model.slab.plan.area > 0 and model.slab.thickness > 0
        assert all(np.isfinite(model.slab.total_load(each)) for each in model.slab.combinations)


def slots(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from slots(value[key])


@pytest.mark.parametrize("seed", seeds(1, 12))
def test_odd_values_in_a_job(seed):
    random = np.random.default_rng(seed)
    sound = tomllib.loads((STARTERS / "test-slab.toml").read_text("utf-8"))
    patch = {"polygon": [[0.2, 0.2], [1, 0.2], [1, 1]]}
    sound |= {
        "zone": [{"on": patch, "thickness": 90}],
        "design": {"code": "EC2", "sizes": [8], "national": {"gamma_c": 1.4}},
    }
    sound |= {"beam": [{"on": {"line": [[0, 1.5], [1.8, 1.5]]}, "width": 100, "depth": 150}]}
    sound["load"] += [{"force": 1, "on": {"point": [1, 1]}, "case": "live"}, {"line": 1, "on": "boundary"}]
    sound["support"] += [
        {"on": {"point": [0.5, 1]}, "type": "column", "size": [100, 100]},
        {"on": patch, "type": "spring", "stiffness": 9},
    ]
    for _ in range(250):
        given = copy.deepcopy(sound)
        holder, key = (every := list(slots(given)))[random.integers(len(every))]
        holder[key] = ODD[random.integers(len(ODD))]
        attempt(given)


@pytest.mark.parametrize("seed", seeds(1, 8))
def test_garbled_job_files(seed, tmp_path):
    random, sound = np.random.default_rng(seed), (STARTERS / "test-slab.toml").read_bytes()
    for _ in range(150):
        garbled = bytearray(sound[: random.integers(len(sound))] if random.random() < 0.2 else sound)
        for place in random.integers(max(len(garbled), 1), size=random.integers(3) * bool(garbled)):
            garbled[place] = random.integers(256)
        (tmp_path / "job.toml").write_bytes(garbled)
        attempt(tmp_path / "job.toml")


@pytest.mark.parametrize("seed", seeds(1, 12))
def test_tangled_linework(seed, tmp_path):
    """On a coarse grid, lines overlap, touch and nearly touch in every way."""
    random = np.random.default_rng(seed)
    for _ in range(25):
        drawing, curves = ezdxf.new("R12"), []
        for _ in range(random.integers(1, 14)):
            xy = 2.0 * random.integers(5, size=(random.integers(2, 7), 2))
            xy += random.normal(size=xy.shape) * random.choice([0, 0, 1e-9, 1e-3, 5e-3])
            curves.append(shapely.LineString(xy))
            layer = {"layer": str(random.choice(["SLAB", "SLAB", "SLAB", "VOID", "WALL", "COLUMN", "SIMPLE"]))}
            drawing.modelspace().add_polyline2d(xy.tolist(), close=random.random() < 0.6, dxfattribs=layer)
        assert all(loop.is_valid for loop in find_loops(curves, 0.005).loops)
        drawing.saveas(tmp_path / "plan.dxf")
        attempt(tmp_path / "plan.dxf")


@pytest.mark.parametrize("form", ["asc", "bin"])
@pytest.mark.parametrize("seed", seeds(1, 8))
def test_damaged_dxf_files(seed, form, tmp_path):
    ezdxf.readfile(STARTERS / "flat-slab.dxf").saveas(path := tmp_path / "plan.dxf", fmt=form)
    random, sound = np.random.default_rng(seed), path.read_bytes()
    for length in (0, 3, *random.integers(len(sound) - 12, size=10)):
        path.write_bytes(sound[:length])
        with pytest.raises(slabline.InputError, match="not a readable DXF"):
            slabline.inspect(path)
    for place in random.integers(sound.index(b"ENTITIES"), sound.index(b"OBJECTS"), 12):
        path.write_bytes(sound[:place] + bytes([random.choice([0, 10, 45, 57, 101, 255])]) + sound[place + 1 :])
        attempt(path)


@pytest.mark.parametrize(
    ("version", "binary"),
    [(4.1, 1), *(pytest.param(*form, marks=pytest.mark.slow) for form in ((2.2, 0), (2.2, 1), (4.1, 0)))],
)
def test_damaged_msh_files(version, binary, tmp_path):
    path = gmsh_mesh(
        STARTERS / "panel.geo", tmp_path / "panel.msh", MshFileVersion=version, Binary=binary, MeshSizeFactor=3
    )
    random, sound = np.random.default_rng(1), path.read_bytes()
    for length in random.integers(len(sound) - 15, size=20):
        path.write_bytes(sound[:length])
        with pytest.raises(slabline.InputError):
            slabline.inspect(path)
    for place in random.integers(len(sound) - 15, size=4 if binary and version > 4 else 20):
        path.write_bytes(sound[:place] + sound[place + 9 :])
        attempt(path)
