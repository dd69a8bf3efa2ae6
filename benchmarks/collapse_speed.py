"""Gap against time, beside one plain yield-line programme. Usage: python benchmarks/collapse_speed.py [FLOOR.dxf]"""

import sys
import time

import slabline
from jobs import box, floor, job, mats, support
from slabline.job.model import build_model
from slabline.job.reader import read_job
from slabline.solver.collapse.idealise import plastic_problem
from slabline.solver.collapse.upper.kinematics import Kinematics, KinematicSetting
from slabline.solver.collapse.upper.nodes import first_nodes, layout_of, possible_lines
from slabline.solver.collapse.upper.programme import solve
from slabline.solver.model.steel import listed_steel
from timing import machine, peak_memory_gb, print_table, timed

SQUARE = job(box(0, 0, 1, 1), [support(kind="fixed")], run=["collapse"], thickness=20, reinforcement=mats("moment", 1))


def baseline():
    """Every line of a 21×21 grid, given at once to HiGHS's interior-point method. Only the solution is timed."""
    slab = build_model(read_job(SQUARE)).slab
    problem = plastic_problem(slab, listed_steel(slab), slab.combinations[0])
    layout = layout_of(problem, first_nodes(problem, 0.05))
    kinematics = Kinematics(KinematicSetting(problem), layout)
    lines = kinematics.lines(possible_lines(problem, layout))
    solution, seconds = timed(lambda: solve(kinematics, lines), repeats=3)
    print(f"Baseline: {len(lines.pairs):,} lines give an upper bound of {solution.factor:.2f} in {seconds:.1f} s.\n")
    return seconds


def history(given, reference):
    """The bracket each time that it narrows, and as it is finally reported."""
    seen = []

    def note(stage, news, share):
        if stage == "collapse":
            seen.append((time.perf_counter(), news.partition("between ")[2]))

    summary = slabline.run(given, progress=note).summary
    rows, last = [], ""
    for moment, news in seen:
        if news and news != last:
            lower, upper = map(float, news.split(" and "))
            rows.append((moment - seen[0][0], lower, upper))
        last = news
    rows.append((summary["timings_s"]["collapse"], summary["collapse"]["lower"], summary["collapse"]["upper"]))
    cells = [
        (f"{s:.1f}", f"{s / reference:.2f}", f"{low:.4g}", f"{up:.4g}", f"{up / low - 1:.2%}") for s, low, up in rows
    ]
    print_table(["Seconds", "× baseline", "Lower", "Upper", "Gap"], cells)


if __name__ == "__main__":
    print(machine())
    slabline.run(SQUARE)
    seconds = baseline()
    history(SQUARE, seconds)
    if sys.argv[1:]:
        history(floor(sys.argv[1], "collapse"), seconds)
        print(f"Peak memory {peak_memory_gb():.1f} GB.")
