"""A layer's vertices as bare arrays, which are cheap to repeat for blocks, and the shapes that they become."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from slabline.converters.formats.drawing import Band, Dimension, Label, Layer
from slabline.solver.arrays import Floats
from slabline.solver.model.shapes import parts


@dataclass
class Runs:
    """What one layer holds in a block or in model space: runs of vertices (n, 3), told apart by their lengths.

    A "band" or a "raised" curve ends in one more vertex: its first, moved by its width or by its thickness.
    """

    # Lines are so many that they are kept as bare numbers.
    lines: list[float] = field(default_factory=list)
    vertices: list[Floats] = field(default_factory=list)
    # For each run: its length, and what it is.
    runs: list[tuple[int, str, Any]] = field(default_factory=list)
    read: Counter[str] = field(default_factory=Counter)
    ignored: Counter[str] = field(default_factory=Counter)

    def add(self, points: Any, kind: str, detail: Any = None) -> None:
        self.vertices.append(np.asarray(points).reshape(-1, 3))
        self.runs.append((len(self.vertices[-1]), kind, detail))

    @cached_property
    def whole(self) -> tuple[Floats, list[tuple[int, str, Any]]]:
        runs = self.runs + [(2, "curve", None)] * (len(self.lines) // 6)
        return np.concatenate([*self.vertices, np.reshape(self.lines, (-1, 3))]), runs

    @cached_property
    def _table(self) -> tuple[np.ndarray, np.ndarray]:
        runs = self.whole[1]
        return np.array([run[0] for run in runs], int), np.array([run[1] for run in runs], str)

    def insert(self, block: "Runs", transforms: Floats) -> None:
        vertices, runs = block.whole
        self.vertices.append((vertices @ transforms[:, :3, :3] + transforms[:, None, 3, :3]).reshape(-1, 3))
        self.runs += runs * len(transforms)
        for own, added in ((self.read, block.read), (self.ignored, block.ignored)):
            own.update({kind: count * len(transforms) for kind, count in added.items()})

    def heights(self) -> Floats:
        lengths, kinds = self._table
        return self.whole[0][np.isin(kinds, ("point", "curve", "area")).repeat(lengths), 2]

    def _of(self, kind: str) -> list[tuple[Floats, Any]]:
        (vertices, runs), (lengths, kinds) = self.whole, self._table
        ends = np.cumsum(lengths)
        return [(vertices[ends[i] - lengths[i] : ends[i]], runs[i][2]) for i in np.flatnonzero(kinds == kind)]

    def _points_curves_and_texts(self, axes: int) -> Layer:
        (lengths, kinds), vertices = self._table, self.whole[0][:, :axes]
        layer, own = Layer(read=self.read, ignored=self.ignored), kinds == "curve"
        layer.points = list(shapely.points(vertices[(kinds == "point").repeat(lengths)]))
        if own.any():
            owner = np.arange(own.sum()).repeat(lengths[own])
            layer.curves = list(shapely.linestrings(vertices[own.repeat(lengths)], indices=owner))
        texts = vertices[(kinds == "text").repeat(lengths)].reshape(-1, 3, axes)
        words = (self.whole[1][index][2] for index in np.flatnonzero(kinds == "text"))
        layer.texts = list(map(Label, words, shapely.points(texts[:, 0]), shapely.linestrings(texts[:, 1:, :2])))
        layer.bands = [
            Band(shapely.LineString(run[:-1, :axes]), float(np.linalg.norm(run[-1] - run[0])))
            for run, _ in self._of("band")
        ]
        return layer

    def in_plan(self) -> Layer:
        layer = self._points_curves_and_texts(2)
        layer.areas = [area for run, sizes in self._of("area") for area in _filled(run, sizes)]
        layer.dimensions = [
            Dimension(float(np.linalg.norm(run[1] - run[0])), words, shapely.Point(run[0, :2]))
            for run, words in self._of("dimension")
        ]
        return layer

    def in_space(self) -> Layer:
        layer = self._points_curves_and_texts(3)
        for run, sizes in self._of("area"):
            is_face = len(sizes) == 1 and np.ptp(run[:, 2]) > 0
            layer.areas += [shapely.Polygon(run)] if is_face else list(shapely.force_3d(_filled(run, sizes), run[0, 2]))
        for run, _ in self._of("raised"):
            up = run[-1] - run[0]
            layer.areas += [shapely.Polygon([a, b, b + up, a + up]) for a, b in pairwise(run[:-1])]
        return layer


def _filled(run: Floats, sizes: list[int]) -> list[Any]:
    """A ring inside another is an island."""
    polygons = [shapely.Polygon(ring) for ring in np.split(run[:, :2], np.cumsum(sizes)[:-1])]
    if len(polygons) == 1 and polygons[0].is_valid:
        return polygons
    area = shapely.Polygon()
    for polygon in polygons:
        area = area.symmetric_difference(shapely.MultiPolygon(parts(shapely.make_valid(polygon), 2)))
    return parts(area, 2)
