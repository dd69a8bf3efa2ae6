"""Picks the slab among the areas that may be one, and says when the pick is open to doubt."""

from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.guessing.roles import BY_NAME, Guesses, layers_with
from slabline.converters.plans.guessing.slabs import (
    Bearing,
    Outline,
    borders_among,
    drawn_outlines,
    framed_outlines,
    least_area,
    window_for,
)
from slabline.converters.plans.guessing.survey import Surveyed
from slabline.converters.wording.notes import Doubt
from slabline.solver.model.shapes import parts

# The share of a slab that is within reach of its supports.
_WELL_HELD = 0.85
_MOST_WEIGHED = 150


@dataclass(frozen=True)
class Choice:
    """In the drawing's units."""

    layers: list[str]
    # Why; empty where the layer standard says so.
    reason: str
    # All that a user may pick in its place.
    candidates: list[Outline]
    shape: BaseGeometry | None = None
    window: BaseGeometry | None = None
    is_framed: bool = False
    doubts: list[Doubt] = field(default_factory=list)


def choose_slab(layers: dict[str, Surveyed], guesses: Guesses, columns: np.ndarray, metre: float) -> Choice:
    standard = layers_with("outline", guesses)
    edges = [each for name, each in layers.items() if name not in guesses or name in standard]
    members = [layers[name] for role in ("beam", "wall", "column") for name in layers_with(role, guesses)]
    lines = [
        s
        for role in ("beam", "wall", "simple", "fixed")
        for n in layers_with(role, guesses)
        for s in layers[n].layer.shapes
    ]
    bearing = Bearing(columns, np.array(lines, object), metre)
    drawn = sorted(drawn_outlines(edges, least_area(metre)), key=lambda each: -each.shape.area)[:_MOST_WEIGHED]
    borders = [each for each in borders_among(drawn, list(layers.values())) if bearing.cover(each) < _WELL_HELD]
    drawn = [each for each in drawn if each not in borders or each.layers[0] in standard]
    framed = framed_outlines(members, metre) if lines else []
    if framed and (bare := framed_outlines([e for e in members if guesses[e.name].role != "column"], metre)):
        # Columns need be named only where they close the corners.
        framed = bare if _area(bare) > 0.99 * _area(framed) and len(bare) == len(framed) else framed
    named = [
        each for each in edges if each.name in standard or (each.hint == "outline" and each.length and not standard)
    ]
    if framed and named:
        # An edge may be drawn only where no beam bounds the slab.
        wider = framed_outlines(named + members, metre)
        framed = wider if _area(wider) > 1.01 * _area(framed) else framed
    candidates = drawn + framed
    own = [each for each in drawn if each.layers[0] in {layer.name for layer in named}]
    if standard and (not framed or _holds_the_frame(own, framed, bearing)):
        return _by_the_standard(standard, own, candidates, bearing, layers)
    if not candidates:
        doubt = Doubt("slab", "No layer has a closed area that could be the slab. Which lines bound it?")
        return Choice(standard, "", borders, doubts=[doubt])
    best, reason, is_sure = _best(own, drawn, framed, bearing)
    doubts = (
        []
        if is_sure
        else [
            Doubt(
                "slab",
                "Is the slab the {:.4g} m² on {}? It is a guess: {}.",
                best.shape.area / metre**2,
                ", ".join(best.layers),
                reason,
            )
        ]
    )
    doubts += _other_plans(best, candidates, bearing)
    window = window_round(best, layers, metre, also=[each.name for each in members])
    return Choice(best.layers, reason, candidates + borders, best.shape, window, best.is_framed, doubts)


def _area(outlines: list[Outline]) -> float:
    return sum(each.shape.area for each in outlines)


def window_round(outline: Outline, layers: dict[str, Surveyed], metre: float, also: list[str]) -> BaseGeometry | None:
    shapes = [shape for name in dict.fromkeys(outline.layers + also) for shape in layers[name].layer.shapes[:3000]]
    return window_for(outline.shape, shapes, metre)


def _holds_the_frame(own: list[Outline], framed: list[Outline], bearing: Bearing) -> bool:
    """Whether the drawn edge takes in most of what the members enclose, as it does not where it is only a balcony's."""
    whole, frame = shapely.union_all([each.shape for each in own]), max(framed, key=bearing.score).shape
    return bool(whole.intersection(frame).area > 0.5 * frame.area)


def _by_the_standard(
    names: list[str], own: list[Outline], candidates: list[Outline], bearing: Bearing, layers: dict[str, Surveyed]
) -> Choice:
    """Every slab on such a layer is meant, unless some have no support."""
    slabs = [Outline(names, piece) for piece in parts(shapely.union_all([each.shape for each in own]), 2)]
    if not slabs:
        return Choice(names, "", candidates)
    best = max(slabs, key=lambda each: (bearing.score(each), each.shape.area))
    if all(map(bearing.count, slabs)) or not bearing.count(best):
        return Choice(
            names, "", candidates, best.shape if len(slabs) == 1 else shapely.union_all([s.shape for s in slabs])
        )
    doubt = Doubt(
        "slab",
        "{} has {} separate areas, and some have no support. Is the slab the one of {:.4g} m²?",
        names[0],
        len(slabs),
        best.shape.area / bearing.metre**2,
    )
    return Choice(names, "", candidates, best.shape, window_round(best, layers, bearing.metre, []), doubts=[doubt])


def _best(
    own: list[Outline], drawn: list[Outline], framed: list[Outline], bearing: Bearing
) -> tuple[Outline, str, bool]:
    """With the reason, and whether it is sure. `own` are the drawn ones whose layers are named like a slab."""
    most = max(map(bearing.score, drawn + framed))
    if not most:
        largest = max(drawn + framed, key=lambda each: each.shape.area)
        named = [each for each in own if each.shape.area > largest.shape.area / 2]
        best = named[0] if named else largest
        is_alone = all(best.shape.covers(each.shape) for each in drawn) and (
            bool(named) or {e.layers[0] for e in drawn} == set(best.layers)
        )
        return best, BY_NAME if named else "it encloses the most", is_alone
    for group, reason, share in (
        (own, BY_NAME, 0.6),
        (drawn, "it encloses the supports", 0.9),
        (framed, "no edge is drawn, so it is what the members enclose", 0),
    ):
        if able := [each for each in group if bearing.score(each) > share * most]:
            best = max(
                able,
                key=lambda each: (round(bearing.score(each) / most, 1), each.shape.area * (1 if group is own else -1)),
            )
            rivals = [
                e
                for e in drawn + framed
                if bearing.score(e) > 0.6 * most
                and e.shape.difference(best.shape).area > 0.03 * best.shape.area
                and e.shape.intersects(best.shape)
            ]
            rivals += [e for e in able if e.layers != best.layers and abs(e.shape.area / best.shape.area - 1) > 0.03]
            return best, reason, not rivals and bearing.cover(best) >= _WELL_HELD
    best = max(drawn + framed, key=bearing.score)
    return best, "it encloses the most supports", False


def _other_plans(best: Outline, candidates: list[Outline], bearing: Bearing) -> list[Doubt]:
    apart = [
        e for e in candidates if e.shape.intersection(best.shape).area < 0.1 * e.shape.area and bearing.count(e) >= 2
    ]
    count = len(parts(shapely.union_all([each.shape for each in apart]), 2))
    template = "The drawing has {} more plans or slabs. Is the one of {:.4g} m² meant?"
    return [Doubt("slab", template, count, best.shape.area / bearing.metre**2)] if count else []
