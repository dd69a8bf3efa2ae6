"""Openings, drawn as loops or only crossed out."""

from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.loops import find_loops
from slabline.converters.plans.areas import enclosed
from slabline.converters.plans.crosses import crosses_in, without
from slabline.converters.plans.place import Part, describe
from slabline.converters.plans.places import Places


def voids_of(place: list[Part], places: Places) -> BaseGeometry:
    found, label = places.find(place, "openings"), describe(place)
    if found.points:
        places.notes.warnings.append(f"{label}: {len(found.points)} points were ignored, as they enclose no area.")
    crosses = crosses_in(found.curves)
    if crosses:
        # A cross inside a loop only repeats it, and the loop may have any shape.
        loops = find_loops(without(found.curves, crosses, places.snap), places.snap).loops + found.areas
        crosses = [each for each in crosses if not shapely.intersects(loops, each.hull.centroid).any()]
    if crosses:
        places.notes.read.append(f"{label}: {len(crosses)} openings are drawn as a cross from corner to corner.")
        places.crosses += [line for each in crosses for line in each.lines]
        areas = found.areas + [each.hull for each in crosses]
        found = replace(found, curves=without(found.curves, crosses, places.snap), areas=areas)
    return enclosed(found, places, label, solid=True)
