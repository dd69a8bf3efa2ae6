"""Says what unit typed coordinates were read in, wherever that is open to doubt."""

from collections.abc import Iterator

from pydantic import BaseModel

from slabline.converters.plans.places import Places
from slabline.job.schema import Job
from slabline.job.values import PlacePart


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


def _typed_parts(value: object) -> Iterator[PlacePart]:
    if isinstance(value, PlacePart):
        if value.layer is None:
            yield value
    elif isinstance(value, BaseModel | list):
        for member in value if isinstance(value, list) else vars(value).values():
            yield from _typed_parts(member)
