"""Whether the slab's size is credible in the unit that it was read in."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Layer
from slabline.converters.formats.loops import closed_shapes
from slabline.converters.plans.place import Part
from slabline.converters.plans.places import Places
from slabline.converters.wording.sentence import Quantity, Sentence
from slabline.solver.errors import InputError
from slabline.solver.model.shapes import parts, size_of

# How far across a slab may be, in metres: when its unit comes from the file, and when the job states it.
_PLAUSIBLE = (1.5, 400.0)
_POSSIBLE = (0.01, 3000.0)


def extent_of(layer: Layer) -> float:
    return float(np.ptp(shapely.get_coordinates(layer.shapes), axis=0).max())


def check_size(plan: BaseGeometry, places: Places) -> None:
    if size_of(plan) > 100 * _POSSIBLE[1] or size_of(plan) < _POSSIBLE[0]:
        cure = "" if places.typed_unit == "m" else ", or change units"
        raise InputError(
            f"the slab is {size_of(plan):.4g} m across. Give its coordinates in {places.typed_unit_name}{cure}."
        )


def check_unit(outline: Layer, unit: str, stated: bool, places: Places, is_framed: bool) -> None:
    assert places.drawing is not None
    # Floors drawn side by side, and stray lines, must not count towards a slab's size.
    closed = [] if is_framed else parts(shapely.union_all(closed_shapes(outline)), 2)
    size = max(map(size_of, closed), default=extent_of(outline))
    # A header is often wrong; a gmsh model has none.
    has_header = places.drawing.surfaces is None or places.drawing.declared_unit is not None
    least, most = _PLAUSIBLE if has_header and not stated else (_POSSIBLE[0], _POSSIBLE[1] if stated else _PLAUSIBLE[1])
    source = (
        "as the job says" if stated else "as its header says" if places.drawing.declared_unit else "as it has no unit"
    )
    if not least <= size <= most:
        sizes = {name: size / METRES_PER_UNIT[unit] * METRES_PER_UNIT[name] for name in ("m", "mm", "cm", "in", "ft")}
        fitting = [f'"{name}" gives {value:.3g} m' for name, value in sizes.items() if _PLAUSIBLE[0] <= value <= 150]
        raise InputError(
            f"[geometry] units: read in {unit}, {source}, the slab in {places.drawing.path.name} is {size:.4g} m "
            f"across. Set units to the drawing's true unit{': ' + ', '.join(fitting) if fitting else ''}."
        )
    if not stated:
        template = "The drawing is in {}, {}; the slab is then {:.1f} across."
        places.notes.assumed.append(Sentence(template, unit, source, Quantity(size, "m")))


def check_typed_outline(outline: list[Part], shapes: list[BaseGeometry], places: Places, unit: str) -> None:
    """Beside a file it is in metres. One that fits the drawing only in the drawing's unit was typed in that."""
    drawing, scale = places.drawing, METRES_PER_UNIT[unit]
    if drawing is None or unit == "m" or not any(part.is_bare for part in outline):
        return
    layers = [layer.shapes for layer in (*drawing.layers.values(), drawing.surfaces) if layer and layer.shapes]
    if not layers:
        return
    typed = shapely.total_bounds(shapes)
    drawn = [scale * shapely.total_bounds(each) for each in (*layers, [shape for each in layers for shape in each])]
    boxes = shapely.box(*zip(*drawn, strict=True))

    def fit(box: BaseGeometry) -> float:
        shared = shapely.area(shapely.intersection(boxes, box))
        return float((shared / (shapely.area(boxes) + box.area - shared + 1e-300)).max())

    width, height = typed[2:] - typed[:2]
    if fit(shapely.box(*(scale * typed))) > max(0.5, 3 * fit(shapely.box(*typed))):
        raise InputError(
            f"beside a file, typed coordinates are in metres, which makes the slab {width:.4g} m × {height:.4g} m. It "
            f'would fit {drawing.path.name} in {unit}. Give each coordinate its unit, as in "{width:g} {unit}" or '
            f'"{width:g} m".'
        )
