"""The checks that only ribbed and voided slabs need."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import shapely

from slabline.solver.arrays import Flags, Floats, twisting
from slabline.solver.checks.record import Check, inverse
from slabline.solver.design.design import Design
from slabline.solver.design.provided import provided_at
from slabline.solver.design.shear.edges import stations
from slabline.solver.design.shear.in_ribs import RibShear
from slabline.solver.design.shear.rib_links import web_steel
from slabline.solver.design.shear.rib_strength import hollow_resistance
from slabline.solver.design.topping import LocalSpan, local_span
from slabline.solver.model.rib_grid import severed_ribs
from slabline.solver.model.slab import FACES, Face
from slabline.solver.plate.state import MEMBRANE, MOMENT
from slabline.solver.sections.flexure import limiting_moment, moment_capacity
from slabline.solver.working import Working

# Membrane stress below this share of the concrete's strength is not worth a doubt.
_SLIGHT = 0.002
# Ribs within a degree of an edge, or of its normal, are square to it.
_SQUARE = np.sin(np.radians(2))


@dataclass(frozen=True)
class Flanges:
    """Of the topping, and of the flange beneath voids."""

    # The least concrete between a mat and the hollow; negative where the mat sticks out.
    beneath: float
    cover: float
    zone: str
    face: Face
    # How the topping's own span is used most. None over round voids, where it arches.
    governs: Literal["bending", "shear"] | None = None
    doubt: Literal["membrane forces", "bed", "cut rib", "skew edge"] | None = None


def ribs_check(design: Design) -> Check:
    actions, slab = design.actions, design.actions.slab
    assert actions.webs is not None
    facts, point = Flanges(slab.cover, slab.cover, "", "top"), None
    if rooms := _room_for_mats(design):
        beneath, name, face, point = min(rooms)
        facts = Flanges(beneath, slab.cover, name, face)
    if facts.beneath < -1e-6:
        return Check("ribs", False, facts, place=point)
    found = _local_span(design, facts)
    hollow = actions.webs.is_hollow[:, 0, 0]
    stress = np.abs(actions.forces[hollow][..., MEMBRANE]).max(axis=(1, 2)) / actions.thickness[hollow]
    if found.passed and isinstance(found.facts, Flanges):
        if stress.max(initial=0.0) > _SLIGHT * slab.block.stress:
            return replace(found, passed=None, facts=replace(found.facts, doubt="membrane forces"))
        if any(bed.shape.intersection(shape).area > 0 for bed in slab.beds for _, shape in slab.ribbed):
            return replace(found, passed=None, facts=replace(found.facts, doubt="bed"))
        if cut := next(severed_ribs(slab), None):
            return Check("ribs", None, replace(facts, doubt="cut rib"), place=(cut.centroid.x, cut.centroid.y))
        if edge := next(_twisted_edges(design), None):
            return Check("ribs", None, replace(facts, doubt="skew edge"), place=edge)
    return found


def _twisted_edges(design: Design) -> Iterator[tuple[float, float]]:
    """Where open ribs end askew, their moments twist the edge, which has no U-bars for the shear that this causes."""
    actions, slab = design.actions, design.actions.slab
    clamps = shapely.union_all([each.shape for each in slab.supports if each.rotational > 0 or each.kind == "column"])
    for edge in design.review.edges:
        points, along = stations(edge.line, slab.thickness)
        twist = np.abs(np.einsum("psc,pc->ps", actions.forces_at(points)[0][..., MOMENT], twisting(along))).max(axis=1)
        twist[shapely.dwithin(clamps, shapely.points(points), slab.thickness)] = 0.0
        for zone, shape in slab.ribbed:
            if (ribs := zone.ribs) and ribs.is_open:
                angles = np.arctan2(along[:, 1], along[:, 0])[:, None] - ribs.directions
                is_skew = (np.abs(np.sin(2 * angles)) > _SQUARE).any(axis=1) & shapely.intersects_xy(shape, points)
                if (twist * is_skew).max() > slab.concrete.fctm * ribs.topping**2 / 6:
                    x, y = points[(twist * is_skew).argmax()].tolist()
                    yield x, y


def _room_for_mats(design: Design) -> list[tuple[float, str, Face, tuple[float, float]]]:
    """Bars of the solid parts count too, as they run on over the hollows."""
    slab, found = design.actions.slab, []
    for zone, shape in slab.ribbed:
        assert zone.ribs and zone.thickness
        for bars in design.steel:
            is_across, flange = zone.ribs.is_topping_alone(bars.direction), (zone.ribs.soffit, zone.ribs.topping)
            room = flange[FACES.index(bars.face)]
            if not room or not bars.area or bars.level is not None or not bars.shape.dwithin(shape, 1e-6):
                continue
            whole = zone.ribs.topping if is_across else zone.thickness
            axis = bars.axis_distance if bars.depth is None else whole - bars.depth
            if axis >= 0:
                x, y = shape.representative_point().coords[0]
                found.append((room - axis - bars.diameter / 2, zone.name, bars.face, (x, y)))
    return found


def _mat_in_topping(design: Design, span: LocalSpan, alone: Flags) -> tuple[Floats, Floats]:
    """Its area and its level. Across open ribs, it may be listed as bottom bars."""
    actions, nodes = design.actions, span.nodes
    bars = provided_at(actions.slab, design.steel, actions.inner_points[nodes], actions.thickness[nodes])
    areas = bars.weights(actions.directions[nodes, span.direction]) * bars.pull
    area, depth = areas.sum(axis=2), np.average(bars.depth, 2, areas + 1e-15)
    below_top = np.where(alone, span.topping, actions.thickness[nodes]) - depth[:, 1]
    is_under = alone & (area[:, 1] <= 0)
    return np.where(is_under, area[:, 0], area[:, 1]), np.where(is_under, depth[:, 0], below_top)


def _local_span(design: Design, facts: Flanges) -> Check:
    actions, slab, span = design.actions, design.actions.slab, local_span(design.actions)
    if not len(nodes := span.nodes):
        return Check("ribs", True, facts, 0.0)
    assert actions.webs is not None
    alone = actions.webs.in_topping[nodes, 1, span.direction]
    area, below_top = _mat_in_topping(design, span, alone)
    depth, face = span.section(below_top)
    plate = design.required.moment[nodes, face, span.direction] * alone
    capacity = np.minimum(moment_capacity(area, depth, slab.block, slab.steel), limiting_moment(depth, slab.block))
    sizes = area / depth, depth, span.topping, 0 * depth
    resistance = depth * actions.code.shear_strength(*sizes, slab.concrete, "flat")
    used = np.array([(span.moment + plate) / np.maximum(capacity, 1e-9), span.shear / np.maximum(resistance, 1e-9)])
    kind, working = int(used.max(axis=1).argmax()), Working()
    row = int(used[kind].argmax())
    working.add("c", "the clear span from rib to rib", span.clear[row], "mm")
    working.add("q", "the pressure there", span.pressure[row], "kPa")
    working.add("p", "line loads", span.line[row], "kN/m")
    working.add("As", "the topping's mat", area[row], "mm²/m")
    working.add("d", "its depth in the topping", depth[row], "mm")
    if kind:
        working.add("vEd", "q·c/2 + p", span.shear[row], "kN/m")
        ratio, own_depth, topping, tension = (each[row] for each in sizes)
        actions.code.shear_strength(ratio, own_depth, topping, tension, slab.concrete, "flat", working)
        working.add("vRd", "vc·d", resistance[row], "kN/m")
    else:
        working.add("m", "what the slab as a whole asks of the topping alone", plate[row], "kNm/m")
        working.add(
            "mEd", f"q·c²/8 + p·c/{2 if span.overhangs[row] else 4} + m", span.moment[row] + plate[row], "kNm/m"
        )
        working.add("mRd", "of that mat, with the neutral axis within its limit", capacity[row], "kNm/m")
    most = working.add("utilisation", "vEd / vRd" if kind else "mEd / mRd", min(float(used[kind, row]), 1e3))
    (x, y), facts = actions.mesh.nodes[nodes[row]].tolist(), replace(facts, governs="shear" if kind else "bending")
    return Check("ribs", most <= 1 + 1e-6, facts, most, "", (x, y), span.combination[row], working, inverse(most))


def rib_working(design: Design, section: RibShear) -> Working:
    working, own, slab = Working(), section.strength, design.actions.slab
    working.add("V", "across the strip of one rib", section.shear * section.width, "kN")
    working.add("b", "its width", section.width, "m")
    working.add("vEd", "V / b", section.shear, "kN/m")
    working.add("d", "", own.depth, "mm")
    working.add("fck", "", slab.concrete.fck, "MPa")
    working.add("As", f"{FACES[round(float(own.face))]} bars across it", own.area, "mm²/m")
    sizes = section.direction, own.area, own.depth, own.tension * own.thickness
    if (links := section.links) and (ribs := section.zone.ribs):
        web, shear = Working(), working.add("Vrib", "vEd times the ribs' spacing", section.shear * ribs.spacing, "kN")
        working.add("bw", "the width of one rib", ribs.width, "mm")
        needed = web_steel(design.actions, section.zone, links.depth, links.area, shear, web)
        working.lines += [
            replace(line, symbol="struts") if line.symbol == "utilisation" else line for line in web.lines
        ]
        working.add("Asw,req", "for Vrib, in both legs", needed.for_shear, "mm²/m")
        working.add("Asw", f"closed links, {links.mat.label}", 2 * links.mat.area, "mm²/m")
        working.add("vRd", "the most that the links, their spacing and the struts allow", links.resistance, "kN/m")
    else:
        hollow_resistance(design.actions.code, slab.concrete, section.zone, *sizes, working)
    working.add("utilisation", "vEd / vRd", section.utilisation)
    return working
