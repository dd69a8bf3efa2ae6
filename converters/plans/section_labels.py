"""Labels such as 20/50 or (0.25x0.60), on any layer, and the beam that each stands beside."""

import re
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Label
from slabline.converters.plans.measured import Axis
from slabline.solver.arrays import cross, norm, unit
from slabline.solver.model.shapes import box_sides

_NUMBER = r"(\d+(?:[.,]\d+)?|\.\d+)"
_UNIT = r"""\s*(mm|cm|m(?![a-z])|in|"|''|”)?"""
_SECTION = re.compile(rf"(?<![\d/@:ΦφØø∅#]){_NUMBER}{_UNIT}\s*[x×х*/]\s*{_NUMBER}{_UNIT}(?![\d/%])", re.IGNORECASE)
# Bars and their spacing, and scales, are written alike.
_NO_SECTION = re.compile(r"[ΦφØø∅ƒ@#]|%%c|\bc/|s?cal[ae]|[eé]chelle|ma(?:ss|ß)stab|ölçek", re.IGNORECASE)
# In metres: from a beam's face to its label, and what a label that runs across the beam is set back by.
_FARTHEST, _ACROSS = 1.0, 0.4
_WIDTHS, _DEPTHS = (0.08, 2.5), (0.1, 3.0)


@dataclass(frozen=True)
class Section:
    """Two sizes as written, and the units that they may be in."""

    sizes: tuple[float, float]
    units: tuple[str, ...]
    words: str

    def fitting(self, width: float | None, is_imperial: bool) -> tuple[float, float] | None:
        """Width and depth in metres. A known width settles the unit, and which size comes first."""
        for name in self.units:
            first, second = (size * METRES_PER_UNIT[name] for size in self.sizes)
            if width is None and len(self.units) > 1 and name == ("cm" if is_imperial else "in"):
                continue
            for across, deep in [(first, second)] + [(second, first)] * (width is not None):
                fits = width is None or abs(across - width) < 0.006 + 0.02 * width
                if fits and _WIDTHS[0] <= across <= _WIDTHS[1] and _DEPTHS[0] <= deep <= _DEPTHS[1]:
                    return across, deep
        return None


def section_in(words: str) -> Section | None:
    found = _SECTION.findall(words)
    if not found or len(set(found)) > 1 or _NO_SECTION.search(words):
        return None
    first, given, second, last = found[0]
    sizes, given = (float(first.replace(",", ".")), float(second.replace(",", "."))), (last or given).lower()
    if given:
        return Section(sizes, (given if given in METRES_PER_UNIT else "in",), words)
    return Section(sizes, ("m",) if max(sizes) < 3.5 else ("mm",) if min(sizes) >= 100 else ("cm", "in"), words)


def section_in_name(layer: str) -> Section | None:
    """Exporters write V_0.25_0.60 too."""
    return section_in(re.sub(r"(?<=\d\.\d\d)_(?=\d\.\d)", "x", layer))


def sections_among(texts: list[Label]) -> list[tuple[Section, Label]]:
    return [(section, text) for text in texts if (section := section_in(text.words))]


def not_of_columns(labels: list[tuple[Section, Label]], columns: list[BaseGeometry]) -> list[tuple[Section, Label]]:
    """A column has its size beside it too. Of two labels that fit it, the nearer is its own."""
    tree, taken = shapely.STRtree([label.line for _, label in labels]), set()
    for column, (short, long) in zip(columns, box_sides(np.array(columns, object)), strict=True):
        fitting = [
            index
            for index in tree.query(column, "dwithin", _FARTHEST)
            if (found := labels[index][0].fitting(short, False)) and abs(found[1] - long) < 0.01
        ]
        taken |= {min(fitting, key=lambda index: column.distance(labels[index][1].line))} if fitting else set()
    return [each for index, each in enumerate(labels) if index not in taken]


def labels_of(
    axes: list[Axis], labels: list[tuple[Section, Label]], is_imperial: bool
) -> list[list[tuple[float, float, str]]]:
    """For each beam, the width, depth and words of the labels that are nearer to it than to others, nearest first."""
    lines = shapely.linestrings(np.reshape([axis.ends for axis in axes], (-1, 2, 2)))
    tree = shapely.STRtree(lines)
    found: list[list[tuple[float, float, float, str]]] = [[] for _ in axes]
    for section, label in labels:
        middle, way = label.line.centroid, np.diff(shapely.get_coordinates(label.line), axis=0)[0]
        scored = []
        for index in tree.query(middle, "dwithin", _FARTHEST + _WIDTHS[1] / 2):
            axis = axes[index]
            away = lines[index].distance(middle) - (axis.width or 0.0) / 2
            if away < _FARTHEST and (size := section.fitting(axis.width, is_imperial)):
                is_across = abs(cross(way, unit(axis.ends[1] - axis.ends[0]))) > 0.3 * norm(way)
                scored.append((max(away, 0.0) + _ACROSS * is_across, index, size))
        if scored:
            away, index, size = min(scored)
            found[index].append((away, *size, label.words))
    return [[each[1:] for each in sorted(own)] for own in found]
