"""How a beam's bars end: straight on into the concrete beyond, or bent within the beam."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.design.beams.beam import DesignedBeam
from slabline.solver.design.beams.main_bars import SHIFT, FaceBars

# In diameters: the least that a bar goes into a support (EC2 9.2.1.5), and the least leg of a hook (ACI 25.3.1).
_EMBEDDED, _HOOK = 10, 12


class BarEnd(NamedTuple):
    """`legs` are bent on there: towards the other face, and then back along the beam."""

    station: float
    legs: tuple[float, ...] = ()


def ends_of(beam: DesignedBeam, side: int, room: BaseGeometry) -> list[list[BarEnd]]:
    """For each face and each of its rows, at the beam's start (`side` 0) or its end. No two legs share a place."""
    line, slab, stock, outward = beam.line, beam.section.slab, beam.section.settings.stock, 2 * side - 1
    tip, span = side * line.length, line.spans[-side]
    is_held = span.is_held[side]
    face_station = (span.start, span.end)[side] if is_held else tip
    # In another beam, the legs stay inside that one's cage.
    meets = any(abs((each.start, each.end)[side] - tip) < slab.cover for each in line.junctions)
    back = set_back(beam, side, room) + meets * (beam.links.size.diameter + stock.sizes[-1].diameter)
    found: list[list[BarEnd]] = [[], []]
    for bars in reversed(beam.faces):
        diameter, share = bars.size.diameter, _stress_at(beam, bars, face_station)
        bond = diameter, (line.depth - bars.rows[0]) * bars.face, slab.concrete, slab.steel
        anchorage = max(share * beam.section.settings.code.anchorage(*bond), _EMBEDDED * diameter)
        onward = face_station + outward * max(share * beam.section.settings.code.lap(*bond), anchorage)
        runs_on = outward * (onward - tip) > -back and _has_concrete(beam, bars, tip - outward * back, onward, room)
        for row in bars.rows:
            missing = anchorage - (abs(tip - face_station) - back)
            if runs_on or missing <= 0:
                found[bars.face].append(BarEnd(onward if runs_on else tip - outward * back))
                continue
            free = line.depth - row - beam.faces[1 - bars.face].rows[-1] - stock.sizes[-1].diameter / 2
            upright = max(min(stock.rounded_up(max(missing, _HOOK * diameter)), stock.rounded_down(free)), stock.step)
            returned = [stock.rounded_up(max(missing - upright, 5 * diameter))] * (missing > upright)
            found[bars.face].append(BarEnd(tip - outward * back, (upright, *returned)))
            back += diameter
    return found


def set_back(beam: DesignedBeam, side: int, room: BaseGeometry) -> float:
    """From an end of the axis to where the whole cage has its cover, which at a skew edge is further."""
    line, tip, back = beam.line, side * beam.line.length, beam.section.slab.cover
    start, end = sorted((tip, tip + (1 - 2 * side) * min(3 * line.width, line.length / 3)))
    reach = line.width / 2 - beam.section.side_cover - 0.002
    for aside in (-reach, reach):
        outside = shapely.LineString(line.path(start, end, aside)).difference(room)
        if not outside.is_empty:
            back = max(back, abs(line.stations_of(outside)[1 - side] - tip))
    return back


def _stress_at(beam: DesignedBeam, bars: FaceBars, station: float) -> float:
    """Over the design stress: from the moment, and the struts' thrust at a support (EC2 9.2.1.4)."""
    forces, review, line = beam.forces, beam.own_review, beam.line
    near = int(np.abs(forces.stations - station).argmin())
    moment = review.demand[near, bars.face]
    shifted = (
        forces.face_shear[near].max()
        * SHIFT
        * line.depth
        * (moment >= review.demand[near, 1 - bars.face] or not bars.face)
    )
    return float(min((moment + shifted) / max(review.resistance[near, bars.face], 1e-9), 1.0))


def _has_concrete(beam: DesignedBeam, bars: FaceBars, start: float, end: float, room: BaseGeometry) -> bool:
    line, slab = beam.line, beam.section.slab
    paths = [
        shapely.LineString(line.path(min(start, end), max(start, end) + 1e-6, side * bars.reach)) for side in (-1, 0, 1)
    ]
    hinges = shapely.GeometryCollection([hinge.shape for hinge in slab.hinges])
    if not shapely.covers(room, paths).all() or shapely.intersects(hinges, paths).any():
        return False
    reach = slab.sections_at(shapely.get_coordinates(shapely.segmentize(paths, 0.05))).reach.min(axis=0) - slab.cover
    return all(-reach[1] <= up + 1e-6 and down <= reach[0] + 1e-6 for up, down in bars.bands(line))
