"""Where the beams' design meets the slab's: at the nodes that lie in beams, and in the checks that both are part of."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import shapely

from slabline.solver.arrays import Flags, Floats, Ints, norm
from slabline.solver.design.actions import Actions
from slabline.solver.design.beams.beam import DesignedBeam
from slabline.solver.design.beams.forces import BeamForces
from slabline.solver.design.bending import Bending
from slabline.solver.design.cracks import Cracks
from slabline.solver.design.shortfalls import Shortfall


def along_beams(actions: Actions) -> Flags:
    """(nodes, directions): where a beam's own bars take the place of a mat."""
    return actions.in_beam[:, None] & (
        np.abs(np.sin(actions.beam_direction[:, None] - actions.directions)) < np.radians(1)
    )


def nearest_mat(actions: Actions, direction: Floats | None = None) -> Ints:
    """The bars that are most like a direction, or like each node's beam. The two diagonals get one each."""
    direction = actions.beam_direction if direction is None else direction
    return np.abs(np.sin(direction[..., None] - 1e-4 - np.array(actions.settings.directions))).argmin(axis=-1)


def directions_with_beams(actions: Actions) -> Floats:
    """(nodes, directions): in a beam, its own in place of the nearest, and that across it in place of the other."""
    own = actions.beam_direction[:, None] + np.pi / 2 * (nearest_mat(actions)[:, None] != [0, 1])
    return np.where(actions.in_beam[:, None], own % np.pi, actions.directions)


def nodes_for(actions: Actions, points: Floats) -> Ints:
    """The middle of each point's element, or of the nearest in the point's own zone where the mesh has given way."""
    mesh, zones = actions.mesh, actions.slab.zone_at(points)
    element = mesh.locate(points)[0]
    for index in np.flatnonzero(actions.element_zone[element] != zones):
        if len(own := np.flatnonzero(actions.element_zone == zones[index])):
            element[index] = own[norm(mesh.centres[own] - points[index]).argmin()]
    return mesh.elements[element, 8]


def _nodes_in(actions: Actions, forces: BeamForces) -> tuple[Ints, Floats]:
    """With their stations."""
    own = [index for index, zone in enumerate(actions.slab.zones) if any(zone is each for each in forces.line.zones)]
    nodes = np.flatnonzero(np.isin(actions.zone, own))
    nodes = nodes[shapely.dwithin(forces.line.axis, shapely.points(actions.mesh.nodes[nodes]), forces.line.width)]
    return nodes, shapely.line_locate_point(forces.line.axis, shapely.points(actions.mesh.nodes[nodes]))


def floor_in(actions: Actions, forces: BeamForces, demand: Floats) -> Floats:
    """(stations, faces): the steel of a beam that gives each of its nodes a demand (nodes, faces) for each metre."""
    floor, (nodes, stations) = np.zeros((len(forces.stations), 2)), _nodes_in(actions, forces)
    after = np.searchsorted(forces.stations, stations)
    for side in (np.maximum(after - 1, 0), np.minimum(after, len(floor) - 1)):
        np.maximum.at(floor, side, demand[nodes] * forces.line.width)
    return floor


def spread_in(actions: Actions, beams: Sequence[DesignedBeam], field: Floats, totals: Sequence[Floats]) -> Floats:
    """A field (nodes, faces, directions), with each beam's totals (stations, faces) spread over its width."""
    field, direction = field.copy(), nearest_mat(actions)
    for beam, total in zip(beams, totals, strict=True):
        nodes, stations = _nodes_in(actions, beam.forces)
        for face in (0, 1):
            field[nodes, face, direction[nodes]] = (
                np.interp(stations, beam.forces.stations, total[:, face]) / beam.line.width
            )
    return field


def _node_at(actions: Actions, point: tuple[float, float]) -> int:
    return int(norm(actions.mesh.nodes - point).argmin())


def bending_with(actions: Actions, bending: Bending, beams: Sequence[DesignedBeam]) -> Bending:
    for beam in beams:
        review, worst, line = beam.review, beam.review.bending, beam.line
        bending = replace(bending, by_state=np.maximum(bending.by_state, review.by_state))
        if beam.forces.axial.any():
            bending = replace(bending, has_membrane_forces=True)
        if worst.value > 1 + 1e-6:
            is_weak = review.demand > review.resistance
            area = (
                float(np.gradient(beam.forces.stations) @ is_weak.any(axis=1)) * line.width if len(is_weak) > 1 else 0.0
            )
            missing = float((review.demand - review.resistance).max()) / line.width
            weak = Shortfall(area + (bending.weak.area if bending.weak else 0.0), worst.point, worst.face, missing)
            if bending.weak and bending.weak.value > missing:
                weak = replace(bending.weak, area=weak.area)
            bending = replace(
                bending,
                weak=weak,
                deepest=max(bending.deepest, float(review.neutral_axis_ratio[is_weak].max(initial=0.0))),
            )
        if worst.value > bending.utilisation:
            node = _node_at(actions, worst.point)
            bending = replace(
                bending, utilisation=worst.value, node=node, face=worst.face, state=worst.state, working=worst.working
            )
    return bending


def cracks_with(actions: Actions, cracks: Cracks | None, beams: Sequence[DesignedBeam]) -> Cracks | None:
    worst = max((beam.review.crack for beam in beams), key=lambda each: each.value, default=None)
    if cracks is None or worst is None or worst.value <= cracks.widest:
        return cracks
    name = actions.judged[worst.state].combination.name
    return Cracks(worst.value, _node_at(actions, worst.point), worst.face, name, worst.working)


def below_minimum(beams: Sequence[DesignedBeam]) -> Shortfall | None:
    """Of listed steel, wherever a beam has much moment."""
    found = []
    for beam in beams:
        slab, line, demand = beam.section.slab, beam.line, beam.review.demand
        for face, steel in enumerate(beam.checked_steel):
            depth = line.depth - float(steel.axis_distance[demand[:, face].argmax()])
            least = beam.section.settings.code.beam_minimum(line.width, depth, slab.concrete, slab.steel)
            lacking = (least - steel.area) * (demand[:, face] > demand.max() / 4)
            if lacking.max() > 1e-9:
                area = line.length * line.width * float(np.mean(lacking > 0))
                point = line.point_at(beam.forces.stations[lacking.argmax()])
                found.append(Shortfall(area, point, face, float(lacking.max()) / line.width))
    return max(found, key=lambda each: each.value, default=None)
