"""What the command line prints."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from slabline.converters.display_units import Units, rounded_up

_SECONDS_BETWEEN_LINES = 5


@contextmanager
def progress_display() -> Iterator[Callable[[str, str, float | None], None]]:
    """A bar on a terminal, and a line now and then in a log."""
    if not sys.stderr.isatty():
        last = ("", False), 0.0

        def log(stage: str, news: str, share: float | None) -> None:
            nonlocal last
            if (stage, bool(news)) != last[0] or time.monotonic() - last[1] > _SECONDS_BETWEEN_LINES:
                print(f"{stage}: {news}" if news else f"{stage}...", file=sys.stderr, flush=True)
                last = (stage, bool(news)), time.monotonic()

        yield log
        return

    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn, TimeElapsedColumn

    columns = (
        TextColumn("{task.description:<10}"),
        BarColumn(20),
        TimeElapsedColumn(),
        TextColumn("{task.fields[news]}", markup=False),
    )
    with Progress(*columns, console=Console(stderr=True)) as bars:
        tasks: dict[str, Any] = {}

        def finish() -> None:
            for task in tasks.values():
                bars.update(task, total=1, completed=1)

        def show(stage: str, news: str, share: float | None) -> None:
            if stage not in tasks:
                finish()
                tasks[stage] = bars.add_task(stage, total=None, news="")
            bars.update(tasks[stage], news=news, total=None if share is None else 1, completed=min(share or 0, 0.99))

        yield show
        finish()


def print_geometry(geometry: dict[str, Any], units: str = "SI") -> None:
    left, bottom, right, top = geometry["bounds_m"]
    counts = ", ".join(f"{key} {geometry[key]}" for key in ("slabs", "openings", "columns", "walls"))
    size = Units(units).sentence(f"{geometry['area_m2']:.4g} m², {right - left:.2f} m × {top - bottom:.2f} m")
    print(f"Plan: {size}, drawn in {geometry['drawing_unit']}; {counts}")


def print_notes(heading: str, notes: list[str]) -> None:
    if notes:
        print(f"{heading}:", *notes, sep="\n  ")


def print_inspection(found: dict[str, Any]) -> None:
    def counted(counts: dict[str, int]) -> str:
        return ", ".join(f"{count} {kind}" for kind, count in counts.items())

    print_geometry(found["geometry"])
    rows = []
    for layer in found["layers"]:
        role = f"used as {', '.join(layer['roles'])}" if layer["roles"] else "not used"
        ignored = f"; ignored {counted(layer['ignored'])}" if layer["ignored"] else ""
        rows.append(f"{layer['name']}: {role}; read {counted(layer['read']) or 'nothing'}{ignored}")
    print_notes("Layers", rows)
    print_notes("Merged and repaired", found["notes"])
    print_notes("Assumed", found["assumptions"])
    print_notes("Warnings", found["warnings"])


def _check_line(check: dict[str, Any]) -> str:
    used = "" if check["utilisation"] is None else rounded_up(check["utilisation"])
    return f"{check['name']:<16}{check['status']:<12}{used:>7}  {check['clause']}".rstrip()


def print_summary(summary: dict[str, Any], not_checked: str) -> None:
    print_geometry(summary["geometry"], summary["units"])
    shown = Units(summary["units"]).sentence
    print_notes("Assumed", list(map(shown, summary["assumptions"])))
    print_notes("Warnings", list(map(shown, summary["warnings"])))
    lines = []
    if elastic := summary.get("elastic"):
        lines.append(
            f"Under {elastic['combination']} the load is {elastic['total_load_kN']:,.1f} kN, the reactions "
            f"{elastic['total_reaction_kN']:,.1f} kN, and the uncracked deflection "
            f"{elastic['max_deflection_mm']:.3g} mm."
        )
    lines += [("FAILS: " if check["passed"] is False else "") + check["text"] for check in summary["checks"]]
    print_notes("Results", [*map(shown, lines), not_checked])
    print_notes(
        "Checks",
        [_check_line(check) for check in summary["checks"] if check["required"] or check["passed"] is not None],
    )
    print_notes("Verdict", [shown(summary["verdict"]["text"])])
