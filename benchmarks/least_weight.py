"""Writes the table of design methods in docs/design.md. Usage: python benchmarks/least_weight.py"""

import math
import tomllib

import slabline
from timing import DOCS, measured, percent, print_table

TEMPLATE = DOCS.parent / "templates" / "starters" / "continuous.toml"


def compare_methods():
    job = tomllib.loads(TEMPLATE.read_text("utf-8"))
    job["analysis"]["run"], job["collapse"] = ["design", "collapse"], {"gap": 0.03}
    found = {
        method: slabline.run(job | {"design": {"method": method}}).summary
        for method in ("wood-armer", "shakedown", "plastic", "strip")
    }
    unreduced, rows = found["shakedown"]["design"]["optimum"]["wood_armer_groups_kg"], []
    for method, summary in found.items():
        design, lower = summary["design"], math.floor(100 * summary["collapse"]["lower"]) / 100
        optimum = design.get("optimum", {"groups_kg": unreduced, "saving": 0})
        rows.append([f"`{method}`", f"{optimum['groups_kg']:,.0f}", percent(optimum["saving"], 1)])
        rows[-1] += [f"{design['steel_kg']:,.0f}", f"{lower:.2f}", f"{design['crack_width_mm']:.2f}"]
    print_table(["`method`", "Groups, kg", "Saving", "Scheduled, kg", "Lower bound", "Widest crack, mm"], rows)


if __name__ == "__main__":
    with measured("design.md", "least-weight"):
        compare_methods()
