"""The designed steel: for each face and direction, a base mat and rectangular zones of extra bars."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.design.covering import Covering
from slabline.solver.design.regions import Region
from slabline.solver.design.required import Required, axis_distances
from slabline.solver.design.settings import DesignSettings
from slabline.solver.design.sizes import Choice, Mat
from slabline.solver.model.shapes import polygons_of
from slabline.solver.model.slab import FACES, Reinforcement, Slab

# A further zone must spare this share of the steel that the mean demand puts in one square span.
_ZONE_PENALTY = 0.06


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
    def is_links(self) -> bool:
        """Across a beam, the steel of both faces is that of its links."""
        return self.region.beam is not None and self.index == 1

    def mat_for(self, area: float, base: float = 0.0) -> Mat:
        """`base` is the area of the lowest mat that it lies among, if there is one."""
        if base not in self._choices:
            stock, widest = self.settings.stock, self.settings.code.widest_spacing(self.region.thickness)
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
        return Reinforcement(shape, face, self.direction, mat.area, axis_distance=self.axis_distance, diameter=diameter)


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


def layers_of(slab: Slab, settings: DesignSettings, regions: list[Region], thickest: Floats) -> Iterator[BarLayer]:
    distances = axis_distances(slab.cover, thickest)
    for region in regions:
        for face, index in np.ndindex(2, 2):
            key = (int(region.beam is not None), face, index)
            yield BarLayer(slab, settings, region, face, index, float(thickest[key]), float(distances[key]))


def lay_out(layers: list[BarLayer], required: Required, demand: Floats) -> list[SteelZone]:
    """Covers a demand at the nodes, which is at least the steel that strength requires."""
    zones: list[SteelZone] = []
    numbers: Counter[str] = Counter()
    for layer in layers:
        region = layer.region
        wanted, needed, moment, overloaded = (
            region.raster(values[:, layer.face, layer.index])
            for values in (demand, required.area, required.moment, required.overloaded)
        )
        typical = float(np.sum(wanted * region.weight) / max(region.weight[wanted > 0].sum(), 1e-30))
        scale = layer.slab.span * (region.beam.width * 5 if region.beam else layer.slab.span)
        cell_width = region.grid.cell_area / region.grid.steps[layer.index]
        patches = Covering(
            wanted,
            region.weight,
            (1e6 if layer.is_links else 1) * _ZONE_PENALTY * typical * scale,
            lambda extra, base, layer=layer: layer.mat_for(extra, base).area,  # type: ignore[misc]
            (1 - layer.index, 2 * layer.anchorage(layer.thickest) * cell_width),
        ).patches()
        total = np.zeros(wanted.shape)
        for index, patch in enumerate(patches):
            mat = layer.mat_for(patch.extra, patch.base)
            total[patch.window] += mat.area
            shape = region.shape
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
