"""The checks of how the slab sits on its supports: stability, bearing, and anchorage at a fixed edge."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.checks.record import Check, inverse
from slabline.solver.design.design import Design
from slabline.solver.design.overturning import worst_balance
from slabline.solver.design.provided import provided_at
from slabline.solver.errors import at, figure
from slabline.solver.model.shapes import dimension, parts, tolerance_of
from slabline.solver.model.slab import FACES, Slab, Support
from slabline.solver.plate.soil import soil_pressure
from slabline.solver.sheet import Sheet

# A reaction that pulls with less than this share of the load is round-off.
_SLIGHT = 1e-3
# Springs that pull with less than this share of the greatest pressure hardly change it.
_SLIGHT_PULL = 0.05


def stability_check(design: Design) -> Check:
    actions, slab = design.actions, design.actions.slab
    balance = worst_balance(slab, design.settings.patterned_cases)
    pulls = -actions.head_forces[..., 0] * [
        support.holds_down and not slab.is_bed(support) for support in slab.supports
    ]
    state, index = np.unravel_index(pulls.argmax(), pulls.shape)
    tie = ""
    if pulls.max() > _SLIGHT * np.abs(actions.head_forces[..., 0]).sum(axis=1).max():
        name, holder = actions.combinations[state].name, slab.supports[index].name
        tie = f" Under {name}, {holder} must hold it down with {figure(pulls.max())} kN."
    tipped = f"Under {actions.tipping[0]} the slab lifts off its supports or tips over." if actions.tipping else ""
    if balance is None or (tipped and balance.utilisation <= 1):
        if tipped:
            return Check("stability", False, f"{tipped} Add weight, or hold it down.", combination=actions.tipping[0])
        return Check(
            "stability",
            True,
            "Its supports hold the slab down, so it cannot lift or tip." + tie,
            0.0,
            caveat=tie.strip(),
        )
    sheet, unit = Sheet(), "kN" if balance.lifts_whole else "kNm"
    sums: dict[bool, list[str]] = {True: [], False: []}
    for number, (case, factor, value) in enumerate(balance.terms, 1):
        sheet.add(f"E{number}", f"{case}, where it {'upsets' if value > 0 else 'holds'} the slab", abs(value), unit)
        sums[value > 0].append(f"{factor:.3g}·E{number}")
    sheet.add("Edst", " + ".join(sums[True]), balance.upsetting, unit)
    sheet.add("Estb", " + ".join(sums[False]), balance.resisting, unit)
    used = sheet.add("utilisation", "Edst / Estb", min(balance.utilisation, 1e3))
    text = f"{figure(balance.upsetting)} {unit} " + (
        "lifts the slab" if balance.lifts_whole else f"tips the slab about a line through {at(balance.point)}"
    )
    text += f", and {figure(balance.resisting)} {unit} holds it." + " Add weight, or hold it down." * (used > 1)
    text = text if used else "No load tends to lift or tip the slab."
    name = " ".join(["EQU", " + ".join(case.name for case in balance.rule.leading)]).strip()
    return Check(
        "stability",
        used <= 1,
        text + tie,
        used,
        "",
        balance.point,
        name,
        sheet,
        inverse(used) if used else None,
        tie.strip(),
    )


def bearing_check(design: Design) -> Check:
    actions, allowed, sheet = design.actions, design.settings.bearing, Sheet()
    solutions, mesh = actions.in_service or actions.solutions, actions.structure.mesh
    pressures = np.array([soil_pressure(actions.slab, mesh, each.state) for each in solutions])
    state, node = np.unravel_index(pressures.argmax(), pressures.shape)
    (x, y), name = mesh.nodes[node], solutions[state].combination.name
    settled = sheet.add("w", "the settlement there", float(solutions[state].state.deflection[node]), "mm")
    most = float(pressures.max())
    sheet.add("k", "the bed's stiffness", most / settled if settled else 0.0, "kN/m³")
    sheet.add("p", "k·w", most, "kPa")
    text = f"Under {name} the ground takes up to {figure(most)} kPa, at {at((x, y))}"
    if pressures.min() < -_SLIGHT_PULL * abs(most):
        text += f". It also pulls, with {figure(-pressures.min())} kPa, which no soil does"
        text += ". Set hold_down = false on the bed"
        passed: bool | None = False if allowed and actions.in_service and most > allowed else None
    elif allowed is None:
        text, passed = text + ". Give what it may take as bearing in [design]", None
    else:
        text, passed = text + f", against {figure(allowed)} kPa", most <= allowed
        if not passed and not actions.in_service:
            text, passed = text + ". That load is factored: give every load a case, for a check in service", None
    used = (
        sheet.add("utilisation", "p / pmax", most / sheet.add("pmax", "as given", allowed, "kPa")) if allowed else None
    )
    factor = inverse(used) if used and passed is not None else None
    return Check("bearing", passed, text + ".", used, "", (float(x), float(y)), name, sheet, factor)


def fixed_edges(slab: Slab) -> list[tuple[Support, BaseGeometry]]:
    """Where a moment leaves the slab for something that is not in the model."""
    rim, found = slab.plan.boundary.buffer(2 * tolerance_of(slab.plan)), []
    for support in slab.supports:
        if support.kind in ("fixed", "spring") and support.rotational > 0 and dimension(support.shape) == 1:
            lines = [line for line in parts(support.shape.intersection(rim), 1) if line.length > slab.thickness / 4]
            found += [(support, shapely.MultiLineString(lines))] * bool(lines)
    return found


def anchorage_check(design: Design) -> Check:
    found = [_anchorage(design, *edge) for edge in fixed_edges(design.actions.slab)]
    return max(found, key=lambda check: (check.passed is False, check.passed is None, check.utilisation or 0.0))


def _anchorage(design: Design, support: Support, edge: BaseGeometry) -> Check:
    """Of the thickest bars that are in tension there, at their full stress."""
    actions, slab, sheet = design.actions, design.actions.slab, Sheet()
    nodes = np.flatnonzero(shapely.dwithin(edge, shapely.points(actions.mesh.nodes), 3 * tolerance_of(slab.plan)))
    nodes = nodes if len(nodes) else shapely.distance(edge, shapely.points(actions.mesh.nodes)).argsort()[:1]
    moments = design.required.moment[nodes].max(axis=2)
    row, face = np.unravel_index(moments.argmax(), moments.shape)
    inside = shapely.MultiPoint(actions.inner_points[nodes])
    diameter = max(
        (bars.diameter for bars in design.steel if bars.face == FACES[face] and bars.shape.intersects(inside)),
        default=design.settings.bar,
    )
    thickness = actions.thickness[nodes[row : row + 1]]
    depth = provided_at(slab, design.steel, actions.inner_points[nodes[row : row + 1]], thickness).depth[0, face].max()
    sheet.add("φ", f"of the {FACES[face]} bars", diameter, "mm")
    sheet.add("fyd", "", slab.steel.fy, "MPa")
    needed = slab.code.anchorage(diameter, float(depth) if face else 0.0, slab.concrete, slab.steel, sheet)
    x, y = actions.mesh.nodes[nodes[row]]
    state = int(np.abs(actions.forces[nodes[row], :, 3:6]).max(axis=1).argmax())
    text = (
        f"At {support.name}, {at((x, y))}, {figure(moments.max())} kNm/m crosses the fixed edge, so the {FACES[face]} "
        f"bars need {1000 * needed:.0f} mm of anchorage beyond it. The scheduled bars stop inside the slab: lengthen "
        "them, or add starter bars."
    )
    used = None
    if support.anchorage is None:
        text += " Then give the length that they have as anchorage in its [[support]]."
    else:
        used = sheet.add("utilisation", "ld / la", needed / sheet.add("la", "as given", support.anchorage, "mm"))
        text += f" The job gives them {1000 * support.anchorage:.0f} mm."
    caveat = "Bars beyond the fixed edges are not in the schedule." * (used is not None and not slab.reinforcement)
    return Check(
        "anchorage",
        None if used is None else used <= 1,
        text,
        used,
        "",
        (float(x), float(y)),
        actions.combinations[state].name,
        sheet,
        caveat=caveat,
    )
