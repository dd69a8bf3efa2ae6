"""Which of a cage's bars are which."""

import numpy as np

from slabline.solver.design.beams.beam import DesignedBeam
from slabline.solver.detailing.cages import BeamBars, BeamLinks, Cage
from slabline.solver.detailing.schedule import BEAM_LAYERS


def is_continuous(beam: DesignedBeam, bars: BeamBars) -> bool:
    """Side bars run through, and so do the main bars that fill the links' corners."""
    if (face := BEAM_LAYERS.index(bars.run.layer)) == 2:
        return True
    own = beam.faces[face]
    outer = own.level_of(beam.line, own.rows[0]) + beam.section.slab.thickness / 2
    corners = float(np.ptp(own.places(0)[0]))
    return bool(abs(bars.below_top[0] - outer) < 1e-5 and np.ptp(bars.offsets) > corners - 1e-6)


def bars_at(cage: Cage, station: float) -> list[BeamBars]:
    line = cage.beam.line
    places = (station, station + line.length * line.axis.is_closed)
    return [each for each in cage.bars if any(each.start.station <= at <= each.end.station for at in places)]


def links_near(cage: Cage, station: float) -> BeamLinks | None:
    return min(cage.links, key=lambda each: np.abs(each.stations - station).min(), default=None)
