"""Cuts the designed steel as far as membrane action makes up for it. This goes beyond the codes."""

from collections.abc import Callable
from dataclasses import replace

from slabline.job.schema import Job
from slabline.nonlinear_stage import settings_from
from slabline.solver.checks.serviceability import cracking_check
from slabline.solver.checks.strength import detailing_check, punching_check, shear_check
from slabline.solver.design.design import Design, design_slab
from slabline.solver.nonlinear.path import earliest_rupture
from slabline.solver.nonlinear.service import service_deflections
from slabline.solver.nonlinear.trace import NothingToTrace, Tracer, section_for
from slabline.solver.plate.structure import Structure
from slabline.solver.results import Findings, MembraneDesign

# The steel is never for less than this share of the elastic moments.
LEAST_SHARE = 0.5
_HALVINGS = 4


def reduce_by_membrane_action(
    job: Job, structure: Structure, findings: Findings, report: Callable[[str, float | None], None]
) -> None:
    """Only a design that has itself passed every check replaces the code's."""
    code_design, deflection = findings.design, job.design.membrane_deflection
    assert code_design is not None and deflection is not None
    found = MembraneDesign(1.0, deflection, None, code_design.mass, f"it is never cut below {LEAST_SHARE:.0%}")
    failing, passing = LEAST_SHARE, 1.0
    for step in range(_HALVINGS):
        share = (failing + passing) / 2
        report(f"steel for {share:.0%} of the moments", step / _HALVINGS)
        design = design_slab(code_design.actions, share)
        if design.mass >= findings.design.mass:  # type: ignore[union-attr]
            passing = share
            found = found if failing > LEAST_SHARE else replace(found, limit="minimum steel and cracks govern")
            continue
        factor, fault = _verified(job, structure, design, deflection)
        if fault:
            failing, found = share, replace(found, limit=f"with less, {fault}")
        else:
            passing, found, findings.design = share, replace(found, share=share, load_factor=factor), design
    findings.membrane_design = found


def _verified(job: Job, structure: Structure, design: Design, deflection: float) -> tuple[float, str]:
    """The least load factor at the deflection, and the first check that fails."""
    if design.review.shallow:
        return 0.0, "the section is too shallow"
    for check in filter(
        None, (make(design) for make in (punching_check, shear_check, detailing_check, cracking_check))
    ):
        if check.passed is False or (check.name in ("punching", "shear") and not check.passed):
            return 0.0, f"the {check.name} check is not passed"
    settings = replace(settings_from(job.nonlinear), kind="both", max_deflection=deflection, monitor=None)
    settings = replace(settings, max_load_factor=None, fixed_cases=(), probes=())
    factors = []
    for combination in [c for c in design.actions.combinations if c.pattern is None or c.pattern.alternate]:
        tracer = Tracer(structure, section_for(structure, design.steel_map, settings), combination, settings)
        try:
            steps = list(tracer)
        except NothingToTrace:
            continue
        # The load at the stated deflection counts, not an earlier peak that rests on the concrete's tension.
        if tracer.stop_reason != "deflection limit":
            return 0.0, f"{combination.name} ends by {tracer.stop_reason} before that deflection"
        if earliest_rupture(structure.slab, structure.mesh, steps) is not None:
            return 0.0, "steel may break before that deflection, which a finer mesh might rule out"
        if steps[-1].load_factor < 1:
            return 0.0, f"{combination.name} is not carried at that deflection"
        factors.append(steps[-1].load_factor)
    for combination in structure.slab.combinations:
        is_judged = not combination.ultimate and not combination.is_variant
        if (
            is_judged
            and not service_deflections(structure, design.steel_map, combination, design.settings.deflection).passed
        ):
            return 0.0, f"it deflects too far under {combination.name}"
    return min(factors), ""
