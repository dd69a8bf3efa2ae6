"""The audit: what the model must be checked for, against what was."""

import math
from collections.abc import Callable
from dataclasses import replace

from slabline.solver.checks.bounds import collapse_checks, membrane_check, optimum_check, path_check, rounded
from slabline.solver.checks.flexure import flexure_check, transfer_check
from slabline.solver.checks.record import Check
from slabline.solver.checks.serviceability import cracking_check, deflection_check, service_check
from slabline.solver.checks.strength import detailing_check, punching_check, shear_check
from slabline.solver.checks.supports import anchorage_check, bearing_check, fixed_edges, stability_check
from slabline.solver.design.design import Design
from slabline.solver.design.edge_columns import edge_columns
from slabline.solver.design.settings import Settings
from slabline.solver.model.slab import Slab
from slabline.solver.results import Findings

NOT_CHECKED = (
    "Not checked: the columns and walls themselves, fire, vibration, fatigue, earthquake, and progressive collapse."
)


def _always(slab: Slab) -> bool:
    return True


def _of_design(make: Callable[[Design], Check]) -> Callable[[Findings], Check | None]:
    return lambda findings: make(findings.design) if findings.design else None


# Each check: whether a model needs it, and what makes it. It gives None where the design stage has not run.
AUDIT: dict[str, tuple[Callable[[Slab], bool], Callable[[Findings], Check | None]]] = {
    "flexure": (_always, flexure_check),
    "punching": (_always, _of_design(punching_check)),
    "shear": (_always, _of_design(shear_check)),
    "transfer": (lambda slab: any(edge_columns(slab, Settings())), _of_design(transfer_check)),
    "deflection": (_always, deflection_check),
    "cracking": (_always, _of_design(cracking_check)),
    "stability": (_always, _of_design(stability_check)),
    "bearing": (lambda slab: bool(slab.beds), _of_design(bearing_check)),
    "anchorage": (lambda slab: bool(fixed_edges(slab)), _of_design(anchorage_check)),
}


def checks(findings: Findings) -> list[Check]:
    """Those that fail come first."""
    slab, design = findings.slab, findings.design
    found = [Check(stage, None, f"Not finished: {reason}") for stage, reason in findings.failures.items()]
    collapse = collapse_checks(findings.collapse) if findings.collapse else []
    found += [check for check in collapse if check.passed is False]
    cure = "The design stage did not finish." if "design" in findings.failures else 'Add "design" to run in [analysis].'
    for name, (is_needed, make) in AUDIT.items():
        if is_needed(slab):
            check = make(findings) or Check(name, None, f"{name.capitalize()} is not checked. {cure}")
            found.append(replace(check, clause=check.clause or getattr(slab.code.clauses, name)))
    if design:
        found += filter(None, (detailing_check(design), optimum_check(design)))
    if design and findings.membrane_design:
        found.append(membrane_check(findings.membrane_design, design.mass, slab.code.name))
    found += [check for check in collapse if check.passed is not False]
    if findings.path:
        found.append(path_check(findings.path, findings.enhancement))
    found += [service_check(slab, service) for service in findings.service]
    return sorted(found, key=lambda check: check.passed is not False)


def verdict(found: list[Check]) -> Check:
    """It passes only if every required check was made, and none fails. The membrane reserve has no part in it."""
    failed = dict.fromkeys(check.name for check in found if check.passed is False)
    unproven = dict.fromkeys(check.name for check in found if check.passed is None and check.is_required)
    sentences = [f"The slab FAILS in: {', '.join(failed)}."] if failed else []
    if unproven:
        sentences.append(f"Not proven: {', '.join(unproven)}.")
    if not sentences:
        sentences.append("The slab passes: every check that it needs was made, and holds.")
    factors = {check.name: check.factor for check in found if check.factor is not None}
    if factors:
        governs = min(factors, key=lambda name: factors[name])
        listed = ", ".join(f"{name} {rounded(factor, math.floor, 3)}" for name, factor in factors.items())
        sentences.append(f"Load factors: {listed}" + (f"; {governs} governs." if len(factors) > 1 else "."))
    sentences += [check.caveat for check in found if check.caveat]
    passed = False if failed else None if unproven else True
    return Check("verdict", passed, " ".join(sentences), factor=min(factors.values(), default=None))
