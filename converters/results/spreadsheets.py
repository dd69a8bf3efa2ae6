"""The tables as CSV and XLSX files."""

import csv
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from slabline.converters.results.run import Run
from slabline.converters.results.tables import Table, zone_table
from slabline.converters.wording.units import Units

_SHEETS = {"schedule": "Schedule", "zone": "Zones", "punching": "Punching", "edge": "Edges", "beam": "Beams"}
_SHEETS |= {"group": "Groups", "cut": "Cuts", "reaction": "Reactions"}


def write_spreadsheets(folder: Path, run: Run, tables: dict[str, Table]) -> None:
    _write_csv(folder / "reinforcement.csv", zone_table(run.findings.design, Units()))
    if "reaction" in tables:
        _write_csv(folder / "reactions.csv", tables["reaction"])
    if "schedule" in tables:
        _write_csv(folder / "schedule.csv", tables["schedule"])
        _write_workbook(folder / "schedule.xlsx", run.title, tables)


def _write_csv(path: Path, table: Table) -> None:
    with path.open("w", newline="", encoding="utf-8") as stream:
        csv.writer(stream).writerows([table.keys, *([_as_text(value) for value in row] for row in table.rows)])


def _as_text(value: Any) -> Any:
    """A spreadsheet would run a name that starts like a formula."""
    return f"'{value}" if isinstance(value, str) and value.lstrip()[:1] in tuple("=+-@") else value


def _write_workbook(path: Path, title: str, tables: dict[str, Table]) -> None:
    book = Workbook()
    book.remove(book.worksheets[0])
    for name, table in tables.items():
        sheet = book.create_sheet(_SHEETS[name])
        for row, values in enumerate([table.headings, *table.rows, [], [f"{title}. {table.title}"]], 1):
            for column, value in enumerate(values, 1):
                cell = sheet.cell(
                    row, column, ILLEGAL_CHARACTERS_RE.sub(" ", value) if isinstance(value, str) else value
                )
                if isinstance(value, str):
                    cell.data_type = "s"
                if row == 1:
                    cell.font = Font(bold=True)
        for column, cells in enumerate(zip(table.headings, *table.rows, strict=True), 1):
            sheet.column_dimensions[get_column_letter(column)].width = max(len(str(value)) for value in cells) + 3
        sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    book.save(path)
