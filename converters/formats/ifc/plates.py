"""An IfcSlab's structure: its plan, its top, and how thick it is from place to place without its finishes."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.ifc.elements import TOUCH, Element, listed, located, mm
from slabline.converters.formats.ifc.materials import BuildUp, Ply, build_up, named, thickness_of
from slabline.converters.formats.ifc.solids import Face, lying, seen_from, tidied, united, volume_of
from slabline.solver.arrays import Floats
from slabline.solver.model.shapes import parts

# A top may slope by this much, for drainage. Haunches and ramps may take up this share of the plan.
_FALLS, _MOST_SLOPING = 0.06, 0.25
_SLIVER, _THICKEST = 0.06, 5.0


class Unusable(Exception):
    """The message says why, and follows the slab's name."""


class Cell(NamedTuple):
    """A part of the structure between two levels."""

    plan: BaseGeometry
    soffit: float
    top: float

    @property
    def thickness(self) -> float:
        return round(self.top - self.soffit, 4)


@dataclass(eq=False)
class Plate:
    element: Element
    # The largest first.
    cells: list[Cell]
    layers: BuildUp
    # Why the structure's thickness is unknown, if it is.
    doubt: str = ""
    # Each follows the slab's name.
    warnings: list[str] = field(default_factory=list)

    @cached_property
    def plan(self) -> BaseGeometry:
        return united([cell.plan for cell in self.cells])

    @property
    def top(self) -> float:
        return self.cells[0].top

    @property
    def soffit(self) -> float:
        return self.cells[0].soffit

    @property
    def thickness(self) -> float:
        return self.cells[0].thickness

    @property
    def floor(self) -> float:
        """The top as it is modelled, with its finishes."""
        return self.top + thickness_of(self.layers.above)


def plates_of(slab: Element) -> list[Plate]:
    """One, unless the slab is folded to several heights."""
    if slab.fault:
        raise Unusable(f"has a shape that cannot be built ({slab.fault.rstrip('.')})")
    triangles, of_parts = _structure(slab)
    warnings: list[str] = []
    cells = _cells(triangles, warnings)
    volume = volume_of(triangles)
    if volume and (share := volume / sum(cell.plan.area * (cell.top - cell.soffit) for cell in cells)) < 0.97:
        warnings.append(f"is hollow, with {1 - share:.0%} of voids, but is taken as solid, which overrates its shear")
    plates = []
    while cells:
        joined = [cell for cell in cells if _shared_depth(cell, cells[0]) >= 0.5]
        cells = [cell for cell in cells if cell not in joined]
        plate = Plate(slab, joined, of_parts or BuildUp([], [], []), warnings=list(warnings))
        if steps := [cell.plan for cell in joined if abs(cell.top - plate.top) > TOUCH]:
            plate.warnings.append(f"has steps or recesses in its top {located(steps)}, taken as changes of thickness")
        plates.append(plate if of_parts else _without_finishes(plate))
    return plates


def _shared_depth(one: Cell, other: Cell) -> float:
    return (min(one.top, other.top) - max(one.soffit, other.soffit)) / min(one.thickness, other.thickness)


def _structure(slab: Element) -> tuple[Floats, BuildUp | None]:
    """Of a slab whose layers are parts with bodies of their own, only those that bear."""
    if not slab.parts:
        return slab.triangles, None
    spans = [(round(float(s[..., 2].min()), 3), round(float(np.ptp(s[..., 2])), 4)) for s in slab.solids]
    keys = list(zip(spans, slab.parts, strict=True))
    plies = {(span, name): (name, span[1], False) for span, name in sorted(keys)}
    layers = build_up(list(plies.values()), rises=True)
    bearing = [solid for solid, key in zip(slab.solids, keys, strict=True) if plies[key] in layers.core]
    return (np.concatenate(bearing), layers) if bearing else (slab.triangles, None)


def _cells(triangles: Floats, warnings: list[str]) -> list[Cell]:
    # A pitched roof has many faces, and is soon told.
    _, areas, slopes = lying(triangles)
    if areas[slopes > _FALLS].sum() > 0.6 * areas.sum():
        raise _slopes(float(np.median(slopes[areas > areas.max() / 2])))
    tops, soffits = seen_from(triangles, 1), seen_from(triangles, -1)
    area = sum(face.plan.area for face in tops)
    if not area:
        raise Unusable("has no area in plan")
    (on_top, top_slope), (below, soffit_slope) = _sloping(tops), _sloping(soffits)
    if below > _MOST_SLOPING * area or (on_top > _MOST_SLOPING * area and top_slope > _FALLS):
        raise _slopes(max(top_slope, soffit_slope))
    if on_top > _MOST_SLOPING * area:
        tops = [Face(min(face.height for face in tops), united([face.plan for face in tops]), 0.0)]
        warnings.append("has falls in its top, and is taken at its thinnest: add the weight of the rest as a load")
    elif on_top + below > 0.01 * area:
        warnings.append("has haunches or ramps, which are taken at their thinnest: add the rest's weight as a load")
    cells = [
        Cell(plan, soffit.height, top.height)
        for top in tops
        for soffit in soffits
        if (plan := tidied(top.plan.intersection(soffit.plan))).area
    ]
    cells = _without_slivers(sorted(cells, key=lambda cell: -cell.plan.area))
    if min(cell.thickness for cell in cells) < 0.001:
        raise Unusable("is a surface, or tapers to nothing")
    if cells[0].thickness > _THICKEST:
        raise Unusable(f"is {cells[0].thickness:.4g} m thick, so the model's unit may be wrong")
    return cells


def _slopes(slope: float) -> Unusable:
    return Unusable(f"slopes by {np.degrees(np.arctan(slope)):.1f}°")


def _sloping(faces: list[Face]) -> tuple[float, float]:
    """The area that slopes, and its mean slope."""
    area = sum(face.plan.area for face in faces if face.slope)
    return area, sum(face.slope * face.plan.area for face in faces) / (area or 1)


def _without_slivers(cells: list[Cell]) -> list[Cell]:
    """Chamfers and drips go to a neighbour."""
    kept = [cells[0], *(cell for cell in cells[1:] if cell.plan.buffer(-_SLIVER / 2).area)]
    for piece in (piece for cell in cells if cell not in kept for piece in parts(cell.plan, 2)):
        index = int(shapely.distance([cell.plan for cell in kept], piece).round(3).argmin())
        kept[index] = kept[index]._replace(plan=united([kept[index].plan, piece]))
    return kept


def _without_finishes(plate: Plate) -> Plate:
    slab = plate.element
    layers = build_up(slab.layers, slab.rises)
    if not layers.core:
        kinds = set(map(named, slab.parts or slab.materials))
        if "finish" in kinds:
            what = "no structural material" if len(kinds) == 1 else "finishes of no stated thickness"
            plate.doubt = f"has {what} ({listed(slab.parts or slab.materials, 6)})"
        return plate
    above, core, below = map(thickness_of, layers)
    if abs(plate.thickness - core) < 0.003:
        # The body is of the core alone.
        return replace(plate, layers=BuildUp([], layers.core, []), warnings=plate.warnings + _unmodelled(layers))
    fits = any(abs(cell.thickness - above - core - below) < 0.003 for cell in plate.cells)
    if above + below and (not fits or min(cell.thickness for cell in plate.cells) < above + below + TOUCH):
        plate.doubt = f"is {mm(plate.thickness)} thick, but its layers add up to {mm(above + core + below)}"
        return plate
    cells = [Cell(cell.plan, cell.soffit + below, cell.top - above) for cell in plate.cells]
    return replace(plate, cells=cells, layers=layers)


def _unmodelled(layers: BuildUp) -> list[str]:
    finishes = layers.above + layers.below
    return [f"has finishes that are not in its body ({spelt(finishes)}): add their weight as a load"] * bool(finishes)


def spelt(layers: list[Ply]) -> str:
    return ", ".join(f"{name} {mm(thickness)}" for name, thickness, _ in layers)
