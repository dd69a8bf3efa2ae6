"""One floor in plan, out of a drawing that may hold several above each other."""

import shapely

from slabline.converters.plans.floors import ABOVE, Building
from slabline.converters.plans.levels import Level, chosen_level
from slabline.converters.plans.places import Places
from slabline.converters.wording.notes import Doubt
from slabline.converters.wording.sentence import Position, Quantity, Sentence
from slabline.solver.errors import InputError

# As a level, this says that the heights in a plan mean nothing.
FLATTEN = "flatten"


def look_at_level(
    wanted: str | float | None, outline: list[str], is_framed: bool, roles: dict[str, set[str]], places: Places
) -> None:
    """`roles` are those of the members' layers. Under a typed outline, they say where the floors are."""
    outline, is_framed = outline or list(roles), is_framed or not outline
    supports = [name for name, own in roles.items() if own - {"beam"}]
    drawing = places.drawing
    if drawing is None or drawing.is_storey or not drawing.in_space:
        if wanted not in (None, FLATTEN, 0.0) and not (drawing and drawing.is_storey):
            places.notes.warnings.append("The plan is flat, so level was not used.")
        return
    building = Building(drawing, 1 / places.scale, outline, is_framed)
    levels = [Level("", height * places.scale) for height in building.levels]
    stands = building.has_uprights([*outline, *supports])
    is_model = stands or (len(levels) > 1 and (wanted is not None or building.floors_meet))
    if wanted == FLATTEN or not levels or not is_model:
        if stands and wanted != FLATTEN:
            raise InputError(
                f"{drawing.path.name} has upright members, but no level floor on {', '.join(outline)}. Name the "
                f'slab\'s layer as the outline, or set level = "{FLATTEN}" to ignore all heights.'
            )
        places.look_at(building.flat([] if wanted == FLATTEN else supports))
        return
    try:
        index = chosen_level(levels, wanted, drawing.path.name)
    except InputError as error:
        raise InputError(f'{error} If the heights are slips in a plan, set level = "{FLATTEN}".') from None
    template = "The floor is that at a height of {:.2f}. Only what reaches it from below holds it."
    places.notes.read.append(Sentence(template, Quantity(levels[index].height, "m")))
    if step := building.step_in(building.levels[index]):
        template = "Parts of the floor lie up to {:.0f} lower than its top. They are analysed as one level slab."
        places.notes.warnings.append(Doubt("level", template, Quantity(step * places.scale, "mm")))
    places.look_at(building.floor(building.levels[index]))


def warn_of_what_stands_on(supports: list[shapely.Geometry], places: Places) -> None:
    """Its weight is unknown, and the slab must carry it. A building model's reader has said so itself."""
    assert places.drawing is not None and places.plan is not None
    held = shapely.union_all(supports).buffer(0.3)
    for name, layer in () if places.drawing.is_storey else places.drawing.aside.items():
        if name in places.roles or not {"column", "wall"} & set(places.roles.get(name.removeprefix(ABOVE), ())):
            continue
        shapes = layer.scaled(places.scale).shapes
        if loose := [s for s in shapes if places.plan.dwithin(s, places.snap) and not held.covers(s)]:
            template = (
                "{}: the floor above stands on the slab at {}, with no support under it. It holds nothing up, and "
                'its load is not counted: add a [[load]] with on = "{}", or with coordinates.'
            )
            place = Position(loose[0].centroid)
            places.notes.warnings.append(Sentence(template, name.removeprefix(ABOVE), place, name))
