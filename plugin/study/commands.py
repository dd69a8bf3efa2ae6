"""`slabline study`."""

import sys
from collections import Counter
from pathlib import Path
from typing import Annotated

import typer

from slabline.solver.errors import InputError

_UNFINISHED = 3
_MOST_LISTED = 10


def register(app: typer.Typer) -> None:
    app.command()(study)


def study(
    file: Annotated[Path, typer.Argument(metavar="STUDY", help="A study file; `slabline init study` writes one.")],
    out: Annotated[Path | None, typer.Option(metavar="DIR", help="Default: NAME-results, beside the study.")] = None,
    workers: Annotated[int | None, typer.Option(metavar="N", min=1, help="Processes. Default: one a core.")] = None,
    scheduler: Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")] = None,
) -> None:
    """Run a job over many values or drawings, and tabulate and plot the results."""
    from slabline.study.runner import run_study

    if workers and scheduler:
        raise InputError("--workers counts local processes, and a cluster has its own. Give one or the other.")
    out = out or file.parent / f"{file.stem}-results"
    table = run_study(file, out, workers, scheduler, lambda news: print(news, file=sys.stderr, flush=True))
    rows = table.rows
    counts = Counter(row["status"] for row in rows)
    print(f"{len(rows)} cases: {', '.join(f'{count} {status}' for status, count in counts.items())}.")
    troubles: dict[tuple[str, str], list[str]] = {}
    for row in rows:
        if row["message"]:
            troubles.setdefault((row["status"], row["message"]), []).append(str(row["case"]))
    for (status, message), numbers in list(troubles.items())[:_MOST_LISTED]:
        print(
            f"  Case {', '.join(numbers[:_MOST_LISTED])}{', ...' * (len(numbers) > _MOST_LISTED)} {status}: {message}"
        )
    if len(troubles) > _MOST_LISTED:
        print("  The table has more.")
    for column, words in (("failed_checks", "FAILS: a check fails in"), ("warnings", "There are warnings in")):
        if count := sum(bool(row[column]) for row in rows):
            print(f"{words} {count} of them; see the column {column}.")
    if counts["not run"]:
        print("Stopped. Finished cases are kept; the same command goes on from there.")
    print(f"Written to {out}." + " Start with table.csv." * (not table.unwritten))
    for trouble in table.unwritten:
        print(f"Error: {trouble}", file=sys.stderr)
    if counts["done"] < len(rows) or table.unwritten:
        raise typer.Exit(_UNFINISHED)
