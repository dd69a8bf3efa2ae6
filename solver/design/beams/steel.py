"""A beam's bars as layers of steel, for the checks and the analyses that see the floor as one plate."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from shapely.geometry.base import BaseGeometry

from slabline.solver.design.beams.beam import DesignedBeam
from slabline.solver.model.beam_lines import BeamLine
from slabline.solver.model.slab import FACES, Reinforcement
from slabline.solver.sections.flexure import flexural_steel

# The area within the shear flow of torsion, as a share of the section.
_ENCLOSED = 0.7


def _straights(line: BeamLine, start: float, end: float) -> Iterator[tuple[BaseGeometry, float]]:
    """Shapes, each with the beam's direction there."""
    kinks = line.vertices[(line.vertices > start + 1e-3) & (line.vertices < end - 1e-3)]
    for first, last in pairwise([start, *kinks, end]):
        x, y = line.at(np.array([(first + last) / 2]))[1][0]
        if not (shape := line.between(first, last)).is_empty:
            yield shape, round(math.atan2(y, x), 9) % round(math.pi, 9)


def main_steel(beam: DesignedBeam) -> Iterator[Reinforcement]:
    """Each bar counts only where it is needed, as it is anchored beyond that."""
    line = beam.line
    for bars in beam.faces:
        groups = [(0.0, line.length, bars.places(0)[1])]
        groups += [(start, end, bars.places(number)[1][bars.continuous :]) for start, end, number in bars.extras]
        for start, end, distances in groups:
            area, level = len(distances) * bars.size.area / line.width, bars.level_of(line, float(distances.mean()))
            for shape, direction in _straights(line, start, end):
                yield Reinforcement(shape, FACES[bars.face], direction, area, diameter=bars.size.diameter, level=level)


def link_steel(beam: DesignedBeam) -> Iterator[Reinforcement]:
    """Across a band, the links' level legs are bars. Elsewhere they give a strip of plate the torque of the truss."""
    line, slab, links, forces = beam.line, beam.section.slab, beam.links, beam.forces
    if not links.zones:
        return
    nominal, fy = links.size.area / max(zone.spacing for zone in links.zones), slab.steel.fy
    arm, depth = _ENCLOSED**2 * line.width * line.depth / (line.width + line.depth), line.depth - 2 * slab.cover

    def across(face: int, start: float, end: float, **amount: Any) -> Iterator[Reinforcement]:
        for shape, direction in _straights(line, start, end):
            yield Reinforcement(shape, FACES[face], direction + math.pi / 2, diameter=links.size.diameter, **amount)

    for bars in beam.faces:
        level = bars.level_of(line, bars.rows[0] - (bars.size.diameter + links.size.diameter) / 2)
        amount = {"area": nominal} if line.zones[0].is_band else {"moment": nominal * fy * arm}
        yield from across(bars.face, 0.0, line.length, level=level, **amount)
    twisted = beam.section.web_steel(beam.section.web(beam.steel, links.size.diameter)).for_torsion.max(axis=1)
    bent = flexural_steel(forces.across, np.array(depth), slab.block, slab.steel)
    more = fy * (np.maximum(twisted - nominal, 0.0) * arm + 0.9 * np.maximum(bent - nominal, 0.0) * depth)
    for start, end, *_ in links.zones:
        if moment := float(more[(forces.stations >= start) & (forces.stations <= end)].max(initial=0.0)):
            yield from (bars for face in (0, 1) for bars in across(face, start, end, moment=moment, level=0.0))
