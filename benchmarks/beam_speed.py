"""Floors on beams, beside the same plans without them. Usage: python benchmarks/beam_speed.py"""

import tempfile
from pathlib import Path

from jobs import on_beams
from processes import Program
from timing import print_table, speed_block

# A slab of this thickness passes its checks with beams and without.
THICKNESS = 220
STAGES = {"All four": ("elastic", "design", "collapse", "nonlinear"), "Elastic and design": ("elastic", "design")}


def row(program, bays, name):
    """The machine's speed drifts, so the two take turns, and each has its least time."""
    beamed = on_beams(bays, *STAGES[name], thickness=THICKNESS)
    jobs = [program.job_file(each) for each in (beamed, beamed | {"beam": []})]
    runs = [[program.run(job) for job in jobs] for _ in range(2)]
    with_beams, without = (min(each[index].seconds for each in runs) for index in (0, 1))
    elements = ", ".join(f"{each.summary['mesh']['elements']:,}" for each in runs[0])
    return f"{bays} × {bays}", name, elements, f"{with_beams:.1f}", f"{without:.1f}", f"{with_beams / without:.2f}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch, speed_block("beams"):
        program = Program(Path(scratch))
        program.run(program.job_file(on_beams(1, *STAGES["All four"])))
        rows = [row(program, bays, name) for bays in (2, 3) for name in STAGES]
        print_table(["Bays", "Stages", "Elements", "With beams, s", "Without, s", "Ratio"], rows)
