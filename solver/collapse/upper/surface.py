"""The deflected surface of a mechanism: rigid facets, each with its plane."""

import numpy as np
import shapely

from slabline.solver.arrays import norm
from slabline.solver.collapse.records import Surface
from slabline.solver.collapse.upper.pattern import YieldLinePattern
from slabline.solver.collapse.upper.shadows import crossings
from slabline.solver.model.shapes import parts


def surface_of(pattern: YieldLinePattern) -> Surface:
    kinematics, ends = pattern.kinematics, pattern.ends
    jumps = kinematics.jumps(ends, pattern.rotations, pattern.lifts)
    jumps[:, 0] -= np.sum(jumps[:, 1:] * ends[:, 0], axis=1)

    # Cut at every node that they pass, lines that overlap leave no facet of no width between them.
    line, node = shapely.STRtree(shapely.points(pattern.nodes)).query(shapely.linestrings(ends), "dwithin", 1e-7)
    order = np.lexsort((norm(pattern.nodes[node] - ends[line, 0]), line))
    network = shapely.union_all(shapely.linestrings(pattern.nodes[node[order]], indices=line[order]))
    facets = np.array(parts(shapely.polygonize(parts(network, 1)), 2))
    inner = shapely.get_coordinates(shapely.point_on_surface(facets))
    on_slab = shapely.contains_xy(kinematics.setting.problem.domain, inner)
    line, facet, sign = crossings(ends, inner[on_slab])
    planes = [np.bincount(facet, sign * jumps[line, c], int(on_slab.sum())) for c in range(3)]
    return Surface(facets[on_slab], np.stack(planes, axis=1))
