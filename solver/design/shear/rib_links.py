"""Closed links in a rib, by the code's rules for a beam's web."""

from dataclasses import dataclass

import numpy as np
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.codes.sections import Web, WebSteel
from slabline.solver.design.actions import Actions
from slabline.solver.design.sizes import US_SIZES, Mat, metric_size
from slabline.solver.model.shapes import dimension
from slabline.solver.model.slab import Zone
from slabline.solver.working import UNWRITTEN, Working

_CLOSEST = 0.05
_HALVINGS = 20


@dataclass(frozen=True, eq=False)
class RibLinks:
    """Along a stretch of one rib."""

    zone: Zone
    direction: float
    ends: Floats
    # The strip of slab that they serve.
    shape: BaseGeometry
    mat: Mat
    # The least of the stretch.
    depth: float
    area: float
    # For each metre of the slab's width.
    resistance: float


def web_steel(
    actions: Actions, zone: Zone, depth: float, area: float, shear: float, working: Working = UNWRITTEN
) -> WebSteel:
    """For a shear in one rib. At a support's face it is taken to be more, by all the pressure within d."""
    slab, ribs, height = actions.slab, zone.ribs, zone.thickness
    assert ribs and height
    pressures = [load for load in slab.loads if dimension(load.shape) == 2 and load.shape.intersects(zone.shape)]
    pressure = max(sum(abs(c.factor(load) * load.down) for load in pressures) for c in slab.combinations)
    core = 2 * slab.cover + ribs.link
    sizes = np.array(ribs.width), height, np.array(depth), np.array(ribs.width - core), height - core
    web = Web(*sizes, core / 2 + ribs.link, np.array(area / (ribs.share * depth)), slab.concrete, slab.steel)
    at_face = working.add("Vface", "with the pressure within d", shear + pressure * ribs.spacing * depth, "kN")
    return actions.code.web_steel(web, np.array(shear), np.array(0.0), np.array(at_face), working)


def links_for(actions: Actions, zone: Zone, depth: float, area: float, shear: float) -> tuple[Mat, float]:
    """Links for a shear for each metre, and the shear that they carry, which is less where the web is too small."""
    ribs = zone.ribs
    assert ribs
    size = next((each for each in US_SIZES if abs(each.diameter - ribs.link) < 1e-6), metric_size(ribs.link))
    needed = web_steel(actions, zone, depth, area, shear * ribs.spacing)
    widest = min(float(needed.along), 2 * size.area / float(needed.for_shear))
    mat = Mat(size, actions.settings.stock.spacing_within(max(widest, _CLOSEST)))
    low, high = 0.0, ribs.width * depth * actions.slab.concrete.fck
    for _ in range(_HALVINGS):
        trial = web_steel(actions, zone, depth, area, middle := (low + high) / 2)
        holds = trial.struts <= 1 and trial.for_shear <= 2 * mat.area and trial.along >= mat.spacing - 1e-9
        low, high = (middle, high) if holds else (low, middle)
    return mat, low / ribs.spacing
