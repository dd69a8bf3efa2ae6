"""Shear steel as bars: upright legs round a column, and closed links in a beam."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from slabline.solver.arrays import left_of
from slabline.solver.codes.code import Code
from slabline.solver.design.shear.beams import BeamShear
from slabline.solver.design.shear.edges import stations
from slabline.solver.design.shear.punching import Punching
from slabline.solver.design.sizes import Stock
from slabline.solver.detailing.schedule import Bar, BarRun, kind_of
from slabline.solver.model.shapes import parts
from slabline.solver.model.slab import Slab


def punching_links(slab: Slab, code: Code, stock: Stock, punching: Punching) -> Iterator[BarRun]:
    """The thinnest size at which the first ring's legs are no closer than half their widest spacing."""
    if (rings := punching.rings) is None:
        return
    steel, depth = rings.steel, punching.section.depth
    room = 2 * max(rings.lines[0].length / steel.widest_along_ring, 2.0)
    fitting = [size for size in stock.sizes if size.diameter <= depth / 16] or [stock.within(code.thickest_link(depth))]
    size = next((size for size in fitting if steel.area_per_ring / size.area <= room), fitting[-1])
    hook = stock.rounded_up(10 * size.diameter)
    kind = kind_of(size, "link", hook, stock.rounded_down(punching.section.thickness - 2 * slab.cover), hook)
    bars = []
    for ring in rings.lines:
        spacing = min(steel.widest_along_ring, ring.length / math.ceil(steel.area_per_ring / size.area))
        for line in parts(ring, 1):
            bars += [Bar(kind, point[None], slab.cover, True) for point in stations(line, spacing)[0]]
    yield BarRun("LINKS", punching.joint.name, bars, steel.ring_spacing)


def beam_links(slab: Slab, stock: Stock, checked: BeamShear) -> Iterator[BarRun]:
    region, mat = checked.region, checked.links
    assert region.beam is not None
    points, tangents = stations(shapely.LineString([region.beam.start, region.beam.end]), mat.spacing)
    width, height = (stock.rounded_down(side - 2 * slab.cover) for side in (region.beam.width, region.thickness))
    hook, half = stock.rounded_up(10 * mat.size.diameter), left_of(tangents[0]) * width / 2
    kind = kind_of(mat.size, "closed link", hook, width, height, width, height, hook)
    own = shapely.dwithin(region.shape, shapely.points(points), slab.cover)
    if own.any():
        bars = [Bar(kind, np.array([p - half, p + half]), slab.cover, True, (True, True)) for p in points[own]]
        yield BarRun("LINKS", region.name, bars, mat.spacing)
