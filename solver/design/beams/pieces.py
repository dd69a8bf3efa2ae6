"""The figures of each beam as it was drawn, which is one piece of a beam as it is built."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from slabline.solver.arrays import Ints
from slabline.solver.design.beams.beam import DesignedBeam
from slabline.solver.design.sizes import Mat
from slabline.solver.model.slab import Slab, Zone


@dataclass(frozen=True, eq=False)
class BeamPiece:
    """Each figure is the greatest along it."""

    zone: Zone
    beam: DesignedBeam
    stations: Ints

    @property
    def sagging(self) -> float:
        return max(float(self.beam.forces.moment[self.stations].max()), 0.0)

    @property
    def hogging(self) -> float:
        return max(-float(self.beam.forces.moment[self.stations].min()), 0.0)

    @property
    def shear(self) -> float:
        """That which the links are for."""
        return float(self.beam.forces.link_shear[self.stations].max())

    @property
    def torsion(self) -> float:
        return float(self.beam.forces.link_torsion[self.stations].max())

    @property
    def struts(self) -> float:
        return float(self.beam.review.struts_along[self.stations].max())

    @property
    def flange_width(self) -> float:
        """Effective, web included."""
        return self.beam.line.width + float(self.beam.forces.outstands[self.stations].sum(axis=1).max())

    def bars(self, face: int) -> int:
        return int(self.beam.faces[face].number_at(self.beam.forces.stations[self.stations]).max())

    def links(self, hangers: bool = False) -> Mat | None:
        places = self.beam.forces.stations[self.stations]
        return self.beam.links.closest(places[0] - 1e-3, places[-1] + 1e-3, hangers)


def pieces_of(slab: Slab, beams: Sequence[DesignedBeam]) -> list[BeamPiece]:
    """In the order of the slab's zones. One that a hinge or an opening parts comes once for each part."""
    order = {id(zone): index for index, zone in enumerate(slab.zones)}
    return sorted((piece for beam in beams for piece in _pieces(beam)), key=lambda piece: order[id(piece.zone)])


def _pieces(beam: DesignedBeam) -> Iterator[BeamPiece]:
    line, stations = beam.line, beam.forces.stations
    owner = line.zone_at(stations)
    for index, zone in enumerate(line.zones):
        own = np.flatnonzero(owner == index)
        yield BeamPiece(
            zone, beam, own if len(own) else np.abs(stations - np.mean(line.stations_of(zone.shape))).argmin()[None]
        )
