"""Picks the slab among the areas that may be one, and says when the pick is open to doubt."""

from dataclasses import dataclass, field

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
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
# In metres: slabs that are nearer than twice this are parts of one floor.
_JOINT = 0.5
_MOST_WEIGHED, _MOST_EDGES = 150, 4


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
    named = [e for e in edges if e.name in standard or (e.hint == "outline" and e.length and not standard)]
    members = {role: [layers[name] for name in layers_with(role, guesses)] for role in ("beam", "wall", "column")}
    holding = [name for role in ("beam", "wall", "simple", "fixed") for name in layers_with(role, guesses)]
    bearing = Bearing(columns, np.array([s for name in holding for s in layers[name].layer.shapes], object), metre)
    drawn = sorted(drawn_outlines(edges, least_area(metre)), key=lambda each: -each.shape.area)[:_MOST_WEIGHED]
    borders = [each for each in borders_among(drawn, list(layers.values())) if bearing.cover(each) < _WELL_HELD]
    drawn = [each for each in drawn if each not in borders or each.layers[0] in standard]
    own = [each for each in drawn if layers[each.layers[0]] in named]
    if standard and _holds_the_members(own, bearing):
        return _by_the_standard(standard, own, drawn, bearing, layers)
    framed = _framed(members["beam"] + members["wall"], members["column"], named, metre)
    if standard and (not framed or _holds_the_frame(own, framed, bearing)):
        return _by_the_standard(standard, own, drawn + framed, bearing, layers)
    if not drawn + framed:
        doubt = Doubt("slab", "No layer has a closed area that could be the slab. Where is its edge?")
        return Choice(standard, "", borders, doubts=[doubt])
    best, reason, is_sure = _best(own, drawn, framed, bearing)
    whole = _with_its_neighbours(best, drawn, layers, bearing)
    template = "Is the slab the {:.4g} m² on {}? It is a guess: {}."
    doubts = [Doubt("slab", template, (whole or best.shape).area / metre**2, ", ".join(best.layers), reason)]
    doubts *= not is_sure or best.has_gaps or _leaves_supports_out(best, bearing)
    if whole is not None:
        return Choice(
            best.layers, reason, drawn + framed, whole, doubts=doubts + _lying_apart(best.layers, whole, metre)
        )
    doubts += _other_plans(best, drawn + framed, bearing)
    window = window_round(best, layers, metre, also=[each.name for group in members.values() for each in group])
    wider = _with_other_edges(best, [e for e in edges if e.hint is None], metre) if best.is_framed else []
    return Choice(best.layers, reason, drawn + framed + wider + borders, best.shape, window, best.is_framed, doubts)


def _framed(lines: list[Surveyed], columns: list[Surveyed], edges: list[Surveyed], metre: float) -> list[Outline]:
    """Columns are named only where they close the corners, and an edge where it is drawn beyond the beams."""
    found = framed_outlines(lines, metre) if lines else []
    for more in dict.fromkeys((tuple(columns), (*columns, *edges))) if lines else ():
        wider = framed_outlines([*lines, *more], metre) if more else []
        if _area(wider) > 1.01 * _area(found) or (more == tuple(columns) and _closes_more(wider, found)):
            found = wider
    return found


def _closes_more(wider: list[Outline], found: list[Outline]) -> bool:
    return bool(wider) and (len(wider) < len(found) or any(each.has_gaps for each in found))


def _area(outlines: list[Outline]) -> float:
    return sum(each.shape.area for each in outlines)


def _with_other_edges(best: Outline, unknown: list[Surveyed], metre: float) -> list[Outline]:
    """A layer whose name says nothing may hold the edges of cantilevers. Those that add the least come first."""
    around = best.shape.convex_hull.buffer(3 * metre, 2)
    beyond = around.difference(best.shape.buffer(0.3 * metre, 2))
    shapely.prepare([around, beyond])

    def outside(layer: Surveyed) -> Surveyed:
        curves = np.array(layer.layer.curves, object)
        curves = curves[shapely.length(curves) > 0.3 * metre]
        return Surveyed(
            layer.name, Layer(curves=list(curves[shapely.intersects(beyond, curves) & shapely.covers(around, curves)]))
        )

    edges = [outside(each) for each in unknown if not each.is_cluttered]
    edges = [each for each in edges if shapely.dwithin(best.shape, each.layer.curves, 0.05 * metre).any()]
    tried = sorted(edges, key=lambda each: len(each.layer.curves))[:_MOST_EDGES]
    slab = Surveyed("", Layer(areas=[best.shape]))
    return [
        Outline([*best.layers, each.name], outline.shape, True)
        for each in tried
        for outline in framed_outlines([slab, each], metre)
        if outline.shape.intersects(best.shape) and outline.shape.area > 1.01 * best.shape.area
    ]


def _holds_the_members(own: list[Outline], bearing: Bearing) -> bool:
    whole = shapely.union_all([each.shape for each in own]).buffer(0.5 * bearing.metre, 2)
    return bool(own) and bool(shapely.covers(whole, bearing.lines).sum() >= 0.8 * len(bearing.lines))


def _leaves_supports_out(best: Outline, bearing: Bearing) -> bool:
    """Where members do not quite close a bay, the slab stops short of them."""
    around = Outline([], best.shape.buffer(6 * bearing.metre, 2))
    away = shapely.distance(best.shape, bearing.columns) / bearing.metre
    if best.is_framed and np.any((away > 2) & (away < 9)):
        return True
    return bearing.count(around) > 1.2 * bearing.count(best)


def window_round(outline: Outline, layers: dict[str, Surveyed], metre: float, also: list[str]) -> BaseGeometry | None:
    shapes = [shape for name in dict.fromkeys(outline.layers + also) for shape in layers[name].layer.shapes[:3000]]
    return window_for(outline, shapes, metre)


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
        whole = shapely.union_all([each.shape for each in slabs])
        return Choice(names, "", candidates, whole, doubts=_lying_apart(names, whole, bearing.metre))
    template = "{} has {} separate areas, and some have no support. Is the slab the one of {:.4g} m²?"
    doubt = Doubt("slab", template, names[0], len(slabs), best.shape.area / bearing.metre**2)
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
    # A drawn edge goes round the members; a loop that cuts through them is a grid or a zone.
    frames = [each for each in framed if bearing.score(each) > 0.5 * most]
    frame = max(frames, key=bearing.score).shape if frames else shapely.Polygon()
    whole = [each for each in drawn if frame.difference(each.shape).area <= 0.03 * frame.area]
    for group, reason, share in (
        (own, BY_NAME, 0.6),
        (whole, "it encloses the supports", 0.9),
        (framed, "no edge is drawn, so it is what the members enclose", 0.3),
    ):
        if able := [each for each in group if bearing.score(each) > share * most]:
            sense = 1 if group is own else -1
            best = max(able, key=lambda each: (round(bearing.score(each) / most, 1), sense * each.shape.area))
            rivals = [
                each
                for each in drawn + framed
                if bearing.score(each) > 0.6 * most and each.shape.intersects(best.shape)
                if each.shape.difference(best.shape).area > 0.03 * best.shape.area
                or (each in able and each.layers != best.layers and each.shape.area < 0.97 * best.shape.area)
            ]
            return best, reason, not rivals and bearing.cover(best) >= _WELL_HELD
    return max(drawn + framed, key=bearing.score), "it encloses the most supports", False


def _with_its_neighbours(
    best: Outline, drawn: list[Outline], layers: dict[str, Surveyed], bearing: Bearing
) -> BaseGeometry | None:
    """Where a layer holds several supported slabs and nothing else, all of them."""
    held = [
        each.shape for each in drawn if each.layers == best.layers and bearing.count(each) and bearing.cover(each) > 0.5
    ]
    whole = shapely.union_all(held)
    if best.is_framed or len(parts(whole, 2)) < 2:
        return None
    return (
        whole if shapely.covers(whole.buffer(0.01 * bearing.metre), layers[best.layers[0]].layer.shapes).all() else None
    )


def _lying_apart(names: list[str], whole: BaseGeometry, metre: float) -> list[Doubt]:
    count = len(parts(whole.buffer(_JOINT * metre, 2), 2))
    template = "{} has {} slabs that lie apart. Are all meant, or is one a plan of its own?"
    return [Doubt("slab", template, names[0], count)] * (count > 1)


def _other_plans(best: Outline, candidates: list[Outline], bearing: Bearing) -> list[Doubt]:
    apart = [
        e for e in candidates if e.shape.intersection(best.shape).area < 0.1 * e.shape.area and bearing.count(e) >= 2
    ]
    count = len(parts(shapely.union_all([each.shape for each in apart]), 2))
    template = "The drawing has {} more plans or slabs. Is the one of {:.4g} m² meant?"
    return [Doubt("slab", template, count, best.shape.area / bearing.metre**2)] if count else []
