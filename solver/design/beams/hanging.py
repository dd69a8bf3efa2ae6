"""Where beams cross with no support under them: which carries which, and how much."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.design.beams.stations import Stations
from slabline.solver.model.beam_lines import BeamLine


class Drop(NamedTuple):
    start: float
    end: float
    shape: BaseGeometry
    # In each state, the load that the beam takes there. It is negative where the beam is carried.
    load: Floats


def drops_in_shear(line: BeamLine, stations: Stations, shear: Floats) -> Iterator[Drop]:
    places = stations.places
    for start, end in stations.gaps:
        if all(each.start > end or each.end < start for each in line.bearings):
            before, after = shear[places < start][-1:].sum(axis=0), shear[places > end][:1].sum(axis=0)
            shape = shapely.LineString(line.path(start, end + 1e-4)).buffer(line.width / 2, cap_style="square")
            yield Drop(start, end, shape, before - after)


def carried_by(drops: list[list[Drop]]) -> Iterator[list[tuple[float, float, float]]]:
    """For each beam: stations, and the most that others hang on it there. A load on its top needs no hanging."""
    every = [drop for own in drops for drop in own]
    tree = shapely.STRtree([drop.shape for drop in every])
    for own in drops:
        carried = []
        for drop in own:
            others = [every[index] for index in tree.query(drop.shape, "intersects") if every[index] is not drop]
            brought = sum((np.maximum(-other.load, 0.0) for other in others), 0 * drop.load)
            if (force := float((brought * (drop.load > 0)).max())) > 0:
                carried.append((drop.start, drop.end, force))
        yield carried
