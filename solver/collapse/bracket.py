"""Closes in on the collapse load factor from both sides. Only what has passed its check counts as a bound."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from slabline.solver.collapse.idealise import plastic_problem
from slabline.solver.collapse.lower.solution import busiest, solve_lower_bound
from slabline.solver.collapse.lower.triangles import refined, triangulate
from slabline.solver.collapse.mechanism import Mechanism, checked_mechanism
from slabline.solver.collapse.problem import FixedLoadsTooGreat, Problem
from slabline.solver.collapse.proofs.moment_field import check_field
from slabline.solver.collapse.records import MomentField, Triangles
from slabline.solver.collapse.safe_field import SafeField
from slabline.solver.collapse.upper.geometry_optimisation import optimise_geometry
from slabline.solver.collapse.upper.kinematics import KinematicSetting
from slabline.solver.collapse.upper.pattern import YieldLinePattern
from slabline.solver.collapse.upper.search import search_grid, search_near
from slabline.solver.collapse.upper.surface import surface_of
from slabline.solver.collapse.upper.tidying import tidied
from slabline.solver.errors import SolverError
from slabline.solver.model.slab import Combination, Slab
from slabline.solver.model.steel import SteelMap

# The limits of refinement at an effort of 1.
MOST_TRIANGLES = 5000
MOST_SEARCHES = 6
# Below this many triangles a round costs little, as does the second search. Both aim at half the gap asked for.
_CHEAP_TRIANGLES = 700
_LARGE_PATTERN = 250
_BUSIEST_SHARE = 0.75
# A scaled load factor below this is nil: the slab moves with no resistance.
_NIL = 1e-4
# Tidying may raise the upper bound by this share.
_TIDINESS = 5e-4


@dataclass(frozen=True)
class CollapseSettings:
    gap: float = 0.01
    effort: float = 1.0
    fixed_cases: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Bracket:
    """A bound that could not be proven is None, and `faults` says why."""

    combination: Combination
    settings: CollapseSettings
    problem: Problem
    mechanism: Mechanism | None
    field: SafeField | None
    faults: tuple[str, ...] = ()
    # Set where the fixed loads alone collapse the slab. The mechanism is then theirs, and so is its load factor.
    fails_under_fixed: bool = False

    @property
    def unstable(self) -> bool:
        """Whether the slab is a mechanism under no load at all."""
        return (
            self.mechanism is not None
            and abs(self.mechanism.load_factor) < _NIL * self.problem.frame.load_factor
            and not self.problem.loadings[1]
        )

    @property
    def upper(self) -> float | None:
        if self.unstable or self.fails_under_fixed:
            return 0.0
        return self.mechanism.load_factor if self.mechanism else None

    @property
    def lower(self) -> float | None:
        if self.unstable or self.fails_under_fixed:
            return 0.0
        return self.field.load_factor if self.field else None

    @property
    def is_proven(self) -> bool:
        """Whether the slab surely carries this load."""
        return self.lower is not None and self.lower >= 1 + self.problem.polygon_error

    @property
    def gap(self) -> float | None:
        return self.upper / self.lower - 1 if self.upper and self.lower else None


Watcher = Callable[[Bracket], None]


def find_collapse(
    slab: Slab,
    steel: SteelMap,
    combination: Combination,
    settings: CollapseSettings,
    watch: Watcher = lambda bracket: None,
    of_no_interest_above: float = math.inf,
) -> Bracket:
    """Refinement also stops once the lower bound shows that another combination governs."""
    problem = plastic_problem(slab, steel, combination, settings.fixed_cases)
    try:
        return _Refinement(problem, combination, settings).run(watch, of_no_interest_above)
    except FixedLoadsTooGreat:
        fixed = tuple(load for load in slab.loads if load.case in settings.fixed_cases)
        alone = find_collapse(replace(slab, loads=fixed), steel, combination, replace(settings, fixed_cases=()), watch)
        return replace(alone, settings=settings, field=None, fails_under_fixed=True)


class _Refinement:
    def __init__(self, problem: Problem, combination: Combination, settings: CollapseSettings) -> None:
        self.problem, self.settings = problem, settings
        self.best = Bracket(combination, settings, problem, None, None)
        self.faults: dict[str, str] = {}
        self.pattern: YieldLinePattern | None = None
        self.field: MomentField | None = None
        self.searches = self.idle_searches = self.idle_rounds = 0

    def run(self, watch: Watcher, ceiling: float) -> Bracket:
        upper_gain = self._lower_the_upper()
        if not self.best.unstable:
            lower_gain = self._raise_the_lower()
            while (self.best.lower or 0.0) < ceiling:
                watch(self.best)
                may_search, may_refine = self._worth_searching(), self._worth_refining()
                # Whichever side has lately gained more goes next; the one that waits grows more promising.
                if may_refine and not (may_search and upper_gain > lower_gain):
                    lower_gain, upper_gain = self._raise_the_lower(), max(1.3 * upper_gain, self._room / 12)
                elif may_search:
                    upper_gain, lower_gain = self._lower_the_upper(), max(1.3 * lower_gain, self._room / 12)
                else:
                    break
        self._tidy()
        lower, upper = self.best.lower, self.best.upper
        if lower is not None and upper is not None and lower > upper * (1 + 1e-5):
            raise SolverError(f"the bounds cross ({lower:.6g} above {upper:.6g}), so neither can be trusted.")
        if lower is None and upper is None:
            raise SolverError(" ".join(self.faults.values()))
        missing = [self.faults[side] for side, bound in (("lower", lower), ("upper", upper)) if bound is None]
        return replace(self.best, faults=tuple(missing))

    @property
    def _triangles(self) -> int:
        return len(self.field.mesh.corners) if self.field else 0

    @property
    def _room(self) -> float:
        return (self.best.upper or 0.0) - (self.best.lower or 0.0)

    @property
    def _patience(self) -> float:
        """How many searches in a row may gain next to nothing. On a large slab each is slow."""
        return self.settings.effort * (1 if self.pattern and len(self.pattern.nodes) > _LARGE_PATTERN else 2)

    def _still_wide(self, cheap: bool) -> bool:
        gap = self.best.gap
        return gap is None or gap > self.settings.gap / (2 if cheap else 1)

    def _worth_searching(self) -> bool:
        has_room = self.searches < MOST_SEARCHES * self.settings.effort and self.idle_searches < self._patience
        return has_room and self._still_wide(self.searches < 2)

    def _worth_refining(self) -> bool:
        has_room = (
            0 < self._triangles < MOST_TRIANGLES * self.settings.effort and self.idle_rounds < 4 * self.settings.effort
        )
        return has_room and self._still_wide(self._triangles < _CHEAP_TRIANGLES)

    def _lower_the_upper(self) -> float:
        """Returns the gain."""
        before, self.searches = self.best.upper, self.searches + 1
        try:
            if self.pattern is None:
                found = search_grid(KinematicSetting(self.problem), self.searches)
            else:
                found = search_near(self.pattern, self._hints(), self.searches)
            self._offer(found)
            if not self.best.unstable and self._still_wide(cheap=True):
                self._offer(optimise_geometry(found))
        except SolverError as error:
            self.faults["upper"] = f"No upper bound: {str(error).rstrip('.')}."
        gain = before - (self.best.upper or 0.0) if before else 0.0
        self.idle_searches = self.idle_searches + 1 if before and gain < self._room / 30 else 0
        return gain

    def _offer(self, pattern: YieldLinePattern, allowance: float = 0.0) -> None:
        if self.pattern is None or pattern.factor < self.pattern.factor + allowance:
            mechanism = checked_mechanism(self.problem, surface_of(pattern))
            if mechanism.load_factor < 0 and self.problem.loadings[1]:
                raise FixedLoadsTooGreat
            self.pattern, self.best = pattern, replace(self.best, mechanism=mechanism)

    def _hints(self) -> np.ndarray:
        """Where the lower bound's dual sees yielding, which may be where the search has not yet looked."""
        if self.field is None:
            return np.empty((0, 2))
        share = self.field.activity / np.maximum(self.field.activity.sum(axis=0), 1e-30)
        return self.field.mesh.points.mean(axis=1)[np.argsort(-share.max(axis=1), kind="stable")]

    def _tidy(self) -> None:
        if self.pattern is None or self.best.unstable:
            return
        greatest = self.pattern.factor * (1 + _TIDINESS)
        if self.best.lower:
            asked = self.best.lower * (1 + self.settings.gap) / self.problem.frame.load_factor
            greatest = min(greatest, max(asked * (1 - 1e-6), self.pattern.factor))
        with suppress(SolverError):
            self._offer(tidied(self.pattern, greatest), greatest - self.pattern.factor)

    def _raise_the_lower(self) -> float:
        """Returns the gain."""
        before = self.best.lower or 0.0
        try:
            if self.field is None:
                mesh = triangulate(self.problem, min(self.problem.span / 2.5, 0.2))
            else:
                mesh = refined(self.field.mesh, busiest(self.field, _BUSIEST_SHARE))
            self._prove(mesh)
        except SolverError as error:
            self.faults["lower"] = f"No lower bound: {str(error).rstrip('.')}."
        gain = (self.best.lower or 0.0) - before
        self.idle_rounds = self.idle_rounds + 1 if gain <= abs(self._room) / 100 else 0
        return gain

    def _prove(self, mesh: Triangles) -> None:
        for careful in (False, True):
            self.field = solve_lower_bound(self.problem, mesh, careful)
            try:
                proof = check_field(self.problem, self.field)
            except SolverError:
                if careful:
                    raise
                continue
            safe = SafeField(self.problem, self.field, proof)
            if safe.load_factor < 0 and self.problem.loadings[1]:
                raise SolverError("no moment field was found that carries the fixed loads")
            if self.best.field is None or safe.load_factor > self.best.field.load_factor:
                self.best = replace(self.best, field=safe)
            return
