"""Guesses what the layers of an office drawing are. A guess only ever goes into a job file, for its user to check."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Layer
from slabline.converters.formats.loops import closed_shapes
from slabline.converters.plans.places import Places
from slabline.converters.plans.standard import is_annotation, layer_standard
from slabline.solver.model.shapes import parts, size_of

# Words in the names of layers, in the languages that most plans are drawn in.
_HINTS = {
    "openings": r"open|void|hole|shaft|vac[ií]o|hueco|tr[ée]mie|ffnung|durchbruch|sparung|sparing",
    "column": r"col(?!or|our)|pil(l?a[rs]|ier|astr)|poteau|st(ü|ue?)tze|kolom",
    "wall": r"wall|core|muro|\bmurs?\b|voile|wand|w(ä|ae)nde|parede|parete",
    "beam": r"beam|downstand|unterz(u|ü|ue)g|balk(?!on)|poutre|\bvigas?\b|\btrav[ei]\b",
    "outline": r"slab|floor|deck|outline|perimet|contour|cutout|losa|dalle|platte|vloer|laje|total",
}
_USUAL_SIZE = (3.0, 150.0)
_LIKELY_UNITS = ("mm", "m", "cm", "in", "ft")


@dataclass(frozen=True)
class Guess:
    role: str
    # Why; empty where the layer standard says so.
    reason: str


@dataclass(frozen=True)
class _Candidate:
    """A layer to which the standard gives no role."""

    name: str
    layer: Layer

    @cached_property
    def hint(self) -> str | None:
        """The role that its name suggests."""
        return next((role for role, words in _HINTS.items() if re.search(words, self.name.casefold())), None)

    @cached_property
    def closed(self) -> list[BaseGeometry]:
        return closed_shapes(self.layer)

    @cached_property
    def enclosed(self) -> BaseGeometry:
        return shapely.union_all(self.closed)

    @property
    def is_mostly_edge(self) -> bool:
        """A slab's edge is a few loops with little else; tiles and rooms have many lines inside."""
        return bool(self.enclosed.length / max(shapely.length(self.layer.shapes).sum(), 1e-30) > 0.45)


@dataclass(frozen=True)
class _Evidence:
    """What a rule goes by: the layers that are still without a role, and the outline's, if it is known."""

    free: list[_Candidate]
    outline: Layer | None


def _by_name(role: str, evidence: _Evidence) -> dict[str, Guess]:
    return {each.name: Guess(role, "by its name") for each in evidence.free if each.hint == role}


def _by_area(role: str, evidence: _Evidence) -> dict[str, Guess]:
    """The layer that encloses the most, unless one of more than half its size has a telling name."""
    able = [each for each in evidence.free if each.hint in (None, role) and each.closed]
    if not able:
        return {}
    most = _largest(able).enclosed.area
    able = [each for each in able if each.is_mostly_edge and each.enclosed.area > most / 4] or able
    largest = _largest(able)
    if named := [each for each in able if each.hint and each.enclosed.area > largest.enclosed.area / 2]:
        return {_largest(named).name: Guess(role, "by its name")}
    return {largest.name: Guess(role, "it encloses the most")}


def _largest(candidates: list[_Candidate]) -> _Candidate:
    return max(candidates, key=lambda each: each.enclosed.area)


def _by_small_shapes(role: str, evidence: _Evidence) -> dict[str, Guess]:
    if evidence.outline is None:
        return {}
    plan = shapely.union_all(closed_shapes(evidence.outline))
    name = next((each.name for each in evidence.free if _like_columns(parts(each.enclosed, 2), plan)), "")
    return {name: Guess(role, "it holds small shapes, far apart")} if name else {}


def _like_columns(shapes: list[BaseGeometry], plan: BaseGeometry) -> bool:
    if not 3 <= len(shapes) <= 2000 or not shapely.intersects(plan, shapes).all():
        return False
    sizes = np.array([size_of(shape) for shape in shapes])
    gaps = shapely.STRtree(shapes).query_nearest(shapes, exclusive=True, all_matches=False, return_distance=True)[1]
    return bool(sizes.max() < min(4 * sizes.min(), size_of(plan) / 8) and np.median(gaps) > 3 * np.median(sizes))


# Tried in this order, each only while no layer has its role.
_RULES: tuple[tuple[str, Callable[[str, _Evidence], dict[str, Guess]]], ...] = (
    ("outline", _by_area),
    ("openings", _by_name),
    ("column", _by_name),
    ("wall", _by_name),
    ("beam", _by_name),
    ("column", _by_small_shapes),
)


def guess_roles(places: Places) -> dict[str, Guess]:
    """For each layer that seems to have one, its role."""
    assert places.drawing is not None
    found = _by_the_standard(places)
    if places.drawing.surfaces is not None:
        return {name: guess for name, guess in found.items() if guess.role != "outline"}
    drawn = [
        _Candidate(name, layer) for name, layer in places.layers.items() if layer.shapes and not is_annotation(name)
    ]
    for role, rule in _RULES:
        if not layers_with(role, found):
            outline = next(map(places.layers.get, layers_with("outline", found)), None)
            found |= rule(role, _Evidence([each for each in drawn if each.name not in found], outline))
    return found


def layers_with(role: str, guesses: dict[str, Guess]) -> list[str]:
    return [name for name, guess in guesses.items() if guess.role == role]


def _by_the_standard(places: Places) -> dict[str, Guess]:
    """Of two roles that fit a name, the standard's first counts."""
    roles = [role for role in layer_standard() if role != "annotation"]
    found = {part.label: role for role in reversed(roles) for part in places.standard(role)}
    numbered = "thickness" if places.standard("outline") else "outline"
    return {name: Guess(numbered if role == "numbered_slab" else role, "") for name, role in found.items()}


def size_of_slab(outlines: list[Layer]) -> float:
    """Across the largest slab, in the drawing's units. Where nothing closes, across the first layer's lines."""
    closed = parts(shapely.union_all([shape for layer in outlines for shape in closed_shapes(layer)]), 2)
    return max(map(size_of, closed or [shapely.GeometryCollection(outlines[0].shapes)]))


def guess_unit(size: float, declared: str | None, is_model: bool) -> tuple[str, str]:
    """The unit of a drawing whose slab is that many units across, and why."""
    fitting = [unit for unit in _LIKELY_UNITS if _USUAL_SIZE[0] <= size * METRES_PER_UNIT[unit] <= _USUAL_SIZE[1]]
    if is_model and not declared and size <= 400:
        unit, reason = "m", "assumed, as gmsh has no unit"
    elif declared and _USUAL_SIZE[0] <= size * METRES_PER_UNIT[declared] <= 400:
        unit, reason = declared, "as the file says"
    else:
        unit = fitting[0] if fitting else declared or "m"
        reason = f"a guess: the file says {declared}" if declared else "a guess: the file has no unit"
    sizes = [f'"{each}" gives {size * METRES_PER_UNIT[each]:.3g} m' for each in dict.fromkeys([unit, *fitting])]
    return unit, f"{reason}. From corner to corner, {', '.join(sizes)}"
