"""The nonlinear stage of a run: the path to failure, and cracked deflections in service."""

from collections.abc import Callable

from slabline.job.design import deflection_limits
from slabline.job.schema import Job, NonlinearTable
from slabline.solver.errors import SolverError
from slabline.solver.fields import MM
from slabline.solver.model.slab import Combination
from slabline.solver.model.steel import SteelMap
from slabline.solver.nonlinear.path import LoadPath, path_warnings
from slabline.solver.nonlinear.section import Behaviour
from slabline.solver.nonlinear.service import service_deflections
from slabline.solver.nonlinear.settings import Settings
from slabline.solver.nonlinear.trace import NothingToTrace, Step, Tracer, section_for
from slabline.solver.plate.structure import Structure
from slabline.solver.results import Findings

Report = Callable[[str, float | None], None]


def settings_from(table: NonlinearTable) -> Settings:
    own = (
        "kind",
        "control",
        "max_deflection",
        "max_load_factor",
        "curvature_limit",
        "rotation_limit",
        "monitor",
        "steps",
    )
    return Settings(
        behaviour=Behaviour(table.tension_stiffening, table.tension_retention, table.crushing == "brittle"),
        fixed_cases=tuple(table.fixed_cases),
        probes=tuple(table.probes),
        **{key: getattr(table, key) for key in own},
    )


def run_nonlinear(job: Job, structure: Structure, steel: SteelMap | None, findings: Findings, report: Report) -> None:
    """Whatever has converged is kept, also on Ctrl-C."""
    try:
        _follow_path(job.nonlinear, structure, steel, findings, report)
        if steel is not None and job.service.run:
            _service(job, structure, steel, findings, report)
    except KeyboardInterrupt:
        findings.failures["nonlinear"], findings.was_interrupted = "it was interrupted.", True
    if findings.path and findings.path.stop_reason == "no convergence":
        raise SolverError(f"no equilibrium was found beyond {MM * findings.path.steps[-1].deflection:.3g} mm.")


def _follow_path(
    table: NonlinearTable, structure: Structure, steel: SteelMap | None, findings: Findings, report: Report
) -> None:
    settings, combination, notes = settings_from(table), _combination(table, findings), findings.notes
    tracer = Tracer(structure, section_for(structure, steel, settings), combination, settings)
    if table.max_deflection is None:
        notes.assumed.append(f"The nonlinear analysis goes no further than {MM * tracer.limit:.3g} mm.")
    steps: list[Step] = []
    try:
        for step in tracer:
            steps.append(step)
            news = f"{MM * step.deflection:.1f} mm, load factor {step.load_factor:.4g}"
            report(news, min(abs(step.deflection) / tracer.limit, 1.0))
    except NothingToTrace as why:
        notes.warnings.append(f"No nonlinear analysis of {combination.name}: {why}")
        return
    finally:
        if steps:
            findings.path = LoadPath(combination, settings, tuple(steps), tracer.stop_reason)
            notes.warnings += path_warnings(findings.slab, findings.mesh, findings.path)
    if not steps:
        raise SolverError(f"the slab does not carry even the first small step of its load ({tracer.stop_reason}).")


def _combination(table: NonlinearTable, findings: Findings) -> Combination:
    named = [c for c in findings.slab.combinations if c.name == table.combination]
    return named[0] if named else findings.collapse.governing.combination if findings.collapse else findings.heaviest


def _service(job: Job, structure: Structure, steel: SteelMap, findings: Findings, report: Report) -> None:
    """Of those that the job lists, or else of the first. The check of deflection adds any that is worse."""
    in_service = [c for c in findings.slab.combinations if not c.ultimate and structure.load(c).any()]
    for combination in in_service if job.combination else in_service[:1]:
        report(f"service deflection, {combination.name}", 1.0)
        findings.service.append(
            service_deflections(structure, steel, combination, deflection_limits(job, findings.slab))
        )
