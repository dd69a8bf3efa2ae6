"""The walls that hold a floor, as footprints: those that bear, where they are solid down to their feet."""

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.ifc.carried import carried
from slabline.converters.formats.ifc.elements import Element, located, mm
from slabline.converters.formats.ifc.materials import build_up, is_partition, thickness_of
from slabline.converters.formats.ifc.site import BESIDE, Site, materials_of
from slabline.converters.formats.ifc.solids import common, sections, sides_of, tidied, united
from slabline.solver.model.shapes import parts, width_of

# Not MOVABLE: as the first of the list, FreeCAD gives it to every wall.
_NOT_BEARING = ("PARTITIONING", "PARAPET", "PLUMBINGWALL")
# The thinnest walls that are assumed to bear, of concrete and of anything else.
_THINNEST_CONCRETE, _THINNEST = 0.1, 0.14
# The wall over an opening holds the slab if it is at least half as deep as the opening is wide.
_DEPTH_OVER_WIDTH = 0.5
_SLIVER = 0.04


def add_walls(site: Site, has_columns: bool) -> list[Element]:
    heads: dict[Element, tuple[float, BaseGeometry]] = {}
    short, hanging = {}, {}
    for wall in site.of_kind("IfcWall"):
        height, head = site.head(wall)
        if (standing := _wide(carried(site, wall, head, height)) if head.area else head).area:
            heads[wall] = height, standing
        elif head.area and not site.standing(wall).area:
            hanging[wall] = head
        elif not head.area and wall.bottom < site.floor.top - 1 and (near := site.head(wall, gap=0.5)[1]).area:
            short[wall] = near
    bearing = _bearing(site, {wall: head for wall, (_, head) in heads.items()}, has_columns)
    solid, lintels, bridged = {}, {}, 0
    for wall in bearing:
        solid[wall], lintels[wall], count = _solid(site, wall, *heads[wall])
        bridged += count
    held = united(list(solid.values()))
    site.add("WALLS", [plan for plan in solid.values() if plan.area], "IfcWall")

    def bare(found: dict[Element, BaseGeometry]) -> dict[Element, BaseGeometry]:
        return {wall: plan for wall, plan in found.items() if _wide(plan.difference(held)).area}

    site.set_aside("LINTELS", bare(lintels), "Walls hold nothing over wide openings, so the slab spans these")
    site.set_aside("OTHER-WALLS", bare(short), "Walls that stop short of the soffit hold nothing")
    site.set_aside("OTHER-WALLS", bare(hanging), "Low walls that stand on nothing neither hold the slab nor load it")
    if bridged:
        site.drawing.notes.append(
            f"Walls hold the slab over narrow openings ({bridged}), above which they are at least half as deep as "
            "these are wide. Those lintels are not checked."
        )
    holding = {wall: plan for wall, plan in solid.items() if plan.area}
    site.drawing.masonry = [plan for wall, plan in holding.items() if wall.material != "concrete"]
    _warn(site, holding)
    return list(holding)


def _wide(shape: BaseGeometry) -> BaseGeometry:
    """Without the skins that run past a slab's edge or a window's reveal."""
    style = {"join_style": "mitre"}
    return tidied(tidied(shape).buffer(-_SLIVER / 2, **style).buffer(_SLIVER / 2, **style).intersection(shape))


def _bearing(site: Site, heads: dict[Element, BaseGeometry], has_columns: bool) -> list[Element]:
    """Where the model does not say, a wall bears only if it is heavy and nothing else is marked to do so."""
    is_flagged, any_here = "IfcWall" in site.flagged, any(wall.bearing for wall in heads)
    bearing, assumed = [], []
    idle: dict[str, dict[Element, BaseGeometry]] = {}
    for wall, head in heads.items():
        if wall.bearing is False and (is_flagged or has_columns):
            why = "are marked as not load-bearing"
        elif wall.material in ("timber", "steel", "finish"):
            why = "are of timber, steel or boards"
        elif wall.bearing or wall.role == "SHEAR":
            why = ""
        elif wall.role in _NOT_BEARING or is_partition(wall.words) or _is_thin(wall, head):
            why = f"are named as partitions, or are thinner than {mm(_THINNEST)} and not marked as load-bearing,"
        elif any_here and wall.material != "concrete":
            why = "are not marked as load-bearing, while others are,"
        else:
            why = ""
            assumed.append(wall)
        if why:
            idle.setdefault(why, {})[wall] = head
        else:
            bearing.append(wall)
    for why, walls in idle.items():
        site.set_aside("PARTITIONS", walls, f"Walls that {why} hold nothing")
    if assumed:
        is_denied = any(wall.bearing is False for wall in assumed)
        said = "No wall in the model is marked as load-bearing" if is_denied else "The model does not say if they bear"
        site.drawing.warnings.append(
            f"Walls that reach the soffit are ASSUMED to hold the slab: {len(assumed)} "
            f"{located([heads[wall] for wall in assumed])}. {said}: check each on layer WALLS."
        )
    return bearing


def _is_thin(wall: Element, head: BaseGeometry) -> bool:
    thickness = thickness_of(build_up(wall.layers, None).core) or max(map(width_of, parts(head, 2)))
    return thickness < (_THINNEST_CONCRETE if wall.material == "concrete" else _THINNEST) - 0.002


def _solid(site: Site, wall: Element, height: float, head: BaseGeometry) -> tuple[BaseGeometry, BaseGeometry, int]:
    """What holds the slab; what is over wide openings; and how many narrow openings are bridged."""
    # A wall's foot is often notched, or stepped, for the floor that it stands on.
    low = max(wall.bottom, site.foot)
    cuts = sections(wall.triangles, min(low + 0.35, (low + height) / 2), height)
    piers = _wide(common([*cuts, (height, head)]))
    bridges: list[BaseGeometry] = []
    lintels: list[BaseGeometry] = []
    for gap in parts(_wide(head.difference(piers)), 2):
        open_from = next((top for top, cut in cuts if cut.intersection(gap).area < 0.5 * gap.area), low)
        has_two_ends = sum(pier.dwithin(gap, BESIDE) for pier in parts(piers, 2)) > 1 or _is_ring(head, gap)
        soffit = max((level for level, plan in site.soffits if plan.dwithin(gap, BESIDE)), default=height)
        is_deep = min(soffit, wall.top) + 0.005 - open_from >= _DEPTH_OVER_WIDTH * sides_of(gap)[1]
        (bridges if has_two_ends and is_deep else lintels).append(gap)
    return united([piers, *bridges]), shapely.MultiPolygon(lintels), len(bridges)


def _is_ring(head: BaseGeometry, gap: BaseGeometry) -> bool:
    """A core in one piece stays so with a door in it."""
    return len(parts(_wide(gap.buffer(0.1, join_style="mitre").intersection(head).difference(gap)), 2)) > 1


def _warn(site: Site, walls: dict[Element, BaseGeometry]) -> None:
    if other := [wall for wall in walls if wall.material != "concrete"]:
        site.drawing.warnings.append(
            f"Walls of {materials_of(other)} are taken to be as stiff as concrete, which draws load to them."
        )
    clad = [
        plan
        for wall, plan in walls.items()
        if thickness_of(build_up(wall.layers, None).core) < 0.75 * thickness_of(wall.layers)
    ]
    if clad:
        site.drawing.warnings.append(
            f"Walls of several layers hold the slab with their whole thickness, though only part of it bears: "
            f"{len(clad)} {located(clad)}."
        )
