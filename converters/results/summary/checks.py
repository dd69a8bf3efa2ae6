"""The checks and the hand methods as they stand in summary.json."""

import math
from collections.abc import Container

from slabline.converters.results.summary import types
from slabline.converters.wording.hand_checks import note_text, quantity_text
from slabline.converters.wording.units import in_unit
from slabline.converters.wording.verdict import check_text
from slabline.solver.checks.hand_checks import HandCheck
from slabline.solver.checks.record import Check
from slabline.solver.working import Line


def check_row(check: Check, unfinished_stages: Container[str]) -> types.CheckRow:
    return {
        "name": check.name,
        "passed": None if check.passed is None else bool(check.passed),
        "text": str(check_text(check)),
        "status": check.status,
        "utilisation": None if check.utilisation is None else float(check.utilisation),
        "clause": check.clause,
        "at_m": None if check.place is None else [float(each) for each in check.place],
        "combination": check.combination,
        "load_factor": None if check.factor is None else float(check.factor),
        "required": check.is_required,
        "finished": check.name not in unfinished_stages,
        "working": [working_row(line) for line in check.working.lines if math.isfinite(line.value)],
    }


def working_row(line: Line) -> types.WorkingLine:
    value = in_unit(line.value, line.unit)
    return {"symbol": line.symbol, "formula": line.formula, "value": value, "unit": line.unit, "clause": line.clause}


def hand_method_row(check: HandCheck) -> types.HandMethod:
    unit = "mm" if check.quantity == "deflection" else ""
    return {
        "method": check.work.method,
        "source": check.work.source,
        "quantity": quantity_text(check),
        "hand": in_unit(check.hand, unit),
        "computed": None if check.computed is None else in_unit(check.computed, unit),
        "note": note_text(check),
    }
