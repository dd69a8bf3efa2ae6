"""Openings, drawn as loops or only crossed out."""

from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.loops import find_loops
from slabline.converters.plans.areas import enclosed, warn_of_points
from slabline.converters.plans.crosses import crosses_in, without
from slabline.converters.plans.place import Part, describe
from slabline.converters.plans.places import Places
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position


def voids_of(place: list[Part], places: Places) -> BaseGeometry:
    found, label = places.find(place, "openings"), describe(place)
    warn_of_points(found, places, label)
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


def without_infills(voids: BaseGeometry, places: Places) -> BaseGeometry:
    """Models cut an opening to hold a slab of another thickness, which is then drawn in it."""
    numbered = [part for part in places.standard("numbered_slab") if "outline" in places.roles.get(part.label, ())]
    for part in numbered if len(numbered) > 1 else ():
        trial = places.trial()
        loops = trial.loops(trial.find([part], "outline"), "").loops
        if infills := [loop for loop in loops if loop.intersection(voids).area > 0.9 * loop.area]:
            voids = voids.difference(shapely.union_all(shapely.buffer(infills, places.snap, join_style="mitre")))
            template = "{}: {} slabs are drawn inside openings, one at {}. They are taken as slab."
            places.notes.warnings.append(
                Doubt("openings", template, part.label, len(infills), Position(infills[0].centroid))
            )
    return voids
