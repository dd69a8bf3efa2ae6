"""The check that the slab neither lifts nor tips."""

from dataclasses import dataclass

import numpy as np

from slabline.solver.checks.record import Check, inverse
from slabline.solver.design.actions import Actions
from slabline.solver.design.design import Design
from slabline.solver.design.overturning import Balance, worst_balance
from slabline.solver.working import Working

# A reaction that pulls with less than this share of the load is round-off.
_SLIGHT = 1e-3


@dataclass(frozen=True)
class Tie:
    """The support that holds the slab down hardest."""

    support: str
    combination: str
    force: float


@dataclass(frozen=True, eq=False)
class Stability:
    """With no balance, the supports leave no way to move, or the analysis itself found that the slab tips."""

    balance: Balance | None = None
    tie: Tie | None = None


def stability_check(design: Design) -> Check:
    actions = design.actions
    balance = worst_balance(actions.slab, actions.code, design.settings.patterned_cases)
    if actions.tipping and (balance is None or balance.utilisation <= 1):
        return Check("stability", False, Stability(), combination=actions.tipping[0])
    facts = Stability(balance, _tie(actions))
    if balance is None:
        return Check("stability", True, facts, 0.0)
    working = _working(balance)
    used = working.add("utilisation", "Edst / Estb", min(balance.utilisation, 1e3))
    name = " ".join(["EQU", " + ".join(case.name for case in balance.rule.leading)]).strip()
    return Check("stability", used <= 1, facts, used, "", balance.point, name, working, inverse(used) if used else None)


def _tie(actions: Actions) -> Tie | None:
    slab, up = actions.slab, actions.head_forces[..., 0]
    pulls = -up * [support.holds_down and not slab.is_bed(support) for support in slab.supports]
    if pulls.max() <= _SLIGHT * np.abs(up).sum(axis=1).max():
        return None
    state, index = np.unravel_index(pulls.argmax(), pulls.shape)
    return Tie(slab.supports[index].name, actions.combinations[state].name, float(pulls.max()))


def _working(balance: Balance) -> Working:
    working, unit = Working(), "kN" if balance.lifts_whole else "kNm"
    sums: dict[bool, list[str]] = {True: [], False: []}
    for number, (case, factor, value) in enumerate(balance.terms, 1):
        working.add(f"E{number}", f"{case}, where it {'upsets' if value > 0 else 'holds'} the slab", abs(value), unit)
        sums[value > 0].append(f"{factor:.3g}·E{number}")
    working.add("Edst", " + ".join(sums[True]), balance.upsetting, unit)
    working.add("Estb", " + ".join(sums[False]), balance.resisting, unit)
    return working
