"""Fields of ribs from coffers that are drawn one by one."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.plans.places import Places
from slabline.solver.arrays import heading, left_of
from slabline.solver.errors import InputError, at
from slabline.solver.model.ribs import Ribs
from slabline.solver.model.shapes import parts, polygons_of

# How far, in m, a coffer may be from its place or its size.
_SLACK = 0.011


def fields_of_coffers(
    drawn: BaseGeometry, ribs: Ribs, places: Places
) -> tuple[BaseGeometry, tuple[tuple[float, float], ...]] | None:
    """The area to the middle of the ribs round them, and a point on those ribs in each field. None for larger areas."""
    coffers, across = np.array(parts(drawn, 2)), left_of(heading(np.array(ribs.directions)))
    local = [shapely.get_coordinates(each) @ across.T for each in coffers]
    low, high = np.array([each.min(axis=0) for each in local]), np.array([each.max(axis=0) for each in local])
    if len(coffers) < 2 or np.median((high - low).max(axis=1)) >= ribs.spacing - _SLACK:
        return None
    if (is_wide := (high - low > ribs.clear + _SLACK).any(axis=1)).any():
        raise InputError(
            f"the coffer at {at(coffers[is_wide][0].centroid)} is {1000 * (high - low)[is_wide][0].max():.0f} mm "
            f"wide, but spacing and width leave {1000 * ribs.clear:g} mm. Correct them, or directions."
        )
    half = (ribs.spacing - ribs.clear) / 2
    cells = shapely.oriented_envelope(coffers) if ribs.void else coffers
    grown = shapely.union_all(shapely.buffer(cells, half + 2 * _SLACK, join_style="mitre"))
    fields = polygons_of(grown.buffer(-2 * _SLACK, join_style="mitre").simplify(_SLACK).intersection(places.plan))
    origins = []
    for field in parts(fields, 2):
        own = np.flatnonzero(shapely.intersects(field, coffers))
        first = own[(high - low)[own].prod(axis=1).argmax()]
        lines = (low[first] + high[first] - ribs.spacing) / 2
        start = (low[own] - lines) % ribs.spacing
        is_astray = ((start < half - _SLACK) | (start + (high - low)[own] > ribs.spacing - half + _SLACK)).any(axis=1)
        if is_astray.any() or (len(parts(fields, 2)) == len(coffers)):
            raise InputError(
                f"the coffer at {at(coffers[own[is_astray.argmax()]].centroid)} is not on a grid of "
                f"{1000 * ribs.spacing:g} mm with ribs of {2000 * half:g} mm. Correct spacing and width, or draw one "
                "loop round each field of coffers."
            )
        centre = np.array(coffers[first].centroid.coords[0])
        x, y = centre + np.linalg.pinv(across) @ (lines - across @ centre)
        origins.append((float(x), float(y)))
    return fields, tuple(origins)
