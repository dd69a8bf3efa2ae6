"""Jobs for ribbed slabs, and what is known of them by hand."""

import numpy as np
import shapely

from slabline.solver.model.rib_grid import coffers_of

RIBS = {"topping": 75, "width": 150, "spacing": 600, "directions": 0}
WAFFLE = {"topping": 100, "width": 175, "spacing": 900}
ALL_ROUND = [{"on": "boundary", "type": "simple"}]


def box(left, bottom, right, top):
    return {"polygon": [[left, bottom], [right, bottom], [right, top], [left, top]]}


def ends(*places, width=1.8):
    return [{"on": {"line": [[x, 0], [x, width]]}, "type": "simple"} for x in places]


def floor(sides, ribs, supports, depth=300, live=3.0, run=("elastic", "design"), mesh=0.6, **tables):
    return {
        "geometry": {"outline": box(0, 0, *sides)},
        "slab": {"thickness": depth},
        "ribs": [ribs],
        "support": supports,
        "load": [{"pressure": 1.5, "case": "dead"}, {"pressure": live, "case": "live"}],
        "analysis": {"run": list(run), "mesh_size": mesh},
        "service": {"run": False},
    } | tables


def strip(ribs=RIBS, span=6, **keys):
    return floor((span, 1.8), ribs, ends(0, span), **keys)


def tee(depth, topping, width, spacing):
    """The area, the centroid's depth and the second moment of one rib with its flange."""
    areas = np.array([spacing * topping, width * (depth - topping)])
    levels, heights = np.array([topping / 2, (depth + topping) / 2]), np.array([topping, depth - topping])
    centroid = areas @ levels / areas.sum()
    return areas.sum(), centroid, areas @ (heights**2 / 12 + (levels - centroid) ** 2)


def design_of(results):
    return results._findings.design


def bars_in_the_air(results):
    """The length of bar that runs through coffers."""
    design = design_of(results)
    slab = design.actions.slab
    hollow, topping = coffers_of(slab), min(zone.ribs.topping for zone, _ in slab.ribbed)
    low = [
        shapely.LineString(bar.path)
        for run in design.schedule.runs
        for bar in run.bars
        if len(bar.path) > 1 and (bar.below_top > topping or bar.kind.shape in ("U", "closed link"))
    ]
    assert low
    return float(shapely.length(shapely.intersection(low, hollow.buffer(0.9 * slab.cover, join_style="mitre"))).sum())
