"""How a joint's moment reaches a control perimeter: about which point and axes, and towards which edges."""

import math
from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Flags, Floats, heading, left_of, norm, unit
from slabline.solver.codes.code import Code
from slabline.solver.codes.sections import Perimeter
from slabline.solver.design.peaks import THICKNESSES
from slabline.solver.design.perimeters import ControlPerimeter, free_ways, reduced_length, strip_direction
from slabline.solver.design.provided import provided_at
from slabline.solver.design.shear.joints import Joint
from slabline.solver.model.shapes import dimension, own_axes, size_of
from slabline.solver.model.slab import Reinforcement, Slab
from slabline.solver.sections.flexure import limiting_moment

# A head that takes no moment has an eccentricity of round-off, whose sign must decide nothing.
_LEAST_LEAN = 1e-4
_ACROSS_BAND = 60


class Transfer:
    """`loaded` and `control` are measured from `origin`."""

    def __init__(
        self, slab: Slab, code: Code, joint: Joint, origin: Floats, loaded: BaseGeometry, control: ControlPerimeter
    ) -> None:
        self.slab, self.joint, self.origin, self.loaded, self.control = slab, joint, origin, loaded, control
        self.free = free_ways(slab, origin, control)
        self.mirrored = [way for way in control.ways if all(way is not free for free in self.free)]
        is_compact = loaded.area > 0.97 * math.pi * size_of(loaded) ** 2 / 4 or not dimension(joint.loaded)
        self.is_round = is_compact and not control.ways and control.shadows.is_empty and code.round_corners

    def moments(self, force: Floats, turning: Floats | None, line: BaseGeometry) -> Floats:
        """About the perimeter's centroid. A cut across a strip bends, and at a line of symmetry the other half acts."""
        if turning is None:
            return np.zeros((len(force), 2))
        moments = turning - np.outer(force, line.centroid.coords[0])
        along = strip_direction(self.control.plan, line)
        for way in self.mirrored if along is None else [along, *self.mirrored]:
            moments = moments - np.outer(moments @ way, way)
        return moments

    def leans_inward(self, state: int) -> bool:
        force, moments, ways = self.joint.force, self.joint.moments, self.control.ways
        if force is None or moments is None or not ways:
            return False
        return all(moments[state] @ way / force[state] < -_LEAST_LEAN for way in ways)

    def axes(self, moment: Floats) -> Floats:
        """The first is normal to the edge, if there is one."""
        if self.control.ways:
            first = self.control.ways[0]
        elif self.is_round:
            first = unit(moment) if norm(moment) else heading(0.0)
        else:
            return own_axes(self.loaded)[1]
        return np.stack([first, left_of(first)])

    def in_axes(self, moment: Floats, axes: Floats) -> Floats:
        """A round column has no axes of its own, so its moment acts as one."""
        return np.array([norm(moment), 0]) if self.is_round else axes @ moment

    def hogs(self, moment: Floats, axes: Floats) -> Flags:
        """For each axis, whether the moment pulls on the top bars that run in from a free edge."""
        return moment * self._inward(axes) > 0

    def band_capacity(self, steel: Sequence[Reinforcement], axes: Floats) -> Floats:
        """For each axis that runs in from a free edge, the moment that the top bars take at the column's inner face.

        They count to 1.5 h on each side (ACI 318 8.4.2.2.3), and not at all if they are too many to be ductile.
        """
        slab, capacity, corners = self.slab, np.zeros(2), shapely.get_coordinates(self.loaded)
        if self.joint.kind != "column" or self.joint.members:
            return capacity
        signs = self._inward(axes)
        for index in np.flatnonzero(signs):
            way = signs[index] * axes[index]
            across = corners @ left_of(way)
            width = np.ptp(across) + THICKNESSES * slab.thickness
            stations = (across.min() + across.max()) / 2 + width * (
                (np.arange(_ACROSS_BAND) + 0.5) / _ACROSS_BAND - 0.5
            )
            points = ((corners @ way).max() + 1e-3) * way + np.outer(stations, left_of(way))
            points = points[shapely.intersects_xy(self.control.plan, points)] + self.origin
            bars = provided_at(slab, steel, points, slab.thickness_at(points))
            weights = bars.weights(np.array([math.atan2(way[1], way[0])]))[0, 0]
            top, most = bars.capacity[:, 1].sum(axis=0), limiting_moment(bars.depth[:, 1], slab.block).sum(axis=0)
            capacity[index] = (top * (top <= most)) @ weights * width / _ACROSS_BAND
        return capacity

    def _inward(self, axes: Floats) -> Floats:
        """For each axis, 1 or -1 for the sense that leads away from a free edge, or 0 if it runs along the edges."""
        cosines = axes @ np.reshape(self.free, (-1, 2)).T
        return -np.sign(np.sum(cosines * (np.abs(cosines) > 0.9), axis=1))

    def perimeter(self, line: BaseGeometry, ends: Floats, axes: Floats, depth: float) -> Perimeter:
        first, second = np.ptp(shapely.get_coordinates(self.loaded) @ axes.T, axis=0)
        reduced = None
        # u1* discounts the sides of a column. Those of a drop panel or a group, metres long, carry their share.
        if self.free and not self.joint.members:
            overhung, flush = (reduced_length(line, self.free, self.loaded, depth, o) for o in (True, False))
            reduced = overhung, flush
        return Perimeter(ends @ axes.T, (float(first), float(second)), len(self.free), reduced)
