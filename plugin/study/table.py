"""A study's table: a row for each case, and nothing that depends on where or when it ran."""

import json
from dataclasses import dataclass, field
from itertools import starmap
from typing import Any

from slabline.converters.results.csv_files import as_text, csv_bytes
from slabline.converters.results.spreadsheets import workbook_bytes
from slabline.converters.wording.spelling import in_ascii
from slabline.solver.errors import suggestion
from slabline.study.cases import StudyCase
from slabline.study.keys import flattened, looked_up
from slabline.study.schema import Json, StudyTable
from slabline.study.store import Store
from slabline.study.task import Outcome, Task

_USUAL_RESULTS = (
    "elastic.max_deflection_mm",
    "elastic.max_mx_kNm_per_m",
    "elastic.max_my_kNm_per_m",
    "design.steel_kg",
    "collapse.lower",
    "collapse.upper",
    "nonlinear.peak_load_factor",
    "nonlinear.enhancement",
    "nonlinear.stop_reason",
    "panel.design_load_kPa",
    "panel.enhancement",
    "panel.deflection_mm",
    "panel.working_load",
)

_SENTENCES = ("message", "warnings", "assumptions")


@dataclass(frozen=True)
class CaseTable:
    inputs: list[str]
    results: list[str]
    rows: list[Json]
    # A sentence for each result that was asked for and that no case has.
    unknown: list[str]
    # And one for each file that could not be written.
    unwritten: list[str] = field(default_factory=list)


def tabulate(study: StudyTable, cases: list[StudyCase], outcomes: list[Outcome]) -> CaseTable:
    summaries = [outcome.summary for outcome in outcomes if outcome.summary]
    inputs = list(cases[0].inputs)
    results = [key for key in _wanted_results(study, summaries) if key not in ("case", *inputs)]
    rows = [_row(case, outcome, results, study.files) for case, outcome in zip(cases, outcomes, strict=True)]
    return CaseTable(inputs, results, rows, _unknown(results, summaries, inputs))


def _wanted_results(study: StudyTable, summaries: list[Json]) -> list[str]:
    usual = [key for key in _USUAL_RESULTS if any(_value(summary, key) is not None for summary in summaries)]
    plotted = [key for plot in study.plot for key in (plot.x, plot.y)]
    return list(dict.fromkeys([*(study.results or usual), *plotted]))


def _row(case: StudyCase, outcome: Outcome, results: list[str], with_report: bool) -> Json:
    summary = outcome.summary
    row = {"case": case.number, **case.inputs, "status": outcome.status}
    row |= {key: _value(summary, key) for key in results}
    row["failed_checks"] = "; ".join(c["name"] for c in summary.get("checks", ()) if c["passed"] is False)
    row["message"] = outcome.message
    row |= {key: " ".join(summary.get(key, ())) for key in ("warnings", "assumptions")}
    if with_report:
        row["report"] = Store.report_of(case.task) if summary and isinstance(case.task, Task) else ""
    return row


def _unknown(results: list[str], summaries: list[Json], inputs: list[str]) -> list[str]:
    missing = [key for key in results if summaries and not any(_has(summary, key) for summary in summaries)]
    known = [*flattened(summaries[0]), *inputs] if missing else []
    return [f'no case has the result "{key}".{suggestion(key, known)}' for key in missing]


def _has(summary: Json, key: str) -> bool:
    try:
        looked_up(summary, key)
    except KeyError:
        return False
    return True


def _value(summary: Json, key: str) -> Any:
    return looked_up(summary, key) if _has(summary, key) else None


def as_csv(table: CaseTable) -> bytes:
    """Slabline's own sentences are in ASCII, so that only the user's names can call for a byte-order mark."""

    def cell(key: str, value: Any) -> str:
        if key in table.results and isinstance(value, float):
            return f"{value:.6g}"
        if key in _SENTENCES:
            return as_text(in_ascii(value))
        return as_text(value) if isinstance(value, str) else in_words(value)

    return csv_bytes([map(as_text, table.rows[0]), *(starmap(cell, row.items()) for row in table.rows)])


def as_workbook(table: CaseTable) -> bytes:
    """It opens rightly whatever the system's decimal sign, which a CSV file cannot."""
    rows = [[v if isinstance(v, int | float) else in_words(v) for v in row.values()] for row in table.rows]
    return workbook_bytes({"Cases": (list(table.rows[0]), rows, None)})


def in_words(value: Any) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
