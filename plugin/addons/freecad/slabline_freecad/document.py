"""What all of Slabline's objects in a document share, and how to find them."""

from __future__ import annotations

from typing import Any

from .errors import SlablineError

# The first had no beams or hinges. Its workbench refuses later objects, which it would otherwise leave out.
FORMAT_VERSION = 2
READ_ONLY, HIDDEN = 1, 2


class Stateless:
    """All state is in the properties. FreeCAD 0.21 and later use the second pair of names."""

    def __getstate__(self) -> None:
        return None

    def __setstate__(self, state: None) -> None:
        return None

    dumps, loads = __getstate__, __setstate__


def kind_of(item: Any) -> str | None:
    return getattr(item, "SlablineKind", None)


def new_object(document: Any, type_name: str, kind: str) -> Any:
    item = document.addObject(type_name, kind)
    for type_name, name, value in (("String", "SlablineKind", kind), ("Integer", "FormatVersion", FORMAT_VERSION)):
        item.addProperty(f"App::Property{type_name}", name, "Slabline")
        item.setEditorMode(name, HIDDEN)
        setattr(item, name, value)
    return item


def check_slab(slab: Any) -> None:
    if kind_of(slab) != "Slab":
        raise SlablineError(f"{getattr(slab, 'Label', slab)} is not a Slabline slab. Give what make_slab returned.")


def slab_of(item: Any) -> Any:
    """The slab that an object is, or lies in, however deep; else None."""
    while item is not None and kind_of(item) != "Slab":
        item = item.Slab if kind_of(item) == "Results" else item.getParentGroup()
    return item


def items_of(slab: Any, kind: str) -> list[Any]:
    """In the order in which they were made."""
    return [item for item in slab.Document.Objects if kind_of(item) == kind and slab_of(item) == slab]


def material_of(slab: Any) -> Any:
    check_slab(slab)
    materials = items_of(slab, "Material")
    if len(materials) != 1:
        raise SlablineError(f"{slab.Label} has {len(materials)} materials. Give it exactly one.")
    return materials[0]


def part_of(results: Any, kind: str) -> Any:
    return next((part for part in results.Group if kind_of(part) == kind), None)
