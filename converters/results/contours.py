"""Contour bands as polygons, for the DXF and the report alike."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from slabline.solver.arrays import Flags, Floats
from slabline.solver.model.mesh import Mesh

Colour = tuple[int, int, int]
SAGGING: Colour = (0, 90, 200)
HOGGING: Colour = (215, 40, 40)
_BANDS = 10


@dataclass(frozen=True, eq=False)
class Band:
    label: str
    colour: Colour
    # Closed rings; one inside another is a hole.
    rings: list[Floats]


class Contourer:
    def __init__(self, mesh: Mesh) -> None:
        self._origin = mesh.nodes.mean(axis=0)
        x, y = (mesh.nodes - self._origin).T
        self._triangulation = Triangulation(x, y, mesh.triangles)
        self._axes = Figure().add_subplot()
        self._share = np.bincount(mesh.elements.ravel(), mesh.areas.repeat(9))

    def bands(self, values: Floats, counted: Flags | None = None) -> list[Band]:
        """Round levels over the bulk of the nodes that count; the outer bands stretch to take in the peaks."""
        least, most = float(values.min()), float(values.max())
        scale = max(abs(least), abs(most))
        if most - least <= 1e-6 * scale + 1e-9:
            return [
                Band(
                    f"{most:.4g} everywhere" if scale > 1e-9 else "0 everywhere",
                    (200, 200, 200),
                    self.rings(values, most - 1 - scale, most + 1 + scale) if scale > 1e-9 else [],
                )
            ]
        if counted is None or np.ptp(values[counted]) <= 1e-3 * (most - least):
            counted = np.ones(len(values), bool)
        own = values[counted]
        low, high = np.quantile(own, [0.003, 0.997], weights=self._share[counted], method="inverted_cdf")
        low, high = (low, high) if high - low > 0.05 * np.ptp(own) else (own.min(), own.max())
        ticks = np.array(MaxNLocator(_BANDS, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
        margin = 1e-3 * (ticks[1] - ticks[0])
        # What only the beams reach has a band of its own.
        inner = ticks[int(least >= min(own.min(), ticks[0])) : len(ticks) - int(most <= max(own.max(), ticks[-1]))]
        levels = [least, *(float(t) + 0.0 for t in inner if least + margin < t < most - margin), most]
        reach = max(abs(ticks[0]), abs(ticks[-1]))
        bands = []
        between = self._between(values, [least - margin, *levels[1:-1], most + margin])
        for (lower, upper), rings in zip(pairwise(levels), between, strict=True):
            middle = np.clip([lower, upper], ticks[0], ticks[-1]).mean()
            if own.min() < -0.02 * np.abs(own).max() or least < -0.02 * scale:
                colour = colormaps["RdBu"](0.5 + 0.5 * middle / reach)
            else:
                colour = colormaps["YlGnBu"](0.05 + 0.85 * (middle - ticks[0]) / (ticks[-1] - ticks[0]))
            bands.append(Band(f"{_figure(lower, scale)} to {_figure(upper, scale)}", _bytes(colour), rings))
        return bands

    def membrane_zones(self, mean_force: Floats) -> tuple[Band, Band]:
        """Where the mean membrane force is tensile, and where compressive, beyond a twentieth of its usual size."""
        slight = 0.05 * float(np.average(np.abs(mean_force), weights=self._share)) + 1e-9
        beyond = 2 * float(np.abs(mean_force).max()) + 2 * slight
        return (
            Band("tension zone", (146, 197, 222), self.rings(mean_force, slight, beyond)),
            Band("compression ring", (244, 165, 130), self.rings(mean_force, -beyond, -slight)),
        )

    def rings(self, values: Floats, lower: float, upper: float) -> list[Floats]:
        return self._between(values, [lower, upper])[0]

    def _between(self, values: Floats, levels: list[float]) -> list[list[Floats]]:
        filled = self._axes.tricontourf(self._triangulation, values, levels=levels)
        filled.remove()
        found = []
        for path in filled.get_paths():
            starts = np.flatnonzero(np.asarray(path.codes) == path.MOVETO)
            rings = np.split(np.asarray(path.vertices), starts[1:])
            found.append([ring + self._origin for ring in rings if len(ring) > 3])
        return found


def _figure(value: float, scale: float) -> str:
    return np.format_float_positional(value if abs(value) > 1e-6 * scale else 0.0, 4, fractional=False, trim="-")


def _bytes(colour: tuple[float, ...]) -> Colour:
    red, green, blue = (round(255 * float(channel)) for channel in colour[:3])
    return red, green, blue
