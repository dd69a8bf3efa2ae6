"""The moments, shears and torques along each beam, over its web and its effective flange."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from slabline.solver.arrays import Floats, Ints, dyad, left_of
from slabline.solver.design.actions import Actions
from slabline.solver.design.beams.corners import corners_of
from slabline.solver.design.beams.hanging import carried_by, drops_in_shear
from slabline.solver.design.beams.stations import BESIDE, Stations, stations_of
from slabline.solver.model.beam_lines import BeamLine, beam_lines
from slabline.solver.model.flanges import Flange, flanges_of
from slabline.solver.model.slab import Slab
from slabline.solver.plate.resultants import BENDING, SHEARING, TWISTING, Resultants
from slabline.solver.plate.state import MEMBRANE, MOMENT

_ABSCISSAE, _WEIGHTS = np.polynomial.legendre.leggauss(3)


@dataclass(frozen=True, eq=False)
class BeamForces:
    """Arrays have a row for each station, and a column for each state. Sagging is positive, and shear is its slope."""

    line: BeamLine
    flanges: list[Flange]
    stations: Floats
    # The span that each station belongs to, the effective flange on its left and its right, and the web's true width.
    span: Ints
    outstands: Floats
    width: Floats
    moment: Floats
    shear: Floats
    torsion: Floats
    # From loads and supports, at the slab's mid-plane.
    axial: Floats
    # What the links are for, without sign: beside a support that the beam rests on, the values at d.
    link_shear: Floats
    link_torsion: Floats
    # Without sign, and nil within supports.
    face_shear: Floats
    # In a band, the moment across it for each metre that its links must carry.
    across: Floats
    # Moments and axial forces in the states that cracks are judged in, and in those that may open them.
    judged: tuple[Floats, Floats]
    cracking: tuple[Floats, Floats]
    # Where another beam hangs from this one, and the most that it brings.
    carried: list[tuple[float, float, float]]

    def times(self, factor: float) -> "BeamForces":
        ultimate = ("moment", "shear", "torsion", "axial", "link_shear", "link_torsion", "face_shear", "across")
        scaled = {name: factor * getattr(self, name) for name in ultimate}
        judged, cracking = ((factor * moment, factor * axial) for moment, axial in (self.judged, self.cracking))
        carried = [(start, end, factor * force) for start, end, force in self.carried]
        return replace(self, **scaled, judged=judged, cracking=cracking, carried=carried)


def beam_forces(actions: Actions) -> Iterator[BeamForces]:
    """All beams are cut at once, which is much faster."""
    slab = actions.slab
    if not (lines := beam_lines(slab)):
        return
    flanges = flanges_of(slab, lines)
    depths = [line.depth - slab.cover - 3 * actions.settings.bar for line in lines]
    stations = [stations_of(actions, line, depth) for line, depth in zip(lines, depths, strict=True)]
    places = [each.places for each in stations]
    spans = [_span_at(own, each) for own, each in zip(flanges, places, strict=True)]
    outstands = [
        np.array([actions.code.outstands(f) for f in own])[span] for own, span in zip(flanges, spans, strict=True)
    ]
    centres, along = np.concatenate([line.at(each) for line, each in zip(lines, places, strict=True)], axis=1)
    half = np.concatenate([np.full(len(each), line.width / 2) for line, each in zip(lines, places, strict=True)])
    beside = np.concatenate([_beside(actions, *each) for each in zip(lines, stations, depths, strict=True)])
    read = _Cuts(actions, centres, along, half, np.concatenate(outstands), beside)
    found, drops, first = [], [], 0
    for line, own, each, span, widths, depth in zip(lines, flanges, stations, spans, outstands, depths, strict=True):
        rows, first = slice(first, first + len(span)), first + len(span)
        found.append(_along(line, own, each, span, widths, depth, read, rows))
        drops.append(list(drops_in_shear(line, each, read.shear[rows, : len(actions.solutions)])))
    yield from (replace(each, carried=carried) for each, carried in zip(found, carried_by(drops), strict=True))


def _beside(actions: Actions, line: BeamLine, stations: Stations, depth: float) -> Floats:
    """How much of the slab on each side the web takes the shear of: up to where the slab's own check begins."""
    found = np.full(len(stations.places), actions.faces.depth)
    for start, end, reach in corners_of(line):
        gaps = np.maximum(start - stations.places, stations.places - end)
        found = np.maximum(found, np.interp(gaps, [depth, 3 * depth], [reach, 0.0]))
    return found


def _span_at(flanges: list[Flange], places: Floats) -> Ints:
    ends = np.array([(each.span.start, each.span.end) for each in flanges])
    return np.maximum(ends[:, 0] - places[:, None], places[:, None] - ends[:, 1]).argmin(axis=1)


def _gaps_to_bearings(line: BeamLine, places: Floats) -> Floats:
    """Negative within one."""
    gaps = (np.maximum(each.start - places, places - each.end) for each in line.bearings)
    return np.min([np.full(len(places), np.inf), *gaps], axis=0)


class _Cuts:
    """Across the web by statics; the flange's own small moments are added up from the smoothed ones."""

    def __init__(
        self, actions: Actions, centres: Floats, along: Floats, half: Floats, outstands: Floats, beside: Floats
    ) -> None:
        slab, solutions = actions.slab, [*actions.solutions, *actions.judged, *actions.cracking]
        self.counts = np.cumsum([len(actions.solutions), len(actions.judged)])
        aside = left_of(along)[:, None]
        ends = centres[:, None] + (half[:, None] * [-1, 1])[..., None] * aside
        unique = list({id(each.state): each for each in solutions}.values())
        column = [[id(each.state) for each in unique].index(id(each.state)) for each in solutions]
        web = Resultants(actions.structure, unique).across(ends, with_torque=True)[:, column]
        self.width = shapely.length(shapely.intersection(shapely.linestrings(ends), slab.plan))
        self.shear, self.torsion = web[..., SHEARING].copy(), web[..., TWISTING]
        wider = _short_of_beams(slab, ends, aside * [[-1], [1]], beside)
        with_slab, own = actions.resultants.across(wider)[..., SHEARING], self.shear[:, : self.counts[0]]
        own[:] = np.where(np.abs(with_slab) > np.abs(own), with_slab, own)

        widths = np.column_stack([outstands[:, 0], 2 * half, outstands[:, 1]])
        middles = np.column_stack([half + outstands[:, 0] / 2, 0 * half, -half - outstands[:, 1] / 2])
        offsets = middles[..., None] + widths[..., None] * _ABSCISSAE / 2
        points = (centres[:, None, None] + offsets[..., None] * aside[:, None]).reshape(-1, 2)
        sampler, element = actions.mesh.sampler(points)
        in_beam = actions.in_beam[actions.mesh.elements[element, 8]].reshape(offsets.shape)
        counts = shapely.intersects_xy(slab.plan, points).reshape(offsets.shape) & (in_beam == [[0], [1], [0]])
        weights = counts * widths[..., None] * _WEIGHTS / 2
        forces = np.stack([sampler @ actions.external.of(each.state) for each in unique], axis=1)[:, column]
        forces, normal = forces.reshape(*offsets.shape, -1, 8), dyad(along) * [1, 1, 2]
        whole = web[..., BENDING] + np.einsum("cpq,cpqsk,ck->cs", weights[:, ::2], forces[:, ::2, ..., MOMENT], normal)
        self.moment = np.where(np.abs(whole) > np.abs(web[..., BENDING]), whole, web[..., BENDING])
        self.axial = np.einsum("cq,cqsk,ck->cs", weights[:, 1], forces[:, 1, ..., MEMBRANE], normal)
        crosswise = np.einsum("cqsk,ck->cqs", forces[:, 1, :, : self.counts[0], MOMENT], dyad(aside[:, 0]) * [1, 1, 2])
        self.across = np.stack(
            [(sign * crosswise * counts[:, 1, :, None]).max(axis=(1, 2)) for sign in (1, -1)], axis=1
        )


def _short_of_beams(slab: Slab, starts: Floats, ways: Floats, reach: Floats) -> Floats:
    """Each cut's two ends, moved outward by `reach`, but not into another beam, whose shear is its own."""
    starts, ways, reach = starts.reshape(-1, 2), ways.reshape(-1, 2), reach.repeat(2)
    rays = shapely.linestrings(np.stack([starts + BESIDE * ways, starts + reach[:, None] * ways], axis=1))
    shapes = np.array([zone.shape for zone in slab.beams])
    ray, beam = shapely.STRtree(shapes).query(rays, "intersects")
    np.minimum.at(
        reach, ray, shapely.distance(shapely.points(starts[ray]), shapely.intersection(rays[ray], shapes[beam]))
    )
    return (starts + (reach - BESIDE)[:, None] * ways).reshape(-1, 2, 2)


def _along(
    line: BeamLine,
    flanges: list[Flange],
    stations: Stations,
    span: Ints,
    outstands: Floats,
    depth: float,
    cuts: _Cuts,
    rows: slice,
) -> BeamForces:
    places, ultimate = stations.places, slice(cuts.counts[0])
    source, onward = _into_gaps(line, stations)
    order = np.argsort(places[source] + onward, kind="stable")
    source, onward = source[order], onward[order]
    shear, torsion = cuts.shear[rows, ultimate], cuts.torsion[rows, ultimate]
    link_shear, link_torsion = _at_depth(line, stations, depth, shear, torsion)
    is_clear = (_gaps_to_bearings(line, places) > 0)[source, None]
    moments = np.split(cuts.moment[rows][source] + onward[:, None] * cuts.shear[rows][source], cuts.counts, axis=1)
    axial = np.split(cuts.axial[rows][source], cuts.counts, axis=1)
    is_flush = np.array([each.is_flush for each in flanges])[span]
    return BeamForces(
        line,
        flanges,
        places[source] + onward,
        span[source],
        outstands[source],
        np.clip(cuts.width[rows][source], line.width / 4, line.width),
        moments[0],
        shear[source],
        torsion[source],
        axial[0],
        link_shear[source] * is_clear,
        link_torsion[source] * is_clear,
        np.abs(shear[source]) * is_clear,
        (cuts.across[rows] * ~is_flush).max(axis=1).clip(0.0)[source] * line.zones[0].is_band,
        (moments[1], axial[1]),
        (moments[2], axial[2]),
        [],
    )


def _into_gaps(line: BeamLine, stations: Stations) -> tuple[Ints, Floats]:
    """Each station, and from each face the step to the middle of a gap. A column that clamps the beam needs none."""
    places = stations.places
    source, onward = list(range(len(places))), [0.0] * len(places)
    for start, end in stations.gaps:
        inside = [each for each in line.bearings if start <= each.start and each.end <= end]
        if any(each.is_monolithic for each in inside):
            continue
        first, last = (inside[0].start, inside[-1].end) if inside else (start, end)
        for face, side in ((start, -1), (end, 1)):
            if len(beside := np.flatnonzero(np.abs(places - face - side * BESIDE) < BESIDE)):
                source.append(int(beside[0]))
                onward.append((first + last) / 2 + side * 1e-4 - places[beside[0]])
    return np.array(source), np.array(onward)


def _at_depth(
    line: BeamLine, stations: Stations, depth: float, shear: Floats, torsion: Floats
) -> tuple[Floats, Floats]:
    """Load within d of a support goes straight down into it, if it is spread, on top, and pressed on to it."""
    places, shears, torques = stations.places, np.abs(shear), np.abs(torsion)
    if line.zones[0].position != "below":
        return shears, torques
    for bearing in line.bearings:
        hung = [each[:2] for each in line.junctions if each.start > bearing.end or each.end < bearing.start]
        others = [each[:2] for each in line.bearings if each is not bearing]
        for face, side in ((bearing.start, -1), (bearing.end, 1)):
            low, high = sorted((face, face + side * depth))
            at = np.flatnonzero(np.abs(places - face - side * depth) < 1e-4)
            if len(at) and not any(start < high and end > low for start, end in (*stations.loaded, *hung, *others)):
                within = (places > low) & (places < high)
                is_pressed = side * shear[within] > 0
                shears[within] = np.where(is_pressed, np.minimum(shears[within], shears[at[0]]), shears[within])
                torques[within] = np.minimum(torques[within], torques[at[0]])
    return shears, torques
