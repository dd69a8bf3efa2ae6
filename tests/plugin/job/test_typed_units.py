"""The unit of typed coordinates, with and without a file."""

import ezdxf
import pytest
from pytest import approx

import slabline
from helpers import moved, slab_of
from jobs import box, job, line, point, support
from slabline.job.reader import read_job

FEET = {"units": "ft"}


def test_with_no_file_every_coordinate_is_in_the_units():
    loads = [{"force": 5, "on": [point(4, 5), {"circle": [12, 12, 2]}]}, {"line": 1, "on": line((2, 2), (18, 2))}]
    given = job(box(0, 0, 20, 20), loads=loads, size=1)
    in_feet = slabline.run(given | {"geometry": given["geometry"] | FEET}).summary
    in_metres = slabline.run(moved(given, scale=0.3048)).summary
    assert in_feet["geometry"]["area_m2"] == approx(6.096**2)
    assert in_feet["elastic"]["max_deflection_mm"] == approx(in_metres["elastic"]["max_deflection_mm"])


def test_a_coordinate_keeps_its_own_unit():
    nonlinear = {"monitor": [10, "1 m"], "probes": [["10", "12 in"]]}
    read = read_job(job(box(0, 0, "20 ft", "6 m"), geometry=FEET | {"choose": [5, 5]}, nonlinear=nonlinear, size=1)).job
    assert read.geometry.outline[0].polygon[2] == approx((6.096, 6))
    assert (*read.geometry.choose[0], *read.nonlinear.monitor) == approx((1.524, 1.524, 3.048, 1))
    assert (*read.nonlinear.probes[0], read.analysis.mesh_size) == approx((3.048, 0.3048, 1))


def test_messages_give_the_unit_that_is_typed():
    with pytest.raises(slabline.InputError, match=r"\(20\.000, 20\.000\) ft.*typed coordinates are in ft"):
        slab_of(job(box(0, 0, 20, 20), loads=[{"force": 1, "on": point(25, 5)}], geometry=FEET))
    with pytest.raises(slabline.InputError, match="coordinates in mm, or change units"):
        slab_of(job(box(0, 0, 6, 4), geometry={"units": "mm"}))


def test_beside_a_file_they_are_in_metres(tmp_path):
    drawing = ezdxf.new(units=2)
    for xy in ((1, 1), (19, 1), (19, 19), (1, 19)):
        drawing.modelspace().add_point(xy, dxfattribs={"layer": "PINS"})
    drawing.saveas(path := tmp_path / "pins.dxf")

    def inspected(side):
        return slabline.inspect(job({"file": path, "outline": box(0, 0, side, side)} | FEET, [support("PINS")]))

    for side, metres in ((6.096, 6.096), ("20 ft", 6.096), ("20 m", 20)):
        found = inspected(side)
        assert found["geometry"]["area_m2"] == approx(metres**2)
        assert any("Typed coordinates are in metres, though pins.dxf is in ft" in n for n in found["assumptions"])
    with pytest.raises(slabline.InputError, match=r'\[geometry\] outline.*would fit pins\.dxf in ft.*"20 ft"'):
        inspected(20)
