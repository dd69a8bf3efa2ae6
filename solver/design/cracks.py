"""Crack widths by the code's formula, under the elastic forces in service."""

from dataclasses import dataclass, field

import numpy as np

from slabline.solver.arrays import Flags, Floats
from slabline.solver.codes.sections import CrackedSection
from slabline.solver.design.actions import Actions
from slabline.solver.design.provided import Provided
from slabline.solver.design.required import Required
from slabline.solver.design.wood_armer import wood_armer
from slabline.solver.plate.state import MEMBRANE, MOMENT
from slabline.solver.working import Working

# For the sake of cracks, the stress in the steel is lowered by at most this factor, in these steps.
_MOST_ADDED, _STEP = 5.0, 1.04
# Bars of mixed sizes crack a little differently from those that the search assumes.
_MARGIN = 0.998


def steel_for_cracks(actions: Actions, required: Required) -> Floats:
    """What keeps cracks within the limit with the layer's thickest bars. It is nil where nothing cracks."""
    demand, slab = np.zeros(required.area.shape), actions.slab
    if required.service_forces is None:
        return demand
    moment, tension = required.service_forces
    node, face, direction = key = np.nonzero(moment + tension)
    # By EC2, light steel at a moderate spacing can crack more widely than at the widest.
    spacings = actions.code.widest_spacing(slab.thickness) * np.array([0.6, 0.7, 0.8, 1.0])
    # The search starts where the steel would just not yield.
    demand[key] = (moment[key] / (0.85 * required.depth[key]) + tension[key] / 2) / slab.steel.fyk
    for _ in range(int(np.log(_MOST_ADDED) / np.log(_STEP))):
        key, diameter = (node, face, direction), required.thickest[face, direction]
        area = np.maximum(demand[key], 1e-9)
        # Bars are never further apart than the code allows, so little steel means thin bars.
        diameter = np.minimum(diameter, np.sqrt(4 / np.pi * area * spacings[:, None]))
        sizes = area, diameter, required.depth[key], actions.thickness[node]
        section = CrackedSection(moment[key], *sizes, slab.concrete, slab.steel, tension[key])
        wide = actions.code.crack_width(section).max(axis=0) > actions.settings.crack_limit * _MARGIN
        node, face, direction = node[wide], face[wide], direction[wide]
        demand[node, face, direction] *= _STEP
    return demand


@dataclass(frozen=True, eq=False)
class Cracks:
    """The width is infinite where no steel crosses a crack, or where that steel yields."""

    widest: float
    node: int = 0
    face: int = 0
    combination: str = ""
    working: Working = field(default_factory=Working)


def crack_widths(actions: Actions, required: Required, provided: Provided) -> Cracks | None:
    if required.service_forces is None:
        return None
    slab = actions.slab
    node, face, direction = np.nonzero(required.service_forces.sum(axis=0))
    moment, tension = required.service_forces[:, node, face, direction]
    if not len(node):
        return Cracks(0.0)
    share = provided.weights(actions.directions[node, direction])[:, 0]
    area, count, girth, first_moment = (
        np.sum(share * values[node, face], axis=1)
        for values in (provided.area, provided.count, provided.girth, provided.area * provided.depth)
    )
    crossed = count > 1e-3

    def section(which: Flags | int) -> CrackedSection:
        sizes = area[which], 4 / np.pi * area[which] / girth[which], first_moment[which] / area[which]
        thickness = actions.thickness[node[which]]
        return CrackedSection(moment[which], *sizes, thickness, slab.concrete, slab.steel, tension[which])

    width, cracked = np.full(len(node), np.inf), section(crossed)
    width[crossed] = np.where(cracked.stress <= slab.steel.fyk, actions.code.crack_width(cracked), np.inf)
    worst, working = int(width.argmax()), Working()
    if crossed[worst]:
        describe_cracked(section(worst), working)
        actions.code.crack_width(section(worst), working)
    forces = actions.forces_in(actions.judged)[node[worst]]
    pull = forces[:, MOMENT] * (1 - 2 * face[worst]) + forces[:, MEMBRANE] * actions.thickness[node[worst]] / 3
    state = wood_armer(pull @ actions.to_bars[node[worst]])[:, direction[worst]].argmax()
    return Cracks(
        float(width[worst]), int(node[worst]), int(face[worst]), actions.judged[state].combination.name, working
    )


def describe_cracked(section: CrackedSection, working: Working) -> None:
    working.add("m", "the design moment along the bars", section.moment, "kNm/m")
    working.add("As", "", section.area, "mm²/m")
    for symbol, size in (
        ("φ", section.diameter),
        ("s", section.spacing),
        ("h", section.thickness),
        ("d", section.depth),
    ):
        working.add(symbol, "", size, "mm")
    working.add("c", "h − d − φ/2", section.axis_distance - section.diameter / 2, "mm")
    working.add("αe", "Es/Ec", working.add("Es", "", section.steel.modulus, "MPa") / section.concrete.modulus)
    if section.tension:
        working.add("n", "the membrane tension along the bars", section.tension, "kN/m")
        working.add("ms", "m − n·(d − h/2)", section.moment_about_bars, "kNm/m")
        working.add("x", "of the cracked section under m and n; 0 where ms < 0", section.neutral_axis, "mm")
        working.add("σs", "(ms/z + n) / As, with z = d − x/3, or 2·d − h where ms < 0", section.stress, "MPa")
    else:
        working.add("x", "√((αe·As)² + 2·αe·As·d) − αe·As", section.neutral_axis, "mm")
        working.add("σs", "m / (As·(d − x/3))", section.stress, "MPa")
