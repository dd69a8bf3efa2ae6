"""The design stage beside the elastic analysis of the same run. Usage: python benchmarks/design_speed.py FLOOR.dxf"""

import sys

import slabline
from jobs import floor
from timing import machine, print_table

if __name__ == "__main__":
    print(machine())
    rows = []
    for code in ("EC2", "ACI 318", "IS 456"):
        given = floor(sys.argv[1], "design") | {"design": {"code": code}, "service": {"run": False}}
        summaries = [slabline.run(given).summary for _ in range(3)]
        elastic, design = (min(summary["timings_s"][stage] for summary in summaries) for stage in ("elastic", "design"))
        found = summaries[0]["design"]
        sizes = len(found["combinations"]), len(found["punching"]), sum(row["number"] for row in found["schedule"])
        rows.append((code, *sizes, f"{elastic:.2f}", f"{design:.2f}", f"{design / elastic:.2f}"))
    print_table(["Code", "Ultimate states", "Punching checks", "Bars", "Elastic, s", "Design, s", "Ratio"], rows)
    timings = slabline.run(floor(sys.argv[1], "design")).summary["timings_s"]
    print(f"With cracked deflection: {timings['design']:.0f} s, {timings['design'] / timings['elastic']:.0f} times")
