"""Sections in bending, for each metre of a slab that may have ribs or voids. With no webs, they are solid."""

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.model.slab import Slab
from slabline.solver.model.webs import Webs
from slabline.solver.sections.flanged import FlangedSection
from slabline.solver.sections.flexure import flexural_steel, limiting_moment, moment_capacity, neutral_axis


def _hollow(slab: Slab, webs: Webs, depth: Floats) -> FlangedSection:
    share, flange, depth = (each[webs.is_hollow] for each in (webs.share, webs.flange, depth))
    return FlangedSection(share, 1 - share, flange, depth, 0.0, slab.block, slab.steel)


def steel_for(slab: Slab, webs: Webs | None, moment: Floats, depth: Floats) -> Floats:
    """Beyond the limiting moment the lever arm stays at its limit, and the section fails."""
    area = flexural_steel(moment, depth, slab.block, slab.steel)
    if webs:
        own = moment[webs.is_hollow]
        singly = np.minimum(own, most_moment(slab, webs, depth)[webs.is_hollow])
        area[webs.is_hollow] = _hollow(slab, webs, depth).steel_for(singly)[0] * own / np.maximum(singly, 1e-30)
    return area


def most_moment(slab: Slab, webs: Webs | None, depth: Floats) -> Floats:
    most = limiting_moment(depth, slab.block)
    if webs:
        most[webs.is_hollow] = _hollow(slab, webs, depth).concrete(slab.block.deepest * depth[webs.is_hollow])[1]
    return most


def resistance(slab: Slab, webs: Webs | None, area: Floats, depth: Floats) -> tuple[Floats, Floats]:
    """The moment, and the depth of the neutral axis."""
    moment, axis = (of(area, depth, slab.block, slab.steel) for of in (moment_capacity, neutral_axis))
    if webs:
        section, own = _hollow(slab, webs, depth), area[webs.is_hollow]
        # The search stops a hair short, which would fail a section that has just the steel it needs.
        axis[webs.is_hollow] = section.capacity(own, 0 * own)[1] * (1 + 1e-8)
        moment[webs.is_hollow] = section.concrete(axis[webs.is_hollow])[1]
    return moment, axis


def share_topping(webs: Webs, area: Floats, depth: Floats, *others: Floats) -> None:
    """Across open ribs, the one mat in the topping also resists sagging. The arrays are changed in place."""
    lacking = webs.in_topping[:, 0] & (area[:, 0] <= 0) & (area[:, 1] > 0)
    depth[:, 0][lacking] = (webs.thickness - depth)[:, 1][lacking]
    for values in (area, *others):
        values[:, 0][lacking] = values[:, 1][lacking]
