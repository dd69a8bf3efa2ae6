"""The checks of deflection: by the code's rule of span over depth, or by cracked analysis."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from slabline.solver.checks.record import Check
from slabline.solver.codes.code import Code
from slabline.solver.codes.sections import Bay
from slabline.solver.design.bays import Slenderness
from slabline.solver.findings import Findings
from slabline.solver.nonlinear.service import Service
from slabline.solver.plate.sag import Sag
from slabline.solver.working import Working

WhyNot = Literal["no service load", "no stiffness", "turned off"] | Exception


class LimitedSag(NamedTuple):
    """A deflection that the code limits. `what` and `formula` are as they stand in the working."""

    what: str
    sag: Sag
    formula: str
    most: float

    @property
    def used(self) -> float:
        return abs(self.sag.deflection) / self.most


@dataclass(frozen=True, eq=False)
class DeepEnough:
    bay: Bay
    # The greatest deflection over its limit, where a cracked analysis was made all the same.
    excess: float | None


@dataclass(frozen=True, eq=False)
class CrackedDeflection:
    # None where the cracked slab does not carry the load.
    worst: LimitedSag | None
    passes_without_partitions: bool = False
    # The code's rule, where it did not suffice.
    rule: Slenderness | None = None


@dataclass(frozen=True, eq=False)
class NotAnalysed:
    rule: Slenderness
    obstacle: WhyNot


def _limits(code: Code, service: Service) -> Iterator[LimitedSag]:
    def of_span(what: str, sag: Sag, ratio: float) -> LimitedSag:
        return LimitedSag(what, sag, f"span/{ratio:g}", sag.span / ratio)

    if service.total:
        yield of_span("in all", service.total, service.limits.total)
    if (sag := service.after_partitions) and service.limits.after_partitions:
        yield of_span("after partitions", sag, service.limits.after_partitions)
        if math.isfinite(most := code.after_partitions[1]) and service.most_after_partitions:
            anywhere = replace(sag, deflection=service.most_after_partitions)
            yield LimitedSag("after partitions, at the most", anywhere, "the code's limit", most)
    if service.live and code.span_over_live_deflection:
        yield of_span("from variable load, at once", service.live, code.span_over_live_deflection)


def excess_of(code: Code, service: Service) -> float:
    """The greatest deflection over its limit."""
    return max((limit.used for limit in _limits(code, service)), default=math.inf)


def deflection_check(findings: Findings) -> Check | None:
    """By the code's rule where that suffices and no analysis belies it, else by cracked analysis."""
    code, rule = findings.code, findings.slenderness
    failed = [each for each in findings.service if not each.passed]
    if rule is None:
        return _by_analysis(code, failed[0], None) if failed else None
    if findings.is_deep_enough:
        return _by_rule(findings, rule)
    if analysed := [*findings.deflections, *failed]:
        worst = max(analysed, key=lambda each: excess_of(code, each))
        found = _by_analysis(code, worst, None if rule.suffices else rule)
        if not found.passed or "deflection" not in findings.unsettled:
            return found
    return Check("deflection", None, NotAnalysed(rule, _obstacle(findings)), place=rule.point)


def _obstacle(findings: Findings) -> WhyNot:
    if "deflection" in findings.unsettled:
        return findings.unsettled["deflection"]
    if findings.design and not findings.design.actions.in_service:
        return "no service load"
    return "no stiffness" if findings.slab.lists_capacities else "turned off"


def _by_rule(findings: Findings, rule: Slenderness) -> Check:
    assert rule.bay and rule.working and rule.utilisation is not None
    working = Working(list(rule.working.lines))
    formula = "hmin / h" if working.lines[-1].symbol == "hmin" else "(l/d) / (l/d)max"
    working.add("utilisation", formula, rule.utilisation)
    facts = DeepEnough(rule.bay, max((excess_of(findings.code, each) for each in findings.service), default=None))
    return Check("deflection", True, facts, rule.utilisation, "", rule.point, findings.heaviest.name, working)


def _by_analysis(code: Code, service: Service, rule: Slenderness | None) -> Check:
    name, working = service.combination.name, Working()
    if not (limits := list(_limits(code, service))):
        return Check("deflection", False, CrackedDeflection(None, rule=rule), combination=name)
    working.add("φ", "creep coefficient", service.limits.creep)
    working.add("εcs", "shrinkage", service.limits.shrinkage, "‰")
    for number, (what, sag, formula, most) in enumerate(limits, 1):
        working.add(f"δ{number}", f"{what}, by cracked analysis", abs(sag.deflection), "mm")
        working.add(f"span{number}", "from the nearest support to a line opposite, else twice as far", sag.span, "m")
        working.add(f"δ{number},max", formula, most, "mm")
    worst = max(limits, key=lambda limit: limit.used)
    used = working.add("utilisation", "the greatest δ / δ,max", worst.used)
    facts = CrackedDeflection(worst, excess_of(code, replace(service, after_partitions=None)) <= 1, rule)
    return Check("deflection", used <= 1, facts, used, "", worst.sag.point, name, working)


def service_check(code: Code, service: Service) -> Check:
    found = Check("service", False, service, None, code.clauses.deflection, None, service.combination.name)
    if service.short_term and service.long_term and (sag := service.sag):
        used = service.limits.total / sag.span_ratio
        found = replace(found, passed=service.passed, utilisation=used, place=sag.point)
    return replace(found, is_required=False)
