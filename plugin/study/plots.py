"""A study's plots. A line joins cases that differ only in x, and in keys that follow from x."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from slabline.solver.errors import InputError, suggestion
from slabline.study.cases import Case
from slabline.study.keys import flattened
from slabline.study.schema import Json, PlotTable
from slabline.study.table import Results, in_words

_MOST_LINES_NAMED = 20
_MOST_PANELS = 36
_MOST_LABELS = 40


def check_plots(plots: list[PlotTable], cases: list[Case]) -> None:
    """Before the cases run."""
    inputs, names = list(cases[0].inputs), [_name(plot).casefold() for plot in plots]
    for number, plot in enumerate(plots, 1):
        place = f"[[study.plot]] {number}"
        for key in (*plot.panels, *flattened(plot.where)):
            if key not in inputs:
                raise InputError(
                    f'{place}: the study does not vary "{key}".{suggestion(key, inputs)} Name one it does.'
                )
        rows = _chosen(plot, [case.inputs for case in cases])
        if not rows:
            raise InputError(f"{place}: no case has the values in where. Correct them.")
        if len({_label(row, plot.panels) for row in rows}) > _MOST_PANELS:
            raise InputError(f"{place}: it would have more than {_MOST_PANELS} panels. Narrow it with where.")
        if names.index(names[number - 1]) < number - 1:
            raise InputError(f'{place}: an earlier plot is also named "{_name(plot)}". Give it a name.')


def draw_plots(plots: list[PlotTable], table: Results) -> Iterator[tuple[str, bytes]]:
    """File names and PNG images. With no plot asked for, each result is drawn against the input with most values."""
    if not plots:
        x = max(table.inputs, key=lambda key: len({in_words(row[key]) for row in table.rows}), default="case")
        plots = [PlotTable(x=x, y=y) for y in table.results]
    for plot in plots:
        rows = _chosen(plot, table.rows)
        if any(_is_number(row[plot.y]) and row["status"] == "done" for row in rows):
            with rc_context({"text.parse_math": False, "font.size": 9}):
                yield f"{_name(plot)}.png", _drawn(plot, rows, table.inputs)


def _name(plot: PlotTable) -> str:
    return plot.name or re.sub(r"[^\w.-]", "_", plot.y)[:100]


def _chosen(plot: PlotTable, rows: list[Json]) -> list[Json]:
    wanted = flattened(plot.where).items()
    return [row for row in rows if all(row[key] == v or (isinstance(v, list) and row[key] in v) for key, v in wanted)]


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _label(row: Json, keys: list[str]) -> str:
    return ", ".join(f"{key.removeprefix('panel.')} = {in_words(row[key]) or 'default'}" for key in keys)


def _drawn(plot: PlotTable, rows: list[Json], inputs: list[str]) -> bytes:
    def distinct(keys: list[str]) -> list[str]:
        return list(dict.fromkeys(_label(row, keys) for row in rows))

    # A key that only follows x or the panels, as in a list of cases, does not part the lines.
    apart: list[str] = []
    for key in inputs:
        named = [k for k in (plot.x, *plot.panels, *apart) if k in inputs]
        if len(distinct([*named, key])) > len(distinct(named)):
            apart.append(key)
    across, down, lines = distinct(plot.panels[:1]), distinct(plot.panels[1:]), distinct(apart)
    width, height = (3.2, 2.7) if plot.panels else (6.0, 4.0)
    legend = min(0.5 + 0.075 * max(map(len, lines)), 8) if apart and len(lines) <= _MOST_LINES_NAMED else 0
    figure = Figure((width * len(across) + legend, height * len(down) + 0.3), layout="constrained")
    grid = figure.subplots(len(down), len(across), sharex=True, sharey=True, squeeze=False)
    numeric = all(_is_number(row[plot.x]) for row in rows if row[plot.x] is not None)
    names = [] if numeric else list(dict.fromkeys(in_words(row[plot.x]) for row in rows))
    series: dict[tuple[int, int, int], list[tuple[float, float]]] = defaultdict(list)
    for row in rows:
        if row[plot.x] is not None or not numeric:
            place = down.index(_label(row, plot.panels[1:])), across.index(_label(row, plot.panels[:1]))
            # A case with no result leaves a gap in its line.
            y = row[plot.y] if _is_number(row[plot.y]) and row["status"] == "done" else float("nan")
            x = row[plot.x] if numeric else names.index(in_words(row[plot.x]))
            series[*place, lines.index(_label(row, apart))].append((x, y))
    handles = {}
    for (i, j, line), points in series.items():
        colour = colormaps["viridis"](0.9 * line / max(len(lines) - 1, 1))
        style = "osD^v"[line % 5] + "-" * (numeric and plot.x in inputs)
        (handles[line],) = grid[i, j].plot(*zip(*sorted(points), strict=True), style, color=colour, markersize=4)
    for i, j in ((i, j) for i in range(len(down)) for j in range(len(across))):
        _dress(grid[i, j], plot, "\n".join(filter(None, (across[j], down[i]))), names)
    if legend:
        figure.legend(list(handles.values()), [lines[k] for k in handles], loc="outside right center", frameon=False)
    figure.suptitle(plot.title or "")
    stream = io.BytesIO()
    figure.savefig(stream, format="png", dpi=90)
    return stream.getvalue()


def _dress(axes: Axes, plot: PlotTable, title: str, names: list[str]) -> None:
    axes.set(xlabel=plot.x.removeprefix("panel."), ylabel=plot.y.removeprefix("panel."))
    axes.set_title(title, fontsize=9)
    axes.grid(color="#dddddd")
    if names:
        axes.set_xlim(-0.5, len(names) - 0.5)
        every = 1 + len(names) // _MOST_LABELS
        axes.set_xticks(range(0, len(names), every), [name[-30:] for name in names[::every]], rotation=30, ha="right")
    axes.label_outer()
