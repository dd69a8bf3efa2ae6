"""The sections of a beam at which its forces are read."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.design.actions import Actions
from slabline.solver.model.beam_lines import LONGEST_BEARING, BeamLine, merged
from slabline.solver.model.shapes import dimension, parts

_TO_A_STRETCH, _STEPS = 16, (0.15, 0.5)
# A section at a face lies this far from it.
BESIDE = 0.003
# An even load that runs along a beam for this many depths is a spread one to it.
_SPREAD = 4


@dataclass(frozen=True, eq=False)
class Stations:
    """In m along the axis."""

    places: Floats
    # Supports and crossing beams, in which forces spread sideways and a cut tells nothing.
    gaps: list[tuple[float, float]]
    # The stretches beside which a concentrated load stands.
    loaded: list[tuple[float, float]]


def stations_of(actions: Actions, line: BeamLine, depth: float) -> Stations:
    """Evenly along each clear stretch, at its faces, `depth` from supports, and on each side of concentrated loads."""
    short = [each[:2] for each in line.bearings if each.end - each.start <= LONGEST_BEARING]
    short += [each[:2] for each in line.junctions if each.end - each.start <= 2 * LONGEST_BEARING]
    gaps, loaded = merged(short, 10 * BESIDE), [line.stations_of(piece) for piece in _concentrated(actions, line)]
    marks = [each for bearing in line.bearings for each in (bearing.start - BESIDE, bearing.end + BESIDE)]
    marks += [each for bearing in line.bearings for each in (bearing.start - depth, bearing.end + depth)]
    marks += [each for start, end in loaded for each in (start - BESIDE, (start + end) / 2, end + BESIDE)]
    places = []
    for start, end in zip([0.0, *(end for _, end in gaps)], [*(start for start, _ in gaps), line.length], strict=True):
        if end - start > 10 * BESIDE:
            count = 2 * math.ceil((end - start) / np.clip((end - start) / _TO_A_STRETCH, *_STEPS) / 2 - 1e-6)
            places += [
                *np.linspace(start + BESIDE, end - BESIDE, count + 1),
                *(m for m in marks if start + BESIDE < m < end - BESIDE),
            ]
    found = np.unique(np.round(places or [line.length / 2], 6))
    # Across a kink, a cut would leave the web on one side.
    kinks = line.vertices[1:-1]
    is_clear = (np.abs(found[:, None] - kinks) > line.width / 8).all(axis=1)
    return Stations(found[is_clear] if is_clear.any() else found, gaps, loaded)


def _concentrated(actions: Actions, line: BeamLine) -> Iterator[BaseGeometry]:
    if not (narrow := actions.faces.narrow):
        return
    beside = shapely.buffer(line.shape, actions.faces.depth)
    for load in actions.slab.loads:
        if (shape := narrow.get(id(load))) is not None:
            for piece in parts(shape.intersection(beside), dimension(shape)):
                start, end = line.stations_of(piece)
                if load.profile or end - start < _SPREAD * line.depth:
                    yield piece
