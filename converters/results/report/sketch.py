"""A picture of what was understood in a drawing."""

import io

import shapely
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Layer
from slabline.solver.model.shapes import outline_of, parts

_COLOURS = {"outline": "black", "openings": "#c62020", "column": "#1b6b3a", "wall": "#0a9a9a", "beam": "#0b5fd0"}
_MOST_LINES = 30_000


def sketch_png(title: str, layers: dict[str, Layer], roles: dict[str, str], plan: BaseGeometry | None) -> bytes:
    """Layers with a role in colour, over the rest in grey. All is in metres."""
    axes = (figure := Figure(figsize=(11, 8), layout="constrained")).add_subplot(aspect="equal")
    key = [Line2D([], [], color="#c8c8c8", label="not used")] * any(name not in roles for name in layers)
    for name, layer in layers.items():
        colour = _COLOURS.get(roles[name], "#d97a00") if name in roles else "#c8c8c8"
        shapes = layer.curves[:_MOST_LINES] + [ring for area in layer.areas[:_MOST_LINES] for ring in outline_of(area)]
        order, lines = 2 + (name in roles), [shapely.get_coordinates(shape) for shape in shapes]
        axes.add_collection(LineCollection(lines, linewidth=1.3 if name in roles else 0.5, color=colour, zorder=order))
        axes.plot(*shapely.get_coordinates(layer.points).T, ".", color=colour, zorder=order)
        key += (
            [Line2D([], [], color=colour, label=f"{roles[name]}: {name}".replace("$", r"\$"))] if name in roles else []
        )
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
    figure.savefig(picture := io.BytesIO(), format="png", dpi=110)
    return picture.getvalue()
