"""The bottom bars of open ribs. Each rib has the same bars from end to end, for the most that it needs."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.design.regions import Region
from slabline.solver.design.required import Required
from slabline.solver.design.sizes import Choice, Mat
from slabline.solver.model.rib_grid import ribs_of
from slabline.solver.model.shapes import parts, polygons_of
from slabline.solver.model.slab import Slab

# Loads of up to this many times the slab's weight are not put down to a wrong unit.
_CREDIBLE = 50


class RibGroup(NamedTuple):
    """Ribs that have the same bars."""

    mat: Mat
    shape: BaseGeometry
    # A row for each: where it lies across the ribs, and where it starts and ends along them.
    stretches: Floats
    moment: float
    required: float
    overloaded: bool


def most_in_mat(slab: Slab, diameter: float) -> float:
    """Bars that touch. A topping keeps them thin, so an overloaded floor would ask for too many to list; it fails."""
    weight = sum(load.resultant for load in slab.loads if load.is_self_weight)
    is_credible = sum(abs(load.resultant) for load in slab.loads) <= _CREDIBLE * weight
    return math.pi * diameter / 4 if slab.ribbed and is_credible else math.inf


def rib_groups(
    region: Region, index: int, shape: BaseGeometry, choice: Choice, required: Required, demand: Floats, hair: float
) -> Iterator[RibGroup]:
    """What cracks and shear ask for is given only as far as it fits; their checks then tell."""
    assert region.ribbed and region.ribbed.ribs
    fields = (
        demand,
        np.maximum(required.strength, required.minimum),
        required.area,
        required.moment,
        required.overloaded,
    )
    rasters = np.array([region.raster(values[:, 0, index]) for values in fields])
    fullest = max(choice.mats, key=lambda mat: mat.area)
    found: dict[Mat, list[tuple[BaseGeometry, tuple[float, float, float], Floats]]] = defaultdict(list)
    for rib in ribs_of(region.ribbed, region.directions[index]):
        for piece in parts(rib.strip.intersection(shape), 2):
            if piece.area <= hair * piece.length:
                continue
            peaks = rasters[(slice(None), *region.grid.cells_at(_points_in(piece, region)).T)].max(axis=1)
            if peaks[1] > fullest.area:
                touching = max(int(region.ribbed.ribs.width / fullest.size.diameter), fullest.count + 1)
                mat = replace(fullest, count=min(math.ceil(fullest.count * peaks[1] / fullest.area), touching))
            else:
                mat = choice.covering(min(max(peaks[:2]), fullest.area))
            along = shapely.get_coordinates(piece) @ rib.axes[0]
            found[mat].append((piece, (rib.centre, along.min(), along.max()), peaks))
    groups: list[RibGroup] = []
    for mat, members in sorted(found.items(), key=lambda each: each[0].area)[::-1]:
        pieces, stretches, figures = zip(*members, strict=True)
        whole = polygons_of(shapely.union_all(shapely.buffer(pieces, 1e-8, join_style="mitre")).simplify(1e-7))
        # A node on the border of two strips must not count the bars of both.
        for heavier in groups:
            whole = polygons_of(whole.difference(heavier.shape))
        *_, area, moment, overloaded = np.max(figures, axis=0).tolist()
        groups.append(RibGroup(mat, whole, np.array(stretches), moment, area, bool(overloaded)))
    return reversed(groups)


def _points_in(piece: BaseGeometry, region: Region) -> Floats:
    """At least one in each cell that it reaches well into."""
    rim = shapely.get_coordinates(piece.boundary.segmentize(region.grid.steps.min() / 2))
    return np.vstack([rim, region.grid.centres[shapely.intersects_xy(piece, region.grid.centres)]])
