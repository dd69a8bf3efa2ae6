"""Says what unit typed coordinates were read in, wherever that is open to doubt."""

from collections.abc import Iterator

import shapely
from pydantic import BaseModel
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT
from slabline.converters.plans.places import Places
from slabline.job.schema import Job
from slabline.job.values import PlacePart
from slabline.solver.errors import InputError


def note_typed_unit(job: Job, places: Places, unit: str) -> None:
    if unit == "m":
        return
    if places.drawing is None:
        places.notes.assumed.append(
            f"Typed coordinates are in {unit}, as units says. Other lengths, such as mesh_size and height, keep "
            "their own units."
        )
        if any(load.profile for load in job.load):
            places.notes.warnings.append(f"In a profile, x and y are in metres, though typed places are in {unit}.")
    elif job.geometry.choose or job.nonlinear.monitor or job.nonlinear.probes or any(_typed_parts(job)):
        places.notes.assumed.append(
            f"Typed coordinates are in metres, though {places.drawing.path.name} is in {unit}. For another unit, "
            f'write such as "20 {unit}".'
        )


def check_typed_outline(outline: list[PlacePart], shapes: list[BaseGeometry], places: Places, unit: str) -> None:
    """Beside a file it is in metres. One that fits the drawing only in the drawing's unit was typed in that."""
    drawing, scale = places.drawing, METRES_PER_UNIT[unit]
    if drawing is None or unit == "m" or any(part.layer for part in outline) or not any(p._is_bare for p in outline):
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


def _typed_parts(value: object) -> Iterator[PlacePart]:
    if isinstance(value, PlacePart):
        if value.layer is None:
            yield value
    elif isinstance(value, BaseModel | list):
        for member in value if isinstance(value, list) else vars(value).values():
            yield from _typed_parts(member)
