"""Guesses what the layers of an office drawing are. A guess only ever goes into a job file, for its user to check."""

import re
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT
from slabline.converters.formats.loops import closed_shapes
from slabline.converters.plans.places import Places, layer_standard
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


def guess_roles(places: Places) -> dict[str, Guess]:
    assert places.drawing is not None
    roles = [role for role in layer_standard() if role != "annotation"]
    found = {str(part.layer): Guess(role, "") for role in reversed(roles) for part in places.standard(role)}
    numbered = Guess("thickness" if places.standard("outline") else "outline", "")
    found = {name: numbered if guess.role == "numbered_slab" else guess for name, guess in found.items()}
    if places.drawing.surfaces is not None:
        return {name: guess for name, guess in found.items() if guess.role != "outline"}
    rest = {
        name: layer
        for name, layer in places.layers.items()
        if layer.shapes and name not in found and not places.is_annotation(name)
    }
    closed = {name: closed_shapes(layer) for name, layer in rest.items()}
    hinted = {
        name: next((r for r, words in _HINTS.items() if re.search(words, name.casefold())), None) for name in rest
    }

    def lacks(role: str) -> bool:
        return all(guess.role != role for guess in found.values())

    def enclosed(name: str) -> float:
        return float(shapely.union_all(closed[name]).area)

    areas = {name: enclosed(name) for name in rest if closed[name] and hinted[name] in (None, "outline")}
    if lacks("outline") and areas:
        # A slab's edge is a few loops with little else; tiles and rooms have many lines inside.
        edges = {
            name: shapely.union_all(closed[name]).length / max(shapely.length(rest[name].shapes).sum(), 1e-30)
            for name in areas
        }
        tidy = {name: area for name, area in areas.items() if edges[name] > 0.45 and area > max(areas.values()) / 4}
        areas = tidy or areas
        largest = max(areas, key=lambda name: areas[name])
        named = [name for name in areas if hinted[name] and areas[name] > areas[largest] / 2]
        name = max(named, key=lambda name: areas[name], default=largest)
        found[name] = Guess("outline", "by its name" if named else "it encloses the most")
    for role in ("openings", "column", "wall", "beam"):
        if lacks(role):
            found |= {name: Guess(role, "by its name") for name in rest if hinted[name] == role and name not in found}
    if lacks("column") and (outline := [n for n, guess in found.items() if guess.role == "outline"]):
        plan = shapely.union_all(closed_shapes(places.layers[outline[0]]))
        if name := next((name for name in rest if name not in found and _like_columns(closed[name], plan)), ""):
            found[name] = Guess("column", "it holds small shapes, far apart")
    return found


def _like_columns(shapes: list[BaseGeometry], plan: BaseGeometry) -> bool:
    shapes = parts(shapely.union_all(shapes), 2)
    if not 3 <= len(shapes) <= 2000 or not shapely.intersects(plan, shapes).all():
        return False
    sizes = np.array([size_of(shape) for shape in shapes])
    gaps = shapely.STRtree(shapes).query_nearest(shapes, exclusive=True, all_matches=False, return_distance=True)[1]
    return bool(sizes.max() < min(4 * sizes.min(), size_of(plan) / 8) and np.median(gaps) > 3 * np.median(sizes))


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
    return unit, f"{reason}. Across the slab, {', '.join(sizes)}"
