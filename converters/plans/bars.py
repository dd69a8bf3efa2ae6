"""Bars that are drawn in plan, each as one straight line."""

import shapely

from slabline.converters.formats.loops import without_duplicates
from slabline.converters.plans.place import Part, describe
from slabline.converters.plans.places import Places
from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError, at


def bar_ends(place: list[Part], diameter: float, size_name: str, overhang: float, places: Places) -> Floats:
    """(bars, 2 ends, 2). None may pass the slab's edge by more than `overhang`."""
    assert places.plan is not None
    found, label = places.find(place, "bars"), describe(place)
    lines = without_duplicates([c.simplify(diameter / 2) for c in found.curves if c.length > places.snap], places.snap)
    if odd := [shape for shape in (*found.points, *found.areas, *lines) if shapely.get_num_points(shape) != 2]:
        raise InputError(
            f"{label} has something other than a straight bar at {at(odd[0].centroid)}. Draw each bar as one line, "
            "without its bends."
        )
    near_the_slab = places.plan.buffer(overhang)
    if astray := [line for line in lines if not near_the_slab.contains(line)]:
        raise InputError(f"{label}: the bar from {at(astray[0])} leaves the slab. {places.extent_hint()}")
    places.notes.read.append(
        f"{label}: {len(lines)} bars of size {size_name}, and {len(found.curves) - len(lines)} duplicates."
    )
    ends: Floats = shapely.get_coordinates(lines).reshape(-1, 2, 2)
    return ends
