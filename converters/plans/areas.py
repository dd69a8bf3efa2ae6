"""The area that linework encloses, and what is said where it does not close or leaves the slab."""

from dataclasses import replace

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.converters.formats.loops import welded
from slabline.converters.plans.across import lines_across
from slabline.converters.plans.place import Part, describe
from slabline.converters.plans.places import Places
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position, Quantity, Sentence
from slabline.converters.wording.units import Units
from slabline.solver.errors import InputError, at
from slabline.solver.model.shapes import parts, polygons_of

# A chain whose ends are nearer than this share of its length was meant to close.
_NEARLY_CLOSED = 0.34


class _Amount(Quantity):
    """Without its unit, which the next quantity gives: "2 of its 5 m²"."""

    def shown(self, units: Units, spec: str) -> str:
        return super().shown(units, spec).rpartition(" ")[0]


def area_on_slab(place: list[Part], role: str, places: Places) -> BaseGeometry:
    found, label = places.find(place, role), describe(place)
    area = enclosed(found, places, label)
    warn_of_points(found, places, label)
    return part_on_slab(area, places, label)


def warn_of_points(found: Layer, places: Places, label: str) -> None:
    if found.points:
        places.notes.warnings.append(f"{label}: {len(found.points)} points were ignored, as they enclose no area.")


def enclosed(found: Layer, places: Places, label: str, solid: bool = False, dividers: bool = False) -> BaseGeometry:
    """Unless it is solid, loops inside loops are holes.

    `dividers` warns of areas that loose lines part from the rest, which may have been meant as holes.
    """
    across = lines_across(found.curves, places.snap) if dividers else None
    if across:
        found = replace(found, curves=across.rest)
        template = "{}: {} lines run right across, as joints and grid lines do, and were ignored; one is at {}."
        places.notes.warnings.append(
            Doubt("slab", template, label, len(across.lines), Position(across.lines[0].centroid))
        )
        places.dropped += across.lines
    loops = places.loops(found, label)
    if dividers and loops.divided:
        template = (
            "{}: loose lines part {} areas from the rest, one at {}. All are taken as slab: put openings on a "
            "layer of their own."
        )
        first = Position(loops.divided[0].representative_point())
        places.notes.warnings.append(Doubt("slab", template, label, len(loops.divided), first))
    drawn = welded(loops.loops, places.snap) if solid else loops.nested(places.snap)
    area = polygons_of(welded([*parts(drawn, 2), *found.areas], places.snap) if found.areas else drawn)
    check_chains(loops.chains, area, places, label, solid)
    if area.is_empty:
        raise InputError(f"{label} encloses no area. Draw it as a closed loop.")
    return area


def part_on_slab(area: BaseGeometry, places: Places, label: str, spread: bool = False) -> BaseGeometry:
    """A force that is spread over the area must not hang over the edge."""
    plan = places.plan
    assert plan is not None
    covered = polygons_of(area.intersection(plan))
    for piece in parts(area, 2):
        if piece.intersection(plan).area <= (0.99 if spread else 1e-6) * piece.area:
            raise InputError(f"the area at {at(piece.representative_point())} is off the slab. {places.extent_hint()}")
    if (lost := area.area - covered.area) > places.snap * area.length:
        template = "{}: {:.3g} of its {:.3g} is over openings or off the slab, and does not count."
        places.notes.warnings.append(Sentence(template, label, _Amount(lost, "m²"), Quantity(area.area, "m²")))
    return plan if covered.area >= plan.area * (1 - 1e-9) else covered


def check_chains(chains: list[BaseGeometry], area: BaseGeometry, places: Places, label: str, solid: bool) -> None:
    """Open linework is an error where it was surely meant to close, and a warning otherwise."""
    if solid and chains:
        covered = area.buffer(2 * places.snap)
        chains = [chain for chain in chains if not covered.contains(chain)]
    if not chains:
        return
    suspects = [c for c in chains if end_gap(c) < _NEARLY_CLOSED * c.length and c.convex_hull.area]
    if area.is_empty or suspects or _outline_more(chains, area, places.snap):
        raise not_closed(suspects or chains, places, label)
    warn_of_strays(chains, places, label, "openings" if solid else "slab")


def warn_of_strays(chains: list[BaseGeometry], places: Places, label: str, topic: str) -> None:
    if chains:
        places.dropped += chains
        template = "{}: {} stray lines close no loop and were ignored, one of them at {}."
        places.notes.warnings.append(Doubt(topic, template, label, len(chains), Position(chains[0])))


def _outline_more(chains: list[BaseGeometry], area: BaseGeometry, snap: float) -> bool:
    """Whether the chains go round the area, or round much else beside it."""

    def is_overshoot(chain: BaseGeometry) -> bool:
        """A straight line that crosses or touches the area, such as a grid line, is no unclosed outline."""
        return bool(end_gap(chain) > 0.999 * chain.length and area.distance(chain) < snap)

    outside = shapely.MultiLineString([c for c in chains if not (is_overshoot(c) or area.contains(c))])
    hull = outside.convex_hull
    return bool(hull.buffer(snap).contains(area) or (outside.length > area.length / 4 and hull.area > area.area / 4))


def not_closed(chains: list[BaseGeometry], places: Places, label: str) -> InputError:
    return InputError(
        f"{label} is not closed: {_first_gap(chains)}. Close it in the drawing, or raise snap in [geometry] from "
        f"{1000 * places.snap:.3g} mm."
    )


def end_gap(chain: BaseGeometry) -> float:
    return float(shapely.Point(chain.coords[0]).distance(shapely.Point(chain.coords[-1])))


def _first_gap(chains: list[BaseGeometry]) -> str:
    longest = max(chains, key=lambda chain: chain.length)
    start = shapely.Point(longest.coords[0])
    ends = [shapely.Point(longest.coords[-1])]
    ends += [shapely.Point(c.coords[i]) for c in chains if c is not longest for i in (0, -1)]
    other = min((end for end in ends if end.distance(start) > 0), key=start.distance, default=start)
    return f"there is a gap of {1000 * start.distance(other):.0f} mm from {at(start)} to {at(other)}"
