"""Turns a design's zones of steel into real bars."""

from dataclasses import dataclass, fields

import numpy as np
import shapely

from slabline.solver.arrays import Flags, Floats
from slabline.solver.design.design import Design
from slabline.solver.design.layout import SteelZone
from slabline.solver.design.regions import room_for_bars
from slabline.solver.design.shear.punching import check_punching
from slabline.solver.detailing.edging import trimmers, u_bars
from slabline.solver.detailing.links import beam_links, punching_links
from slabline.solver.detailing.placing import runs_of
from slabline.solver.detailing.schedule import BarRun, Schedule


@dataclass(frozen=True, eq=False)
class DetailedDesign(Design):
    schedule: Schedule

    @property
    def mass(self) -> float:
        return self.schedule.mass


def detail(design: Design) -> DetailedDesign:
    parts = {part.name: getattr(design, part.name) for part in fields(Design)}
    return DetailedDesign(**parts, schedule=Schedule(_runs(design)))


def _runs(design: Design) -> list[BarRun]:
    actions, required, zones, review = design.actions, design.required, design.zones, design.review
    slab, settings = actions.slab, actions.settings
    # Shear steel is designed for the bars that are scheduled, also where the job lists others.
    joints = check_punching(actions, [zone.bars for zone in zones]) if slab.reinforcement else review.punching
    room = room_for_bars(slab)
    rooms = {thickness: room_for_bars(slab, thickness) for thickness in {zone.layer.region.thickness for zone in zones}}
    edges = shapely.STRtree([edge.line for edge in review.edges])
    u_area = np.array([edge.u_bars.area for edge in review.edges])
    needs = {
        layer: layer.region.raster(required.area[:, layer.face, layer.index]) for layer in {z.layer for z in zones}
    }
    runs: list[BarRun] = []
    for zone in sorted(zones, key=lambda zone: zone.layer.name):
        layer = zone.layer

        def lapped(points: Floats, zone: SteelZone = zone) -> Flags:
            """Whether U-bars there match the steel that is needed."""
            point, edge = edges.query(shapely.points(points), "dwithin", 1e-3)
            carried = np.zeros(len(points))
            carried[point] = u_area[edge] * (zone.layer.region.beam is None)
            return carried >= needs[zone.layer][tuple(zone.layer.region.grid.cells_at(points).T)] * (1 - 1e-6)

        if not layer.is_links:
            runs += runs_of(zone, room if layer.face else rooms[layer.region.thickness], lapped)
    runs += [run for edge in review.edges for run in u_bars(slab, settings, edge, room)]
    runs += [run for edge in review.edges for run in trimmers(slab, settings, edge, room)]
    runs += [run for each in joints for run in punching_links(slab, settings.code, settings.stock, each)]
    return runs + [run for each in review.beams for run in beam_links(slab, settings.stock, each)]
