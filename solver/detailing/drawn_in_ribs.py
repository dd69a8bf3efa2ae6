"""Sorts drawn bottom bars into rows that are evenly spaced, with one bar in each rib."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import shapely

from slabline.solver.arrays import Floats, unit
from slabline.solver.errors import InputError, at
from slabline.solver.model.rib_grid import coffers_of, ribs_of
from slabline.solver.model.slab import Slab

# Bars whose places in their ribs differ by less than this, in m, are of one row.
_ALIKE = 0.005


def rows_of(slab: Slab, ends: Floats, widest: float) -> Iterator[tuple[Floats, float]]:
    """Bars (n, 2 ends, 2), and the widest strip that one of them serves. Those in ribs are moved to their middles."""
    if slab.open_ribs.is_empty:
        yield ends, widest
        return
    lines, ways, rest = shapely.linestrings(ends), unit(ends[:, 1] - ends[:, 0]), np.ones(len(ends), bool)
    if (astray := shapely.intersects(coffers_of(slab), lines)).any():
        raise InputError(
            f"the bottom bar at {at(lines[astray][0].centroid)} runs between the ribs. Move it into one; the layer "
            "SL-RIBS of a run's drawings shows where they lie."
        )
    rows: dict[tuple[float, int], list[Floats]] = defaultdict(list)
    for zone, shape in slab.ribbed:
        if (ribs := zone.ribs) is None or not ribs.is_open:
            continue
        for rib in (each for direction in ribs.directions for each in ribs_of(zone, direction)):
            offsets = ends.mean(axis=1) @ rib.axes[1] - rib.centre
            is_in = rest & (np.abs(offsets) < ribs.width / 2) & (np.abs(ways @ rib.axes[0]) > 0.999)
            for bar in np.flatnonzero(is_in)[shapely.intersects(rib.strip.intersection(shape), lines[is_in])]:
                rows[ribs.spacing, round(offsets[bar] / _ALIKE)].append(ends[bar] - offsets[bar] * rib.axes[1])
                rest[bar] = False
    yield from ((np.array(bars), spacing * (1 + 1e-6)) for (spacing, _), bars in rows.items())
    if rest.any():
        yield ends[rest], widest
