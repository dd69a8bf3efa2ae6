"""The concrete beams of a floor, each as a rectangle in plan with its whole depth, slab included."""

from collections.abc import Collection

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.ifc.elements import TOUCH, Element, located
from slabline.converters.formats.ifc.floors import Floor
from slabline.converters.formats.ifc.materials import is_precast, thickness_of
from slabline.converters.formats.ifc.site import BESIDE, Site
from slabline.converters.formats.ifc.solids import common, rectangle_round, sections, sides_of, tidied

_NARROWEST = 0.1
# A beam that shows less than this below the soffit, or above the top, is within the slab.
_LEAST_DOWNSTAND = 0.02


def add_beams(site: Site) -> None:
    floor = site.floor
    used: dict[Element, BaseGeometry] = {}
    unused: dict[str, dict[Element, BaseGeometry]] = {}
    standing: list[Element] = []
    vicinity, ceiling = floor.plan.buffer(BESIDE, join_style="mitre"), thickness_of(floor.main.layers.below)
    for beam in site.of_kind("IfcBeam"):
        along = tidied(beam.hull.intersection(vicinity))
        # One that only ends at the edge belongs to another slab.
        if not along.area or sides_of(along)[1] < min(1.5 * sides_of(beam.hull)[0], sides_of(beam.hull)[1] / 2):
            continue
        soffit = max((cell.soffit for cell in floor.cells if cell.plan.dwithin(along, BESIDE)), default=floor.top)
        if beam.top < soffit - ceiling - 0.1 or beam.bottom > floor.main.floor + TOUCH:
            continue
        if _is_upstand(beam, soffit, floor):
            standing.append(beam)
            continue
        plan = _web(beam, soffit, max(soffit, floor.main.soffit) - min(soffit, floor.main.soffit))
        if isinstance(plan, str):
            unused.setdefault(plan, {})[beam] = beam.hull
        elif not any(
            other.bottom < beam.bottom + TOUCH and taken.intersection(plan).area > 0.95 * plan.area
            for other, taken in used.items()
        ):
            used[beam] = plan
    for beam, plan in used.items():
        width, depth = sides_of(plan)[0], floor.top - beam.bottom
        site.add(f"BEAM-{1000 * width:.0f}x{1000 * depth:.0f}", [plan], beam.kind)
        site.soffits.append((beam.bottom, plan))
    upstands: dict[Element, BaseGeometry] = {}
    for beam in sorted(standing, key=lambda each: -each.top):
        plan = _prism(beam, floor.top, beam.top)
        if isinstance(plan, str):
            unused.setdefault(plan, {})[beam] = beam.hull
        elif shapely.union_all([*used.values(), *upstands.values()]).intersection(plan).area > plan.area / 2:
            unused.setdefault("stand on or in another beam", {})[beam] = beam.hull
        else:
            upstands[beam] = plan
            name = f"BEAM-{1000 * sides_of(plan)[0]:.0f}x{1000 * (beam.top - floor.main.soffit):.0f}-UPSTAND"
            site.add(name, [plan], beam.kind)
            site.drawing.upstands.add(name)
            site.soffits += [(floor.main.soffit, plan)] * (beam.bottom < floor.main.soffit + TOUCH)
    for why, beams in unused.items():
        site.set_aside("OTHER-BEAMS", beams, f"Beams that {why} neither hold the slab nor load it")
    _warn(site, used | upstands, upstands)


def _is_upstand(beam: Element, soffit: float, floor: Floor) -> bool:
    """Of concrete, and solid down to the slab's main soffit: by itself, or with the slab that it stands on."""
    if beam.material not in ("concrete", "unknown") or abs(soffit - floor.main.soffit) > TOUCH:
        return False
    is_on_slab = beam.bottom < floor.top + TOUCH and floor.plan.intersection(beam.hull).area > 0.9 * beam.hull.area
    rises = beam.bottom > soffit - _LEAST_DOWNSTAND and beam.top > floor.main.floor + _LEAST_DOWNSTAND
    return rises and (is_on_slab or beam.bottom < soffit + TOUCH)


def _web(beam: Element, soffit: float, step: float) -> BaseGeometry | str:
    """The rectangle that is solid from the beam's underside to the soffit, or else why there is none."""
    if beam.material not in ("concrete", "unknown"):
        return f"are of {beam.material}" if beam.material != "finish" else "are of no structural material"
    if beam.bottom > soffit - step - _LEAST_DOWNSTAND:
        return "lie within the slab or stand above it"
    if beam.top < soffit - TOUCH:
        return "stop short of the soffit"
    return _prism(beam, beam.bottom, min(soffit, beam.top))


def _prism(beam: Element, low: float, high: float) -> BaseGeometry | str:
    web = common(sections(beam.triangles, max(low, beam.bottom), high))
    if web.area:
        (width, length), plan = sides_of(web), rectangle_round(web)
        is_prism = web.area > 0.9 * plan.area and length > 0.8 * sides_of(beam.hull)[1]
        if is_prism and web.geom_type == "Polygon" and width >= _NARROWEST - 1e-4 and length > 2.01 * width:
            return plan
    return "are not straight, level and of one solid section"


def _warn(site: Site, used: dict[Element, BaseGeometry], upstands: Collection[Element]) -> None:
    def irregular(beam: Element) -> bool:
        also_rises = beam not in upstands and beam.top > site.floor.main.floor + TOUCH
        return also_rises or shapely.area(used[beam]) < 0.8 * beam.hull.area

    doubts = {
        "are not said to be of concrete are taken as concrete": lambda beam: beam.material == "unknown",
        "are precast are taken as cast with the slab": lambda beam: is_precast(" ".join([beam.words, *beam.materials])),
        "stand on the slab are taken as upstands, cast with it": lambda beam: beam.bottom > site.floor.top - TOUCH,
        "are marked as not load-bearing are used all the same": lambda beam: beam.bearing is False,
        "have flanges or upstands are taken as their webs alone, without the rest's weight": irregular,
    }
    for words, applies in doubts.items():
        if plans := [plan for beam, plan in used.items() if applies(beam)]:
            site.drawing.warnings.append(f"Beams that {words}: {len(plans)} {located(plans)}.")
