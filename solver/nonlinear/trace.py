"""Follows the load-deflection path under displacement control, yielding each converged step."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError, SolverError
from slabline.solver.model.slab import Combination
from slabline.solver.model.steel import SteelMap
from slabline.solver.nonlinear.equilibrium import Equilibrium, Trial
from slabline.solver.nonlinear.failure import Criteria, StopReason
from slabline.solver.nonlinear.section import Damage, ElasticSection, LayeredSection, Section
from slabline.solver.plate.elastic import elastic_tangent
from slabline.solver.plate.element import PER_NODE, W
from slabline.solver.plate.state import State, principal, recover
from slabline.solver.plate.structure import Structure

Kind = Literal["both", "geometric", "material"]

_GROWTH = 1.5
_MAX_CUTS = 6
_MAX_STEPS = 400
_LANDING = 1e-3
_RUPTURE_OVERSHOOT = 0.02


@dataclass(frozen=True)
class Settings:
    kind: Kind = "both"
    max_deflection: float | None = None
    monitor: tuple[float, float] | None = None
    tension_stiffening: float = 20.0
    crushing: Literal["ductile", "brittle"] = "ductile"
    steps: int = 25


@dataclass(frozen=True, eq=False)
class Step:
    load_factor: float
    deflection: float
    state: State
    damage: Damage | None
    # Set on the last step only.
    stop_reason: StopReason | None = None


class NothingToTrace(Exception):
    """The load does not bend the slab."""


class NoConvergence(SolverError):
    """Raised after the last converged step has been yielded."""


def deflection_limit(structure: Structure, settings: Settings) -> float:
    return settings.max_deflection or min(float(structure.thickness.max()), structure.slab.span / 20)


def trace(structure: Structure, steel: SteelMap | None, combination: Combination, settings: Settings) -> Iterator[Step]:
    load = structure.load(combination)
    section = _section(structure, steel, settings)
    equations = Equilibrium(structure, section, load, large=settings.kind != "material")
    gauge = _Gauge(structure, settings.monitor)
    limit = deflection_limit(structure, settings)

    rate = equations.elastic_shape()
    if gauge.largest(rate) < 1e-9 * np.abs(rate).max(initial=0.0) or not rate.any():
        raise NothingToTrace(
            f"combination {combination.name} does not deflect the slab, so there is no path to follow."
        )
    if abs(gauge.read(rate)) < 1e-3 * gauge.largest(rate):
        raise InputError("[nonlinear] monitor lies on a support and does not move. Put it in a span, or remove it.")
    longest = limit / settings.steps
    stride = longest
    if isinstance(section, LayeredSection):
        stride = min(stride, _cracking_factor(equations, section, rate) * gauge.largest(rate))

    criteria = Criteria(structure, past_the_peak=settings.max_deflection is not None)
    free: Floats = np.zeros(len(rate))
    factor, peak, stretch, cuts = 0.0, 0.0, 0.0, 0
    for _ in range(_MAX_STEPS):
        found = _advance(equations, gauge, free, rate * stride / gauge.largest(rate), limit)
        if found is None:
            cuts, stride = cuts + 1, stride / 3
            if cuts > _MAX_CUTS:
                break
            continue
        trial, damage = found[0], section.damage(found[0].strain)
        if (reached := criteria.stretch(damage)) > 1 + _RUPTURE_OVERSHOOT and cuts < _MAX_CUTS:
            # The steel would have broken within this step, so the step's load cannot be counted on.
            cuts, stride = cuts + 1, stride * (1 + _RUPTURE_OVERSHOOT / 2 - stretch) / (reached - stretch)
            continue
        section.commit(trial.strain)
        rate, free, gain, factor = trial.free - free, trial.free, found[1] - factor, found[1]
        peak, stretch, cuts, stride = max(peak, factor), reached, 0, min(_GROWTH * stride, longest)
        deflection = gauge.read(free)
        stiffness = gain / (equations.load @ rate) * (equations.load @ free) / peak
        reason = criteria.failure(damage, factor, peak, float(stiffness))
        if not reason and (abs(deflection) >= limit or gauge.largest(free) >= max(5 * limit, structure.slab.span / 5)):
            reason = "deflection limit"
        state = recover(structure, trial.unknowns, trial.force, trial.resistance - factor * load)
        yield Step(factor, deflection, state, damage, reason)
        if reason:
            return
    raise NoConvergence(f"the nonlinear analysis found no equilibrium beyond {1000 * gauge.read(free):.1f} mm.")


class _Gauge:
    """Reads the deflection: at the monitor, or else the largest."""

    def __init__(self, structure: Structure, monitor: tuple[float, float] | None) -> None:
        expansion = structure.freedoms.expansion
        self._everywhere = self._watched = expansion[W::PER_NODE]
        if monitor is not None:
            self._watched = structure.elements.interpolation(*structure.mesh.locate(np.array([monitor])), W) @ expansion

    def read(self, free: Floats) -> float:
        values = self._watched @ free
        return float(values[np.abs(values).argmax()])

    def largest(self, free: Floats) -> float:
        return float(np.abs(self._everywhere @ free).max())


def _advance(
    equations: Equilibrium, gauge: _Gauge, free: Floats, increment: Floats, limit: float
) -> tuple[Trial, float] | None:
    """One step, shortened or stretched so as to land on the limit where that is near."""
    before, aim = abs(gauge.read(free)), limit * (1 + _LANDING / 2)
    ahead = abs(gauge.read(free + increment))
    landing = ahead > before and aim - ahead < 0.3 * (ahead - before)
    found = equations.solve(free + increment * ((aim - before) / (ahead - before) if landing else 1.0))
    for _ in range(4):
        if found is None:
            break
        reached = abs(gauge.read(found[0].free))
        if reached <= before or (reached <= limit * (1 + _LANDING) and (reached >= limit or not landing)):
            break
        found = equations.solve(free + (found[0].free - free) * (aim - before) / (reached - before)) or found
    return found


def _section(structure: Structure, steel: SteelMap | None, settings: Settings) -> Section:
    if settings.kind == "geometric" or steel is None:
        return ElasticSection(elastic_tangent(structure))
    cells = steel.cells_at(structure.mesh.centres)
    return LayeredSection(structure.slab, steel, cells, settings.tension_stiffening, settings.crushing == "brittle")


def _cracking_factor(equations: Equilibrium, section: LayeredSection, shape: Floats) -> float:
    """The load factor at which the first hundredth of the slab's points would crack, were it linear."""
    structure = equations.structure
    strain = structure.strains(equations.expansion @ shape, structure.elements.bending)
    bending = strain[..., 3:6] * structure.thickness[:, None, None] / 2
    worst = np.maximum(*(principal((strain[..., :3] + side * bending) * [1, 1, 0.5])[0] for side in (1, -1)))
    typical = float(np.quantile(worst, 0.99))
    return section.concrete.cracking_strain / typical if typical > 0 and section.concrete.ft > 0 else np.inf
