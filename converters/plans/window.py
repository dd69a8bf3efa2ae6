"""The part of a sheet that is read."""

from dataclasses import replace

import numpy as np
import shapely

from slabline.converters.formats.drawing import Layer
from slabline.converters.plans.place import XY
from slabline.converters.plans.places import Places
from slabline.solver.errors import InputError


def look_through(corners: list[XY], places: Places) -> None:
    """Keeps what lies wholly inside two opposite corners, or a polygon. Cutting a shape would invent an edge."""
    drawing, xy = places.drawing, np.array(corners) / places.scale
    if drawing is None or drawing.surfaces is not None:
        raise InputError("it picks a part of a DXF, DWG or IFC file. Remove it; choose picks among other slabs.")
    window = shapely.box(*xy.min(axis=0), *xy.max(axis=0)) if len(xy) == 2 else shapely.Polygon(xy)
    if not window.is_valid or not window.area:
        raise InputError("it has no area, or crosses itself. Give two opposite corners, or a polygon's in order.")
    # A corner that is typed on the slab's edge holds that edge.
    window = window.buffer(0.001 / places.scale, join_style="mitre")
    shapely.prepare(window)

    def inside(layers: dict) -> dict:
        return {key: layer.where(lambda shapes: shapely.covers(window, shapes)) for key, layer in layers.items()}

    def seen(layer: Layer) -> Layer:
        """In plan an upright face is no valid area, so its corners are asked."""
        return layer.where(lambda shapes: shapely.covers(window, shapely.convex_hull(shapes)))

    layers, in_space = inside(drawing.layers), {name: seen(layer) for name, layer in drawing.in_space.items()}
    if not any(layer.shapes for layer in (*layers.values(), *in_space.values())):
        every = [shape for layer in drawing.layers.values() for shape in layer.shapes] or [shapely.Point(0, 0)]
        low, high = shapely.total_bounds(every).reshape(2, 2) * places.scale
        raise InputError(
            f"nothing lies wholly inside it. Its corners are in metres, after units and scale; the drawing then lies "
            f"between {places.as_typed(low)} and {places.as_typed(high)}."
        )
    for name, layer in drawing.layers.items():
        places.cut[name] = int(shapely.intersects(window, layer.shapes).sum()) - len(layers[name].shapes)
    outside = sum(len(drawing.layers[name].shapes) - len(layer.shapes) for name, layer in layers.items())
    places.notes.read.append(f"{outside} shapes are not inside the window, and were not read.")
    places.look_at(replace(drawing, layers=layers, in_space=in_space, aside=inside(drawing.aside)))
