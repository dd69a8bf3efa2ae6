"""A check's working. The code that computes a value writes its line, so the two cannot part."""

from dataclasses import dataclass, field
from typing import TypeVar

import numpy as np

from slabline.solver.arrays import Floats

Value = TypeVar("Value", bound=Floats | float)


@dataclass(frozen=True)
class Line:
    """`value` is in kN and m; `unit` is the one to show it in."""

    symbol: str
    formula: str
    value: float
    unit: str
    clause: str = ""


@dataclass
class Working:
    lines: list[Line] = field(default_factory=list)

    def add(self, symbol: str, formula: str, value: Value, unit: str = "", clause: str = "") -> Value:
        """A symbol is written once, so clauses that share a term may each name it."""
        if all(line.symbol != symbol for line in self.lines):
            self.lines.append(Line(symbol, formula, float(np.asarray(value).item()), unit, clause))
        return value


class _Unwritten(Working):
    def add(self, symbol: str, formula: str, value: Value, unit: str = "", clause: str = "") -> Value:
        return value


# For the many places that do not govern, and for whole arrays of them.
UNWRITTEN: Working = _Unwritten()
