"""The moments, shears and torques along each beam, over its web and its effective flange."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from slabline.solver.arrays import Floats, Ints
from slabline.solver.design.actions import Actions
from slabline.solver.design.beams.corners import corners_of
from slabline.solver.design.beams.cuts import BeamCuts
from slabline.solver.design.beams.hanging import carried_by, drops_in_shear
from slabline.solver.design.beams.stations import BESIDE, Stations, stations_of
from slabline.solver.model.beam_lines import BeamLine, beam_lines
from slabline.solver.model.flanges import Flange, flanges_of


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
    # Without sign.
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
    read = BeamCuts(actions, centres, along, half, np.concatenate(outstands), beside)
    found, drops, first = [], [], 0
    for line, own, each, span, widths, depth in zip(lines, flanges, stations, spans, outstands, depths, strict=True):
        rows, first = slice(first, first + len(span)), first + len(span)
        _on_to_junctions(line, each, depth, read.shear[rows, : len(actions.solutions)])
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


def _along(
    line: BeamLine,
    flanges: list[Flange],
    stations: Stations,
    span: Ints,
    outstands: Floats,
    depth: float,
    cuts: BeamCuts,
    rows: slice,
) -> BeamForces:
    places, ultimate = stations.places, slice(cuts.counts[0])
    source, onward = _into_gaps(line, stations)
    order = np.argsort(places[source] + onward, kind="stable")
    source, onward = source[order], onward[order]
    shear, torsion = cuts.shear[rows, ultimate], cuts.torsion[rows, ultimate]
    link_shear, link_torsion = _at_depth(line, stations, depth, shear, torsion)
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
        link_shear[source],
        link_torsion[source],
        np.abs(shear[source]),
        (cuts.across[rows] * ~is_flush).max(axis=1).clip(0.0)[source] * line.zones[0].is_band,
        (moments[1], axial[1]),
        (moments[2], axial[2]),
        [],
    )


def _on_to_junctions(line: BeamLine, stations: Stations, depth: float, shear: Floats) -> None:
    """Within d of a crossing beam, some shear cuts the corner through the slab. The web's goes on as it was heading."""
    places = stations.places
    for start, end in stations.gaps:
        if any(each.start <= end and each.end >= start for each in line.bearings):
            continue
        for face, side in ((start, -1), (end, 1)):
            gaps, (low, high) = side * (places - face), sorted((face + side * BESIDE, face + 2.5 * side * depth))
            near, further = (gaps > 0) & (gaps < 0.8 * depth), (gaps >= 0.8 * depth) & (gaps < 2.5 * depth)
            is_plain = not any(a < high and b > low for a, b in (*stations.gaps, *stations.loaded))
            if is_plain and further.any() and np.ptp(gaps[further]) > depth / 3:
                slope, at_face = np.polyfit(gaps[further], shear[further], 1)
                heading = at_face + gaps[near, None] * slope
                shear[near] = np.where(heading * np.sign(shear[near]) > np.abs(shear[near]), heading, shear[near])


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
                # The torque peaks where the slab's moment turns into a column, and the truss spreads that over d.
                reached = np.append(np.flatnonzero(within), at[0])
                reached = reached[np.argsort(places[reached])]
                steps = np.diff(places[reached])
                if steps.sum() > 0:
                    mean = steps @ (torsion[reached][1:] + torsion[reached][:-1]) / (2 * steps.sum())
                    torques[within] = np.maximum(np.abs(mean), torques[at[0]])
    return shears, torques
