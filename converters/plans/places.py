"""Turns a place in a job (layer names, globs, geometry) into points, lines or areas in metres."""

import fnmatch
import tomllib
import unicodedata
from functools import cache, cached_property
from importlib import resources

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Drawing, Layer
from slabline.converters.formats.loops import Loops, find_loops, welded
from slabline.converters.plans.groups import Group, meant, qualified, spelt
from slabline.converters.plans.place import Part, describe
from slabline.converters.wording.notes import Notes
from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError, at, suggestion
from slabline.solver.model import fitting
from slabline.solver.model.shapes import CURVE_STEP, edge_turns, outline_of, parts, polygons_of

# A chain whose ends are nearer than this share of its length was meant to close.
_NEARLY_CLOSED = 0.34
_UNREAD_SHAPES = ("REGION", "3DSOLID", "BODY", "SURFACE", "PLANESURFACE", "ACAD_PROXY_ENTITY")
# These roles differ in the shapes that they act on, and are all listed as loads.
_LOADS = ("pressure", "line", "force", "normal", "in_plane")


@cache
def layer_standard() -> dict[str, list[str]]:
    return tomllib.loads(resources.files("slabline.templates").joinpath("layers.toml").read_text("utf-8"))


def _matches(name: str, patterns: list[str]) -> bool:
    return any(fnmatch.fnmatchcase(_folded(name), _folded(pattern)) for pattern in patterns)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).strip().casefold()


def _matching(pattern: str, names: list[str]) -> list[str]:
    found = [name for name in names if name == pattern] or [n for n in names if _folded(n) == _folded(pattern)]
    return found or [name for name in names if _matches(name, [pattern])]


class Places:
    """`scale`, `snap` and `plan` are set as the outline becomes known."""

    def __init__(self, drawing: Drawing | None, notes: Notes) -> None:
        self.drawing, self.notes = drawing, notes
        self.layers = drawing.layers if drawing else {}
        self.groups = drawing.groups if drawing else {}
        self.roles: dict[str, list[str]] = {}
        self.scale, self.snap = 1.0, 0.005
        # That of bare numbers in typed coordinates, for messages. They are already in metres here.
        self.typed_unit = "m"
        self.plan: BaseGeometry | None = None
        # The slabs that were not chosen.
        self.left_out = shapely.MultiPolygon()

    def standard(self, role: str) -> list[Part]:
        """The layers that the layer standard gives a role."""
        patterns = layer_standard()
        return [
            Part(layer=name)
            for name, layer in self.layers.items()
            if layer.shapes and _matches(name, patterns[role]) and not self.is_annotation(name)
        ]

    @staticmethod
    def is_annotation(name: str) -> bool:
        return _matches(name, layer_standard()["annotation"])

    def names(self, pattern: str) -> list[str]:
        """The layers that a pattern matches. A group of one dimension keeps that in its name, as in "curve 1"."""
        if found := _matching(pattern, list(self.layers)):
            return found
        if self.groups and (group := qualified(pattern)):
            if found := _matching(group[0], [name for name, dim in self.groups if dim == group[1]]):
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
            return {(name, 0): self.layers[name] for name in names}
        if names[0] not in self.layers:
            return {group: layer for group, layer in self.groups.items() if spelt(group) in names}
        by_name: dict[str, list[Group]] = {}
        for name in names:
            by_name.setdefault(_folded(name), []).extend(g for g in self.groups if g[0] == name)
        return {group: self.groups[group] for shared in by_name.values() for group in self._meant(shared, role)}

    def _meant(self, shared: list[Group], role: str) -> list[Group]:
        shared = [group for group in shared if self.groups[group].shapes] or shared[:1]
        if len({dim for _, dim in shared}) == 1:
            return shared
        assert self.drawing is not None and self.drawing.surfaces is not None
        name, area = shared[0][0], sum(shapely.area(self.drawing.surfaces.areas)) * self.scale**2
        says_role = _matches(name, layer_standard().get(role, []))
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
                found.curves += [shapely.LineString(piece.exterior) for piece in parts(self.plan, 2)]
            elif part.layer is not None:
                named |= self._named(part.layer, role)
            else:
                found += part.typed_shape()
        role = "load" if role in _LOADS else role
        for (name, _), layer in named.items():
            found += self._on_chosen_slabs(layer.scaled(self.scale), reach)
            unread = [kind for kind in layer.ignored if kind in _UNREAD_SHAPES]
            if unread and name not in self.roles:
                self.notes.warnings.append(f"Layer {name} has {unread[0]} entities, which are not read. Explode them.")
            if role not in self.roles.setdefault(name, []):
                self.roles[name].append(role)
        if not found.shapes:
            raise InputError(f"{describe(place)} holds no points, lines or areas. Name another place.")
        return found

    def _on_chosen_slabs(self, layer: Layer, reach: float) -> Layer:
        if self.left_out.is_empty:
            return layer

        def own(shape: BaseGeometry) -> bool:
            return bool(shape.distance(self.plan) <= max(shape.distance(self.left_out), reach))

        points, curves, areas = (list(filter(own, shapes)) for shapes in (layer.points, layer.curves, layer.areas))
        return Layer(points, curves, areas, texts=[(text, place) for text, place in layer.texts if own(place)])

    def loops(self, found: Layer, label: str) -> Loops:
        loops = find_loops(found.curves, self.snap)
        counts = {
            "duplicates merged": loops.duplicates,
            f"gaps of up to {1000 * self.snap:.3g} mm closed": loops.gaps_closed,
            "lines or loops of no size ignored": loops.degenerate,
        }
        self.notes.read += [f"{label}: {count} {what}." for what, count in counts.items() if count]
        return loops

    def area(self, place: list[Part], role: str, solid: bool = False) -> BaseGeometry:
        """The area that a place encloses. Unless it is solid, loops inside loops are holes."""
        found = self.find(place, role)
        area = self.enclosed(found, describe(place), solid)
        if found.points:
            self.notes.warnings.append(
                f"{describe(place)}: {len(found.points)} points were ignored, as they enclose no area."
            )
        return area

    def enclosed(self, found: Layer, label: str, solid: bool = False, dividers: bool = False) -> BaseGeometry:
        """`dividers` warns of areas that loose lines part from the rest, which may have been meant as holes."""
        loops = self.loops(found, label)
        if dividers and loops.divided:
            self.notes.warnings.append(
                f"{label}: loose lines part {len(loops.divided)} areas from the rest, one at "
                f"{at(loops.divided[0].representative_point())}. All are taken as slab: put openings on a "
                "layer of their own."
            )
        drawn = welded(loops.loops, self.snap) if solid else loops.nested(self.snap)
        area = polygons_of(welded([*parts(drawn, 2), *found.areas], self.snap) if found.areas else drawn)
        self.check_chains(loops.chains, area, label, solid)
        if area.is_empty:
            raise InputError(f"{label} encloses no area. Draw it as a closed loop.")
        return area

    def check_chains(self, chains: list[BaseGeometry], area: BaseGeometry, label: str, solid: bool) -> None:
        """Open linework is an error where it was surely meant to close, and a warning otherwise."""
        if solid and chains:
            covered = area.buffer(2 * self.snap)
            chains = [chain for chain in chains if not covered.contains(chain)]
        if not chains:
            return
        # A straight line that crosses or touches the area is a grid line or an overshoot, not an unclosed outline.
        straight = [_end_gap(chain) > 0.999 * chain.length and area.distance(chain) < self.snap for chain in chains]
        outside = shapely.MultiLineString(
            [c for c, s in zip(chains, straight, strict=True) if not (s or area.contains(c))]
        )
        suspects = [c for c in chains if _end_gap(c) < _NEARLY_CLOSED * c.length and c.convex_hull.area]
        if (
            area.is_empty
            or suspects
            or outside.convex_hull.buffer(self.snap).contains(area)
            or (outside.length > area.length / 4 and outside.convex_hull.area > area.area / 4)
        ):
            raise InputError(f"{label} is not closed: {_first_gap(suspects or chains)}. {self._how_to_close()}")
        self.notes.warnings.append(
            f"{label}: {len(chains)} stray lines close no loop and were ignored, one of them at {at(chains[0])}."
        )

    def check_open_footprints(self, lines: list[BaseGeometry], label: str, widest: float) -> None:
        """Both faces of a wall whose outline has a gap would pass for two centre lines."""
        for line in lines:
            inside = shapely.make_valid(shapely.Polygon(line.coords)) if len(line.coords) > 3 else shapely.Polygon()
            if inside.area and 0 < _end_gap(line) <= widest and 2 * inside.area / line.length < widest / 2:
                raise InputError(f"{label} is not closed: {_first_gap([line])}. {self._how_to_close()}")

    def area_on_slab(self, place: list[Part], role: str) -> BaseGeometry:
        return self.on_slab(self.area(place, role), describe(place))

    def on_slab(self, area: BaseGeometry, label: str, spread: bool = False) -> BaseGeometry:
        """The part of an area that is on the slab. A force that is spread over it must not hang over the edge."""
        assert self.plan is not None
        covered = polygons_of(area.intersection(self.plan))
        for piece in parts(area, 2):
            if piece.intersection(self.plan).area <= (0.99 if spread else 1e-6) * piece.area:
                raise InputError(
                    f"the area at {at(piece.representative_point())} is off the slab. {self.extent_hint()}"
                )
        if area.area - covered.area > self.snap * area.length:
            self.notes.warnings.append(
                f"{label}: {area.area - covered.area:.3g} of its {area.area:.3g} m² is over openings or off the "
                "slab, and does not count."
            )
        return self.plan if covered.area >= self.plan.area * (1 - 1e-9) else covered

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

    def _how_to_close(self) -> str:
        return f"Close it in the drawing, or raise snap in [geometry] from {1000 * self.snap:.3g} mm."

    def lines(self, found: Layer) -> list[BaseGeometry]:
        """Curves as drawn; where there are none, the edges of the areas."""
        return found.curves or outline_of(shapely.union_all(found.areas))


def _end_gap(chain: BaseGeometry) -> float:
    return float(shapely.Point(chain.coords[0]).distance(shapely.Point(chain.coords[-1])))


def _first_gap(chains: list[BaseGeometry]) -> str:
    longest = max(chains, key=lambda chain: chain.length)
    start = shapely.Point(longest.coords[0])
    ends = [shapely.Point(longest.coords[-1])]
    ends += [shapely.Point(c.coords[i]) for c in chains if c is not longest for i in (0, -1)]
    other = min((end for end in ends if end.distance(start) > 0), key=start.distance, default=start)
    return f"there is a gap of {1000 * start.distance(other):.0f} mm from {at(start)} to {at(other)}"
