"""The designed steel: for each face and direction, a base mat and rectangular zones of extra bars."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.design.covering import Covering
from slabline.solver.design.regions import Region
from slabline.solver.design.required import Required, axis_distances
from slabline.solver.design.rib_bars import rib_choice
from slabline.solver.design.rib_layout import RibGroup, most_in_mat, rib_groups
from slabline.solver.design.settings import DesignSettings
from slabline.solver.design.sizes import Choice, Mat
from slabline.solver.model.ribs import Ribs
from slabline.solver.model.shapes import parts, polygons_of, tolerance_of
from slabline.solver.model.slab import FACES, Reinforcement, Slab

# A further zone must spare this share of the steel that the mean demand puts in one square span.
_ZONE_PENALTY = 0.06
# The spacing of a common fabric.
_IN_ANY_TOPPING = 0.2


@dataclass(frozen=True, eq=False)
class BarLayer:
    """The bars of one face and direction in one region."""

    slab: Slab
    settings: DesignSettings
    region: Region
    face: int
    index: int
    thickest: float
    axis_distance: float
    _choices: dict[float, Choice] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return f"{'BT'[self.face]}{self.index + 1}"

    @property
    def direction(self) -> float:
        return self.region.directions[self.index]

    @property
    def top(self) -> float:
        """How far the region's top lies below the slab's."""
        return round(self.region.offset + (self.slab.thickness - self.region.thickness) / 2, 9)

    @property
    def open_ribs(self) -> Ribs | None:
        """Those of its region."""
        ribs = self.region.ribbed.ribs if self.region.ribbed else None
        return ribs if ribs and ribs.is_open else None

    @property
    def lies_in(self) -> Ribs | None:
        """The ribs that these are the bottom bars of."""
        ribs = self.open_ribs
        return ribs if ribs and not self.face and ribs.run_along(self.direction) else None

    @cached_property
    def shape(self) -> BaseGeometry:
        """The region, less the beams that run along these bars and have their own, and less what has no concrete."""
        along = [zone.shape for zone in self.slab.beams if zone.beam and zone.beam.runs_along(self.direction)]
        if self.open_ribs and not self.face and not self.lies_in:
            along += [self.slab.open_ribs, *(zone.shape for zone in self.slab.beams if not zone.is_band)]
        if not along:
            return self.region.shape
        hair = tolerance_of(self.slab.plan)
        rest = self.region.shape.difference(shapely.union_all(along))
        return shapely.MultiPolygon([piece for piece in parts(rest, 2) if piece.area > hair * piece.length])

    def mat_for(self, area: float, base: float = 0.0) -> Mat:
        """`base` is the area of the lowest mat that it lies among, if there is one."""
        if base not in self._choices:
            stock, widest = self.settings.stock, self.settings.code.widest_spacing(self.region.thickness)
            if self.face and self.open_ribs:
                widest = min(widest, max(3 * self.open_ribs.topping, _IN_ANY_TOPPING))
            spacing = self.mat_for(base).spacing if base else None
            self._choices[base] = (
                stock.between(self.thickest, spacing) if spacing else stock.choice(self.thickest, widest)
            )
        return self._choices[base].covering(area)

    def anchorage(self, diameter: float) -> float:
        return self.settings.code.anchorage(diameter, self._concrete_below, self.slab.concrete, self.slab.steel)

    def lap(self, diameter: float) -> float:
        return self.settings.code.lap(diameter, self._concrete_below, self.slab.concrete, self.slab.steel)

    @property
    def _concrete_below(self) -> float:
        return self.region.thickness - self.axis_distance if self.face else 0.0

    def reinforcement(self, shape: BaseGeometry, mat: Mat) -> Reinforcement:
        face, diameter = FACES[self.face], mat.size.diameter
        bars = Reinforcement(shape, face, self.direction, mat.area, axis_distance=self.axis_distance, diameter=diameter)
        return replace(bars, runs_over_beams=True)


@dataclass(frozen=True, eq=False)
class SteelZone:
    """`bars` covers only where they are fully anchored. `total` includes the mat and any zones below this one."""

    name: str
    layer: BarLayer
    mat: Mat
    bars: Reinforcement
    is_base: bool
    moment: float
    required: float
    total: float
    overloaded: bool
    # Of bars in ribs: as `RibGroup.stretches`.
    stretches: Floats | None = None


def layers_of(slab: Slab, settings: DesignSettings, regions: list[Region], thickest: Floats) -> Iterator[BarLayer]:
    distances = axis_distances(slab.mat_cover, thickest)
    for region in regions:
        for face, index in np.ndindex(2, 2):
            key = (face, index)
            yield BarLayer(slab, settings, region, face, index, float(thickest[key]), float(distances[key]))


def _rib_groups(layer: BarLayer, ribs: Ribs, required: Required, demand: Floats) -> Iterator[RibGroup]:
    stock, slab = layer.settings.stock.sizes, layer.slab
    sizes = [size for size in stock if size.diameter <= layer.thickest + 1e-9] or stock[:1]
    choice = rib_choice(ribs, sizes, slab.cover, layer.settings.code)
    return rib_groups(layer.region, layer.index, layer.shape, choice, required, demand, tolerance_of(slab.plan))


def lay_out(layers: list[BarLayer], required: Required, demand: Floats) -> list[SteelZone]:
    """Covers a demand at the nodes, which is at least the steel that strength requires."""
    zones: list[SteelZone] = []
    numbers: Counter[str] = Counter()
    if required.in_topping is not None:
        # The one mat is the top one.
        demand = np.where(required.in_topping, demand.max(axis=1, keepdims=True) * [[0], [1]], demand)
    for layer in layers:
        region = layer.region
        if layer.lies_in:
            for group in _rib_groups(layer, layer.lies_in, required, demand):
                numbers[layer.name] += 1
                name, bars = f"{layer.name}.{numbers[layer.name]}", layer.reinforcement(group.shape, group.mat)
                figures = group.moment, group.required, group.mat.area, group.overloaded
                zones.append(SteelZone(name, layer, group.mat, bars, True, *figures, group.stretches))
            continue
        wanted, needed, moment, overloaded = (
            region.raster(values[:, layer.face, layer.index])
            for values in (demand, required.area, required.moment, required.overloaded)
        )
        wanted = np.minimum(wanted, most_in_mat(layer.slab, layer.thickest))
        typical = float(np.sum(wanted * region.weight) / max(region.weight[wanted > 0].sum(), 1e-30))
        cell_width = region.grid.cell_area / region.grid.steps[layer.index]
        patches = Covering(
            wanted,
            region.weight,
            _ZONE_PENALTY * typical * layer.slab.span**2,
            lambda extra, base, layer=layer: layer.mat_for(extra, base).area,  # type: ignore[misc]
            (1 - layer.index, 2 * layer.anchorage(layer.thickest) * cell_width),
        ).patches()
        total = np.zeros(wanted.shape)
        for index, patch in enumerate(patches):
            mat = layer.mat_for(patch.extra, patch.base)
            total[patch.window] += mat.area
            shape = layer.shape
            if patch.tier:
                shape = polygons_of(shape.intersection(region.grid.box(patch.window)))
            if shape.area < 1e-6 * region.grid.cell_area:
                continue
            # The figures of a zone are those of the part that no further zone strengthens.
            own = np.zeros(wanted.shape, bool)
            own[patch.window] = True
            for later in patches[index + 1 :]:
                own[later.window] = False
            numbers[layer.name] += 1
            most, least = (float(values[own].max(initial=0.0)) for values in (moment, needed))
            name, bars = f"{layer.name}.{numbers[layer.name]}", layer.reinforcement(shape, mat)
            figures = most, least, float(total[patch.window].max()), bool(overloaded[own].any())
            zones.append(SteelZone(name, layer, mat, bars, not patch.tier, *figures))
    return zones
