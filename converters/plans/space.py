"""A layer in three dimensions: what lies, what stands, and what a level plane cuts of it."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Band, Label, Layer
from slabline.solver.arrays import Floats, norm, unit
from slabline.solver.model.shapes import parts

# In metres: what rises by less is level.
LEVEL = 0.03


def heights_of(shapes: list[BaseGeometry]) -> Floats:
    """The lowest and the highest of each, (n, 2)."""
    if not shapes:
        return np.empty((0, 2))
    xyz, owner = shapely.get_coordinates(shapes, include_z=True, return_index=True)
    starts = np.searchsorted(owner, np.arange(len(shapes)))
    return np.column_stack([np.minimum.reduceat(xyz[:, 2], starts), np.maximum.reduceat(xyz[:, 2], starts)])


@dataclass(frozen=True, eq=False)
class Spatial:
    """In the drawing's units, of which `metre` make one."""

    layer: Layer
    metre: float

    @cached_property
    def _sorted(self) -> tuple[Layer, list[Floats], Floats]:
        layer, faces, posts = self.layer, [], []
        lying = Layer(points=layer.points, texts=layer.texts, bands=layer.bands)
        for drawn, kept in ((layer.curves, lying.curves), (layer.areas, lying.areas)):
            rises = np.ptp(heights_of(drawn), axis=1) > LEVEL * self.metre
            kept += compress(drawn, ~rises)
            for shape in compress(drawn, rises):
                xyz = shapely.get_coordinates(shape, include_z=True)
                normal = np.cross(xyz[:-1] - xyz[0], xyz[1:] - xyz[0]).sum(axis=0)
                steps = np.diff(xyz, axis=0)
                is_steep = np.abs(steps[:, 2]) > np.maximum(norm(steps[:, :2]), LEVEL * self.metre)
                if len(xyz) > 3 and np.allclose(xyz[0], xyz[-1], rtol=0) and abs(normal[2]) < 0.05 * norm(normal[:2]):
                    faces.append(xyz)
                elif drawn is layer.areas or not is_steep.any():
                    kept.append(shape)
                else:
                    sides = np.stack([xyz[:-1], xyz[1:]], axis=1)
                    posts += list(sides[is_steep])
                    kept += list(shapely.linestrings(sides[~is_steep]))
        ends = np.reshape(posts, (-1, 2, 3))
        return lying, faces, np.where((ends[:, 0, 2] < ends[:, 1, 2])[:, None, None], ends, ends[:, ::-1])

    @property
    def lying(self) -> Layer:
        return self._sorted[0]

    @property
    def faces(self) -> list[Floats]:
        """Upright, as closed rings."""
        return self._sorted[1]

    @property
    def posts(self) -> Floats:
        """Steep lines, (n, foot and head, 3)."""
        return self._sorted[2]

    @cached_property
    def standing(self) -> Floats:
        """The foot and the head of each face, and then of each post."""
        of_faces = [(face[:, 2].min(), face[:, 2].max()) for face in self.faces]
        return np.concatenate([np.reshape(of_faces, (-1, 2)), self.posts[:, :, 2]])

    @cached_property
    def lying_heights(self) -> Floats:
        return heights_of(self.lying.shapes)

    def lying_between(self, low: float, high: float) -> Layer:
        """In plan."""

        def is_between(shapes: np.ndarray) -> np.ndarray:
            heights = heights_of(list(shapes))
            return (heights[:, 0] >= low) & (heights[:, 1] <= high)

        found = self.lying.where(is_between)
        return Layer(
            list(shapely.force_2d(found.points)),
            list(shapely.force_2d(found.curves)),
            [piece for area in shapely.make_valid(shapely.force_2d(found.areas)) for piece in parts(area, 2)],
            texts=[Label(text.words, shapely.force_2d(text.place), text.line) for text in found.texts],
            bands=[Band(shapely.force_2d(band.centre), band.width) for band in found.bands],
        )

    def cut(self, height: float, seen_at: float) -> Layer:
        """What a level plane cuts: faces as lines, and posts as points where they come nearest to another height."""
        lines = []
        for face in compress(self.faces, (self.standing[:, 0] <= height) & (self.standing[:, 1] > height)):
            is_cut = (face[:-1, 2] > height) != (face[1:, 2] > height)
            xy = _at_height(face[:-1][is_cut], face[1:][is_cut], np.array(height))
            if np.ptp(xy, axis=0).max() > 1e-6 * self.metre:
                along = unit(xy[norm(xy - xy[0]).argmax()] - xy[0])
                lines += list(shapely.linestrings(xy[np.argsort(xy @ along)].reshape(-1, 2, 2)))
        feet, heads = self.posts[(self.posts[:, 0, 2] <= height) & (self.posts[:, 1, 2] > height)].swapaxes(0, 1)
        points = shapely.points(_at_height(feet, heads, np.clip(seen_at, feet[:, 2], heads[:, 2])))
        return Layer(list(points), lines)

    def shadow(self, low: float, high: float) -> BaseGeometry:
        """In plan, all that stands between two heights, with a margin."""
        own = (self.standing[:, 1] >= low) & (self.standing[:, 0] < high)
        drawn = [shapely.multipoints(xyz[:, :2]) for xyz in compress([*self.faces, *self.posts], own)]
        return shapely.union_all(shapely.buffer(shapely.convex_hull(drawn), LEVEL * self.metre, cap_style="square"))


def _at_height(starts: Floats, ends: Floats, height: Floats) -> Floats:
    share = (height - starts[:, 2]) / (ends[:, 2] - starts[:, 2])
    return (starts + share[:, None] * (ends - starts))[:, :2]
