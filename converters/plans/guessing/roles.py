"""Each layer's role: by the layer standard, by its name, or by its shapes."""

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.crosses import boxed, crosses_in
from slabline.converters.plans.guessing.survey import Surveyed, spacing_of
from slabline.converters.plans.places import Places
from slabline.converters.plans.section_labels import sections_among
from slabline.converters.plans.space import Spatial
from slabline.converters.plans.standard import layer_standard
from slabline.solver.model.shapes import box_sides

BY_NAME = "by its name"


@dataclass(frozen=True)
class Guess:
    role: str
    # Why; empty where the layer standard says so.
    reason: str
    is_sure: bool = True


Guesses = dict[str, Guess]


def layers_with(role: str, guesses: Guesses) -> list[str]:
    return [name for name, guess in guesses.items() if guess.role == role]


def by_the_standard(places: Places) -> Guesses:
    """Of two roles that fit a name, the standard's first counts."""
    roles = [role for role in layer_standard() if role != "annotation"]
    found = {part.label: role for role in reversed(roles) for part in places.standard(role)}
    numbered = "thickness" if places.standard("outline") else "outline"
    return {name: Guess(numbered if role == "numbered_slab" else role, "") for name, role in found.items()}


def by_name(free: list[Surveyed]) -> Guesses:
    return {
        each.name: Guess(each.hint, BY_NAME) for each in free if each.hint in ("openings", "column", "wall", "beam")
    }


def by_standing(free: list[Surveyed], spatial: dict[str, Spatial]) -> Guesses:
    """In a model of a building, upright faces are walls, upright lines are columns, and level lines join them."""
    found = {}
    for each in (each for each in free if each.hint is None):
        layer = spatial[each.name]
        is_tall = bool(len(layer.standing)) and np.ptp(layer.standing, axis=1).max() > 0.75 * layer.metre
        lines = [curve for curve in layer.lying.curves if not curve.is_closed]
        if is_tall and layer.faces:
            found[each.name] = Guess("wall", "its faces stand upright")
        elif is_tall:
            found[each.name] = Guess("column", "its lines stand upright", is_sure=not lines)
        elif lines and len(lines) == len(layer.lying.shapes) and not len(layer.standing):
            found[each.name] = Guess("beam", "its lines are level, in a model of a building")
    return found


def columns_by_shape(free: list[Surveyed]) -> Guesses:
    """The layer with the most, and those whose shapes are of its size. A grid's bubbles have letters in them."""
    texts = shapely.STRtree([text.line.centroid for each in free for text in each.layer.texts[:2000]])
    alike = [
        each
        for each in free
        if each.hint is None and each.looks_like_columns
        if len(set(texts.query(each.compact, "contains")[0])) < len(each.compact) / 2
    ]
    if not alike:
        return {}
    # The dots and ticks of dimensions are far smaller than their spacing.
    size = {each.name: np.median(box_sides(each.compact)[:, 0]) for each in alike}
    alike = [each for each in alike if spacing_of(each.compact) < 45 * size[each.name]] or alike
    most = max(alike, key=lambda each: len(each.compact) * spacing_of(each.compact) * (1 + each.is_mostly_columns))
    spread = shapely.multipoints(shapely.centroid(most.compact)).convex_hull.buffer(spacing_of(most.compact))
    rivals = [
        each.name
        for each in alike
        if 0.6 < size[each.name] / size[most.name] < 1.7 and shapely.intersects(spread, each.compact).any()
    ]
    is_sure = len(alike) == 1 and most.is_mostly_columns
    return dict.fromkeys(rivals, Guess("column", "it holds small shapes, far apart", is_sure))


def beams_by_shape(free: list[Surveyed], columns: np.ndarray, metre: float) -> Guesses:
    """Pairs of lines from column to column. Only labels tell them from walls, so this is never sure."""
    labels = [label.line for each in free for _, label in sections_among(each.layer.texts)]
    touching = {}
    for each in (each for each in free if each.hint is None and not each.is_cluttered and each.layer.curves):
        tree = shapely.STRtree(each.layer.curves)
        met = len(set(tree.query(columns, "dwithin", 0.05 * metre)[0]))
        if met > max(2, len(columns) / 2) and 0.09 < (each.band_width or 0) / metre < 0.8:
            touching[each.name] = met + len(set(tree.query(np.array(labels, object), "dwithin", 0.6 * metre)[0]))
    best = max(touching, key=lambda name: touching[name], default=None)
    return {best: Guess("beam", "its lines run in pairs from column to column", is_sure=False)} if best else {}


def openings_by_shape(free: list[Surveyed], every: list[Surveyed], slab: BaseGeometry, metre: float) -> Guesses:
    """A layer that holds nothing but crossed boxes."""
    found = {}
    for each in (each for each in free if each.hint is None and 0 < len(each.layer.curves) < 500):
        crosses = crosses_in(each.layer.curves, metre)
        crosses = boxed(crosses, [c for other in every for c in other.layer.curves] if crosses else [], metre)
        hulls = shapely.union_all([cross.hull for cross in crosses]).buffer(0.05 * metre)
        if crosses and slab.intersects(hulls) and shapely.covers(hulls, each.layer.shapes).all():
            found[each.name] = Guess("openings", "it holds only crossed boxes")
    return found
