"""A beam's bars as layers of steel, for the checks and the analyses that see the floor as one plate."""

import math
from collections.abc import Iterator
from itertools import pairwise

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
    """Across a band, the links' level legs. Links for torsion give a strip of plate the strength of the truss."""
    line, slab, links, forces = beam.line, beam.section.slab, beam.links, beam.forces
    if not links.zones:
        return
    nominal = links.size.area / max(zone.spacing for zone in links.zones) * line.zones[0].is_band
    for bars in beam.faces if nominal else ():
        if not all(each.is_flush[bars.face] for each in forces.flanges):
            level = bars.level_of(line, bars.rows[0] - (bars.size.diameter + links.size.diameter) / 2)
            for shape, direction in _straights(line, 0.0, line.length):
                yield Reinforcement(
                    shape, FACES[bars.face], direction + math.pi / 2, nominal, diameter=links.size.diameter, level=level
                )
    twisted = beam.section.web_steel(beam.section.web(beam.steel, links.size.diameter)).for_torsion.max(axis=1)
    arm, depth = _ENCLOSED**2 * line.width * line.depth / (line.width + line.depth), line.depth - 2 * slab.cover
    across = np.maximum(flexural_steel(forces.across, np.array(depth), slab.block, slab.steel) - nominal, 0.0)
    moments = slab.steel.fy * (np.maximum(twisted - nominal, 0.0) * arm + 0.9 * across * depth)
    for start, end, spacing, _ in links.zones:
        moment = moments[(forces.stations >= start) & (forces.stations <= end)].max(initial=0.0)
        # Less than a light mat gives is not worth the cells that it would add.
        if moment > 0.1 * slab.steel.fy * links.size.area / spacing * arm:
            for shape, direction in _straights(line, start, end):
                yield from (
                    Reinforcement(shape, face, direction + math.pi / 2, moment=float(moment), level=0.0)
                    for face in FACES
                )
