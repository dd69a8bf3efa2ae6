"""A study's plots. A line joins cases that differ only in x, and in keys that follow from x."""

import io
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

from matplotlib import colormaps, rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from slabline.solver.errors import InputError, suggestion
from slabline.study.cases import StudyCase
from slabline.study.keys import flattened
from slabline.study.schema import Json, PlotTable
from slabline.study.table import CaseTable, in_words

_MOST_LINES_NAMED = 20
_MOST_PANELS = 36
_MOST_LABELS = 40


def check_plots(plots: list[PlotTable], cases: list[StudyCase]) -> None:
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


def draw_plots(plots: list[PlotTable], table: CaseTable) -> Iterator[tuple[str, bytes]]:
    """File names and PNG images. With no plot asked for, each result is drawn against the input with most values."""
    if not plots:
        x = max(table.inputs, key=lambda key: len({in_words(row[key]) for row in table.rows}), default="case")
        plots = [PlotTable(x=x, y=y) for y in table.results]
    for plot in plots:
        rows = _chosen(plot, table.rows)
        if any(_has_result(plot, row) for row in rows):
            with rc_context({"text.parse_math": False, "font.size": 9}):
                yield f"{_name(plot)}.png", _drawn(plot, rows, table.inputs)


def _name(plot: PlotTable) -> str:
    return plot.name or re.sub(r"[^\w.-]", "_", plot.y)[:100]


def _chosen(plot: PlotTable, rows: list[Json]) -> list[Json]:
    wanted = flattened(plot.where).items()
    return [row for row in rows if all(row[key] == v or (isinstance(v, list) and row[key] in v) for key, v in wanted)]


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _has_result(plot: PlotTable, row: Json) -> bool:
    return _is_number(row[plot.y]) and row["status"] == "done"


def _label(row: Json, keys: list[str]) -> str:
    return ", ".join(f"{key.removeprefix('panel.')} = {in_words(row[key]) or 'default'}" for key in keys)


def _labels(rows: list[Json], keys: list[str]) -> list[str]:
    return list(dict.fromkeys(_label(row, keys) for row in rows))


def _parting_keys(plot: PlotTable, rows: list[Json], inputs: list[str]) -> list[str]:
    """A key that only follows x or the panels, as in a list of cases, does not part the lines."""
    apart: list[str] = []
    for key in inputs:
        named = [k for k in (plot.x, *plot.panels, *apart) if k in inputs]
        if len(_labels(rows, [*named, key])) > len(_labels(rows, named)):
            apart.append(key)
    return apart


def _tick_names(plot: PlotTable, rows: list[Json]) -> list[str]:
    """Empty where x is a number."""
    numeric = all(_is_number(row[plot.x]) for row in rows if row[plot.x] is not None)
    return [] if numeric else list(dict.fromkeys(in_words(row[plot.x]) for row in rows))


def _series(
    plot: PlotTable, rows: list[Json], apart: list[str], names: list[str]
) -> dict[tuple[str, str, str], list[tuple[float, float]]]:
    """The points of each line, by the labels of its panel's row, of its panel's column, and its own."""
    series = defaultdict(list)
    for row in rows:
        x = names.index(in_words(row[plot.x])) if names else row[plot.x]
        # A case with no result leaves a gap in its line.
        y = row[plot.y] if _has_result(plot, row) else float("nan")
        if x is not None:
            series[_label(row, plot.panels[1:]), _label(row, plot.panels[:1]), _label(row, apart)].append((x, y))
    return series


def _drawn(plot: PlotTable, rows: list[Json], inputs: list[str]) -> bytes:
    apart, names = _parting_keys(plot, rows, inputs), _tick_names(plot, rows)
    across, down, lines = (_labels(rows, keys) for keys in (plot.panels[:1], plot.panels[1:], apart))
    width, height = (3.2, 2.7) if plot.panels else (6.0, 4.0)
    legend = min(0.5 + 0.075 * max(map(len, lines)), 8) if apart and len(lines) <= _MOST_LINES_NAMED else 0
    figure = Figure((width * len(across) + legend, height * len(down) + 0.3), layout="constrained")
    grid = figure.subplots(len(down), len(across), sharex=True, sharey=True, squeeze=False)
    panels = dict(zip(product(down, across), grid.flat, strict=True))
    handles = {}
    for (row, column, line), points in _series(plot, rows, apart, names).items():
        number = lines.index(line)
        colour = colormaps["viridis"](0.9 * number / max(len(lines) - 1, 1))
        style = "osD^v"[number % 5] + "-" * (not names and plot.x in inputs)
        (handles[line],) = panels[row, column].plot(
            *zip(*sorted(points), strict=True), style, color=colour, markersize=4
        )
    for (row, column), axes in panels.items():
        _dress(axes, plot, "\n".join(filter(None, (column, row))), names)
    if legend:
        figure.legend(list(handles.values()), list(handles), loc="outside right center", frameon=False)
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
