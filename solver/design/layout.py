"""The designed steel: for each face and direction, a base mat and rectangular zones of extra."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, heading, left_of
from slabline.solver.design.covering import cover
from slabline.solver.design.required import Required, Settings, required_steel
from slabline.solver.model.materials import STEEL_DENSITY
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.shapes import polygons_of
from slabline.solver.model.slab import FACES, Reinforcement, Slab
from slabline.solver.plate.state import State

_CELLS_PER_SPAN = 20
_MAX_CELLS = 20_000
_AREA_STEP = 10e-6
# A further zone must spare this share of the steel that the mean demand puts in one square span.
_ZONE_PENALTY = 0.03


@dataclass(frozen=True)
class SteelZone:
    """`bars` is what this zone adds; `total` includes the mat and any zones below it, at the governing place."""

    name: str
    region: str
    bars: Reinforcement
    moment: float
    required: float
    total: float
    overloaded: bool

    @property
    def mass(self) -> float:
        return STEEL_DENSITY * self.bars.area * self.bars.shape.area


@dataclass(frozen=True, eq=False)
class Design:
    settings: Settings
    required: Required
    zones: tuple[SteelZone, ...]
    required_mass: float

    @property
    def mass(self) -> float:
        return sum(zone.mass for zone in self.zones)


def design_steel(slab: Slab, mesh: Mesh, states: Sequence[State], settings: Settings) -> Design:
    required = required_steel(slab, mesh, states, settings)
    grid = _Grid(slab, settings.direction)
    zones: list[SteelZone] = []
    for region, shape in _regions(slab):
        zones += _region_zones(slab, mesh, required, settings, grid, region, shape, zones)
    simpson = np.array([1, 1, 1, 1, 4, 4, 4, 4, 16]) / 36
    volume = float(mesh.areas @ required.area.sum(axis=(2, 3)) @ simpson)
    return Design(settings, required, tuple(zones), STEEL_DENSITY * volume)


class _Grid:
    """Cells along the bars. Zones of all four layers share its lines, so that they leave no slivers."""

    def __init__(self, slab: Slab, direction: float) -> None:
        along = heading(direction)
        self.axes = np.stack([along, left_of(along)])
        local = shapely.get_coordinates(slab.plan) @ self.axes.T
        low, extent = local.min(axis=0), np.ptp(local, axis=0)
        step = max(slab.span / _CELLS_PER_SPAN, math.sqrt(extent.prod() / _MAX_CELLS))
        self.shape = tuple(np.maximum(np.round(extent / step), 1).astype(int))
        self.lines = [np.linspace(a, a + size, n + 1) for a, size, n in zip(low, extent, self.shape, strict=True)]
        for lines in self.lines:
            lines[[0, -1]] += [-step, step]
        rows, columns = np.indices(self.shape).reshape(2, -1)
        self.cells = self.boxes(rows, rows + 1, columns, columns + 1)

    def boxes(self, first_row: object, last_row: object, first_column: object, last_column: object) -> BaseGeometry:
        x, y = self.lines
        local = shapely.box(x[first_row], y[first_column], x[last_row], y[last_column])  # type: ignore[call-overload]
        return shapely.transform(local, lambda xy: xy @ self.axes)


def _regions(slab: Slab) -> Iterator[tuple[str, BaseGeometry]]:
    """The slab's named zones, the later on top, and then the rest."""
    rest = slab.plan
    for zone in reversed(slab.zones):
        shape = polygons_of(rest.intersection(zone.shape))
        rest = polygons_of(rest.difference(zone.shape))
        if shape.area > 1e-6 * slab.plan.area:
            yield zone.name, shape
    if rest.area > 1e-6 * slab.plan.area:
        yield "slab", rest


def _region_zones(
    slab: Slab,
    mesh: Mesh,
    required: Required,
    settings: Settings,
    grid: _Grid,
    region: str,
    shape: BaseGeometry,
    earlier: list[SteelZone],
) -> list[SteelZone]:
    pieces = shapely.intersection(grid.cells, shape)
    weight = shapely.area(pieces).reshape(grid.shape)
    # Each node speaks for the part of its element that is nearest to it.
    reach = np.sqrt(mesh.areas).repeat(9) / 4
    nodes = shapely.points((mesh.centres[:, None] + 0.999 * mesh.local_nodes).reshape(-1, 2))
    member = np.flatnonzero(shapely.intersects(shape, nodes) | shapely.intersects_xy(shape, mesh.centres).repeat(9))
    node, cell = shapely.STRtree(pieces).query(nodes[member], "dwithin", reach[member])
    node = member[node]

    def raster(values: Floats) -> Floats:
        peak = np.zeros(len(pieces))
        np.maximum.at(peak, cell, values.ravel()[node])
        bare = (np.bincount(cell, minlength=len(pieces)) == 0) & (weight.ravel() > 0)
        inner = shapely.get_coordinates(shapely.point_on_surface(pieces[bare]))
        peak[bare] = values[mesh.locate(inner)[0]].max(axis=1)
        return peak.reshape(grid.shape)

    zones: list[SteelZone] = []
    for f, face in enumerate(FACES):
        for d, axis_distance in enumerate(settings.axis_distances(slab.cover)):
            needed, moment, overloaded = (
                raster(v[..., f, d]) for v in (required.area, required.moment, required.overloaded)
            )
            demand = np.ceil(needed / _AREA_STEP - 1e-6) * _AREA_STEP
            typical = float(np.sum(demand * weight) / max(weight[demand > 0].sum(), 1e-30))
            total = np.zeros(grid.shape)
            prefix = f"{face[0].upper()}{d + 1}"
            number = sum(zone.name.startswith(prefix) for zone in earlier)
            patches = sorted(cover(demand, weight, _ZONE_PENALTY * typical * slab.span**2), key=lambda p: p.tier)
            for index, patch in enumerate(patches):
                rows, columns = window = patch.window
                total[window] += patch.extra
                # The figures of a zone are those of the part that no further zone strengthens.
                own = np.zeros(grid.shape, bool)
                own[window] = True
                for later in patches[index + 1 :]:
                    own[later.window] = False
                box = grid.boxes(rows.start, rows.stop, columns.start, columns.stop)
                outline = shape if patch.tier == 0 else polygons_of(shape.intersection(box))
                direction = settings.direction + d * math.pi / 2
                bars = Reinforcement(
                    outline, face, direction, patch.extra, axis_distance=float(axis_distance), diameter=settings.bar
                )
                name, most = f"{prefix}.{number + index + 1}", float(total[window].max())
                design_moment, area = (float(values[own].max(initial=0.0)) for values in (moment, needed))
                zones.append(SteelZone(name, region, bars, design_moment, area, most, bool(overloaded[own].any())))
    return zones
