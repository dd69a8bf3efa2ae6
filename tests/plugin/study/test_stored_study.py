"""A study that commit 591b441 stored goes on from its kept cases. See test_released.py for how it was made."""

import csv
import shutil

import pytest
from pytest import approx

from helpers import ROOT, command

STORED = ROOT / "tests" / "released" / "study"
PLOT = "elastic.max_deflection_mm.png"


@pytest.fixture
def folder(tmp_path):
    """Without the table and the plot, so that both must be written again."""
    return shutil.copytree(STORED, tmp_path / "study", ignore=shutil.ignore_patterns("table.csv", PLOT))


def progress_of_study(folder):
    done = command("study", "study.toml", "--out", "kept", "--workers", 1, cwd=folder)
    assert done.returncode == 0, done.stderr
    return done.stderr


def table_in(folder):
    return list(csv.DictReader((folder / "kept" / "table.csv").read_text("utf-8").splitlines()))


def records_in(folder):
    return {path.name: path.read_bytes() for path in (folder / "kept" / "cases").iterdir()}


def test_its_cases_are_kept_and_give_the_same_table(folder):
    assert "4 cases: 4 kept, 0 to compute." in progress_of_study(folder)
    assert records_in(folder) == records_in(STORED)
    for row, stored in zip(table_in(folder), table_in(STORED), strict=True):
        # A later release may add columns, and say that the case is from an earlier one.
        del stored["message"]
        stored["assumptions"] = stored["assumptions"].replace("m³", "m^3")
        assert stored.items() <= row.items()
    assert (folder / "kept" / PLOT).read_bytes().startswith(b"\x89PNG")


def test_only_an_added_case_is_computed(folder):
    study = folder / "study.toml"
    study.write_text(study.read_text("utf-8").replace('"18 cm"]', '"18 cm", 200]'), "utf-8")
    assert "6 cases: 4 kept, 2 to compute." in progress_of_study(folder)
    assert records_in(STORED).items() < records_in(folder).items()
    rows = table_in(folder)
    for kept, added in (rows[1:3], rows[4:6]):
        # The deflection goes with the factored load, and against the cube of the thickness.
        ratio = (1.35 * 25 * 0.2 + 1.5 * 3) / (1.35 * 25 * 0.18 + 1.5 * 3) * (180 / 200) ** 3
        deflections = [float(row["elastic.max_deflection_mm"]) for row in (kept, added)]
        assert deflections[1] / deflections[0] == approx(ratio, rel=0.01)
