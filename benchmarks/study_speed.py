"""A study's throughput on one core and on two: `python benchmarks/study_speed.py`, on an idle machine.

Each time is that of the whole command, from a cold start to the table and the plots.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from timing import print_table, speed_block, timed

STUDY = """
[panel]
steel = "yield-line"
divisions = 20

[study]
results = ["panel.enhancement"]

[study.grid]
panel.t = {t}
panel.span_depth = {span_depth}
"""
GRID = {"t": [0.02, 0.04, 0.06, 0.1, 0.15, 0.2], "span_depth": [20, 25, 30, 40]}


def run(folder, name, workers, grid):
    study = folder / f"{name}.toml"
    study.write_text(STUDY.format(**grid))
    command = [sys.executable, "-m", "slabline", "study", str(study), "--workers", str(workers)]
    _, seconds = timed(lambda: subprocess.run(command, check=True, capture_output=True))
    return seconds, (folder / f"{name}-results" / "table.csv").read_bytes()


def measure():
    cases = len(GRID["t"]) * len(GRID["span_depth"])
    with tempfile.TemporaryDirectory() as name:
        # The first run after installing compiles the solvers.
        run(Path(name), "warm", 1, {key: values[:1] for key, values in GRID.items()})
        (one, table), (two, same) = (run(Path(name), f"on-{workers}", workers, GRID) for workers in (1, 2))
    if table != same:
        sys.exit("The two tables differ.")
    print(f"The study has {cases} panels.\n")
    rows = [(n, f"{s:.1f}", f"{60 * cases / s:.1f}", f"{one / s:.2f}") for n, s in ((1, one), (2, two))]
    print_table(["Workers", "Seconds", "Cases a minute", "Times one core"], rows)


if __name__ == "__main__":
    with speed_block("study"):
        measure()
