"""Quantities in a job file: a bare number in the key's own unit, or a string with any unit."""

from slabline.converters.formats.quantities import quantity

__all__ = ["is_bare", "quantity"]


def is_bare(value: object) -> bool:
    """Whether a valid quantity has no unit of its own."""
    return not isinstance(value, str) or value.rstrip()[-1] in "0123456789."
