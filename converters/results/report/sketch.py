"""A picture of what was understood in a drawing."""

import io
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.solver.model.shapes import parts

_COLOURS = {"outline": "black", "openings": "#c62020", "column": "#1b6b3a", "wall": "#0a9a9a", "beam": "#0b5fd0"}
_MOST_LINES = 100_000


@contextmanager
def any_letters() -> Iterator[None]:
    """A letter of a layer's name that the font lacks is drawn as a box. The text beside the picture has it."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


def draw_shapes(axes: Axes, shapes: list[BaseGeometry], colour: str, width: float, order: int, label: str) -> Line2D:
    """As one broken line, which is quick however many they are. Gives its entry for the key."""
    drawn = np.array(shapes[:_MOST_LINES], object)
    kinds = shapely.get_dimensions(drawn)
    lines = np.concatenate([drawn[kinds == 1], shapely.get_rings(shapely.get_parts(drawn[kinds == 2]))])
    xy, owner = shapely.get_coordinates(lines, return_index=True)
    broken = np.insert(xy, np.flatnonzero(np.diff(owner)) + 1, np.nan, axis=0)
    axes.plot(*broken.T, color=colour, linewidth=width, zorder=order)
    axes.plot(*shapely.get_coordinates(drawn[kinds == 0]).T, ".", color=colour, zorder=order)
    return Line2D([], [], color=colour, label=label)


def sketch_png(
    title: str, layers: dict[str, Layer], metres: float, roles: dict[str, str], plan: BaseGeometry | None
) -> bytes:
    """Layers with a role in colour, over the rest in grey. The plan is in metres; a layer's unit is `metres`."""
    axes = (figure := Figure(figsize=(11, 8))).add_axes((0.07, 0.07, 0.72, 0.87), aspect="equal")
    unused = [shape for name, layer in layers.items() if name not in roles for shape in layer.shapes]
    groups = [("not used", unused, "#c8c8c8")] * bool(unused)
    groups += [(f"{role}: {name}", layers[name].shapes, _COLOURS.get(role, "#d97a00")) for name, role in roles.items()]
    key = []
    for label, shapes, colour in groups:
        style = (0.5, 2) if shapes is unused else (1.3, 3)
        key.append(draw_shapes(axes, shapes, colour, *style, textwrap.fill(label, 28).replace("$", r"\$")))
    for line in axes.lines:
        line.set_data(np.array(line.get_data(), float) * metres)
    axes.relim()
    axes.autoscale()
    if plan is not None:
        for piece in parts(plan, 2):
            axes.fill(*piece.exterior.xy, color="#f1ecd9", zorder=1)
            for ring in piece.interiors:
                axes.fill(*ring.xy, color="white", zorder=1)
        left, bottom, right, top = plan.bounds
        margin = 0.1 * max(right - left, top - bottom)
        axes.set(xlim=(left - margin, right + margin), ylim=(bottom - margin, top + margin))
    axes.set_title(title, parse_math=False)
    axes.set_xlabel("m")
    axes.ticklabel_format(useOffset=False, style="plain")
    axes.legend(handles=key[:25], loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)
    with any_letters():
        figure.savefig(picture := io.BytesIO(), format="png", dpi=110, pil_kwargs={"compress_level": 3})
    return picture.getvalue()
