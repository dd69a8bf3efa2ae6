"""The design stage beside the elastic analysis of the same run. Usage: python benchmarks/design_speed.py FLOOR.dxf"""

import sys

import slabline
from jobs import floor
from timing import print_table, speed_block


def measure(drawing):
    rows = []
    for code in ("EC2", "ACI 318", "IS 456"):
        given = floor(drawing, "design") | {"design": {"code": code}, "service": {"run": False}}
        summaries = [slabline.run(given).summary for _ in range(3)]
        elastic, design = (min(summary["timings_s"][stage] for summary in summaries) for stage in ("elastic", "design"))
        found = summaries[0]["design"]
        bars = sum(row["number"] for row in found["schedule"])
        sizes = len(found["combinations"]), len(found["punching"]), f"{bars:,}"
        rows.append((code, *sizes, f"{elastic:.2f}", f"{design:.2f}", f"{design / elastic:.2f}"))
    print_table(["Code", "Ultimate states", "Punching checks", "Bars", "Elastic, s", "Design, s", "Ratio"], rows)
    timings = slabline.run(floor(drawing, "design")).summary["timings_s"]
    seconds, ratio = timings["design"], timings["design"] / timings["elastic"]
    print(f"With cracked deflection, design under EC2 takes {seconds:.0f} s, {ratio:.0f} times the elastic stage.\n")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    with speed_block("design"):
        measure(sys.argv[1])
