"""Polylines with a width, which stand for walls, columns and beams as solid as they look."""

from dataclasses import replace

import shapely

from slabline.converters.formats.drawing import Band, Layer
from slabline.solver.model.shapes import parts

# In metres. A thinner polyline is a heavy pen.
_THINNEST = 0.09


def wide_bands(found: Layer) -> list[Band]:
    return [
        band for band in found.bands if band.width >= _THINNEST and band.centre.length and not _is_drawn_round(band)
    ]


def _is_drawn_round(band: Band) -> bool:
    """A heavy pen round a column or a wall leaves a small hole. A dot leaves none, and a core's walls a large one."""
    if not band.centre.is_closed or not (hull := band.centre.convex_hull).area:
        return False
    return bool(1.1 * band.width < 4 * hull.area / hull.length < 1.3)


def without_bands(found: Layer, bands: list[Band]) -> Layer:
    taken = {band.centre.wkb for band in bands}
    return replace(found, curves=[c for c in found.curves if c.wkb not in taken] if taken else found.curves, bands=[])


def solid(found: Layer) -> Layer:
    """With each wide polyline as the area that it covers."""
    bands = wide_bands(found)
    bodies = [band.centre.buffer(band.width / 2, cap_style="flat", join_style="mitre") for band in bands]
    return replace(without_bands(found, bands), areas=found.areas + parts(shapely.GeometryCollection(bodies), 2))
