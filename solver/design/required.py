"""The steel that the elastic moments ask for, at each face and in each direction."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from slabline.solver.arrays import Flags, Floats
from slabline.solver.design.codes import ec2
from slabline.solver.design.wood_armer import rotated, wood_armer
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.slab import Slab
from slabline.solver.plate.state import State

# Hogging below this share of the largest design moment is numerical noise, and calls for no top mat.
_NEGLIGIBLE = 5e-3


@dataclass(frozen=True)
class Settings:
    direction: float = 0.0
    bar: float = 0.012

    def axis_distances(self, cover: float) -> Floats:
        """From a face to its outer and its inner layer of bars."""
        return cover + self.bar * np.array([0.5, 1.5])


@dataclass(frozen=True, eq=False)
class Required:
    """Each array is (elements, 9 nodes, faces, directions); faces run bottom, top."""

    moment: Floats
    area: Floats
    overloaded: Flags


def required_steel(slab: Slab, mesh: Mesh, states: Sequence[State], settings: Settings) -> Required:
    """The envelope over the states. Membrane tension is shared by the faces; compression is not counted on."""
    thickness = slab.thickness_at(mesh.centres)[:, None, None, None]
    depth = thickness - settings.axis_distances(slab.cover)
    moment = area = np.zeros((*mesh.elements.shape, 2, 2))
    for state in states:
        bending = rotated(state.moment, settings.direction)
        design = np.stack([wood_armer(bending), wood_armer(-bending)], axis=1)[mesh.elements]
        tension = wood_armer(rotated(state.membrane, settings.direction))[mesh.elements][:, :, None]
        moment = np.maximum(moment, design)
        flexural = ec2.flexural_steel(design, depth, slab.concrete, slab.steel)
        area = np.maximum(area, flexural + tension / (2 * slab.steel.fy))

    in_tension = area.max(axis=3, keepdims=True) > _NEGLIGIBLE * np.quantile(area.max(axis=(2, 3)), 0.9)
    in_tension[:, :, 0] = True
    # An edge needs top steel whatever its moments (9.3.1.2, 9.3.1.4): without any, a load on it breaks it off.
    rim = slab.plan.boundary.difference(shapely.union_all([s.shape for s in slab.supports if s.kind == "symmetry"]))
    in_tension[shapely.dwithin(rim, shapely.points(mesh.nodes[mesh.elements]), 2 * thickness[:, :, 0, 0])] = True
    least = np.maximum(ec2.minimum_steel(depth, slab.concrete, slab.steel), ec2.secondary_steel(area[..., ::-1]))
    area = np.maximum(area, least) * in_tension
    overloaded = (moment > ec2.limiting_moment(depth, slab.concrete)) | (area > ec2.maximum_steel(thickness))
    return Required(moment, area, overloaded)
