"""The slab's plan from the job's [geometry]."""

from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.outline import PlanRequest, read_plan
from slabline.converters.plans.place import Part
from slabline.converters.plans.places import Places
from slabline.job.schema import Job
from slabline.job.values import place_of


def plan_from(job: Job, places: Places) -> tuple[BaseGeometry, str]:
    """The plan in metres, and the drawing's unit."""
    table = job.geometry
    members: dict[str, list[Part]] = {"beam": [part for beam in job.beam for part in place_of(beam.on)]}
    for support in job.support:
        members.setdefault(support.type, []).extend(place_of(support.on))
    request = PlanRequest(
        table.units,
        place_of(table.outline),
        None if table.openings is None else place_of(table.openings),
        table.snap,
        table.choose or [],
        table.level,
        table.scale,
        table.window or [],
        members,
    )
    if table.scale != 1:
        places.notes.read.append(f"The drawing's lengths are multiplied by {table.scale:g}, as scale says.")
    return read_plan(request, places)
