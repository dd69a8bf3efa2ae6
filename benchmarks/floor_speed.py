"""A real floor through every stage. Usage: python benchmarks/floor_speed.py FLOOR.dxf

Where pypardiso is installed, the floor is run a second time with it.
"""

import cProfile
import os
import sys
import tempfile
from importlib.util import find_spec

import slabline
from jobs import floor
from slabline.stages import nonlinear
from timing import peak_memory_gb, percent, share_of_time, speed_block, timed


def whole_run(given, solver):
    """The seconds of the run and of its nonlinear stage, and a profile of that stage alone."""
    os.environ["SLABLINE_SOLVER"], profile, stage = solver, cProfile.Profile(), nonlinear.run
    nonlinear.run = lambda *arguments: profile.runcall(stage, *arguments)
    try:
        with tempfile.TemporaryDirectory() as out:
            summary, seconds = timed(lambda: slabline.run(given, out).summary)
    finally:
        nonlinear.run = stage
    return seconds, summary["timings_s"]["nonlinear"], profile


def measure(given):
    with speed_block("floor"):
        seconds, with_cholmod, profile = whole_run(given, "cholmod")
        factorise, solve = (percent(share_of_time(profile, name, nonlinear.run)) for name in ("factorise", "solve"))
        print(f"The run takes {seconds / 60:.0f} minutes and {peak_memory_gb():.1f} GB.", end=" ")
        print(f"The nonlinear stage takes {with_cholmod:.0f} s,")
        print(f"of which factorisation is {factorise} and back-substitution {solve}.\n")
    if find_spec("pypardiso"):
        with speed_block("pardiso"):
            _, with_pardiso, _ = whole_run(given, "pardiso")
            print(f"On the floor, PARDISO saves {percent(1 - with_pardiso / with_cholmod)}.\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    measure(floor(sys.argv[1], "elastic", "design", "collapse", "nonlinear"))
