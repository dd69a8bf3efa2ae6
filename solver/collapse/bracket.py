"""The collapse load factor of a slab under one combination."""

from dataclasses import dataclass

from slabline.solver.collapse.kinematics import Setting
from slabline.solver.collapse.mechanism import Mechanism, checked_mechanism
from slabline.solver.collapse.problem import plastic_problem
from slabline.solver.collapse.surface import surface_of
from slabline.solver.collapse.upper import search_grid
from slabline.solver.model.slab import Combination, Slab
from slabline.solver.model.steel import SteelMap


@dataclass(frozen=True, eq=False)
class Bracket:
    combination: Combination
    mechanism: Mechanism

    @property
    def upper(self) -> float:
        return self.mechanism.load_factor


def find_collapse(slab: Slab, steel: SteelMap, combination: Combination) -> Bracket:
    problem = plastic_problem(slab, steel, combination)
    return Bracket(combination, checked_mechanism(problem, surface_of(search_grid(Setting(problem)))))
