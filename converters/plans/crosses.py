"""Two diagonals, which is how drawings mark a void."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, cross, norm, unit

# A shorter diagonal, in metres, marks a column or a sleeve.
_SHORTEST = 0.6
_MOST_LINES = 60_000


@dataclass(frozen=True, eq=False)
class Cross:
    # (2 lines, 2 ends, 2)
    ends: Floats

    @property
    def lines(self) -> list[BaseGeometry]:
        return list(shapely.linestrings(self.ends))

    @property
    def hull(self) -> BaseGeometry:
        return shapely.Polygon(self.ends.swapaxes(0, 1).reshape(4, 2))


def sides_of(curves: list[BaseGeometry] | np.ndarray) -> Floats:
    """The straight pieces of many curves at once, (n, 2 ends, 2)."""
    xy, owner = shapely.get_coordinates(curves, return_index=True)
    sides = np.stack([xy[:-1], xy[1:]], axis=1)[owner[1:] == owner[:-1]]
    return sides[(sides[:, 0] != sides[:, 1]).any(axis=1)]


def crosses_in(curves: list[BaseGeometry], metre: float = 1.0) -> list[Cross]:
    """Straights of like length that cross near their middles, and do not follow the lines round them."""
    drawn = np.array(curves, object)
    long = drawn[shapely.length(drawn) > _SHORTEST * metre]
    closed = shapely.is_closed(long)
    closed[closed] = shapely.is_simple(long[closed])
    sides = sides_of(long[~closed])
    sides = sides[norm(sides[:, 1] - sides[:, 0]) > _SHORTEST * metre]
    if not 2 <= len(sides) <= _MOST_LINES:
        return []
    steps, middles = sides[:, 1] - sides[:, 0], sides.mean(axis=1)
    lengths, near = norm(steps), KDTree(middles).query(middles, min(5, len(sides)))[1]
    one, other = np.arange(len(sides)).repeat(near.shape[1]), near.ravel()
    one, other = np.unique(np.sort([one, other], axis=0), axis=1)
    sine = cross(steps[one], steps[other])
    is_pair = (np.abs(sine) > 0.2 * lengths[one] * lengths[other]) & (
        np.abs(np.log(lengths[one] / lengths[other])) < 0.45
    )
    one, other, sine = one[is_pair], other[is_pair], sine[is_pair]
    apart = sides[other, 0] - sides[one, 0]
    shares = np.array([cross(apart, steps[other]), cross(apart, steps[one])]) / sine
    pairs = np.column_stack([one, other])[(np.abs(shares - 0.5) < 0.26).all(axis=0)]
    rest = np.delete(steps, pairs.ravel(), axis=0)
    ways, other_lengths = unit(rest), norm(rest)
    found: dict[tuple[float, ...], Cross] = {}
    for pair in pairs[:2000]:
        following = np.abs(cross(ways[:, None], unit(steps[pair]))).min(axis=1) < 0.02
        if other_lengths[following].sum() <= 0.4 * other_lengths.sum():
            found[tuple(np.round(middles[pair].mean(axis=0) / metre, 2))] = Cross(sides[pair])
    return list(found.values())


def boxed(crosses: list[Cross], curves: list[BaseGeometry], metre: float = 1.0) -> list[Cross]:
    """Those with lines drawn along their sides. Two grid lines that cross have none."""
    tree, found = shapely.STRtree(curves if crosses else []), []
    for each in crosses:
        rim, reach = each.hull.exterior, min(0.25 * metre, 0.2 * each.hull.area / each.hull.length)
        corners = shapely.get_coordinates(rim)
        probes = corners[:-1, None] + np.linspace(0.2, 0.8, 5)[:, None] * np.diff(corners, axis=0)[:, None]
        if len(np.unique(tree.query(shapely.points(probes.reshape(-1, 2)), "dwithin", reach)[0])) >= 14:
            found.append(each)
    return found


def without(curves: list[BaseGeometry], crosses: list[Cross], snap: float) -> list[BaseGeometry]:
    if not crosses:
        return curves
    marks = shapely.MultiLineString([line for each in crosses for line in each.lines]).buffer(snap)
    touched = shapely.length(shapely.intersection(curves, marks)) > _SHORTEST / 2
    sides = shapely.linestrings(sides_of(np.array(curves, object)[touched]))
    return [*np.array(curves, object)[~touched], *sides[~shapely.covers(marks, sides)]]
