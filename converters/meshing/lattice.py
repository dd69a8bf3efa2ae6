"""A graded mesh of rectangles, for a plan whose lines all run in two directions at right angles."""

from itertools import pairwise

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from slabline.converters.meshing.sizing import GROWTH
from slabline.solver.arrays import Floats
from slabline.solver.model.cells import mesh_from_cells
from slabline.solver.model.mesh import NODE_POSITIONS, Mesh
from slabline.solver.model.shapes import own_axes, tolerance_of

Spots = list[tuple[Floats, float]]
# Every line runs right across the slab. No row may be narrower than this share of the size.
_NARROWEST = 1 / 6
# Columns are often a little wider than their beams, which leaves a thin row along each face.
_BESIDE_BEAMS = 1 / 25
# Nor may they make more than this many times the elements that the sizes ask for. gmsh makes 1.2 to 2.3 times.
_MOST_WASTE = 2.0
# One element across a loaded patch or a column would miss the moment at its middle.
_LEAST_ACROSS = 2
_SAMPLES = 200


def lattice_of(
    plan: BaseGeometry,
    polylines: list[Floats],
    points: list[Floats],
    spots: Spots,
    size: float,
    has_beams: bool = False,
) -> Mesh | None:
    """None where a line is skew or curved, or where lines that do not line up would make a poor mesh."""
    # Round a pin or a point load, gmsh's fan is finer for fewer elements. With nothing to grade, none are saved.
    if not spots or any(fine < size / 2 for _, fine in spots):
        return None
    origin, axes = own_axes(plan)
    same = tolerance_of(plan) / 100
    lines = [(polyline - origin) @ axes.T for polyline in polylines]
    if any(np.abs(np.diff(line, axis=0)).min(axis=1).max() > same for line in lines):
        return None
    corners = np.concatenate([*lines, (np.reshape(points, (-1, 2)) - origin) @ axes.T])
    spots = [((xy - origin) @ axes.T, fine) for xy, fine in spots]
    xs, ys = (
        _stations(corners[:, k], [(xy[:, [k]], fine) for xy, fine in spots], size, same, has_beams) for k in (0, 1)
    )
    if min(np.diff(xs).min(), np.diff(ys).min()) < (_BESIDE_BEAMS if has_beams else _NARROWEST) * size:
        return None
    i, j = np.moveaxis(
        np.indices((len(xs) - 1, len(ys) - 1)).reshape(2, -1).T[:, None] + (NODE_POSITIONS[:4] > 0), -1, 0
    )
    cells = np.stack([xs[i], ys[j]], axis=-1)
    cells = cells[shapely.contains_xy(plan, cells.mean(axis=1) @ axes + origin)]
    areas = np.prod(cells[:, 2] - cells[:, 0], axis=1)
    if len(cells) > _MOST_WASTE * np.sum(areas / _sizes(cells.mean(axis=1), spots, size) ** 2):
        return None
    nodes = cells.reshape(-1, 2) @ axes + origin
    return mesh_from_cells(nodes, [np.arange(len(nodes)).reshape(-1, 4)])


def _sizes(places: Floats, spots: Spots, size: float) -> Floats:
    """The element size that is wanted at each place."""
    graded = [fine + GROWTH * np.maximum(KDTree(xy).query(places)[0] - fine, 0.0) for xy, fine in spots]
    return np.min([np.full(len(places), size), *graded], axis=0)


def _stations(given: Floats, spots: Spots, size: float, same: float, has_beams: bool) -> Floats:
    """Along one axis: the given ones, and as many between them as the sizes ask for."""
    given = np.sort(given)
    given = given[np.diff(given, prepend=-np.inf) > 2 * same]
    found = [given[:1]]
    for start, end in pairwise(given):
        along = np.linspace(start, end, _SAMPLES + 1)
        elements = np.cumsum([0, *np.diff(along) / _sizes((along[1:, None] + along[:-1, None]) / 2, spots, size)])
        # The odd margin keeps round dimensions from falling on a tie, which turning the drawing could break.
        count = max(_LEAST_ACROSS, int(np.ceil(elements[-1] - 0.137)))
        count = 1 if has_beams and end - start < 2 * _NARROWEST * size else count
        found.append(np.interp(np.linspace(0, elements[-1], count + 1)[1:], elements, along))
    return np.concatenate(found)
