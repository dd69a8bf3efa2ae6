"""Shows SI figures in the units that the job asks for. summary.json and the VTK files are always in SI."""

import math
from dataclasses import dataclass

_FOOT, _INCH, _KIP = 0.3048, 25.4, 4.4482216152605
# For each SI unit, its US unit and how many of the first make one.
_US = {
    "mm²/m": ("in²/ft", _INCH**2 / _FOOT),
    "kNm/m": ("kip·ft/ft", _KIP),
    "kN/m³": ("pcf", _KIP / 1000 / _FOOT**3),
    "kN/m": ("kip/ft", _KIP / _FOOT),
    "kNm": ("kip·ft", _KIP * _FOOT),
    "kPa": ("psf", _KIP / 1000 / _FOOT**2),
    "MPa": ("psi", _KIP / _INCH**2),
    "mm²": ("in²", _INCH**2),
    "m⁴": ("in⁴", (_INCH / 1000) ** 4),
    "m²": ("ft²", _FOOT**2),
    "kN": ("kip", _KIP),
    "kg": ("lb", 0.45359237),
    "mm": ("in", _INCH),
    "m": ("ft", _FOOT),
}


# How many of an SI unit make one of the solver's, which are kN, m and radians.
_PER_SOLVER_UNIT = {"mm": 1e3, "mm²": 1e6, "mm²/m": 1e6, "MPa": 1e-3, "%": 1e2, "‰": 1e3, "°": 180 / math.pi}


def in_unit(value: float, unit: str) -> float:
    return value * _PER_SOLVER_UNIT.get(unit, 1.0)


def rounded_up(utilisation: float) -> str:
    """So that a check that fails never shows 1.00."""
    return f"{math.ceil(100 * utilisation - 1e-6) / 100:.2f}"


@dataclass(frozen=True)
class Units:
    system: str = "SI"

    def name(self, unit: str) -> str:
        return _US[unit][0] if self.system == "US" and unit in _US else unit

    def scale(self, unit: str) -> float:
        return 1 / _US[unit][1] if self.system == "US" and unit in _US else 1.0

    def fixed(self, value: float, unit: str, places: int) -> float:
        """Converted, and rounded about as finely as that many decimals of the SI unit."""
        scale = self.scale(unit)
        return round(value * scale, max(places - round(math.log10(scale)), 0) or None) + 0


SI = Units()
