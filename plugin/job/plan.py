"""The slab's plan from the job's [geometry]."""

from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.outline import PlanRequest, read_plan
from slabline.converters.plans.places import Places
from slabline.job.schema import GeometryTable
from slabline.job.values import place_of


def plan_from(table: GeometryTable, places: Places) -> tuple[BaseGeometry, str]:
    """The plan in metres, and the drawing's unit."""
    openings = None if table.openings is None else place_of(table.openings)
    return read_plan(
        PlanRequest(table.units, place_of(table.outline), openings, table.snap, table.choose or []), places
    )
