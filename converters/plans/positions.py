"""Whether a beam or a thick part lies below the slab or above it, as far as the drawing says."""

import re

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.places import Places
from slabline.converters.wording.sentence import Position, Quantity, Sentence
from slabline.solver.model.slab import Side, Zone

# Faces that are nearer than this, in metres, are flush.
_FLUSH = 0.01
_NAMED_ABOVE = re.compile(r"upstand|upturn|inverted|invertid|(ü|ue)berzug|plinth", re.IGNORECASE)


def side_of_step(zone: Zone, rise: float, thickness: float, places: Places) -> Side:
    """The position that comes nearest to a part of a solid, whose top is `rise` above that of the slab."""
    change = (zone.thickness or thickness) - thickness
    lifts: dict[Side, float] = {"below": -rise, "above": change - rise, "centred": change / 2 - rise}
    side: Side = "below" if abs(rise) <= _FLUSH else min(lifts, key=lambda each: abs(lifts[each]))
    if abs(lifts[side]) > _FLUSH:
        template = "The part of the slab at {} is flush with neither its top nor its soffit, and is taken {:.0f} {}."
        way = "higher than it lies" if lifts[side] > 0 else "lower than it lies"
        place = Position(zone.shape.representative_point())
        places.notes.warnings.append(Sentence(template, place, Quantity(abs(lifts[side]), "mm"), way))
    return side


def modelled_upstands(places: Places) -> BaseGeometry:
    names = places.drawing.upstands & set(places.layers) if places.drawing else ()
    return shapely.union_all(
        [area for name in sorted(names) for area in places.layers[name].scaled(places.scale).areas]
    )


def warn_if_named_above(label: str, shape: BaseGeometry, places: Places) -> None:
    """For what is taken below the slab only by default. A name is too weak to act on."""
    if _NAMED_ABOVE.search(label):
        template = (
            '{}, at {}, is named like an upstand or a plinth, but is taken below the slab. Give its position: "above" '
            'or "below".'
        )
        places.notes.warnings.append(Sentence(template, label, Position(shape.representative_point())))
