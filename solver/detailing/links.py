"""Shear steel as bars: upright legs round a column."""

import math
from collections.abc import Iterator

from slabline.solver.codes.code import Code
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
