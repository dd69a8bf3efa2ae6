"""Takes a job through its stages."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property, partial

from threadpoolctl import ThreadpoolController

from slabline.converters.gmsh.mesher import generate_mesh
from slabline.job.model import build_model
from slabline.job.places import within
from slabline.job.reader import Source
from slabline.job.stages import plan_stages
from slabline.nonlinear_stage import run_nonlinear
from slabline.solver.collapse import bracket
from slabline.solver.collapse.assessment import assess, collapse_warnings
from slabline.solver.collapse.problem import NoCollapseLoad
from slabline.solver.design import layout, required
from slabline.solver.errors import SolverError
from slabline.solver.model.steel import SteelMap, listed_steel
from slabline.solver.plate.elastic import analyse_elastic
from slabline.solver.plate.structure import Structure
from slabline.solver.results import Findings
from slabline.solver.verdict import bounds_in_words

# Called with the stage, a line of news, and the share of the stage that is done where that is known.
Progress = Callable[[str, str, float | None], None]


def analyse(source: Source, progress: Progress) -> Findings:
    # OpenBLAS's threads gain nothing on these sizes, and would spin against numba's.
    with ThreadpoolController().select(internal_api="openblas").limit(limits=1):
        return _Run(source, progress).everything()


class _Run:
    def __init__(self, source: Source, progress: Progress) -> None:
        self.source, self.job, self.progress = source, source.job, progress
        self.timings: dict[str, float] = {}
        with self._stage("read"):
            model = build_model(source)
        self.slab, self.notes, self.pattern = model.slab, model.notes, model.pattern
        with within(source.label):
            self.stages = plan_stages(self.job, model)
            with self._stage("mesh"):
                mesh = model.mesh or generate_mesh(self.slab, self.job.analysis.mesh_size)
                self.structure = Structure(self.slab, mesh)
        title = self.job.title or (source.path.stem if source.path else "Slab")
        self.findings = Findings(title, self.slab, mesh, model.unit, self.notes, timings=self.timings)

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
        return listed_steel(replace(self.slab, reinforcement=tuple(zone.bars for zone in self.findings.design.zones)))

    def _elastic(self) -> None:
        self.findings.elastic = analyse_elastic(self.structure)

    def _design(self) -> None:
        states = [self.findings.elastic[combination.name] for combination in self.findings.ultimate]
        settings = required.Settings(self.job.design.direction, self.job.design.bar)
        self.findings.design = layout.design_steel(self.slab, self.findings.mesh, states, settings)

    def _collapse(self) -> None:
        table = self.job.collapse
        settings = bracket.Settings(table.gap, table.effort, tuple(table.fixed_cases))

        def watch(so_far: bracket.Bracket) -> None:
            self.progress("collapse", f"{so_far.combination.name}: {bounds_in_words(so_far.lower, so_far.upper)}", None)

        found: list[bracket.Bracket] = []
        for combination in sorted(self.findings.ultimate, key=lambda c: -abs(self.slab.total_load(c))):
            ceiling = min((b.upper for b in found if b.upper is not None), default=math.inf)
            try:
                found.append(bracket.find_collapse(self.slab, self._steel, combination, settings, watch, ceiling))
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
