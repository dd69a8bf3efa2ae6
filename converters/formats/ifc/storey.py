"""One floor of a building model as a drawing, with the layers of the layer standard."""

import math
from pathlib import Path
from typing import NamedTuple

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Drawing
from slabline.converters.formats.ifc.beams import add_beams
from slabline.converters.formats.ifc.columns import add_columns, plugs
from slabline.converters.formats.ifc.elements import Element, listed, located
from slabline.converters.formats.ifc.floors import JOINT, Floor
from slabline.converters.formats.ifc.plates import Plate
from slabline.converters.formats.ifc.process import call_ifc
from slabline.converters.formats.ifc.site import BESIDE, Site
from slabline.converters.formats.ifc.slab_notes import slab_notes, slab_warnings
from slabline.converters.formats.ifc.solids import section, tidied
from slabline.converters.formats.ifc.walls import add_walls
from slabline.solver.errors import InputError

# Openings in a wall are looked for this far below the soffit, unless there is a floor sooner.
_STOREY = 3.0
# Supports taller than this are much softer than a job assumes.
_TALL = 4.0
# What stands this near to a support is over it.
_OVER = 0.1
_MEMBERS = ("IfcWall", "IfcColumn", "IfcBeam")


class Building(NamedTuple):
    path: Path
    floors: list[Floor]
    finishes: list[Plate]
    # Each slab that cannot be analysed, and why.
    unusable: dict[Element, str]
    flagged: set[str]


def read_floor(building: Building, floor: Floor) -> Drawing:
    try:
        return _drawn(building, floor)
    except shapely.GEOSException as error:
        raise InputError(
            f'{building.path}: the shapes at "{floor.name}" cannot be put in plan ({error}). Export that floor as DXF.'
        ) from None


def _drawn(building: Building, floor: Floor) -> Drawing:
    drawing = Drawing(building.path, {}, "m", notes=list(slab_notes(floor)))
    drawing.warnings += slab_warnings(floor, building.finishes, building.floors)
    drawing.warnings += [
        f"The slab {slab} {why}, and is left out. Add as a load whatever of it this one carries."
        for slab, why in building.unusable.items()
        if _may_rest_on(slab, floor)
    ]
    site = _site(building, floor, drawing)
    site.add("SLAB", [floor.plan], "IfcSlab")
    add_beams(site)
    columns = add_columns(site)
    for members in (list(columns), add_walls(site, has_columns=bool(columns))):
        _note_heights(site, members, _floor_below(building, floor))
    _add_slabs(site, plugs(site, columns))
    _add_others(site)
    _add_above(site)
    if not {"COLUMNS", "WALLS"} & set(drawing.layers):
        drawing.warnings.append("No column or wall in the model holds this slab. Give its supports in a job file.")
    return drawing


def _may_rest_on(slab: Element, floor: Floor) -> bool:
    if slab.fault:
        return slab.storey == floor.main.element.storey
    return slab.bottom < floor.main.floor + 0.3 and slab.top > floor.main.soffit and floor.plan.dwithin(slab.hull, 0.1)


def _site(building: Building, floor: Floor, drawing: Drawing) -> Site:
    soffit = min(cell.soffit for cell in floor.cells)
    records = call_ifc(building.path, (soffit - _STOREY, floor.main.floor + 0.3))
    elements = [Element(**record) for record in records]
    for each in elements:
        if not each.fault and each.kind in _MEMBERS and floor.plan.dwithin(each.hull, BESIDE) and not _is_solid(each):
            each.fault = "its faces enclose nothing"
    if broken := [each for each in elements if each.fault and each.kind in _MEMBERS]:
        drawing.warnings.append(
            f"Members whose shape cannot be built ({broken[0].fault.rstrip('.')}) "
            f"neither hold the slab nor load it: {listed(broken)}. Check whether they are at this floor."
        )
    near = [each for each in elements if not each.fault and each.hull.area and floor.plan.dwithin(each.hull, BESIDE)]
    # With nothing deeper in the model, low walls are its foundations.
    deepest = min((each.bottom for each in near if each.kind in _MEMBERS[:2]), default=soffit)
    foot = max(_floor_below(building, floor), soffit - _STOREY, min(deepest, soffit - 0.4))
    return Site(floor, drawing, near, building.flagged, foot, [(cell.soffit, cell.plan) for cell in floor.cells])


def _floor_below(building: Building, floor: Floor) -> float:
    soffit, least = min(cell.soffit for cell in floor.cells), 0.2 * floor.plan.area
    lower = [other for other in building.floors if other.main.floor < soffit - 0.2]
    return max(
        (each.main.floor for each in lower if each.plan.intersection(floor.plan).area > least), default=-math.inf
    )


def _note_heights(site: Site, members: list[Element], below: float) -> None:
    """A job's supports have one height, which is an ordinary storey's unless it says otherwise."""
    if heights := [site.floor.main.soffit - max(member.bottom, below) for member in members]:
        span = " to ".join(dict.fromkeys(f"{each:.1f}" for each in (min(heights), max(heights))))
        told = site.drawing.warnings if max(heights) > _TALL else site.drawing.notes
        told.append(f"{members[0].kind[3:]}s are {span} m high in the model. Give their height under [[support]].")


def _is_solid(member: Element) -> bool:
    heights = (member.bottom + share * (member.top - member.bottom) for share in (0.51, 0.97, 0.03))
    return any(section(member.triangles, height).area for height in heights)


def _add_slabs(site: Site, columns: list[BaseGeometry]) -> None:
    floor, drawing = site.floor, site.drawing

    def plugged(plan: BaseGeometry) -> BaseGeometry:
        own = [column for column in columns if plan.dwithin(column, JOINT)]
        return tidied(shapely.union_all([plan, *own]), 2 * JOINT) if own else plan

    if columns:
        whole = plugged(floor.plan)
        drawing.layers["SLAB"].areas = list(shapely.get_parts(whole))
        drawing.notes.append(
            f"The slab is cut round {len(columns)} columns. It is taken to run through them, which adds "
            f"{whole.area - floor.plan.area:.3g} m²."
        )
    for plate in [*floor.plates, *(dropped for dropped, _ in floor.twins)]:
        site.add(plate.element.guid, [plugged(plate.plan)], "IfcSlab", aside=True)
    if not any(plate.doubt for plate in floor.plates):
        drawing.thicknesses = [(cell.thickness, cell.plan) for cell in floor.cells]
        drawing.tops = [cell.top for cell in floor.cells]


def _add_others(site: Site) -> None:
    for kind in ("IfcFooting", "IfcPile", "IfcMember", "IfcBuildingElementProxy"):
        heads = {each: site.head(each, whole=True)[1] for each in site.of_kind(kind)}
        found = {each: head for each, head in heads.items() if head.intersection(site.floor.plan).area > 1e-4}
        site.set_aside("OTHER-MEMBERS", found, f"Elements of class {kind} reach the soffit, but hold nothing")


def _add_above(site: Site) -> None:
    layers = site.drawing.layers
    under = [area for name in ("COLUMNS", "WALLS") if name in layers for area in layers[name].areas]
    held = shapely.union_all(under).buffer(_OVER, join_style="mitre")
    for kind, name, words in (("IfcColumn", "ABOVE-COLUMNS", "Columns"), ("IfcWall", "ABOVE-WALLS", "Walls")):
        plans = [plan for member in site.of_kind(kind) if (plan := site.standing(member)).area]
        site.add(name, plans, kind, aside=True)
        loose = [tidied(plan.intersection(site.floor.plan).difference(held)) for plan in plans]
        if loose := [rest for rest, plan in zip(loose, plans, strict=True) if rest.area > min(0.25 * plan.area, 0.1)]:
            site.drawing.warnings.append(
                f"{words} stand on the slab with no column or wall under them: {len(loose)} {located(loose)}. Their "
                f"loads are NOT applied: add them. All that stand on it are on {name}."
            )
