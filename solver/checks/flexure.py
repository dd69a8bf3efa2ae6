"""The checks of bending: in the slab, and where it passes moment to its edge columns."""

from dataclasses import replace

import numpy as np

from slabline.solver.checks.bounds import bounds_in_words, bracket_sheet
from slabline.solver.checks.record import Check, inverse
from slabline.solver.design.codes.ec2 import plastic_neutral_axis_limit
from slabline.solver.design.design import Design
from slabline.solver.design.edge_columns import EdgeColumn
from slabline.solver.design.flexure import limiting_moment
from slabline.solver.errors import at, figure
from slabline.solver.model.slab import FACES
from slabline.solver.results import Findings
from slabline.solver.sheet import Sheet


def flexure_check(findings: Findings) -> Check | None:
    """Each state must be carried by its elastic moments, or be proven by a lower bound."""
    if (design := findings.design) is None:
        return _by_collapse_alone(findings)
    actions, bending = design.actions, design.review.bending
    if design.review.shallow:
        return _too_shallow(design)
    x, y = actions.mesh.nodes[bending.node]
    name = actions.combinations[bending.state].name
    elastic = Check(
        "flexure",
        True,
        "",
        bending.utilisation,
        "",
        (float(x), float(y)),
        name,
        bending.sheet,
        inverse(bending.utilisation),
    )
    if actions.unsolved:
        text = f"The in-plane loads of {actions.unsolved[0]} do not balance. Put them in one case, or hold a support."
        return replace(elastic, passed=None, text=text, factor=None)
    if findings.membrane_design and findings.membrane_design.share < 1:
        return Check("flexure", None, "The steel is for less than the elastic moments, so no code's check of it holds.")
    if bending.weak is None:
        steel = "The listed steel" if actions.slab.reinforcement else f"The {design.mass:,.0f} kg of designed steel"
        text = f"{steel} can carry every elastic moment. The {FACES[bending.face]} at {at((x, y))} is used most."
        return replace(elastic, text=text)
    return _by_redistribution(findings, design, elastic)


def _by_redistribution(findings: Findings, design: Design, elastic: Check) -> Check:
    bending, slab, proofs = design.review.bending, design.actions.slab, findings.proofs
    weak = bending.weak
    assert weak is not None
    text = (
        f"The {'listed' if slab.reinforcement else 'designed'} steel does not carry the elastic moments over "
        f"{figure(weak.area)} m²: the {FACES[weak.face]} at {at(weak.worst)} is {figure(weak.value)} kNm/m short. "
    )
    if not proofs and design.optimum and not slab.reinforcement:
        return Check("flexure", None, 'The steel is for redistributed moments. To prove it, add "collapse" to run.')
    if not proofs:
        why = findings.unsettled.get("flexure")
        return replace(
            elastic,
            passed=False,
            text=text + (f"No collapse bound: {why}" if why else "No redistribution is counted on."),
        )
    worst = min(proofs, key=lambda each: (each.is_proven, each.lower or 0.0))
    bounds = f"the collapse load factor on {worst.combination.name} is {bounds_in_words(worst.lower, worst.upper)}"
    found = replace(elastic, combination=worst.combination.name, sheet=bracket_sheet(worst), clause=_PLASTIC)
    found = replace(found, utilisation=inverse(worst.lower or 0.0), factor=worst.lower)
    if worst.mechanism and worst.mechanism.lines:
        line = max(worst.mechanism.lines, key=lambda each: abs(each.moment * each.rotation) * each.length)
        found = replace(found, place=tuple(np.mean([line.start, line.end], axis=0).tolist()))
    if worst.upper is not None and worst.upper < 1:
        return replace(found, passed=False, text=text + f"Nor can they redistribute: {bounds}.")
    if not worst.is_proven or "flexure" in findings.unsettled:
        why = findings.unsettled.get("flexure", f"{bounds}.")
        return replace(
            found, passed=None, text=text + f"It is not settled: {why} Add steel, or raise effort in [collapse]."
        )
    limit = plastic_neutral_axis_limit(slab.concrete)
    if slab.reinforcement and bending.deepest > limit:
        text += (
            f"They could redistribute, as {bounds}; but x/d is {bending.deepest:.2f} where the steel must yield, and "
            f"above {limit} that needs a check of rotation. Add steel there, or thicken the slab."
        )
        return replace(found, passed=None, text=text)
    return replace(found, text=text + f"They can redistribute: {bounds}.")


_PLASTIC = "the lower-bound theorem; EC2 5.6.2"


def _too_shallow(design: Design) -> Check:
    shallow, required, slab = design.review.shallow, design.required, design.actions.slab
    assert shallow is not None
    most = limiting_moment(required.depth, slab.block)
    key = np.unravel_index((required.moment / most).argmax(), most.shape)
    sheet = Sheet()
    sheet.add("mEd", "by Wood-Armer, with peaks averaged", required.moment[key], "kNm/m")
    sheet.add("d", "", required.depth[key], "mm")
    sheet.add("σc", "the stress block's stress", slab.block.stress, "MPa")
    sheet.add(
        "a",
        f"at the deepest x/d, {slab.block.deepest:.3g}",
        slab.block.share * slab.block.deepest * required.depth[key],
        "mm",
    )
    used = required.moment[key] / sheet.add("mlim", "σc·a·(d − a/2)", most[key], "kNm/m")
    text = (
        f"The section is too shallow for its moment or its steel over {shallow.area:.2g} m², worst at "
        f"{at(shallow.worst)} with {shallow.value:.0f} kNm/m. Thicken it there."
    )
    name = design.actions.combinations[design.review.bending.state].name
    if used <= 1:
        # It is the membrane forces that crush it, or the steel that is more than the code allows.
        return Check("flexure", False, text, None, "", shallow.worst, name)
    sheet.add("utilisation", "mEd / mlim", used)
    return Check("flexure", False, text, float(used), "", shallow.worst, name, sheet, inverse(float(used)))


def _by_collapse_alone(findings: Findings) -> Check | None:
    if (collapse := findings.collapse) is None:
        return None
    slab, governing = findings.slab, collapse.governing
    text = f"By the collapse bounds alone, the load factor is {bounds_in_words(collapse.lower, collapse.upper)}."
    found = Check(
        "flexure",
        None,
        text,
        inverse(collapse.lower or 0.0),
        _PLASTIC,
        None,
        governing.combination.name,
        bracket_sheet(governing),
    )
    if collapse.upper is not None and collapse.upper < 1:
        return replace(found, passed=False)
    proven = {each.combination.name for each in collapse.brackets if each.is_proven}
    is_simple = not any(case.is_movable for case in slab.cases) and not any(load.acts_in_plane for load in slab.loads)
    if is_simple and proven.issuperset(combination.name for combination in findings.ultimate):
        return replace(found, passed=True)
    return replace(found, text=text + ' That does not prove every combination and pattern. Add "design" to run.')


def transfer_check(design: Design) -> Check:
    found = [_transfer(design, column) for column in design.actions.edge_columns]
    return max(
        found,
        key=lambda check: check.utilisation or 0.0,
        default=Check("transfer", True, "No edge column takes moment.", 0.0),
    )


def _transfer(design: Design, column: EdgeColumn) -> Check:
    actions, slab, sheet = design.actions, design.actions.slab, Sheet()
    state = int(np.argmax([column.moment(each) for each in actions.solutions]))
    elastic = sheet.add("M,el", "elastic, about the column's centre", column.moment(actions.elastic[state]), "kNm")
    moment = sheet.add("M", "what the head takes", max(column.moment(actions.solutions[state]), 0.0), "kNm")
    area, depth, resisting = column.top_bars(slab, design.steel)
    sheet.add("be", "the column and the slab that counts beside it", column.width, "mm")
    sheet.add("d", "", depth, "mm")
    sheet.add("fck", "", slab.concrete.fck, "MPa")
    acting = column.share(slab, sheet) * moment
    most = slab.code.greatest_transfer(column.width, depth, slab.concrete, slab.steel, sheet)
    sheet.add("As", "the top bars within be", area, "mm²")
    sheet.add("MRd", "of those bars", resisting, "kNm")
    # With no bars the head turns freely, and what is left of its moment is round-off.
    used = sheet.add(
        "utilisation", "γf·M / min(MRd, Mt,max)", acting / max(min(most, resisting), 1e-3 * abs(elastic), 1e-9)
    )
    centre = slab.supports[column.index].shape.centroid
    text = (
        f"At {column.name}, {at(centre)}, the top bars within {1000 * column.width:.0f} mm take {figure(acting)} kNm, "
        f"and can take {figure(min(most, resisting))} kNm."
    )
    text += f" The spans take {figure(elastic - moment)} kNm that it would take elastically." * (
        elastic - moment > 0.01 * elastic
    )
    text += " Thicken the slab or widen the column." * (used > 1)
    return Check("transfer", used <= 1, text, used, "", (centre.x, centre.y), actions.combinations[state].name, sheet)
