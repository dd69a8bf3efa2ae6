"""Takes a job through its stages."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property, partial

from threadpoolctl import ThreadpoolController

from slabline.converters.gmsh.mesher import generate_mesh
from slabline.elastic_stage import reactions_by_case, solve_combinations
from slabline.job.design import design_notes, design_settings, read_cuts
from slabline.job.fingerprint import fingerprint
from slabline.job.model import build_model
from slabline.job.places import within
from slabline.job.reader import Source
from slabline.job.stages import plan_stages
from slabline.membrane_design import reduce_by_membrane_action
from slabline.nonlinear_stage import run_nonlinear
from slabline.settling import settle_checks
from slabline.solver.checks.bounds import bounds_in_words
from slabline.solver.classical.cross_check import cross_check
from slabline.solver.collapse import bracket
from slabline.solver.collapse.assessment import assess, collapse_warnings
from slabline.solver.collapse.problem import NoCollapseLoad
from slabline.solver.design.actions import Actions
from slabline.solver.design.cuts import cut_forces
from slabline.solver.design.design import design_slab
from slabline.solver.design.patterns import patterned, patterns_of, under_pattern
from slabline.solver.errors import SolverError
from slabline.solver.model.steel import SteelMap, listed_steel
from slabline.solver.plate.elastic import ElasticSlab, Solution
from slabline.solver.plate.resultants import Resultants
from slabline.solver.plate.structure import Structure
from slabline.solver.results import Findings, Output

# Called with the stage, a line of news, and the share of the stage that is done where that is known.
Progress = Callable[[str, str, float | None], None]


def analyse(source: Source, progress: Progress) -> Findings:
    # OpenBLAS's threads gain nothing on these sizes, and would spin against numba's.
    with ThreadpoolController().select(internal_api="openblas").limit(limits=1):
        return _Run(source, progress).everything()


class _Run:
    def __init__(self, source: Source, progress: Progress) -> None:
        self.source, self.progress = source, progress
        self.timings: dict[str, float] = {}
        with self._stage("read"):
            model = build_model(source)
        self.job, self.slab, self.notes, self.pattern = model.job, model.slab, model.notes, model.pattern
        with within(source.label):
            self.stages = plan_stages(self.job, model)
            self.settings, self.cuts = design_settings(self.job, model), read_cuts(self.job.design, model.places)
            with self._stage("mesh"):
                mesh = model.mesh or generate_mesh(self.slab, self.job.analysis.mesh_size)
                self.structure = Structure(self.slab, mesh)
        title = self.job.title or (source.path.stem if source.path else "Slab")
        self.findings = Findings(title, self.slab, mesh, model.unit, self.notes, timings=self.timings)
        self.findings.output = Output(self.job.output.units, source.drawing if self.job.output.into_drawing else None)
        self.findings.input_hash = fingerprint(source)

    def everything(self) -> Findings:
        with within(self.source.label):
            for name in self.stages:
                with self._stage(name):
                    try:
                        getattr(self, f"_{name}")()
                    except SolverError as error:
                        if name == "elastic":
                            raise
                        self.findings.failures[name] = str(error)
                        # With no steel, there is nothing for the later stages to check.
                        if name == "design" and not self.slab.reinforcement:
                            break
            if self.findings.design:
                self._settle()
        table = self.job.service
        if (self.findings.service or self.findings.deflections) and {"creep", "shrinkage"} - table.model_fields_set:
            self.notes.assumed.append(
                f"Long-term deflection takes a creep coefficient of {table.creep:g} and a shrinkage of "
                f"{table.shrinkage:g}."
            )
        self.findings.hand_checks = cross_check(self.findings)
        return self.findings

    @contextmanager
    def _stage(self, name: str) -> Iterator[None]:
        self.progress(name, "", None)
        start = time.perf_counter()
        yield
        self.timings[name] = time.perf_counter() - start

    @cached_property
    def _steel(self) -> SteelMap:
        if self.slab.reinforcement:
            return listed_steel(self.slab)
        assert self.findings.design is not None
        return self.findings.design.steel_map

    @cached_property
    def _elastic_slab(self) -> ElasticSlab:
        return ElasticSlab(self.structure)

    def _elastic(self) -> None:
        self._solutions = solve_combinations(self._elastic_slab, self.notes)
        self.findings.elastic = {name: solution.state for name, solution in self._solutions.items()}
        self.findings.by_case = reactions_by_case(self._elastic_slab, self.notes)
        if "design" not in self.stages:
            self._add_up_cuts(list(self._solutions.values()))

    def _design(self) -> None:
        actions = Actions(self._elastic_slab, self._solutions, self.settings)
        del self._elastic_slab
        self._add_up_cuts(list((self._solutions | {s.combination.name: s for s in actions.solutions}).values()))
        self.findings.design = design_slab(actions)
        if self.job.design.membrane_deflection:
            reduce_by_membrane_action(self.job, self.structure, self.findings, partial(self.progress, "design"))
        design_notes(self.job, self.findings.design, self.notes)

    def _settle(self) -> None:
        """It is part of design, but comes last so as to use what the later stages found."""
        start = time.perf_counter()
        settle_checks(self.job, self._steel, self.findings, partial(self.progress, "checks"))
        self.timings["design"] += time.perf_counter() - start

    def _add_up_cuts(self, solutions: list[Solution]) -> None:
        resultants = Resultants(self.structure, solutions)
        self.findings.cuts = [cut_forces(cut, resultants) for cut in self.cuts]

    def _collapse(self) -> None:
        table = self.job.collapse
        settings = bracket.Settings(table.gap, table.effort, tuple(table.fixed_cases))

        def watch(so_far: bracket.Bracket) -> None:
            self.progress("collapse", f"{so_far.combination.name}: {bounds_in_words(so_far.lower, so_far.upper)}", None)

        found: list[bracket.Bracket] = []
        combinations = sorted(self.findings.principal, key=lambda c: -abs(self.slab.total_load(c)))
        if table.patterned:
            patterns, cases = patterns_of(self.slab, self.settings.directions), self.settings.patterned_cases
            combinations += [each for c in combinations for each in patterned(c, cases, patterns)]
        for combination in combinations:
            ceiling = min((b.upper for b in found if b.upper is not None), default=math.inf)
            try:
                slab = under_pattern(self.slab, combination)
                found.append(bracket.find_collapse(slab, self._steel, combination, settings, watch, ceiling))
            except NoCollapseLoad as reason:
                self.notes.warnings.append(f"No collapse load for {combination.name}: {reason}")
        if found:
            self.findings.collapse = collapse = assess(found, self.pattern)
            self.notes.warnings += collapse_warnings(self.slab, collapse)
            if faults := [fault for each in found for fault in each.faults]:
                raise SolverError(" ".join(faults))

    def _nonlinear(self) -> None:
        steel = self._steel if self.job.nonlinear.cracks else None
        run_nonlinear(self.job, self.structure, steel, self.findings, partial(self.progress, "nonlinear"))
