"""Slabs whose collapse load is published.

Exact values: Fox (1974) for the clamped square, Sokol-Supel and Sawczuk (1979) for two loads, Johansen for the rest.
"""

import math

import numpy as np
import shapely

from jobs import box, job, line, mats, point, support
from slabline.job.model import build_model
from slabline.job.reader import read_job
from slabline.solver.collapse.idealise import plastic_problem
from slabline.solver.collapse.problem import FACTORED
from slabline.solver.model.shapes import area_rule
from slabline.solver.model.steel import listed_steel

CIRCLE = {"circle": [0, 0, 1]}
CLAMPED = [support(kind="fixed")]


def three_edges(depth=1.0):
    return [support(line((0, depth), (0, 0), (1, 0), (1, depth)))]


def two_loads(x):
    return [{"force": 0.5, "on": [point(x, 0), point(-x, 0)]}]


def soil(profile, total):
    """One kN of soil pressure pushes a circular raft up against its wall."""
    return [{"pressure": -1 / total, "profile": profile}]


# The load, the widest gap, and the slab.
EXACT = {
    "square, simple": (24, 0.01, {}),
    "square, clamped": (42.851, 0.01, {"supports": CLAMPED}),
    "square, four pins": (8, 0.02, {"supports": [support([point(x, y) for x in (0, 1) for y in (0, 1)])]}),
    "circle, simple": (6, 0.01, {"outline": CIRCLE}),
    "circle, clamped": (6 * 1.5, 0.01, {"outline": CIRCLE, "supports": CLAMPED, "steel": mats("moment", 1, 0.5)}),
    "point load, clamped": (4 * math.pi, 0.02, {"supports": CLAMPED, "loads": [{"force": 1, "on": point(0.4, 0.55)}]}),
    "circle, loads at 0.5": (9.674, 0.02, {"outline": CIRCLE, "loads": two_loads(0.5)}),
    "circle, loads at 0.7": (13.141, 0.02, {"outline": CIRCLE, "loads": two_loads(0.7)}),
}
PATTERNS = {
    "square, no top steel": (22.0, 0.01, {"steel": mats("moment", 1, 0)}),
    "1.75 by 1": (15.300, 0.01, {"outline": box(0, 0, 1.75, 1)}),
    "square, free edge": (14.141, 0.01, {"supports": three_edges()}),
    "1 by 0.4, free edge": (26.032, 0.01, {"outline": box(0, 0, 1, 0.4), "supports": three_edges(0.4)}),
    "free edge, 1.5 m": (16.0, 0.01, {"supports": three_edges(), "steel": mats("moment", (1, 1.5))}),
    "free edge, 3.5 m": (21.222, 0.01, {"supports": three_edges(), "steel": mats("moment", (1, 3.5))}),
    "clamped circle on a pin": (20.463, 0.02, {"outline": CIRCLE, "supports": [*CLAMPED, support(point(0, 0))]}),
    "load on a free edge": (
        math.pi + 2,
        0.02,
        {
            "outline": box(0, 0, 6, 2),
            "supports": [support(line((0, 2), (0, 0), (6, 0), (6, 2)), "fixed")],
            "loads": [{"force": 1, "on": point(3, 2)}],
        },
    ),
    "raft, uniform": (12 * math.pi, 0.01, {"outline": CIRCLE, "supports": CLAMPED, "loads": soil("1", math.pi)}),
    "raft, paraboloid": (
        60 * math.pi / 7,
        0.01,
        {"outline": CIRCLE, "supports": CLAMPED, "loads": soil("1 - x^2 - y^2", math.pi / 2)},
    ),
    "raft, inverse paraboloid": (
        20 * math.pi,
        0.01,
        {"outline": CIRCLE, "supports": CLAMPED, "loads": soil("x^2 + y^2", math.pi / 2)},
    ),
}
# Straight yield lines into sharp clamped corners are the poorest pattern that a hand method has.
CLAMPED_TRIANGLE = {
    "outline": {"polygon": [[0, 0], [1.3, 0], [0.4, 0.9]]},
    "supports": CLAMPED,
    "steel": mats("moment", (1, 0.5), 0.7),
}


def as_solved(**given):
    slab = build_model(read_job(bracket_job(**given))).slab
    return plastic_problem(slab, listed_steel(slab), slab.combinations[0])


def cone_as_solved(name):
    return cone_on(as_solved(**PATTERNS[name][2]))


def cone_on(problem):
    """The collapse load of a clamped raft by its cone, on the polygon and the cells that are solved.

    On a polygon the cone is a pyramid. Its facet on a side of length l, at h from the centre, does (m + m′) l / h.
    """
    centre = shapely.get_coordinates(problem.domain.centroid)
    corners = shapely.get_coordinates(problem.domain.exterior) - centre
    sides = np.diff(corners, axis=0)
    slopes = sides[:, ::-1] * (1, -1) / (corners[:-1, 0] * sides[:, 1] - corners[:-1, 1] * sides[:, 0])[:, None]
    dissipation = 2 * np.linalg.norm(sides, axis=1) @ np.linalg.norm(slopes, axis=1)
    points, weights, cells = area_rule(problem.cells.polygons, 2)
    deflections = 1 - ((points - centre) @ slopes.T).max(axis=1)
    work = abs(weights * problem.cells.pressure[cells, FACTORED] @ deflections)
    return problem.frame.load_factor * dissipation / work


def bracket_job(outline=None, supports=None, loads=None, steel=None, gap=0.01, **tables):
    """A unit square of unit strength on simple supports, unless told otherwise."""
    tables |= {"reinforcement": steel or mats("moment", 1.0), "collapse": {"gap": gap} | tables.get("collapse", {})}
    return job(outline or box(0, 0, 1, 1), supports, loads, ["collapse"], thickness=20, **tables)
