"""Whether the outline's layers hold the slab's edge, or the members that enclose it."""

from contextlib import suppress

from slabline.converters.formats.drawing import Layer
from slabline.converters.plans.areas import enclosed
from slabline.converters.plans.framing import NARROWEST_BAY
from slabline.converters.plans.names import NOTHING, role_by_name
from slabline.converters.plans.place import Part
from slabline.converters.plans.places import Places
from slabline.converters.plans.standard import is_annotation, layer_standard
from slabline.solver.errors import InputError
from slabline.solver.model.shapes import parts, width_of

MEMBERS = ("beam", "wall", "column")


def layers_of(place: list[Part], places: Places) -> list[str]:
    whole = [part for part in place if part.layer and not places.is_boundary(part)]
    return [name for part in whole for name in places.names(str(part.layer)) if name in places.layers]


def member_roles(members: dict[str, list[Part]], places: Places) -> dict[str, set[str]]:
    """For each layer of beams or supports, its roles: by the job, and by the layer standard."""
    roles: dict[str, set[str]] = {}
    for role in {*MEMBERS, *members}:
        for part in members.get(role, []) + places.standard(role) if role in MEMBERS else members[role]:
            # A wrong name is reported with its own table.
            with suppress(InputError):
                for name in layers_of([part], places):
                    roles.setdefault(name, set()).add(role)
    return roles


def may_be_framed(outline: list[str], roles: dict[str, set[str]], places: Places) -> bool:
    if places.drawing is None or places.drawing.surfaces is not None:
        return False
    edges = {part.layer for role in ("outline", "numbered_slab") for part in places.standard(role)}
    named = [name for name in outline if name not in edges]
    return any(roles.get(name, set()) & set(MEMBERS) or role_by_name(name) in MEMBERS for name in named)


def is_drawn_as_edge(found: Layer, outline: list[str], roles: dict[str, set[str]], places: Places) -> bool:
    """A wall or an edge beam may follow the slab's own loops, and those inside are then openings."""
    if len(outline) > 1 and any("column" in roles.get(name, ()) or role_by_name(name) == "column" for name in outline):
        return False
    trial = places.trial()
    try:
        slab = enclosed(found, trial, "", dividers=True)
    except InputError:
        return False
    holes = [type(piece)(ring) for piece in parts(slab, 2) for ring in piece.interiors]
    says_member = any(role_by_name(name) in MEMBERS for name in outline)
    if not holes:
        return not says_member and not trial.notes.warnings
    is_strip = 2 * slab.area / slab.length < 1.0 and sum(hole.area for hole in holes) > slab.area
    has_footprints = any(width_of(hole) < NARROWEST_BAY for hole in holes)
    return not is_strip and not (says_member and has_footprints) and "column" not in roles.get(outline[0], ())


def standard_framing(drawn: list[str], places: Places) -> list[Part]:
    """The members, if the standard knows every layer: one that it does not know may be the slab's edge."""
    known = {part.layer for role in layer_standard() for part in places.standard(role)}
    if any(name not in known and not is_annotation(name) and role_by_name(name) != NOTHING for name in drawn):
        return []
    lines = places.standard("beam") + places.standard("wall")
    return lines + places.standard("column") if lines else []
