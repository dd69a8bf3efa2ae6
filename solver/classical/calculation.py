"""A hand calculation line by line, and the refusals that the methods share."""

import math
from dataclasses import dataclass, field

from slabline.solver.errors import InputError
from slabline.solver.working import Line

NAI = "Nai (1982), Yield line and membrane action analysis of concrete plates"
LESSON = "Yield line analysis for slabs, module 12, lesson 32"
NOTES = "Course notes after Krishna Raju"
THESIS = "Almograbi, Membrane action in simply supported slabs"
IABSE = "IABSE Reports 29 (1979)"

UPPER_BOUND = "A pattern gives an upper bound: the slab may be weaker."


@dataclass
class HandCalculation:
    """Its last line is the answer."""

    method: str
    source: str
    note: str = ""
    lines: list[Line] = field(default_factory=list)

    def add(self, symbol: str, formula: str, value: float, unit: str = "") -> float:
        require(math.isfinite(value), f"{symbol} has no finite value. Check the inputs and their units.")
        self.lines.append(Line(symbol, formula, float(value), unit))
        return float(value)

    def answer(self, symbol: str, formula: str, value: float, unit: str = "") -> "HandCalculation":
        self.add(symbol, formula, value, unit)
        return self

    @property
    def value(self) -> float:
        return self.lines[-1].value

    def __getitem__(self, symbol: str) -> float:
        return {line.symbol: line.value for line in self.lines}[symbol]


def require(holds: bool, otherwise: str) -> None:
    if not holds:
        raise InputError(otherwise)


def positive(**values: float) -> None:
    for name, value in values.items():
        require(0 < value < math.inf, f"{name} must be greater than 0.")


def not_negative(**values: float) -> None:
    for name, value in values.items():
        require(0 <= value < math.inf, f"{name} must be 0 or more. Give its size, without a sign.")


def moderate(deflection: float, span: float) -> None:
    not_negative(deflection=deflection)
    require(deflection <= span / 5, f"the theory holds for small slopes. Keep deflection within {200 * span:.4g} mm.")
