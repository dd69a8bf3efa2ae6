"""The yield lines and the bars of a summary, as straight lines in space. The slab's top is at z = 0."""

from dataclasses import dataclass

import numpy as np

from slabline.converters.results.summary.types import Summary
from slabline.solver.arrays import Floats


@dataclass(frozen=True, eq=False)
class Lines:
    """`ends` is (lines, 2, 3), in metres. Each array in `values` has one number for each line."""

    ends: Floats
    values: dict[str, Floats]


def yield_lines(summary: Summary) -> Lines:
    """The rotation is signed here: sagging is positive."""
    rows = summary["collapse"].get("yield_lines", []) if "collapse" in summary else []
    ends = np.array([[[*row["start_m"], 0], [*row["end_m"], 0]] for row in rows], float).reshape(-1, 2, 3)
    sign = np.array([1.0 if row["kind"] == "sagging" else -1.0 for row in rows])
    rotation, moment = np.array([(row["rotation"], row["moment_kNm_per_m"]) for row in rows], float).reshape(-1, 2).T
    return Lines(ends, {"sagging": (sign + 1) / 2, "rotation": sign * rotation, "moment_kNm_per_m": moment})


def bars(summary: Summary) -> Lines:
    """Every bar of every run, and the four sides of a beam's link. `run` counts from 1 in the summary's `bar_runs`."""
    runs = summary["design"]["bar_runs"] if "design" in summary else []
    ends = [np.zeros((0, 2, 3))]
    for run in runs:
        first = np.array([[*end, -run["below_top_mm"] / 1000] for end in (run["start_m"], run["end_m"])])
        sides = first[None]
        if height := run.get("link_height_mm"):
            corners = np.concatenate([first, first[::-1] - [0, 0, height / 1000]])
            sides = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
        steps = np.arange(run["number"])[:, None, None, None] * np.array([*run["step_m"], 0])
        ends.append((sides + steps).reshape(-1, 2, 3))
    of_runs = {
        "run": range(1, len(runs) + 1),
        "top": [run["face"] == "top" for run in runs],
        "diameter_mm": [run["diameter_mm"] for run in runs],
        "direction_deg": [run["direction_deg"] for run in runs],
    }
    numbers = np.array([len(each) for each in ends[1:]], int)
    return Lines(np.concatenate(ends), {name: np.array(row, float).repeat(numbers) for name, row in of_runs.items()})
