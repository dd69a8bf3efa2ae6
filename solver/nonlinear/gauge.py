"""Reads the deflection that the curve is drawn against."""

import numpy as np

from slabline.solver.arrays import Floats, norm
from slabline.solver.plate.element import PER_NODE, W
from slabline.solver.plate.structure import Structure


class Gauge:
    """At the monitor, or else the largest. Under loads that are all in plane, it reads movement in plane too."""

    def __init__(self, structure: Structure, monitor: tuple[float, float] | None, in_plane: bool) -> None:
        self._structure, self._in_plane = structure, in_plane
        expansion = structure.dof_map.expansion
        self._everywhere, self._monitor = expansion[W::PER_NODE], None
        if monitor is not None and not in_plane:
            place = structure.mesh.locate(np.array([monitor]))
            self._monitor = structure.elements.interpolation(*place, W) @ expansion

    def read(self, free: Floats) -> float:
        if self._in_plane:
            return self.largest(free)
        values = (self._everywhere if self._monitor is None else self._monitor) @ free
        return float(values[np.abs(values).argmax()])

    def largest(self, free: Floats) -> float:
        deflection = float(np.abs(self._everywhere @ free).max())
        if not self._in_plane:
            return deflection
        dof_map = self._structure.dof_map
        return max(deflection, float(norm(dof_map.without_drift(dof_map.expansion @ free).reshape(-1, PER_NODE)).max()))
