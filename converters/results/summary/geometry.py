"""The plan in figures, for summary.json and for `inspect`, which must not wait for the solvers to load."""

import shapely

from slabline.converters.results.summary import types
from slabline.solver.model.shapes import parts
from slabline.solver.model.slab import Slab


def geometry_summary(slab: Slab, unit: str) -> types.Geometry:
    pieces = parts(slab.plan, 2)
    kinds = [support.kind for support in slab.supports]
    return {
        "area_m2": slab.plan.area - slab.bare_area,
        "slabs": len(pieces),
        "openings": int(shapely.get_num_interior_rings(pieces).sum()),
        "columns": kinds.count("column"),
        "walls": kinds.count("wall"),
        "beams": len(slab.beams),
        "bounds_m": list(slab.plan.bounds),
        "drawing_unit": unit,
    }
