"""The likeliest reading of a drawing, and what is in doubt about it."""

from dataclasses import dataclass, field, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Drawing, Layer
from slabline.converters.plans.guessing import roles
from slabline.converters.plans.guessing.choice import Choice, choose_slab
from slabline.converters.plans.guessing.models import model_in
from slabline.converters.plans.guessing.roles import Guesses, layers_with
from slabline.converters.plans.guessing.slabs import drawn_outlines, is_structural
from slabline.converters.plans.guessing.survey import Surveyed
from slabline.converters.plans.guessing.units import Evidence, Scaling, guess_scaling
from slabline.converters.plans.levels import Level, storey_of
from slabline.converters.plans.places import Places
from slabline.converters.wording.notes import Doubt, Notes
from slabline.solver.errors import InputError
from slabline.solver.model.shapes import parts, size_of

_MOST_LEVELS, _MOST_WARNINGS = 60, 5


@dataclass(frozen=True)
class Reading:
    # One floor of the drawing, in plan.
    floor: Drawing
    layers: dict[str, Surveyed]
    guesses: Guesses
    scaling: Scaling
    choice: Choice
    columns: np.ndarray
    doubts: list[Doubt] = field(default_factory=list)
    # Where it has heights: each level with its floor, and the one that was read.
    floors: dict[Level, Drawing] = field(default_factory=dict)
    level: Level | None = None


def read_by_guessing(drawing: Drawing) -> Reading:
    if drawing.storeys:
        return _of_storeys(drawing)
    guesses = roles.by_the_standard(Places(drawing, Notes()))
    if drawing.surfaces is not None:
        return _of_surfaces(drawing, guesses)
    layers = _surveyed(drawing)
    guesses |= roles.by_name(_free(layers, guesses, drawing))
    return (_of_building(drawing, layers, guesses) if drawing.in_space else None) or _of_plan(drawing, layers, guesses)


def _surveyed(drawing: Drawing) -> dict[str, Surveyed]:
    return {name: Surveyed(name, layer) for name, layer in drawing.layers.items()}


def _free(layers: dict[str, Surveyed], guesses: Guesses, drawing: Drawing) -> list[Surveyed]:
    places = Places(drawing, Notes())
    return [each for name, each in layers.items() if name not in guesses and places.has_shapes(name)]


def _columns(layers: dict[str, Surveyed], guesses: Guesses) -> np.ndarray:
    return np.array([mark for name in layers_with("column", guesses) for mark in layers[name].marks], object)


def _of_surfaces(drawing: Drawing, guesses: Guesses) -> Reading:
    """A gmsh model or a solid knows its own slab."""
    assert drawing.surfaces is not None
    slab, none = shapely.union_all(drawing.surfaces.areas), np.empty(0, object)
    declared, size = drawing.declared_unit, size_of(slab)
    scaling = replace(guess_scaling(Evidence(drawing, slab, none)), is_sure=True)
    if size * METRES_PER_UNIT[declared or "m"] <= 400:
        source = "as the file says" if declared else "assumed, as gmsh has no unit"
        across = f'"{declared or "m"}" gives {size * METRES_PER_UNIT[declared or "m"]:.3g} m'
        scaling = Scaling(declared or "m", 1.0, f"{source}. From corner to corner, {across}", True)
    guesses = {name: guess for name, guess in guesses.items() if guess.role != "outline"}
    return Reading(drawing, _surveyed(drawing), guesses, scaling, Choice([], "", []), none)


def _of_storeys(model: Drawing) -> Reading:
    floors, faults = {}, []
    for storey in model.storeys[:_MOST_LEVELS]:
        try:
            floors[Level(storey.name, storey.height)] = storey_of(model, storey.name)
        except InputError as error:
            faults.append(error)
    if not floors:
        raise faults[0]
    held = {
        level: sum(len(each.shapes) for name, each in f.layers.items() if name != "SLAB") for level, f in floors.items()
    }
    level = max(floors, key=lambda each: held[each])
    guesses, layers = roles.by_the_standard(Places(floors[level], Notes())), _surveyed(floors[level])
    outline = layers_with("outline", guesses)
    choice = Choice(outline, "", drawn_outlines([layers[name] for name in outline], 1.0))
    scaling = Scaling("m", 1.0, "as the model says", True)
    doubts = _which_level(list(floors)) if len(model.storeys) > 1 else []
    doubts += [Doubt("other", "{}", f'At "{level.name}": {each}') for each in floors[level].warnings[:_MOST_WARNINGS]]
    return Reading(floors[level], layers, guesses, scaling, choice, _columns(layers, guesses), doubts, floors, level)


def _which_level(levels: list[Level]) -> list[Doubt]:
    listed = ", ".join(map(str, levels)) + " m" * (not levels[0].name)
    return [Doubt("level", "There are floors at {} levels: {}. Which is meant?", len(levels), listed)]


def _of_building(drawing: Drawing, layers: dict[str, Surveyed], guesses: Guesses) -> Reading | None:
    """None for a plan whose heights are only slips."""
    if (model := model_in(drawing, _free(layers, guesses, drawing), guesses, _columns(layers, guesses))) is None:
        return None
    building, guesses = model.building, model.guesses
    tops = building.levels[:_MOST_LEVELS]
    floors = [building.floor(top) for top in tops]

    def seen(floor: Drawing, name: str) -> Layer:
        return floor.in_role.get((name, guesses[name].role if name in guesses else "outline"), floor.layers[name])

    supports = layers_with("wall", guesses) + layers_with("column", guesses)
    index = next((i for i, floor in enumerate(floors) if any(seen(floor, name).shapes for name in supports)), 0)
    layers = {name: Surveyed(name, seen(floors[index], name)) for name in layers}
    present = {name: guess for name, guess in guesses.items() if layers[name].layer.shapes}
    reading = _of_plan(floors[index], layers, present, model.storeys)
    levels = [Level("", top * reading.scaling.metres) for top in tops]
    doubts = _which_level(levels) * (len(levels) > 1) + reading.doubts
    return replace(reading, doubts=doubts, floors=dict(zip(levels, floors, strict=True)), level=levels[index])


def _of_plan(
    drawing: Drawing, layers: dict[str, Surveyed], guesses: Guesses, storeys: list[float] | None = None
) -> Reading:
    guesses, every = dict(guesses), list(layers.values())
    if not layers_with("column", guesses):
        guesses |= roles.columns_by_shape([each for each in every if each.name not in guesses])
    columns = _columns(layers, guesses)
    widths = [w for role in ("beam", "wall") for n in layers_with(role, guesses) if (w := layers[n].band_width)]
    # The unit says what is large enough for a slab, and the slab's size is evidence of the unit.
    rough = _rough_slab(layers, guesses, columns)
    borders = [loop for each in every if _may_be_border(each, rough) for loop in each.closed[:2]]
    evidence = Evidence(drawing, rough, columns, widths, storeys or [], borders)
    scaling = guess_scaling(evidence)
    for _ in range(2):
        metre, shaped = 1 / scaling.metres, dict(guesses)
        if len(columns) and not layers_with("beam", guesses):
            shaped |= roles.beams_by_shape([each for each in every if each.name not in guesses], columns, metre)
        choice = choose_slab(layers, shaped, columns, metre)
        if choice.shape is None:
            break
        on_slab = columns[shapely.dwithin(choice.shape, columns, metre)]
        largest = max(parts(choice.shape, 2), key=lambda piece: piece.area)
        before, scaling = scaling, guess_scaling(replace(evidence, slab=largest, columns=on_slab))
        if scaling.metres == before.metres:
            break
    guesses = _on_the_slab(shaped, layers, choice, metre)
    if choice.shape is not None and not layers_with("openings", guesses):
        free = [each for each in every if each.name not in guesses and each.name not in choice.layers]
        guesses |= roles.openings_by_shape(free, every, choice.shape, metre)
    doubts = [*choice.doubts]
    # With no slab, what was taken for columns is weak evidence.
    if not scaling.is_sure or (choice.shape is None and scaling.unit != drawing.declared_unit):
        doubts.append(Doubt("units", 'Is the unit "{}" right? It is {}.', scaling.unit, scaling.reason))
    for role, topic in (("column", "supports"), ("wall", "supports"), ("beam", "beams")):
        if unsure := [name for name in layers_with(role, guesses) if not guesses[name].is_sure]:
            template = "Are the {}s on {}? It is a guess: {}."
            doubts.append(Doubt(topic, template, role, ", ".join(unsure), guesses[unsure[0]].reason))
    return Reading(drawing, layers, guesses, scaling, choice, columns, doubts)


def _may_be_border(layer: Surveyed, slab: BaseGeometry | None) -> bool:
    shapes = layer.layer.shapes
    return slab is not None and bool(shapes) and bool(shapely.box(*shapely.total_bounds(shapes)).covers(slab))


def _rough_slab(layers: dict[str, Surveyed], guesses: Guesses, columns: np.ndarray) -> BaseGeometry | None:
    named = [layers[name] for name in layers_with("outline", guesses)]
    named = named or [each for each in layers.values() if each.hint == "outline" and len(each.closed)]
    if loops := [each.closed[0] for each in named if len(each.closed)]:
        return max(loops, key=lambda loop: loop.area)
    members = [s for role in ("beam", "wall") for name in layers_with(role, guesses) for s in layers[name].layer.shapes]
    every = [shape for each in layers.values() if is_structural(each) for shape in each.layer.shapes[:3000]]
    for shapes in (list(columns), members, every):
        if shapes and (hull := shapely.GeometryCollection(shapes).convex_hull).area:
            return hull
    return None


def _on_the_slab(guesses: Guesses, layers: dict[str, Surveyed], choice: Choice, metre: float) -> Guesses:
    """A layer that is only guessed, and lies elsewhere on the sheet, has no role."""
    if choice.shape is None:
        return guesses
    near = choice.shape.buffer(0.3 * metre, 2)
    shapely.prepare(near)

    def is_on_it(name: str) -> bool:
        shapes = np.array(layers[name].layer.shapes, object)
        shapes = shapes[shapely.intersects(near, shapes)]
        return bool(len(shapes) if choice.window is None else shapely.covers(choice.window, shapes).any())

    kept = [
        n for n, guess in guesses.items() if not (guess.reason or choice.window) or n in choice.layers or is_on_it(n)
    ]
    return {name: guesses[name] for name in kept}
