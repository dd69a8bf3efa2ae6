"""The lines and points that a mesh follows."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.model.linework import Network
from slabline.solver.model.shapes import dimension, parts, width_of
from slabline.solver.model.slab import RIGID, Slab, Support, Zone


class _Guide(NamedTuple):
    shape: BaseGeometry
    # How far it may give way to what is already followed.
    snap: float


def network_of(slab: Slab, size: float, follows_all: bool = True) -> Network:
    """Hinges and rigid supports are followed exactly. The rest is integrated wherever it lies, so may give way."""
    network = Network(slab.plan)
    guides = [_Guide(hinge.shape, network.tolerance) for hinge in slab.hinges]
    guides += [_Guide(support.shape, network.tolerance) for support in slab.supports if _needs_its_nodes(support)]
    guides += _changes_of_thickness(slab, size, follows_all)
    if follows_all:
        guides += _optional(slab, size)
    guides = [guide for guide in guides if guide.shape is not slab.plan]
    for guide in guides:
        _add_lines(network, *guide)
    for shape, snap in guides:
        if dimension(shape) == 0:
            for point in shapely.get_coordinates(shape):
                network.add_point(point, snap)
    return network


def _needs_its_nodes(support: Support) -> bool:
    if dimension(support.shape) == 2:
        return support.vertical == RIGID
    return support.holds_nodes


def _changes_of_thickness(slab: Slab, size: float, closely: bool) -> Iterator[_Guide]:
    yield from (_Guide(zone.shape, size / 20) for zone in slab.zones if not zone.beam)
    # Beams of one depth are followed as one shape. Straight ones hardly give way, as a web's width is its stiffness.
    curved = _curved(slab.beams)
    for is_curved, depth in sorted({(id(z) in curved, -(z.thickness or 0.0)) for z in slab.beams}):
        alike = [zone for zone in slab.beams if zone.thickness == -depth and (id(zone) in curved) == is_curved]
        width = min(zone.beam.width for zone in alike if zone.beam)
        snap = min(size / 8, width / (6 if is_curved or not closely else 20))
        yield _Guide(shapely.union_all([zone.shape for zone in alike]).simplify(snap), snap)


def _curved(beams: list[Zone]) -> set[int]:
    """By their identity, the pieces that meet another at a slight angle, and so overlap in slivers."""
    shapes, directions = [zone.shape for zone in beams], np.array([z.beam.direction for z in beams if z.beam])
    one, other = shapely.STRtree(shapes).query(np.array(shapes, object), "intersects")
    turn = np.abs(np.sin(directions[one] - directions[other]))
    return {id(beams[index]) for index in one[(turn > 0.005) & (turn < 0.55)]}


def _optional(slab: Slab, size: float) -> list[_Guide]:
    """Springs, bars and loads: a mesh is better for following them, but sound without."""
    loose = [(support.shape, size / 3) for support in slab.supports if not _needs_its_nodes(support)]
    loose += [(bars.shape, size / 5) for bars in slab.reinforcement]
    loose += [(load.shape, size / 3) for load in slab.loads]
    # Straight sides in place of tight curves keep the elements round a small column in shape.
    return [_Guide(shape.simplify(size / 15), snap) for shape, snap in loose if shape is not slab.plan]


def _add_lines(network: Network, shape: BaseGeometry, snap: float) -> None:
    for line in parts(shape, 1):
        network.add_lines(line, snap)
    for polygon in parts(shape, 2):
        # Following a footprint much narrower than an element would itself make slivers.
        if snap == network.tolerance or width_of(polygon) > snap / 2:
            network.add_lines(polygon, min(snap, max(0.7 * width_of(polygon), network.tolerance)))
