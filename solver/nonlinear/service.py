"""Cracked deflection under service load, at once and in the long term."""

from dataclasses import dataclass, replace

from slabline.solver.model.slab import Combination
from slabline.solver.model.steel import SteelMap
from slabline.solver.nonlinear.section import Behaviour, LayeredSection
from slabline.solver.nonlinear.settings import Settings
from slabline.solver.nonlinear.trace import Step, Tracer
from slabline.solver.plate.structure import Structure

# EC2 7.3.4 puts kt·ft (0.6 at once, 0.4 in the long term) on the outer third of the tension zone, whose lever arm is
# 5/6 of the zone. Spread over the whole zone, at an arm of 1/2, this share of it gives the same moment.
_SPREAD = (1 / 3) * (5 / 6) / (1 / 2)
SHORT_TERM = Behaviour(tension_retention=0.6 * _SPREAD)
LONG_TERM = Behaviour(tension_retention=0.4 * _SPREAD)


@dataclass(frozen=True, eq=False)
class Service:
    """A term is None where the slab cannot carry the load."""

    combination: Combination
    creep: float
    shrinkage: float
    short_term: Step | None
    long_term: Step | None


def service_deflections(
    structure: Structure, steel: SteelMap, combination: Combination, creep: float, shrinkage: float
) -> Service:
    """With unfactored strengths, the whole load sustained, and no help from large deflections."""
    slab, cells = structure.slab, steel.cells_at(structure.mesh.centres)
    concrete = replace(slab.concrete, fc=slab.concrete.fck, ft=slab.concrete.fctm)
    graded = [replace(layer, fy=slab.steel.fyk) if layer.fy == slab.steel.fy else layer for layer in steel.layers]
    unfactored = replace(steel, layers=tuple(graded))

    def under(behaviour: Behaviour) -> Step | None:
        section = LayeredSection(concrete, slab.steel, unfactored, cells, behaviour)
        steps = list(
            Tracer(structure, section, combination, Settings("material")).apply_held(structure.load(combination))
        )
        return steps[-1] if steps and steps[-1].fixed_share == 1 else None

    return Service(
        combination, creep, shrinkage, under(SHORT_TERM), under(replace(LONG_TERM, creep=creep, shrinkage=shrinkage))
    )
