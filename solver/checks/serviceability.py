"""The checks of deflection and of cracks."""

import math
from collections.abc import Iterator
from dataclasses import replace

from slabline.solver.checks.record import Check
from slabline.solver.design.bays import Slenderness
from slabline.solver.design.deflection import Sag
from slabline.solver.design.design import Design
from slabline.solver.errors import at
from slabline.solver.model.slab import FACES, Slab
from slabline.solver.nonlinear.service import Service
from slabline.solver.results import Findings
from slabline.solver.sheet import Sheet

NO_SERVICE = 'no combination is for service. Give every load a case, or list one with limit_state = "service".'
_SYSTEMS = {
    "one-way": "a one-way span",
    "two-way": "a two-way span",
    "flat": "a flat slab",
    "cantilever": "a cantilever",
}


def _limits(slab: Slab, service: Service) -> Iterator[tuple[str, Sag, str, float]]:
    """What is limited, its hollow, and the limit as a formula and a length."""
    limits, code = service.limits, slab.code
    if service.total:
        yield "in all", service.total, f"span/{limits.total:g}", service.total.span / limits.total
    if (sag := service.after_partitions) and limits.after_partitions:
        yield "after partitions", sag, f"span/{limits.after_partitions:g}", sag.span / limits.after_partitions
        if math.isfinite(most := code.after_partitions[1]) and service.most_after_partitions:
            yield (
                "after partitions, at the most",
                replace(sag, deflection=service.most_after_partitions),
                "the code's limit",
                most,
            )
    if (sag := service.live) and code.span_over_live_deflection:
        yield (
            "from variable load, at once",
            sag,
            f"span/{code.span_over_live_deflection:g}",
            sag.span / code.span_over_live_deflection,
        )


def excess_of(slab: Slab, service: Service) -> float:
    """The greatest deflection over its limit."""
    return max((abs(sag.deflection) / limit for _, sag, _, limit in _limits(slab, service)), default=math.inf)


def deflection_check(findings: Findings) -> Check | None:
    """By the code's rule where that suffices and no analysis belies it, else by cracked analysis."""
    slab, rule = findings.slab, findings.slenderness
    if rule is None:
        failed = [each for each in findings.service if not each.passed]
        return _by_analysis(slab, failed[0]) if failed else None
    if findings.is_deep_enough:
        return _by_rule(findings, rule)
    why = (
        "No rule of span over depth applies"
        if rule.utilisation is None
        else f"Span over depth is {rule.utilisation:.2f} times the code's rule"
    )
    why += f" at {at(rule.point)}"
    analysed = [*findings.deflections, *(each for each in findings.service if not each.passed)]
    if analysed:
        found = _by_analysis(slab, max(analysed, key=lambda each: excess_of(slab, each)))
        if not found.passed or "deflection" not in findings.unsettled:
            return found if rule.suffices else replace(found, text=f"{why}. {found.text}")
    if "deflection" in findings.unsettled:
        cure = findings.unsettled["deflection"]
    elif findings.design and not findings.design.actions.in_service:
        cure = NO_SERVICE
    elif any(layer.moment for layer in slab.reinforcement):
        cure = "a moment capacity says nothing of stiffness. Give area or bars in every [[reinforcement]]."
    else:
        cure = "it is turned off. Remove run = false from [service]."
    return Check("deflection", None, f"{why}. There is no cracked analysis, as {cure}", place=rule.point)


def _by_rule(findings: Findings, rule: Slenderness) -> Check:
    assert rule.bay and rule.sheet and rule.utilisation is not None
    sheet = Sheet(list(rule.sheet.lines))
    sheet.add("utilisation", "hmin / h" if sheet.lines[-1].symbol == "hmin" else "(l/d) / (l/d)max", rule.utilisation)
    text = (
        f"As {_SYSTEMS[rule.bay.system]} of {rule.bay.span:.2f} m, the slab at {at(rule.point)} is deep enough to need "
        "no calculation of deflection."
    )
    worst = max(findings.service, key=lambda each: excess_of(findings.slab, each), default=None)
    if worst and (excess := excess_of(findings.slab, worst)) > 1:
        text += f" The code accepts that, though cracked analysis gives {excess:.2f} times its strictest limit."
    return Check("deflection", True, text, rule.utilisation, "", rule.point, findings.heaviest.name, sheet)


def _by_analysis(slab: Slab, service: Service) -> Check:
    name, sheet = service.combination.name, Sheet()
    if not (limits := list(_limits(slab, service))):
        return Check("deflection", False, f"Once cracked, the slab does not carry {name} in bending.", combination=name)
    sheet.add("φ", "creep coefficient", service.limits.creep)
    sheet.add("εcs", "shrinkage", service.limits.shrinkage, "‰")
    for number, (what, sag, formula, limit) in enumerate(limits, 1):
        sheet.add(f"δ{number}", f"{what}, by cracked analysis", abs(sag.deflection), "mm")
        sheet.add(f"span{number}", "from the nearest support to a line opposite, else twice as far", sag.span, "m")
        sheet.add(f"δ{number},max", formula, limit, "mm")
    used = sheet.add("utilisation", "the greatest δ / δ,max", excess_of(slab, service))
    what, sag, formula, limit = max(limits, key=lambda each: abs(each[1].deflection) / each[3])
    text = (
        f"Cracked, it deflects {1000 * abs(sag.deflection):.3g} mm {what} at {at(sag.point)}, under {name}; "
        f"{formula} is {1000 * limit:.3g} mm."
    )
    if used > 1:
        without = excess_of(slab, replace(service, after_partitions=None))
        text += (
            " Thicken the slab"
            + ", or if no partition can be harmed, set partitions = false in [service]" * (without <= 1)
            + "."
        )
    return Check("deflection", used <= 1, text, used, "", sag.point, name, sheet)


def service_check(slab: Slab, service: Service) -> Check:
    name = service.combination.name
    found = Check("service", False, "", None, slab.code.clauses.deflection, None, name, is_required=False)
    if service.short_term is None or service.long_term is None or service.sag is None:
        return replace(found, text=f"Once cracked, the slab does not carry {name} in bending.")
    short, long = (1000 * step.deflection for step in (service.short_term, service.long_term))
    sag, load = service.sag, "whole" if service.all_sustained else "sustained part of the"
    text = (
        f"Cracked, it deflects {short:.3g} mm under {name}, and {long:.3g} mm in the long term. With the {load} load "
        f"lasting, the worst is span/{sag.span_ratio:.0f} at {at(sag.point)}; the limit is "
        f"span/{service.limits.total:g}."
    )
    return replace(
        found, passed=service.passed, text=text, utilisation=service.limits.total / sag.span_ratio, place=sag.point
    )


def cracking_check(design: Design) -> Check:
    if (cracks := design.review.cracks) is None:
        return Check("cracking", None, f"Crack widths are not checked, as {NO_SERVICE}")
    if cracks.widest == 0:
        return Check("cracking", True, "In service, the slab does not crack.", 0.0)
    limit, (x, y) = design.settings.crack_limit, design.actions.mesh.nodes[cracks.node]
    where, sheet = f"the {FACES[cracks.face]} at {at((x, y))}", Sheet(list(cracks.sheet.lines))
    found = Check("cracking", False, "", None, "", (float(x), float(y)), cracks.combination, sheet)
    if math.isinf(cracks.widest):
        return replace(
            found, text=f"Under {cracks.combination}, {where} cracks with no steel across it, or steel that yields."
        )
    used = sheet.add("utilisation", "w / wmax", cracks.widest / sheet.add("wmax", "", limit, "mm"))
    text = (
        f"Under {cracks.combination}, the widest crack is {1000 * cracks.widest:.2f} mm, in {where}; the limit is "
        f"{1000 * limit:.2f} mm."
    )
    return replace(found, passed=used <= 1, text=text, utilisation=used)
