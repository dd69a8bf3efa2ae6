"""Whole floors, beside the first release. Usage: python benchmarks/floor_speed.py FLOOR.dxf [--large]"""

import json
import sys
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numpy as np

import slabline
from jobs import floor, many_bays
from processes import RELEASE, this_code_and_the_release
from slabline.stages import pipeline
from timing import percent, print_table, speed_block

# Run by the release, to list the steel that it designs.
ITS_STEEL = """
import json, math, sys, shapely, slabline
findings, tables = slabline.run(sys.argv[1])._findings, []
for bars in (zone.bars for zone in findings.design.zones):
    table = {"face": bars.face, "direction": math.degrees(bars.direction), "area": 1e6 * bars.area}
    table["depth"] = 1e3 * (bars.depth or findings.slab.thickness - bars.axis_distance)
    if bars.shape.equals(findings.slab.plan):
        tables.append(table)
    else:
        tables += [table | {"on": {"polygon": list(part.exterior.coords)}} for part in shapely.get_parts(bars.shape)]
print(json.dumps(tables))
"""


def row(name, old, new):
    gaps = (percent(each.summary["collapse"]["gap"], 2) for each in (old, new))
    times = f"{old.seconds:.0f}", f"{new.seconds:.1f}", f"{old.seconds / new.seconds:.1f}", f"{new.first_results:.1f}"
    return name, *times, f"{old.gigabytes:.2f}, {new.gigabytes:.2f}", ", ".join(gaps)


def before_and_after(release, now, job_of):
    """The machine's speed drifts, so this code runs on both sides of the release: its mean time, its most memory."""
    first, old, last = (program.run(job_of(program)) for program in (now, release, now))
    means = {key: (getattr(first, key) + getattr(last, key)) / 2 for key in ("seconds", "first_results")}
    return old, replace(last, gigabytes=max(first.gigabytes, last.gigabytes), **means)


def differences(old, new):
    """The greatest in load factor at the release's steps, and those in service deflection."""
    theirs, ours = (
        np.array([(step["deflection_mm"], step["load_factor"]) for step in each["nonlinear"]["curve"][1:]])
        for each in (old, new)
    )
    theirs = theirs[(theirs[:, 0] >= ours[0, 0]) & (theirs[:, 0] <= ours[-1, 0])]
    path = max(np.interp(theirs[:, 0], *ours.T) / theirs[:, 1] - 1, key=abs)
    terms = [
        [each["service"]["SLS"][term]["deflection_mm"] for each in (old, new)] for term in ("short_term", "long_term")
    ]
    return [percent(share, 1, "+") for share in (path, *(now / then - 1 for then, now in terms))]


def on_the_default_mesh(given):
    """A mesh follows listed steel, but not designed steel."""
    mesh = pipeline.generate_mesh
    with mock.patch.object(pipeline, "generate_mesh", lambda slab, size: mesh(replace(slab, reinforcement=()), size)):
        return slabline.run(given).summary


def beside_the_release(drawing, now, release):
    whole, rows = now.job_file(floor(drawing, "elastic", "design", "collapse", "nonlinear")), []
    for program in (release, now):
        program.run(program.template("flat-slab"))
    with speed_block("floor"):
        templates = before_and_after(release, now, lambda program: program.template("flat-slab"))
        old, new = before_and_after(release, now, lambda program: whole)
        now.run(whole, whole.parent / "kept")
        rows = [row("flat-slab template", *templates), row("the floor", old, new)]
        print_table(
            ["Job", f"{RELEASE}, s", "Now, s", "Speed", "First results, s", "GB then, now", "Gap then, now"], rows
        )
        print(
            f"Run again into the same folder, the floor takes {now.run(whole, whole.parent / 'kept').seconds:.0f} s.\n"
        )
    with speed_block("floor-agreement"):
        steel = json.loads(release.python("-c", ITS_STEEL, now.job_file(floor(drawing, "elastic", "design"))))
        alike = on_the_default_mesh(floor(drawing, "nonlinear") | {"reinforcement": steel})
        rows = [
            (name, *differences(old.summary, each))
            for name, each in (("the release's", alike), ("as designed now", new.summary))
        ]
        print_table(["Steel", "Load on the path, at worst", "Short-term deflection", "Long-term deflection"], rows)


def large(drawing, now):
    with speed_block("large-floor"):
        stages = "elastic", "design", "collapse"
        found = [now.run(now.job_file(given)) for given in (floor(drawing, *stages), many_bays(10, *stages))]
        rows = [
            (
                name,
                f"{each.summary['geometry']['area_m2']:,.0f}",
                f"{each.summary['mesh']['elements']:,}",
                f"{each.seconds:.0f}",
                f"{each.seconds / found[0].seconds:.1f}",
                f"{each.gigabytes:.1f}",
                percent(each.summary["collapse"]["gap"], 1),
            )
            for name, each in zip(("the floor", "10 × 10 bays"), found, strict=True)
        ]
        print_table(["Slab", "m²", "Elements", "Seconds", "× the floor", "GB", "Gap"], rows)


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[2:] not in ([], ["--large"]):
        sys.exit(__doc__)
    with this_code_and_the_release() as programs:
        if not sys.argv[2:]:
            beside_the_release(str(Path(sys.argv[1]).resolve()), *programs)
        large(str(Path(sys.argv[1]).resolve()), programs[0])
