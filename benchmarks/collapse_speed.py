"""Gap against time, beside one plain yield-line programme. Usage: python benchmarks/collapse_speed.py [FLOOR.dxf]"""

import math
import sys
import time

import slabline
from jobs import box, floor, job, mats, support
from slabline.job.model import build_model
from slabline.job.reader import read_job
from slabline.solver.collapse.idealise import plastic_problem
from slabline.solver.collapse.upper import programme
from slabline.solver.collapse.upper.kinematics import Kinematics, KinematicSetting
from slabline.solver.collapse.upper.nodes import first_nodes, layout_of, possible_lines
from slabline.solver.model.steel import listed_steel
from timing import percent, print_table, speed_block, timed

SQUARE = job(box(0, 0, 1, 1), [support(kind="fixed")], run=["collapse"], thickness=20, reinforcement=mats("moment", 1))


def baseline():
    """Every line of a 21×21 grid, given at once to HiGHS's interior-point method. Only the solution is timed."""
    slab = build_model(read_job(SQUARE)).slab
    problem = plastic_problem(slab, listed_steel(slab), slab.combinations[0])
    layout = layout_of(problem, first_nodes(problem, 0.05))
    kinematics = Kinematics(KinematicSetting(problem), layout)
    lines = kinematics.lines(possible_lines(problem, layout, ~kinematics.is_still))
    # With no programme counted as large, HiGHS solves them all.
    small, programme.SMALL = programme.SMALL, math.inf
    solution, seconds = timed(lambda: programme.solve(kinematics, lines), repeats=3)
    programme.SMALL = small
    print(
        f"The baseline's {len(lines.pairs):,} lines give an upper bound of {solution.factor:.2f} in {seconds:.1f} s.\n"
    )
    return seconds


def history(given, gap):
    """Seconds and both bounds: at the first bracket, once it is within this gap, and as it is finally reported."""
    seen = []

    def note(stage, news, share):
        if stage == "collapse":
            seen.append((time.perf_counter(), str(news).partition("between ")[2]))

    summary = slabline.run(given, progress=note).summary
    brackets = [(moment - seen[0][0], *map(float, news.split(" and "))) for moment, news in seen if news]
    within = [(seconds, lower, upper) for seconds, lower, upper in brackets if upper / lower - 1 <= gap]
    last = summary["timings_s"]["collapse"], summary["collapse"]["lower"], summary["collapse"]["upper"]
    reached = {f"within {percent(gap)}": within[0]} if within else {}
    return {"first": brackets[0], **reached, "as reported": last}


def bounds(lower, upper):
    gap = upper / lower - 1
    return f"{lower:.4g}", f"{upper:.4g}", percent(gap, 2 if gap < 0.01 else 1 if gap < 0.1 else 0)


if __name__ == "__main__":
    slabline.run(SQUARE)
    with speed_block("collapse-square"):
        reference = baseline()
        rows = [
            (name, f"{seconds:.1f}", f"{seconds / reference:.2f}", *bounds(*bracket))
            for name, (seconds, *bracket) in history(SQUARE, 0.01).items()
        ]
        print_table(["Bracket", "Seconds", "× baseline", "Lower", "Upper", "Gap"], rows)
    if sys.argv[1:]:
        with speed_block("collapse-floor"):
            found = history(floor(sys.argv[1], "collapse"), 0.05)
            rows = [(name, f"{seconds:.0f}", *bounds(*bracket)) for name, (seconds, *bracket) in found.items()]
            print_table(["Bracket", "Seconds", "Lower", "Upper", "Gap"], rows)
