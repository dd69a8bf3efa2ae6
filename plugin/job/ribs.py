"""Ribbed, waffle and voided slabs from their tables in the job."""

from slabline.job.values import JobTable, Name, Place


class RibsTable(JobTable):
    on: Place | None = None
    name: Name | None = None
