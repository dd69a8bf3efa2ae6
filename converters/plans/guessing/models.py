"""Whether a drawing with heights is a model of a building, and what its layers then are."""

from dataclasses import dataclass

import numpy as np
import shapely

from slabline.converters.formats.drawing import Drawing
from slabline.converters.plans.floors import Building
from slabline.converters.plans.guessing.roles import Guesses, by_standing, layers_with
from slabline.converters.plans.guessing.slabs import least_area
from slabline.converters.plans.guessing.survey import Surveyed
from slabline.converters.plans.guessing.units import Evidence, guess_scaling
from slabline.converters.plans.names import NOTHING
from slabline.converters.plans.space import Spatial
from slabline.solver.model.shapes import size_of

# Before the unit is known, a plan is taken to be this many metres across.
_USUAL_SIZE = 20


@dataclass(frozen=True)
class Model:
    building: Building
    guesses: Guesses
    # The usual height of a storey, in the drawing's units, if anything stands.
    storeys: list[float]


def model_in(drawing: Drawing, free: list[Surveyed], guesses: Guesses, columns: np.ndarray) -> Model | None:
    free = [each for each in free if each.hint != NOTHING]
    layers = [drawing.in_space[name] for name in (*guesses, *(each.name for each in free))]
    xyz = shapely.get_coordinates([shape for layer in layers for shape in layer.shapes], include_z=True)
    extent = shapely.linestrings(xyz[:, :2]).convex_hull if len(xyz) > 2 else shapely.Polygon()
    if not extent.area or not 0.005 < np.ptp(xyz[:, 2]) / size_of(extent) < 30:
        return None
    tall = [np.ptp(Spatial(layer, size_of(extent) / _USUAL_SIZE).standing, axis=1) for layer in layers]
    storeys = sorted(float(np.median(each)) for each in tall if len(each))[-1:]
    metre = 1 / guess_scaling(Evidence(drawing, extent, columns, storeys=storeys)).metres
    whole = Building(drawing, metre, [], False)
    edges = layers_with("outline", guesses) or [each.name for each in free if each.hint == "outline"]
    if whole.has_uprights([*guesses, *(each.name for each in free)]):
        edges = edges or [each.name for each in free if each.hint is None and _has_floors(whole.layers[each.name])]
        guesses = by_standing([each for each in free if each.name not in edges], whole.layers) | guesses
    members = [name for role in ("beam", "wall", "column") for name in layers_with(role, guesses)]
    building = Building(drawing, metre, edges or members, not edges)
    is_model = building.has_uprights(edges + members) or (len(building.levels) > 1 and building.floors_meet)
    return Model(building, guesses, storeys) if building.levels and is_model else None


def _has_floors(layer: Spatial) -> bool:
    """As level faces or closed polylines. Loose lines that close are beams."""
    closed = [*layer.lying.areas, *(curve.convex_hull for curve in layer.lying.curves if curve.is_closed)]
    return bool(
        shapely.area(closed).sum() > least_area(layer.metre) and np.median(shapely.area(closed)) > layer.metre**2
    )
