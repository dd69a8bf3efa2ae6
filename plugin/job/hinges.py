"""Hinges and joints from their tables in the job."""

from typing import Literal

from slabline.job.values import JobTable, Name, Place


class HingeTable(JobTable):
    on: Place
    name: Name | None = None
    type: Literal["hinge", "joint"] = "hinge"
