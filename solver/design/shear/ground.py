"""The pressure under a raft or a pad, which relieves the load that punches through it."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.design.actions import Actions
from slabline.solver.design.extents import is_concentrated
from slabline.solver.model.shapes import area_rule, dimension, parts, polygons_of


class Ground:
    """Beds and spread loads together, so that the slab's own weight relieves nothing."""

    def __init__(self, actions: Actions) -> None:
        self._actions, slab = actions, actions.slab
        self._beds = slab.beds
        self._spread = [
            (load, shapely.MultiPolygon([p for p in parts(load.shape, 2) if not is_concentrated(slab, load, p)]))
            for load in slab.loads
            if load.down and dimension(load.shape) == 2
        ]

    def under(self, area: BaseGeometry, centre: Floats) -> tuple[Floats, Floats]:
        """For each state, the net upward force on an area, and that force times its offset from the centre."""
        actions = self._actions
        sums = np.zeros((len(actions.states), 3))

        def rule(shape: BaseGeometry) -> tuple[Floats, Floats]:
            inside = polygons_of(area.intersection(shape))
            if inside.is_empty:
                return np.empty((0, 2)), np.empty((0, 3))
            points, weights, _ = area_rule(np.array([inside.simplify(inside.length / 2000)]), pieces=3)
            return points, weights[:, None] * np.column_stack([np.ones(len(points)), points - centre])

        for bed in self._beds:
            points, weights = rule(bed.shape)
            if len(points):
                settled = actions.deflections_at(points)
                sums += bed.vertical * (settled if bed.holds_down else np.maximum(settled, 0.0)).T @ weights
        for load, shape in self._spread:
            points, weights = rule(shape)
            if len(points):
                down = load.down * (load.profile(points) if load.profile else np.ones(len(points)))
                for row, combination in zip(sums, actions.combinations, strict=True):
                    row -= combination.factor(load) * (down * combination.presence(load, points)) @ weights
        return sums[:, 0], sums[:, 1:]
