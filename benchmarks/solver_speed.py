"""Slabline's solvers beside the libraries that check them. Usage: python benchmarks/solver_speed.py FLOOR.dxf"""

import math
import os
import sys

import numpy as np
from threadpoolctl import threadpool_limits

import slabline
from jobs import floor
from slabline.solver.collapse.lower.by_clarabel import by_clarabel
from slabline.solver.collapse.lower.interior import by_interior_point
from slabline.solver.collapse.lower.solution import programme_of
from slabline.solver.collapse.upper import programme
from slabline.solver.collapse.upper.kinematics import KinematicSetting
from slabline.solver.collapse.upper.search import search_grid
from slabline.solver.cores import at_most
from slabline.solver.sparse.libraries import cvxopt, mkl
from timing import print_table, speed_block, timed


def row(what, library, theirs, own, difference):
    return what, library, f"{1e3 * theirs:,.0f}", f"{1e3 * own:,.0f}", f"{theirs / own:.1f}", f"{difference:.0e}"


def stiffness_rows(structure):
    values, found = structure.uncracked.stiffness, {}
    load = np.ones(structure.dof_map.expansion.shape[1])
    for name in ("", *["CHOLMOD"] * bool(cvxopt()), "SuperLU", *["PARDISO"] * bool(mkl())):
        os.environ["SLABLINE_SOLVER"] = name.lower()
        solver = structure.cholesky()
        found[name] = timed(lambda s=solver: s.factorise(values), 5)[1], *timed(lambda s=solver: s.solve(load), 9)
    del os.environ["SLABLINE_SOLVER"]
    own = found.pop("")
    for name, (factorising, solution, solving) in found.items():
        difference = np.abs(solution - own[1]).max() / np.abs(solution).max()
        yield row(f"Factorising {len(load):,} unknowns", name, factorising, own[0], difference)
        yield row("Solving with the factor", name, solving, own[2], difference)


def collapse_rows(bracket):
    mesh = bracket.field.field.mesh
    cones = programme_of(bracket.problem, mesh)
    (theirs, slow), (own, quick) = timed(lambda: by_clarabel(cones)), timed(lambda: by_interior_point(cones, 1e-4))
    yield row(
        f"Lower bound on {len(mesh.corners):,} triangles", "Clarabel", slow, quick, abs(own.factor / theirs.factor - 1)
    )
    setting = KinematicSetting(bracket.problem)
    own, quick = timed(lambda: search_grid(setting), 2)
    programme.SMALL = math.inf
    theirs, slow = timed(lambda: search_grid(setting))
    yield row("Upper bound on a grid", "HiGHS", slow, quick, abs(own.factor / theirs.factor - 1))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    findings = slabline.run(floor(sys.argv[1], "collapse") | {"service": {"run": False}})._findings
    with threadpool_limits(1), at_most(1), speed_block("solvers"):
        rows = [*stiffness_rows(findings.design.actions.structure), *collapse_rows(findings.collapse.governing)]
        print_table(["Work", "Library", "Its ms", "Slabline, ms", "Speed", "Relative difference"], rows)
