"""Turns a place in a job (layer names, globs, geometry) into points, lines or areas in metres."""

from copy import copy
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Drawing, Layer
from slabline.converters.formats.loops import Loops, find_loops
from slabline.converters.plans.groups import Group, meant, qualified, spelt
from slabline.converters.plans.names import is_idle
from slabline.converters.plans.place import Part, describe
from slabline.converters.plans.standard import folded, is_annotation, layer_standard, matches, matching
from slabline.converters.wording.notes import Doubt, Notes
from slabline.converters.wording.sentence import Quantity, Sentence, Text
from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError, at, suggestion
from slabline.solver.model import fitting
from slabline.solver.model.shapes import CURVE_STEP, edge_turns, outline_of, parts

_UNREAD_SHAPES = ("REGION", "3DSOLID", "BODY", "SURFACE", "PLANESURFACE", "ACAD_PROXY_ENTITY")
# These roles differ in the shapes that they act on, and are all listed as loads.
_LOADS = ("pressure", "line", "force", "normal", "in_plane")


def check_unread(layers: dict[str, Layer]) -> None:
    """Where nothing was found, whether that is because of what cannot be read."""
    for name, layer in layers.items():
        if unread := [kind for kind in layer.ignored if kind in _UNREAD_SHAPES]:
            raise InputError(
                f"layer {name} holds {unread[0]} entities. Solids and regions in a DXF are not read: export the slab "
                "as STEP, or explode them to lines."
            )


class Places:
    """`scale`, `snap`, `floor` and `plan` are set as the outline becomes known."""

    def __init__(self, drawing: Drawing | None, notes: Notes) -> None:
        self.drawing, self.notes = drawing, notes
        self.layers = drawing.layers if drawing else {}
        self.groups = drawing.groups if drawing else {}
        self.roles: dict[str, list[str]] = {}
        self.scale, self.snap = 1.0, 0.005
        # That of bare numbers in typed coordinates, for messages. They are already in metres here.
        self.typed_unit = "m"
        self.is_imperial = False
        self.plan: BaseGeometry | None = None
        # The slabs that were not chosen.
        self.left_out = shapely.MultiPolygon()
        # The plan without the beams and bearings that reach beyond it: what is loaded.
        self.floor: BaseGeometry | None = None
        # Whether members bound the slab, and no edge is drawn; and the lines that cross its voids out.
        self.is_framed = False
        self.crosses: list[BaseGeometry] = []
        self.crossed_bays: list[tuple[str, BaseGeometry]] = []
        # For each layer of beams or supports, its roles in the job or by the standard.
        self.members: dict[str, set[str]] = {}
        # For each layer, how many shapes the window's edge cuts.
        self.cut: dict[str, int] = {}
        # What lies on a layer that is used, and was left out.
        self.dropped: list[BaseGeometry] = []

    def look_at(self, drawing: Drawing) -> None:
        self.drawing, self.layers = drawing, drawing.layers

    def trial(self) -> "Places":
        """A copy for looking ahead, which leaves no trace in the notes."""
        other = copy(self)
        other.notes, other.roles, other.dropped = Notes(), {}, []
        other.crosses = self.crosses.copy()
        return other

    def has_shapes(self, name: str) -> bool:
        """An upright face has none in plan."""
        in_space = self.drawing.in_space.get(name) if self.drawing else None
        return bool(self.layers[name].shapes or (in_space and in_space.areas))

    def standard(self, role: str) -> list[Part]:
        """The layers that the layer standard gives a role."""
        patterns = layer_standard()
        return [
            Part(layer=name)
            for name in self.layers
            if self.has_shapes(name) and matches(name, patterns[role]) and not is_annotation(name)
            if not (role in ("column", "wall") and (is_idle(name) or self._holds_nothing(name, role)))
        ]

    def _holds_nothing(self, name: str, role: str) -> bool:
        """At this level of a building."""
        seen = self.drawing.in_role.get((name, role)) if self.drawing else None
        return seen is not None and not seen.shapes

    def names(self, pattern: str) -> list[str]:
        """The layers that a pattern matches. A group of one dimension keeps that in its name, as in "curve 1"."""
        if self.drawing and pattern in self.drawing.aside:
            return [pattern]
        if found := matching(pattern, list(self.layers)):
            return found
        if self.groups and (group := qualified(pattern)):
            if found := matching(group[0], [name for name, dim in self.groups if dim == group[1]]):
                return [spelt((name, group[1])) for name in found]
            known = ", ".join(map(spelt, list(self.groups)[:40]))
            raise InputError(f'there is no physical group "{spelt(group)}". Name one of: {known}.')
        if self.drawing is None:
            raise InputError(f'"{pattern}" names a layer, but [geometry] has no file. Add one, or give geometry.')
        listed = ", ".join(list(self.layers)[:40]) or "none"
        raise InputError(
            f'{self.drawing.path.name} has no layer or group "{pattern}".'
            f"{suggestion(pattern, [*self.layers, 'boundary'])} It has: {listed}."
        )

    def _named(self, pattern: str, role: str) -> dict[Group, Layer]:
        """The layers, or else the physical groups, that a pattern means in a role."""
        names = self.names(pattern)
        if not self.groups:
            layers = self.layers | (self.drawing.aside if self.drawing else {})
            return {(name, 0): layers[name] for name in names}
        if names[0] not in self.layers:
            return {group: layer for group, layer in self.groups.items() if spelt(group) in names}
        by_name: dict[str, list[Group]] = {}
        for name in names:
            by_name.setdefault(folded(name), []).extend(g for g in self.groups if g[0] == name)
        return {group: self.groups[group] for shared in by_name.values() for group in self._meant(shared, role)}

    def _meant(self, shared: list[Group], role: str) -> list[Group]:
        shared = [group for group in shared if self.groups[group].shapes] or shared[:1]
        if len({dim for _, dim in shared}) == 1:
            return shared
        assert self.drawing is not None and self.drawing.surfaces is not None
        name, area = shared[0][0], sum(shapely.area(self.drawing.surfaces.areas)) * self.scale**2
        says_role = matches(name, layer_standard().get(role, []))
        taken = meant({group: self.groups[group].scaled(self.scale) for group in shared}, role, area, says_role)
        note = (
            f'"{name}" names the groups {" and ".join(map(spelt, shared))}. For {role}, it is taken as '
            f"{' and '.join(map(spelt, taken))}."
        )
        if note not in self.notes.read:
            self.notes.read.append(note)
        return taken

    def by_layer(self, place: list[Part]) -> list[Part]:
        """The same place, with a part for each layer that a glob matches."""
        whole = [part for part in place if part.layer and part.picked is None]
        names = dict.fromkeys(name for part in whole for name in self.names(str(part.layer)))
        return [part for part in place if not part.layer or part.picked is not None] + [Part(layer=n) for n in names]

    def is_boundary(self, part: Part) -> bool:
        return (part.layer or "").casefold() == "boundary" and "boundary" not in map(str.casefold, self.layers)

    def is_line(self, place: list[Part], role: str = "beam") -> bool:
        """Whether a place means lines even where they close: the slab's edge, a typed line, or a group of curves."""
        from_gmsh = self.drawing is not None and self.drawing.surfaces is not None

        def means_line(part: Part) -> bool:
            if part.layer is None or self.is_boundary(part):
                return part.line is not None or self.is_boundary(part)
            return from_gmsh and all(each.curves and not each.areas for each in self._named(part.layer, role).values())

        return all(map(means_line, place))

    def find(self, place: list[Part], role: str, reach: float = 0.0) -> Layer:
        """What lies within `reach` of a chosen slab is kept, even if it is nearer to another."""
        found = Layer()
        named: dict[Group, Layer] = {}
        for part in place:
            if part.picked is not None:
                found += part.picked
            elif self.is_boundary(part) and self.plan is not None:
                found.curves += [shapely.LineString(piece.exterior) for piece in parts(self.floor, 2)]
            elif part.layer is not None:
                named |= self._named(part.layer, role)
            else:
                found += part.typed_shape()
        for (name, _), layer in named.items():
            meant = self.drawing.in_role.get((name, role), layer) if self.drawing else layer
            found += self._on_chosen_slabs(meant.scaled(self.scale), reach)
            self._note_use(name, layer, "load" if role in _LOADS else "outline" if role == "framing" else role)
        if self.crosses and role in ("beam", "wall"):
            marks = shapely.MultiLineString(self.crosses).buffer(self.snap)
            found = found.where(lambda shapes: ~shapely.covers(marks, shapes) | (shapely.length(shapes) == 0))
        if not found.shapes:
            check_unread({name: layer for (name, _), layer in named.items()})
            if any(self._holds_nothing(name, role) for name, _ in named):
                raise InputError(
                    f"{describe(place)} has nothing that reaches this floor from below. Remove the table, or name "
                    'another level. If its heights mean nothing, set level = "flatten" in [geometry].'
                )
            raise InputError(f"{describe(place)} holds no points, lines or areas. Name another place.")
        return found

    def _note_use(self, name: str, layer: Layer, role: str) -> None:
        unread = [kind for kind in layer.ignored if kind in _UNREAD_SHAPES]
        if unread and name not in self.roles:
            self.notes.warnings.append(
                Doubt("other", "Layer {} has {} entities, which are not read. Explode them.", name, unread[0])
            )
        if self.cut.get(name) and name not in self.roles:
            template = "{}: {} shapes cross the window's edge, and were left out."
            self.notes.warnings.append(Doubt("slab", template, name, self.cut[name]))
        if role not in self.roles.setdefault(name, []):
            self.roles[name].append(role)

    def _on_chosen_slabs(self, layer: Layer, reach: float) -> Layer:
        if self.left_out.is_empty:
            return layer

        return layer.where(
            lambda shapes: shapely.distance(shapes, self.plan) <= shapely.distance(shapes, self.left_out).clip(reach)
        )

    def loops(self, found: Layer, label: str) -> Loops:
        loops = find_loops(found.curves, self.snap)
        counts: list[tuple[int, Text]] = [
            (loops.duplicates, "duplicates merged"),
            (loops.gaps_closed, Sentence("gaps of up to {:.3g} closed", Quantity(self.snap, "mm"))),
            (loops.degenerate, "lines or loops of no size ignored"),
        ]
        self.notes.read += [Sentence("{}: {} {}.", label, count, what) for count, what in counts if count]
        return loops

    def fit_point(self, point: BaseGeometry) -> BaseGeometry | None:
        return fitting.fit_point(point, self.plan, self._reach)

    def fit_lines(self, lines: list[BaseGeometry]) -> tuple[BaseGeometry, BaseGeometry]:
        return fitting.fit_lines(lines, self.plan, self._reach)

    @cached_property
    def _reach(self) -> float:
        """Two polylines along one curve differ by up to their chords' sag."""
        _, turn, side = edge_turns(self.plan)
        curved = abs(turn) < 2 * CURVE_STEP
        return max(self.snap, min(float((abs(turn) * side)[curved].max(initial=0.0)) / 4, 10 * self.snap))

    def extent_hint(self) -> str:
        low, high = shapely.bounds(self.plan).reshape(2, 2)
        between = f"{self.as_typed(low)} and {self.as_typed(high)}"
        return f"The slab lies between {between}, less its openings; typed coordinates are in {self.typed_unit_name}."

    @property
    def typed_unit_name(self) -> str:
        return "metres" if self.typed_unit == "m" else self.typed_unit

    def as_typed(self, point: Floats | tuple[float, float]) -> str:
        """A position in metres, as it would be typed in this job."""
        return at([value / METRES_PER_UNIT[self.typed_unit] for value in point]).removesuffix("m") + self.typed_unit

    def lines(self, found: Layer) -> list[BaseGeometry]:
        """Curves as drawn; where there are none, the edges of the areas."""
        return found.curves or outline_of(shapely.union_all(found.areas))
