"""A check's record as it stands in summary.json."""

import math
from collections.abc import Container
from typing import Any

from slabline.solver.checks.record import Check
from slabline.solver.sheet import Line

# How many of a unit make one of the solver's, which are kN, m and radians.
_SCALES = {"mm": 1e3, "mm²": 1e6, "mm²/m": 1e6, "MPa": 1e-3, "%": 1e2, "‰": 1e3, "°": 180 / math.pi}


def check_row(check: Check, unfinished_stages: Container[str]) -> dict[str, Any]:
    return {
        "name": check.name,
        "passed": None if check.passed is None else bool(check.passed),
        "text": check.text,
        "status": check.status,
        "utilisation": None if check.utilisation is None else float(check.utilisation),
        "clause": check.clause,
        "at_m": check.place and [float(each) for each in check.place],
        "combination": check.combination,
        "load_factor": None if check.factor is None else float(check.factor),
        "required": check.is_required,
        "finished": check.name not in unfinished_stages,
        "working": [working_row(line) for line in check.sheet.lines if math.isfinite(line.value)],
    }


def working_row(line: Line) -> dict[str, Any]:
    value = line.value * _SCALES.get(line.unit, 1.0)
    return {"symbol": line.symbol, "formula": line.formula, "value": value, "unit": line.unit, "clause": line.clause}
