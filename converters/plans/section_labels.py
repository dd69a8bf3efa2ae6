"""Labels such as 20/50 or (0.25x0.60), on any layer, and the beam that each stands beside."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import METRES_PER_UNIT, Label
from slabline.converters.plans.measured import Axis
from slabline.converters.plans.names import subject_of
from slabline.solver.arrays import cross, norm, unit
from slabline.solver.model.shapes import box_sides

_NUMBER = r"(\d+(?:[.,]\d+)?|(?<![^\W\dxX])\.\d+)"
_UNIT = r"""\s*(mm|cm|m(?![a-z])|in|"|''|”)?\s*(?:[wdhb](?![a-wyz]))?"""
_SECTION = re.compile(rf"(?<![\d/]){_NUMBER}{_UNIT}\s*[x×х*/]\s*{_NUMBER}{_UNIT}(?![\d/%])", re.IGNORECASE)
_MARK = re.compile(r"^\W*([^\W\d]{1,4})[-. ]?\d+[a-z]?(?:/\d(?= ))?(?=[/:\- (])/?", re.IGNORECASE)
_FEET = re.compile(r"(\d+)'\s*-?\s*(\d+)\"")
# Bars and their spacing, and scales, are written like sections.
_BARS = re.compile(r"(?:(?<![\d/x×])\d+\s*)?(?:[ΦφØø∅ƒ#]|%%c)\s*\d+\S*(?:\s*(?:@|c/)\s*\d+)?|\S*@\S*", re.IGNORECASE)
_SCALE = re.compile(r"s?cal[ae]|[eé]chelle|ma(?:ss|ß)stab|ölçek", re.IGNORECASE)
# The letters before the number of a column, of an opening and of a footing, in the main languages.
_OTHER_MARKS = re.compile(r"^\W*(?:C|P|COL|KZ|GZ|F|W|D)[-. ]?\d{1,3}[a-z]?(?![\dx×/.,])", re.IGNORECASE)
# In metres: from a beam's face to its label at most; what one across the beam is set back by; and what is close.
_FARTHEST, _ACROSS, _CLOSE = 1.0, 0.4, 0.7
_WIDTHS, _DEPTHS = (0.08, 2.5), (0.1, 3.0)


@dataclass(frozen=True)
class Section:
    """Two sizes as written, and the units that they may be in."""

    sizes: tuple[float, float]
    units: tuple[str, ...]

    def fitting(self, width: float | None, is_imperial: bool) -> tuple[float, float] | None:
        """Width and depth in metres. A known width settles the unit, and which size comes first."""
        for name in self.units:
            first, second = (size * METRES_PER_UNIT[name] for size in self.sizes)
            if width is None and len(self.units) > 1 and name == ("cm" if is_imperial else "in"):
                continue
            for across, deep in [(first, second)] + [(second, first)] * (width is not None and first > second):
                fits = width is None or abs(across - width) < 0.006 + 0.02 * width
                if fits and _WIDTHS[0] <= across <= _WIDTHS[1] and _DEPTHS[0] <= deep <= _DEPTHS[1]:
                    return across, deep
        return None


def section_in(words: str) -> Section | None:
    plain = _FEET.sub(lambda size: f'{12 * int(size[1]) + int(size[2])}"', _BARS.sub(" ", words))
    found = _SECTION.findall(_MARK.sub(" ", plain)) or _SECTION.findall(plain)
    if len(set(found)) != 1 or _SCALE.search(words):
        return None
    first, given, second, last = found[0]
    sizes, given = (float(first.replace(",", ".")), float(second.replace(",", "."))), (last or given).lower()
    if given:
        return Section(sizes, (given if given in METRES_PER_UNIT else "in",))
    return Section(sizes, ("m",) if max(sizes) < 3.5 else ("mm",) if min(sizes) >= 100 else ("cm", "in"))


def section_in_name(layer: str) -> Section | None:
    """Exporters write V_0.25_0.60 too."""
    return section_in(re.sub(r"(?<=\d\.\d\d)_(?=\d\.\d)", "x", layer))


def may_be_of_a_beam(words: str) -> bool:
    return not _OTHER_MARKS.match(words) and subject_of(words) in (None, "beam")


def is_marked(words: str) -> bool:
    """Whether it starts like B12 or V3a."""
    return bool(_MARK.match(_BARS.sub(" ", words) + " "))


def sections_among(texts: list[Label]) -> list[tuple[Section, Label]]:
    return [(section, text) for text in texts if (section := section_in(text.words))]


def not_of_columns(labels: list[tuple[Section, Label]], columns: list[BaseGeometry]) -> list[tuple[Section, Label]]:
    """A column has its size beside it too. Of the unmarked labels that fit it, the nearest is its own."""
    tree, taken = shapely.STRtree([label.line for _, label in labels]), set()
    for column, (short, long) in zip(columns, box_sides(np.array(columns, object)), strict=True):
        fitting = [
            index
            for index in tree.query(column, "dwithin", _FARTHEST)
            if not is_marked(labels[index][1].words)
            if (found := labels[index][0].fitting(short, False)) and abs(found[1] - long) < 0.01
        ]
        taken |= {min(fitting, key=lambda index: column.distance(labels[index][1].line))} if fitting else set()
    return [each for index, each in enumerate(labels) if index not in taken]


@dataclass(frozen=True)
class Labels:
    sections: list[tuple[Section, Label]]
    # Such as B12, with no size.
    marks: list[Label]
    # The lines of the beams on other layers, which have labels too.
    rivals: list[Axis]
    is_imperial: bool

    def of(self, axes: list[Axis]) -> list[list[tuple[float, float, str]]]:
        """For each beam, the width, depth and words of the labels that are its own, the nearest first."""
        found: list[list[tuple[float, float, float, str]]] = [[] for _ in axes]
        every = axes + self.rivals
        for (section, label), near in zip(self.sections, _near(every, [x for _, x in self.sections]), strict=True):
            fitting = [
                (away, i, size) for away, i in near if (size := section.fitting(every[i].width, self.is_imperial))
            ]
            # One that stands close along another beam is that beam's, though it does not fit it.
            if fitting and fitting[0][1] < len(axes) and fitting[0][0] < near[0][0] + _ACROSS:
                found[fitting[0][1]].append((fitting[0][0], *fitting[0][2], label.words))
        return [[each[1:] for each in sorted(own)] for own in found]

    def nearest_words(self, axes: list[Axis]) -> list[str | None]:
        """For each beam, a size or else a mark that stands close along it, whether or not it fits."""
        found: list[str | None] = [None] * len(axes)
        labels = self.marks + [label for _, label in self.sections]
        for label, near in zip(labels, _near(axes + self.rivals, labels), strict=True):
            if near and near[0][1] < len(axes) and near[0][0] < _CLOSE:
                found[near[0][1]] = label.words
        return found


def _near(axes: list[Axis], labels: list[Label]) -> Iterator[list[tuple[float, int]]]:
    """For each label, the beams within reach and how far they are, the nearest first."""
    lines = shapely.linestrings(np.reshape([axis.ends for axis in axes], (-1, 2, 2)))
    tree = shapely.STRtree(lines)
    for label in labels:
        middle, way, scored = label.line.centroid, np.diff(shapely.get_coordinates(label.line), axis=0)[0], []
        for index in tree.query(middle, "dwithin", _FARTHEST + _WIDTHS[1] / 2):
            axis = axes[index]
            if (away := lines[index].distance(middle) - (axis.width or 0.0) / 2) < _FARTHEST:
                is_across = abs(cross(way, unit(axis.ends[1] - axis.ends[0]))) > 0.3 * norm(way)
                scored.append((float(max(away, 0.0) + _ACROSS * is_across), int(index)))
        yield sorted(scored)
