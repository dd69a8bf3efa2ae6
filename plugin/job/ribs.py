"""The table of a ribbed, waffle or voided slab."""

from typing import Annotated

from pydantic import BeforeValidator, Field

from slabline.job.values import Angle, JobTable, Name, Place, Thickness


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


class RibsTable(JobTable):
    on: Place | None = None
    name: Name | None = None
    depth: Thickness | None = None
    topping: Thickness | None = None
    width: Thickness | None = None
    spacing: Thickness
    directions: Annotated[list[Angle], BeforeValidator(_as_list), Field(min_length=1, max_length=2)] | None = None
    soffit: Thickness | None = None
    void: Thickness | None = None
    links: Annotated[str, BeforeValidator(str)] | None = None
