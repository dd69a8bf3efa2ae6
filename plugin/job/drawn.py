"""Keys whose value is "drawn": the drawing's labels give it, shape by shape."""

import math
from collections.abc import Iterator
from typing import TypeVar

from slabline.converters.plans.labels import labelled
from slabline.converters.plans.place import Part
from slabline.converters.plans.places import Places
from slabline.job.schema import BeamTable, LoadTable, ZoneTable
from slabline.job.values import DRAWN
from slabline.solver.errors import InputError

AnyTable = TypeVar("AnyTable", BeamTable, LoadTable, ZoneTable)


def with_drawn_values(
    table: AnyTable, place: list[Part], places: Places, role: str, **units: str
) -> Iterator[tuple[AnyTable, list[Part]]]:
    """The table and its place, or, where a key says "drawn", a copy for each value with the shapes that have it."""
    keys = {
        key: unit for key, unit in units.items() if (value := getattr(table, key)) is not None and math.isnan(value)
    }
    if not keys:
        yield table, place
        return
    if not place or not all(part.layer and not places.is_boundary(part) for part in place):
        raise InputError(f'{next(iter(keys))} = "{DRAWN}" reads a layer of the drawing. Name one, with on.')
    for values, part in labelled(place, keys, places, role, getattr(table, "width", None)):
        yield table.model_copy(update=values), [part]
