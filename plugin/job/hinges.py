"""Hinges and joints from their tables in the job."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from slabline.job.values import JobTable, Name, Place, measured

Resistance = Annotated[float, measured("kN/m", above=0)]


class HingeTable(JobTable):
    on: Place
    name: Name | None = None
    type: Literal["hinge", "joint"] = "hinge"
    shear_resistance: Resistance | None = None
    in_plane_resistance: Resistance | None = None

    @model_validator(mode="after")
    def _joints_resist_nothing(self) -> Self:
        if self.type == "joint" and (self.shear_resistance or self.in_plane_resistance):
            raise ValueError('a joint carries nothing, so it has no resistance. With dowels, use type = "hinge"')
        return self
