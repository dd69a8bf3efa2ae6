"""Slabline in FreeCAD. The names in `__all__` are the scripting interface.

This package runs in FreeCAD's own Python, 3.8 or later, and imports only what FreeCAD brings.
"""

from __future__ import annotations

from typing import Any

from .document import material_of
from .errors import SlablineError
from .job import job_text
from .objects import add_item, make_slab
from .solver import Run

__all__ = [
    "SlablineError",
    "add_beam",
    "add_hinge",
    "add_load",
    "add_reinforcement",
    "add_support",
    "add_zone",
    "job_text",
    "make_slab",
    "material_of",
    "run",
]


def add_support(slab: Any, on: Any = None, **properties: Any) -> Any:
    """With no `on`, it holds the slab's whole outer edge; a spring is then a bed."""
    return add_item(slab, "Support", on, properties)


def add_load(slab: Any, on: Any = None, **properties: Any) -> Any:
    """With no `on`, it covers the whole slab."""
    return add_item(slab, "Load", on, properties)


def add_reinforcement(slab: Any, on: Any = None, **properties: Any) -> Any:
    """With no `on`, it covers the whole slab."""
    return add_item(slab, "Reinforcement", on, properties)


def add_zone(slab: Any, on: Any, **properties: Any) -> Any:
    return add_item(slab, "Zone", on, properties)


def add_beam(slab: Any, on: Any, **properties: Any) -> Any:
    """`on` gives its centre lines. It needs a Width and a Depth."""
    return add_item(slab, "Beam", on, properties)


def add_hinge(slab: Any, on: Any, **properties: Any) -> Any:
    return add_item(slab, "Hinge", on, properties)


def run(slab: Any, out: str | None = None) -> dict[str, Any]:
    """Analyses the slab, puts the results in its document, and returns the content of summary.json."""
    with Run(slab, out) as started:
        started.process.wait()
        return started.finish()
