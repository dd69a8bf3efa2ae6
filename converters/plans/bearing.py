"""Where a slab's edge rests on a wall whose centre line passes outside that edge."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.places import Places
from slabline.solver.arrays import left_of, unit
from slabline.solver.model.shapes import parts, segments_of

# An edge at a wider angle to a wall crosses it, and does not run along it.
_ALONG = math.cos(math.radians(15))


@dataclass(frozen=True)
class Bearing:
    edges: BaseGeometry
    # From the slab's edge to the wall's face, on average; the least of any edge.
    width: float
    # Of the wall's stiffness: the two sides of a joint have half each.
    share: float


def bearings(centre_lines: list[BaseGeometry], held: BaseGeometry, thickness: float, places: Places) -> list[Bearing]:
    """`held` is what the centre lines already hold, by lying on the slab."""
    assert places.plan is not None
    drawn, half = shapely.line_merge(shapely.union_all(centre_lines)), thickness / 2
    if half <= 2 * places.snap:
        return []
    beside = shapely.union_all(list(_edges_over(drawn, places.plan, half, places.snap)))
    rim = places.plan.boundary.buffer(places.snap / 10)
    taken = shapely.MultiLineString([line for line in parts(held, 1) if rim.covers(line)])
    pieces = parts(beside.difference(taken.buffer(places.snap / 10, cap_style="flat")), 1)
    edges = parts(places.fit_lines(pieces)[0], 1) if pieces else []
    found = []
    for group in parts(shapely.MultiLineString(edges).buffer(half), 2):
        own = [edge for edge in edges if group.intersects(edge)]
        probes = shapely.line_interpolate_point(np.array(own)[:, None], np.linspace(0.05, 0.95, 10), normalized=True)
        width = half - float(shapely.distance(probes, drawn).mean(axis=1).max())
        lines = shapely.MultiLineString(own)
        near = shapely.union_all(shapely.buffer(shapely.linestrings(segments_of(lines)), half, cap_style="flat"))
        share = drawn.intersection(near).length / (lines.length + held.intersection(near).length)
        found.append(Bearing(lines, max(width, places.snap), min(max(share, 0.5), 1.0)))
    return found


def _edges_over(drawn: BaseGeometry, plan: BaseGeometry, half: float, snap: float) -> Iterator[BaseGeometry]:
    """The stretches of edge that face a centre line, and lie more than `snap` inside the wall."""
    sides, segments = segments_of(plan), segments_of(drawn)
    lines, directions = shapely.linestrings(sides), unit(sides[:, 1] - sides[:, 0])
    tree, wall = shapely.STRtree(lines), drawn.buffer(half - snap, cap_style="flat", join_style="mitre")
    for start, end in segments:
        along = unit(end - start)
        # Running past its ends takes in the corners; the wall's plan then cuts off the excess.
        first, last = start - half * along, end + half * along
        for sense in (1, -1):
            # The slab is on the left of its edges.
            near, far = (sense * offset * left_of(along) for offset in (snap / 2, half - snap))
            band = shapely.Polygon([first + near, last + near, last + far, first + far])
            found = tree.query(band, "intersects")
            for side in lines[found[sense * directions[found] @ along > _ALONG]]:
                yield from parts(side.intersection(band).intersection(wall), 1)
