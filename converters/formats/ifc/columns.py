"""The columns that hold a floor, as footprints."""

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.ifc.carried import carried
from slabline.converters.formats.ifc.elements import Element, located
from slabline.converters.formats.ifc.site import BESIDE, Site, materials_of
from slabline.converters.formats.ifc.solids import common, section, sections, united
from slabline.solver.model.shapes import parts, width_of

# Thinner parts than this are the plates of a steel section.
_THINNEST = 0.06


def add_columns(site: Site) -> dict[Element, BaseGeometry]:
    holding: dict[Element, BaseGeometry] = {}
    idle, short, hanging, tapered = {}, {}, {}, []
    for column in site.of_kind("IfcColumn"):
        height, head = site.head(column, whole=True)
        if not head.area:
            if (near := site.head(column, gap=0.8, whole=True)[1]).area:
                short[column] = _filled(near)
        elif column.bearing is False and column.kind in site.flagged:
            idle[column] = _filled(head)
        elif not carried(site, column, head, height).area:
            if not site.standing(column).area:
                hanging[column] = _filled(head)
        else:
            holding[column] = _shaft(column, head, max(column.bottom, min(site.foot, height - 0.1)), height)
            if abs(holding[column].area / _filled(head).area - 1) > 0.1 or column.hull.area > 2 * head.convex_hull.area:
                tapered.append(holding[column])
    site.add("COLUMNS", list(holding.values()), "IfcColumn")
    taken = shapely.union_all(list(holding.values()))
    # The lower part of a column that is modelled in two is no fault.
    short = {column: plan for column, plan in short.items() if not taken.intersects(plan)}
    site.set_aside("OTHER-COLUMNS", idle, "Columns that are marked as not load-bearing hold nothing")
    site.set_aside("OTHER-COLUMNS", short, "Columns that stop short of the soffit hold nothing")
    site.set_aside("OTHER-COLUMNS", hanging, "Short columns that stand on nothing hold nothing")
    _warn(site, holding, tapered)
    return holding


def _filled(cut: BaseGeometry) -> BaseGeometry:
    solid = united([shapely.Polygon(piece.exterior) for piece in parts(cut, 2)])
    return united([piece.convex_hull if width_of(piece) < _THINNEST else piece for piece in parts(solid, 2)])


def _shaft(column: Element, head: BaseGeometry, low: float, high: float) -> BaseGeometry:
    """Without a head or a corbel, which would shorten the span and lengthen the punching perimeter."""
    cuts = [(top, _filled(cut)) for top, cut in sections(column.triangles, low, high) if cut.area]
    shaft = common([*cuts, (high, _filled(head))])
    middle = _filled(section(column.triangles, (low + high) / 2))
    # A raking column has little that is solid at every height.
    return shaft if shaft.area > 0.8 * min(middle.area, _filled(head).area) else _filled(head)


def _warn(site: Site, holding: dict[Element, BaseGeometry], tapered: list[BaseGeometry]) -> None:
    warnings = site.drawing.warnings
    if other := [column for column in holding if column.material != "concrete"]:
        warnings.append(
            f"Columns of {materials_of(other)} are taken as solid concrete of their outline: {len(other)} "
            f"{located([holding[column] for column in other])}. Check their stiffness, and their heads for punching."
        )
    if unmarked := [holding[column] for column in holding if column.bearing is False]:
        warnings.append(
            f"No column in the model is marked as load-bearing. The {len(unmarked)} that reach the soffit are "
            "assumed to bear."
        )
    if tapered:
        warnings.append(
            f"Columns with heads, corbels or a rake are taken as plain and upright: {len(tapered)} {located(tapered)}."
        )


def plugs(site: Site, columns: dict[Element, BaseGeometry]) -> list[BaseGeometry]:
    """Where the slab is cut round a column that passes through it, the concrete is all one."""
    plan, found = site.floor.plan, []
    for column in columns:
        cut = _filled(section(column.triangles, site.floor.top - site.floor.main.thickness / 2))
        if cut.area and column.material in ("concrete", "unknown") and cut.intersection(plan).area < 0.5 * cut.area:
            near = plan.intersection(cut.buffer(1.0)).buffer(BESIDE / 4)
            if cut.boundary.intersection(near).length > 0.45 * cut.length:
                found.append(cut)
    return found
