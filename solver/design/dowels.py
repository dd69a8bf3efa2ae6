"""What crosses a hinge. No bar does, so dowels or a nib must carry it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from slabline.solver.arrays import Floats, left_of, norm, unit
from slabline.solver.design.continuity import unsupported
from slabline.solver.model.hinges import Hinge, lines_of
from slabline.solver.model.shapes import SMOOTH_TURN, dimension, measure, parts, tolerance_of, turns
from slabline.solver.plate.elastic import Solution
from slabline.solver.plate.element import W
from slabline.solver.plate.structure import Structure
from slabline.solver.plate.ties import tie_forces

# Forces are the mean over at most this many thicknesses, about the width that one-way shear is spread over.
_STRETCH = 3
_SAMPLES = 16


@dataclass(frozen=True)
class Peak:
    """The greatest force per metre, as the mean over a stretch."""

    force: float
    point: tuple[float, float]
    length: float
    combination: str


@dataclass(frozen=True)
class HingeForces:
    hinge: Hinge
    # None where all of it lies on supports.
    shear: Peak | None
    # The greatest net shear, over all that is not on supports.
    total_shear: float
    # Tension across it and sliding along it, together.
    in_plane: Peak | None


class Dowels:
    """The ties' forces, spread over points along the hinges."""

    def __init__(self, structure: Structure, solutions: Sequence[Solution]) -> None:
        self.slab, self.hair = structure.slab, tolerance_of(structure.slab.plan)
        self.combinations = [each.combination for each in solutions]
        sides = structure.mesh.nodes[structure.mesh.hinged[:, 0]]
        s = np.linspace(-1, 1, _SAMPLES + 1)[:, None]
        xy = np.hstack([s * (s - 1) / 2, 1 - s * s, s * (s + 1) / 2]) @ sides
        # The side that takes the force lies to the left of each step.
        self.steps = np.diff(xy, axis=1).reshape(-1, 2)
        self.points = shapely.points(xy[:, :-1].reshape(-1, 2) + self.steps / 2)
        self.forces = tie_forces(structure, solutions).repeat(_SAMPLES, axis=0) / _SAMPLES
        self.hinges = [hinge for hinge in self.slab.hinges if not hinge.is_joint]
        self.owner = shapely.distance(self.points[:, None], [hinge.shape for hinge in self.hinges]).argmin(axis=1)

    def across(self) -> Iterator[HingeForces]:
        for index, hinge in enumerate(self.hinges):
            own, in_plane = np.flatnonzero(self.owner == index), None
            stretches, lengths, forces = self._added_up(hinge.shape, hinge, own)
            if len(stretches):
                pulling = np.hypot(np.maximum(forces[..., 0], 0.0), forces[..., 1])
                in_plane = self._peak(stretches, pulling / lengths[:, None])
            free, shear, total = unsupported(self.slab, hinge), None, np.zeros(len(self.combinations))
            found = [self._added_up(line, hinge, own) for line in parts(free, 1)]
            if found := [each for each in found if len(each[0])]:
                stretches, lengths, forces = (np.concatenate(column) for column in zip(*found, strict=True))
                standing = np.array([self._standing_on(stretch) for stretch in stretches])
                per_metre = np.abs(forces[..., W]) / lengths[:, None] + standing / shapely.length(stretches)[:, None]
                shear = self._peak(stretches, per_metre)
                total = sum((np.abs(each[2][..., W].sum(axis=0)) for each in found), self._standing_on(free))
            yield HingeForces(hinge, shear, float(total.max()), in_plane)

    def _peak(self, stretches: np.ndarray, per_metre: Floats) -> Peak:
        index, state = np.unravel_index(per_metre.argmax(), per_metre.shape)
        x, y = stretches[index].interpolate(0.5, normalized=True).coords[0]
        return Peak(float(per_metre.max()), (x, y), stretches[index].length, self.combinations[state].name)

    def _added_up(self, lines: BaseGeometry, hinge: Hinge, own: np.ndarray) -> tuple[np.ndarray, Floats, Floats]:
        """Stretches; the length of mesh along each; and (stretches, states, tension, sliding and shear)."""
        feet = shapely.get_point(shapely.shortest_line(hinge.shape, self.points[own]), 0)
        is_on = shapely.dwithin(lines, feet, self.hair / 10)
        own, feet, stretches = own[is_on], feet[is_on], np.array(list(self._stretches(lines)), object)
        stretch = shapely.STRtree(stretches).query_nearest(feet, all_matches=False)[1]
        chords = np.array([np.diff(shapely.get_coordinates(each)[[0, -1]], axis=0)[0] for each in stretches])
        along, forces = unit(self.steps[own]), self.forces[own]
        sense = np.sign(np.sum(along * chords[stretch], axis=1))[:, None]
        in_plane = np.einsum("psc,pkc->psk", forces[..., :W], np.stack([-left_of(along), along], axis=1))
        sums = np.zeros((len(stretches), *forces.shape[1:]))
        np.add.at(sums, stretch, np.dstack([in_plane, sense * forces[..., W]]))
        lengths = np.bincount(stretch, norm(self.steps[own]), len(stretches))
        return stretches[lengths > 0], lengths[lengths > 0], sums[lengths > 0]

    def _standing_on(self, lines: BaseGeometry) -> Floats:
        """The analysis gives each side half of a load on the hinge. One side may have all of it."""
        near, found = lines.buffer(2 * self.hair), np.zeros(len(self.combinations))
        for load in self.slab.loads:
            if load.down and (kind := dimension(load.shape)) < 2:
                on = [each for each in parts(load.shape & near, kind) if not kind or each.length > 20 * self.hair]
                # The band round the line runs on a little beyond its ends.
                amount = min(sum(map(measure, on)), lines.length if kind else math.inf)
                found += np.abs([each.factor(load) * load.down for each in self.combinations]) * amount / 2
        return found

    def _stretches(self, lines: BaseGeometry) -> Iterator[BaseGeometry]:
        """They end at corners and at other lines, and a beam has its own: its shear does not spread to the slab."""
        slab = self.slab
        for line in parts(shapely.line_merge(shapely.MultiLineString(parts(lines, 1))), 1):
            others = lines_of(slab.hinges).difference(line.buffer(self.hair / 2))
            stops = np.array([others, *(zone.shape for zone in slab.beams)], object)
            met = shapely.boundary(shapely.line_merge(shapely.intersection(line, shapely.buffer(stops, self.hair))))
            xy = shapely.get_coordinates(line)
            points = np.concatenate([shapely.get_coordinates(met), xy[1:-1][np.abs(turns(xy)) > SMOOTH_TURN]])
            stations = [0.0]
            for station in np.sort(shapely.line_locate_point(line, shapely.points(points))):
                if min(station - stations[-1], line.length - station) > slab.thickness / 2:
                    stations.append(float(station))
            for start, end in pairwise([*stations, line.length]):
                # The odd margin keeps round dimensions from falling on a tie.
                count = max(math.ceil((end - start) / (_STRETCH * slab.thickness) - 0.013), 1)
                yield from (substring(line, a, b) for a, b in pairwise(np.linspace(start, end, count + 1)))
