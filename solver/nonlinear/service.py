"""Cracked deflection under service load, at once and in the long term."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.model.slab import Combination
from slabline.solver.model.steel import SteelMap
from slabline.solver.nonlinear.section import Behaviour, LayeredSection
from slabline.solver.nonlinear.settings import NonlinearSettings
from slabline.solver.nonlinear.trace import Step, Tracer
from slabline.solver.plate.sag import DeflectionLimits, Sag, bending_part, worst_sag
from slabline.solver.plate.structure import Structure

# EC2 7.3.4 puts kt·ft (0.6 at once, 0.4 in the long term) on the outer third of the tension zone, whose lever arm is
# 5/6 of the zone. Spread over the whole zone, at an arm of 1/2, this share of it gives the same moment.
_SPREAD = (1 / 3) * (5 / 6) / (1 / 2)
SHORT_TERM = Behaviour(tension_retention=0.6 * _SPREAD)
LONG_TERM = Behaviour(tension_retention=0.4 * _SPREAD)


@dataclass(frozen=True, eq=False)
class Service:
    """A term is None where the slab cannot carry the load. Both terms are for the whole load."""

    combination: Combination
    limits: DeflectionLimits
    short_term: Step | None = None
    long_term: Step | None = None
    # With the whole load lasting where that is within the limit, else as `total`.
    sag: Sag | None = None
    all_sustained: bool = True
    # What the code's limits are set against: all of it; what follows the permanent load's first deflection, and the
    # most of that anywhere; and what variable load causes at once.
    total: Sag | None = None
    after_partitions: Sag | None = None
    most_after_partitions: float = 0.0
    live: Sag | None = None

    @property
    def passed(self) -> bool:
        return self.sag is not None and self.sag.span_ratio >= self.limits.total


def _reached(steps: Iterable[Step]) -> Step | None:
    return next((step for step in steps if step.fixed_share == 1), None)


def service_of(
    structure: Structure, steel: SteelMap, combination: Combination, limits: DeflectionLimits
) -> Iterator[Service]:
    """As a task that another process can take."""
    yield service_deflections(structure, steel, combination, limits)


def service_deflections(
    structure: Structure, steel: SteelMap, combination: Combination, limits: DeflectionLimits
) -> Service:
    """With unfactored strengths and no help from large deflections.

    The slab takes its whole load and is then unloaded to the sustained part, so it keeps its cracks.
    """
    slab, mesh, cells = structure.slab, structure.mesh, steel.cells_at(structure.mesh.centres)
    concrete = replace(slab.concrete, fc=slab.concrete.fck, ft=slab.concrete.fctm)
    graded = [replace(layer, fy=slab.steel.fyk) if layer.fy == slab.steel.fy else layer for layer in steel.layers]
    unfactored = replace(steel, layers=tuple(graded))

    def tracer(behaviour: Behaviour) -> Tracer:
        section = LayeredSection(concrete, slab.steel, unfactored, cells, behaviour)
        return Tracer(structure, section, combination, NonlinearSettings("material"))

    def onward(tracer: Tracer, step: Step | None, present: Floats, load: Floats) -> Step | None:
        return step if np.array_equal(present, load) else _reached(tracer.apply_held(load, present))

    whole, sustained = structure.load(combination), structure.load(combination.sustained)
    permanent = structure.load(replace(combination.only(slab.permanent_cases), rest=combination.rest))
    at_once = tracer(SHORT_TERM)
    first = onward(at_once, None, 0 * whole, permanent)
    short = onward(at_once, first, permanent, whole) if first or not permanent.any() else None
    # Each holds a factor of the stiffness.
    del at_once
    lasting = tracer(replace(LONG_TERM, creep=limits.creep, shrinkage=limits.shrinkage))
    long = _reached(lasting.apply_held(whole)) if short else None
    if not short or not long:
        return Service(combination, limits, short, long)
    before = first.state.deflection if first else np.zeros(len(mesh.nodes))
    live, total = short.state.deflection - before, (onward(lasting, long, whole, sustained) or long).state.deflection
    if not limits.judges_sustained_load:
        # What does not last adds its share of the deflection that the variable load causes at once.
        variable = np.abs(whole - permanent).sum()
        total = total + live * (np.abs(whole - sustained).sum() / variable if variable else 0.0)
    sag, judged = worst_sag(slab, mesh, long.state.deflection), worst_sag(slab, mesh, total)
    all_sustained = sag.span_ratio >= limits.total or np.array_equal(whole, sustained)
    # Where the passing load lifts, the whole of it is not the worse.
    all_sustained &= judged.span_ratio >= sag.span_ratio
    later = worst_sag(slab, mesh, total - before), float(np.abs(bending_part(slab, mesh, total - before)).max())
    return Service(
        combination,
        limits,
        short,
        long,
        sag if all_sustained else judged,
        all_sustained,
        judged,
        *later,
        worst_sag(slab, mesh, live),
    )
