"""Covers a raster of demands with a base level and a few rectangles of extra, at little cost."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from slabline.solver.arrays import Flags, Floats

_LEVELS_TRIED = 8
_TIERS = 2

Window = tuple[slice, slice]


@dataclass(frozen=True)
class Patch:
    window: Window
    extra: float
    tier: int


def cover(demand: Floats, weight: Floats, penalty: float) -> list[Patch]:
    """Patches whose sum is at least the demand. Each costs its volume (`weight` is a cell's area) and a penalty."""
    whole = (slice(0, demand.shape[0]), slice(0, demand.shape[1]))
    return _best(demand, weight, penalty, whole, 0.0, 0)[1]


def _best(
    demand: Floats, weight: Floats, penalty: float, window: Window, floor: float, tier: int
) -> tuple[float, list[Patch]]:
    local, area = demand[window], float(weight[window].sum())
    above = local[local > floor]
    if not len(above):
        return 0.0, []
    levels = {float(above.max())}
    if tier < _TIERS:
        levels |= set(np.quantile(above, 1 - np.linspace(1, 0, _LEVELS_TRIED, endpoint=False) ** 2, method="lower"))
    if tier == 0 and (local[weight[window] > 0] <= 0).any():
        levels.add(0.0)
    options = []
    for level in sorted(levels):
        patches = [Patch(window, level - floor, tier)] if level > floor else []
        cost = area * (level - floor) + penalty * len(patches)
        for inner in _boxes(local > level, weight[window], penalty / max(float(above.max()) - level, 1e-30) * 3):
            inner_cost, inner_patches = _best(demand, weight, penalty, _within(window, inner), level, tier + 1)
            cost, patches = cost + inner_cost, patches + inner_patches
        options.append((cost, patches))
    return min(options, key=lambda option: option[0])


def _within(outer: Window, inner: Window) -> Window:
    rows, columns = (slice(o.start + i.start, o.start + i.stop) for o, i in zip(outer, inner, strict=True))
    return rows, columns


def _boxes(wanted: Flags, weight: Floats, worthwhile: float) -> list[Window]:
    """Disjoint boxes round the wanted cells. A box is cut in two where that spares a worthwhile area."""
    boxed = wanted.copy()
    while True:
        boxes = ndimage.find_objects(ndimage.label(boxed, np.ones((3, 3)))[0])
        if all(boxed[box].all() for box in boxes):
            return [piece for box in boxes for piece in _split(wanted, weight, box, worthwhile)]
        for box in boxes:
            boxed[box] = True


def _split(wanted: Flags, weight: Floats, box: Window, worthwhile: float) -> list[Window]:
    box = _within(box, ndimage.find_objects(wanted[box].astype(np.int8))[0])
    best, halves = -1.0, []
    for axis in (0, 1):
        local, area = (wanted[box], weight[box]) if axis == 0 else (wanted[box].T, weight[box].T)
        if len(local) < 2:
            continue
        before, after = _hull_areas(local, area)[:-1], _hull_areas(local[::-1], area[::-1])[::-1][1:]
        spared = area.sum() - before - after
        cut = box[axis].start + 1 + int(spared.argmax())
        if spared.max() > best:
            sides = slice(box[axis].start, cut), slice(cut, box[axis].stop)
            best, halves = float(spared.max()), [(side, box[1]) if axis == 0 else (box[0], side) for side in sides]
    # A cut that spares little may still open the way to others, as in a ring or a cross.
    if best <= 0 or weight[box][~wanted[box]].sum() < worthwhile:
        return [box]
    pieces = [piece for half in halves for piece in _split(wanted, weight, half, worthwhile)]
    spared_area = weight[box].sum() - sum(weight[piece].sum() for piece in pieces)
    return pieces if spared_area > worthwhile * (len(pieces) - 1) else [box]


def _hull_areas(wanted: Flags, weight: Floats) -> Floats:
    """For each k, the area of the box round the wanted cells of rows 0 to k. Row 0 has one."""
    seen = np.logical_or.accumulate(wanted, axis=0)
    spanned = np.logical_or.accumulate(seen, axis=1) & np.logical_or.accumulate(seen[:, ::-1], axis=1)[:, ::-1]
    last = np.maximum.accumulate(np.arange(len(wanted)) * wanted.any(axis=1))
    return np.sum(np.cumsum(weight, axis=0)[last] * spanned, axis=1)
