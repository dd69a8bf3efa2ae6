"""Units, and the errors that a job can earn."""

import pytest
from pytest import approx

import slabline
from helpers import STARTERS, slab_of
from jobs import box, job, line, mats, point, support
from slabline.converters.formats.quantities import quantity


@pytest.mark.parametrize(
    ("text", "unit", "expected"),
    [
        ("8 in", "mm", 0.2032),
        ("50 psf", "kPa", 2.394013),
        ("4 ksi", "MPa", 27579.03),
        ("30 N/mm²", "MPa", 30_000),
        ("5 kN/m2", "kPa", 5),
        ("1 klf", "kN/m", 14.59390),
        ("2 kip-ft/ft", "kNm/m", 8.896443),
        ("5.65 cm2/m", "mm2/m", 565e-6),
        ("0.31 in^2/ft", "mm2/m", 656.1667e-6),
        ("150 pcf", "kN/m3", 23.56312),
        ("0.5 rad", "deg", 0.5),
        ("2 %", "", 0.02),
    ],
)
def test_units(text, unit, expected):
    assert quantity(text, unit) == approx(expected, rel=1e-6)


def test_grades_take_partial_factors_and_measured_values_do_not():
    graded = slab_of(job(slab={"concrete": "C30/37", "steel": "B500B"}))
    assert (graded.concrete.fc, graded.steel.fy) == approx((20e3, 434.78e3), rel=1e-4)
    assert (graded.concrete.fctm, graded.concrete.modulus) == approx((2.9e3, 33e6), rel=0.01)
    measured = slab_of(job())
    assert (measured.concrete.fc, measured.steel.fy) == (30e3, 500e3)


def test_bars_give_area_and_depth():
    layers = [{"face": "bottom", "direction": angle, "bars": "12@200"} for angle in (90, 0)]
    outer, inner = slab_of(job(thickness=250, reinforcement=layers)).reinforcement
    assert outer.area == approx(565.5e-6, rel=1e-4)
    assert (outer.axis_distance, inner.axis_distance) == approx((0.031, 0.043))


BAD_JOBS = {
    r'\[slab\]: unknown key "thicknes". Did you mean "thickness"': job(slab={"thicknes": 1}),
    r'unknown key "suport". Did you mean "support"': job(suport=[]),
    r'\[\[support\]\] 1 type: .*Did you mean "simple"': job(supports=[support(kind="simpel")]),
    r"\[slab\] thickness: must be at least 1 mm, not -200": job(thickness=-200),
    r"thickness: expected a number": job(thickness=float("nan")),
    r"wrong kind of unit": job(thickness="200 kPa"),
    r"has a comma": job(thickness="20,5 cm"),
    r"no plate": job(thickness=9000),
    r'Did you mean "C30/37"': job(slab={"concrete": "C30/35"}),
    r"no supports": job(supports=[]),
    r"too few supports": job(supports=[support(line((0, 0), (4, 0)))]),
    r"can drop or tip over": job(supports=[support([point(0, 0), point(2, 2), point(4, 4)])]),
    r"too few supports: the slab round \(7": job([box(0, 0, 4, 4), box(5, 0, 9, 4)], [support(box(0, 0, 4, 4))]),
    r"\[\[support\]\] 2: point does not touch": job(supports=[support(), support(point(9, 9))]),
    r"does not apply to a simple support": job(supports=[support(stiffness=5)]),
    r"symmetry must run along": job(supports=[support(), support(line((2, 0), (2, 4)), "symmetry")]),
    r"\[\[load\]\] 1: the point \(9.000, 1.000\) m is off the slab": job(loads=[{"force": 1, "on": point(9, 1)}]),
    r"the line is off the slab": job(loads=[{"line": 1, "on": line((1, 1), (6, 1))}]),
    r"the area at .* is off the slab": job(loads=[{"pressure": 1, "on": box(5, 5, 6, 6)}]),
    r"is off the slab.*less its openings": job(
        loads=[{"force": 1, "on": point(2, 2)}], geometry={"openings": box(1, 1, 3, 3)}
    ),
    r"exactly one of": job(loads=[{"pressure": 1, "force": 2}]),
    r"no load": job(loads=[]),
    r"do not balance": job(loads=[{"in_plane": [5, 0], "on": line((4, 0), (4, 4))}]),
    r'no load has the case "lve". Did you mean "live"': job(
        loads=[{"pressure": 1, "case": "live"}], combination=[{"name": "A", "factors": {"lve": 1}}]
    ),
    r"crosses itself": job({"polygon": [[0, 0], [4, 4], [4, 0], [0, 4]]}),
    r'no layer or group "COLUMS". Did you mean "COLUMNS"': job(
        {"file": STARTERS / "flat-slab.dxf"}, [support("COLUMS", "column")]
    ),
    r"nothing.dxf does not exist": job({"file": "nothing.dxf"}),
    r"outside the 100 mm slab": job(reinforcement=mats("area", 300, depth=120)),
    r"needs real steel": job(run=["nonlinear"], reinforcement=mats("moment", 10)),
    r"monitor.* is off the slab": job(run=["nonlinear"], nonlinear={"monitor": [8, 8]}),
    r"limit is 250,000": job(size=0.001),
    r"Install a newer": job(format_version=99),
}


@pytest.mark.parametrize("message", BAD_JOBS)
def test_bad_jobs(message):
    with pytest.raises(slabline.InputError, match=message):
        slabline.run(BAD_JOBS[message])


def test_a_patch_over_an_opening_says_what_it_lost():
    given = job(loads=[{"pressure": 2, "on": box(0, 0, 2, 2)}], geometry={"openings": box(1, 1, 3, 3)})
    summary = slabline.run(given).summary
    assert summary["elastic"]["total_reaction_kN"] == approx(6)
    assert any("1 of its 4 m²" in warning for warning in summary["warnings"])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_as_notepad_saves_them(tmp_path, encoding):
    text = (STARTERS / "test-slab.toml").read_text("utf-8")
    (tmp_path / "job.toml").write_text(text, encoding, newline="\r\n")
    assert slabline.inspect(tmp_path / "job.toml")["geometry"]["area_m2"] == approx(1.829**2)


def test_a_syntax_error_shows_its_line(tmp_path):
    (tmp_path / "job.toml").write_text("[slab]\nthickness = 20,5\n")
    with pytest.raises(slabline.InputError, match=r"job\.toml.*line 2.*20,5.*decimals with a point"):
        slabline.run(tmp_path / "job.toml")


def test_a_legacy_code_page_and_a_windows_path(tmp_path):
    (tmp_path / "new").mkdir()
    (tmp_path / "new" / "töp.dxf").write_bytes((STARTERS / "flat-slab.dxf").read_bytes())
    (tmp_path / "job.toml").write_text('# m²\n[geometry]\nfile = ".\\new\\töp.dxf"\n', "cp1252", newline="\r\n")
    found = slabline.inspect(tmp_path / "job.toml")
    assert found["geometry"]["columns"] == 11
    assert "read as cp1252" in found["warnings"][0]
