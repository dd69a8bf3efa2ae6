"""The collapse of a slab under all its ultimate combinations."""

from dataclasses import dataclass, replace
from functools import cached_property

from shapely.geometry.base import BaseGeometry

from slabline.solver.collapse.bracket import Bracket
from slabline.solver.collapse.drawn import DrawnPattern, check_pattern


@dataclass(frozen=True, eq=False)
class Collapse:
    brackets: tuple[Bracket, ...]
    drawn: DrawnPattern | None = None

    @cached_property
    def governing(self) -> Bracket:
        return min(self.brackets, key=lambda b: b.upper if b.upper is not None else b.lower or 0.0)

    @property
    def upper(self) -> float | None:
        return min((b.upper for b in self.brackets if b.upper is not None), default=None)

    @property
    def lower(self) -> float | None:
        """It needs a safe field for every combination."""
        bounds = [b.lower for b in self.brackets if b.lower is not None]
        return min(bounds) if len(bounds) == len(self.brackets) else None

    @property
    def gap(self) -> float | None:
        return self.upper / self.lower - 1 if self.upper and self.lower else None


def assess(brackets: list[Bracket], pattern: BaseGeometry | None) -> Collapse:
    """The engineer's pattern is tried under the governing combination, and wins if it is weaker."""
    governing = Collapse(tuple(brackets)).governing
    drawn = check_pattern(governing.problem, pattern) if pattern is not None else None
    if drawn and drawn.optimised and governing.upper and drawn.optimised.load_factor < governing.upper:
        brackets = [replace(b, mechanism=drawn.optimised) if b is governing else b for b in brackets]
    return Collapse(tuple(brackets), drawn)
