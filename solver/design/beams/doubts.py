"""Places in a beam at which plane sections do not hold, and which need a model of struts and ties."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np
import shapely

from slabline.solver.arrays import cross, heading
from slabline.solver.design.beams.beam import DesignedBeam

# A moment below this share of the beam's largest crosses a step by the bars' laps alone.
_SLIGHT = 0.1


class Doubt(NamedTuple):
    kind: Literal["deep", "step"]
    beam: str
    point: tuple[float, float]


def doubts_of(beam: DesignedBeam) -> Iterator[Doubt]:
    yield from _deep_spans(beam)
    yield from _steps(beam)


def _deep_spans(beam: DesignedBeam) -> Iterator[Doubt]:
    """Those that have more shear than their concrete alone carries. A cantilever is half a span."""
    line, forces, code = beam.line, beam.forces, beam.section.settings.code
    web = beam.section.web(beam.steel, beam.links.size.diameter)
    plain = code.shear_strength(web.steel_ratio, web.depth, 0 * web.depth + line.depth, 0 * web.depth, web.concrete)
    used = (forces.face_shear / (plain * web.width * web.depth)).max(axis=1)
    faces = [0.0, *(end for each in line.bearings for end in each[:2]), line.length]
    for index, (start, end) in enumerate(zip(faces[::2], faces[1::2], strict=True) if line.bearings else ()):
        is_free = (index == 0 and not line.spans[0].is_held[0]) or (
            end == line.length and not line.spans[-1].is_held[1]
        )
        within = np.flatnonzero((forces.stations > start) & (forces.stations < end))
        is_deep = line.width < end - start and (end - start) * (1 + is_free) <= code.deep_span * line.depth
        if is_deep and len(within) and used[within].max() > 1:
            yield Doubt("deep", line.name, line.point_at(forces.stations[within[used[within].argmax()]]))


def _steps(beam: DesignedBeam) -> Iterator[Doubt]:
    """Where it goes on, off any support, as a beam whose bars cannot simply lap with its own."""
    line, slab, moment = beam.line, beam.section.slab, np.abs(beam.forces.moment).max(axis=1)
    for side, tip in enumerate((0.0, line.length)):
        if line.axis.is_closed or line.spans[-side].is_held[side]:
            continue
        (point,), (along,) = line.at(np.array([tip]))
        near = np.abs(beam.forces.stations - tip) < line.depth + line.width
        for other in slab.beams if moment[near].max(initial=0.0) > _SLIGHT * moment.max() else ():
            assert other.beam is not None
            if any(other is own for own in line.zones) or not other.shape.dwithin(shapely.Point(point), line.width / 2):
                continue
            way = heading(other.beam.direction)
            aside = abs(float(cross(way, point - other.beam.start)))
            is_level = abs((other.thickness or 0.0) - line.depth) < 0.01 and other.position == line.zones[0].position
            is_in_line = aside < abs(other.beam.width - line.width) / 2 + 0.01 and other.beam.runs_along(
                np.arctan2(*along[::-1])
            )
            if abs(float(way @ along)) > 0.8 and not (is_level and is_in_line):
                yield Doubt("step", line.name, line.point_at(tip))
