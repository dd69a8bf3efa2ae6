"""A picture as SVG to stand within the page."""

import math
from collections import defaultdict
from collections.abc import Mapping
from html import escape

import numpy as np

from slabline.converters.results.beams.picture import TEXT, Path, Pen, Picture, Text
from slabline.converters.results.contours import Colour
from slabline.solver.arrays import Floats

# Whole numbers of these to the mm keep the file small.
_FINE = 20
# The height of a capital in Arial, as a share of the font's size.
_CAPITAL = 0.716


def svg_of(picture: Picture, label: str, left: float, page: float, links: Mapping[Text, str] | None = None) -> str:
    """`page` mm from x = `left` fill the page's width, so that pictures under each other keep one scale."""
    low, bottom, right, top = picture.bounds
    left, right = min(left, low) - 1, right + 1
    box = " ".join(str(round(_FINE * each)) for each in (left, -top - 1, right - left, top - bottom + 2))
    size = f'style="width:{100 * (right - left) / page:.1f}%" font-size="{_FINE * TEXT / _CAPITAL:.0f}"'
    parts = [f'<svg viewBox="{box}" {size} aria-label="{escape(label)}">']
    # Each fill is a path of its own, or two that overlap and turn opposite ways would cancel.
    parts += [f'<path fill="{_hex(pen.fill)}" d="{_data(xy)}z"/>' for pen, xy in picture.fills]
    for pen, paths in _by_pen(picture.lines).items():
        dashes = f' stroke-dasharray="{1.5 * _FINE:g} {_FINE}"' * pen.is_dashed
        stroke = f'stroke="{_hex(pen.colour)}" stroke-width="{_FINE * pen.weight:g}"{dashes}'
        parts.append(f'<path fill="none" {stroke} d="{"".join(map(_data, paths))}"/>')
    inked: dict[Colour, list[str]] = defaultdict(list)
    for pen, x, y, radius in picture.dots:
        inked[pen.colour].append(f'<circle cx="{_FINE * x:.0f}" cy="{-_FINE * y:.0f}" r="{_FINE * radius:.1f}"/>')
    for text in picture.texts:
        link = links and links.get(text)
        inked[text.pen.colour].append(f'<a href="{escape(link)}">{_text(text)}</a>' if link else _text(text))
    parts += [f'<g fill="{_hex(colour)}">{"".join(each)}</g>' for colour, each in inked.items()]
    return "".join([*parts, "</svg>"])


def _by_pen(paths: list[Path]) -> dict[Pen, list[Floats]]:
    """The heavier lie over the lighter."""
    found: dict[Pen, list[Floats]] = defaultdict(list)
    for pen, xy in sorted(paths, key=lambda each: each.pen.weight):
        found[pen].append(xy)
    return found


def _data(xy: Floats) -> str:
    """Each point after the first is a step from the one before, which takes fewer digits."""
    points = np.rint(xy * (_FINE, -_FINE)).astype(int)
    steps = " ".join(map(str, (points[1:] - points[:-1]).ravel().tolist()))
    return f"M{points[0, 0]} {points[0, 1]}l{steps}".replace(" -", "-")


def _text(text: Text) -> str:
    x, y = round(_FINE * text.x), round(-_FINE * text.y)
    size = f' font-size="{_FINE * text.height / _CAPITAL:.0f}"' * (text.height != TEXT)
    turned = f' transform="rotate({-math.degrees(text.angle):.1f} {x} {y})"' * bool(text.angle)
    return f'<text x="{x}" y="{y}"{size}{turned}>{escape(text.text, quote=False)}</text>'


def _hex(colour: Colour) -> str:
    return "#" + bytes(colour).hex()
