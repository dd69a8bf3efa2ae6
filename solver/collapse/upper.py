"""The upper bound: the weakest yield-line mechanism that can be found."""

import numpy as np
from scipy.spatial import KDTree

from slabline.solver.arrays import norm
from slabline.solver.collapse.kinematics import Kinematics, Setting
from slabline.solver.collapse.nodes import first_nodes, grid_spacing, layout_of, possible_lines
from slabline.solver.collapse.programme import Solution, sharpened, solve_adaptively

DEFAULT_NODES = 400
_FIRST_NEIGHBOURS = 8


def search_grid(setting: Setting, count: int = DEFAULT_NODES) -> Solution:
    problem = setting.problem
    spacing = grid_spacing(problem, count)
    layout = layout_of(problem, first_nodes(problem, spacing))
    kinematics = Kinematics(setting, layout)
    pairs = possible_lines(problem, layout)
    nodes = layout.nodes
    reach = KDTree(nodes).query(nodes, min(_FIRST_NEIGHBOURS + 1, len(nodes)))[0][:, -1]
    reach = np.maximum(reach, spacing)
    short = norm(nodes[pairs[:, 1]] - nodes[pairs[:, 0]]) <= 1.01 * reach[pairs].max(axis=1)
    return sharpened(solve_adaptively(kinematics, kinematics.lines(pairs), short))
