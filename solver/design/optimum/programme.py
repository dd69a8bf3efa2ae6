"""The least weight of bar groups that gives each site the capacities that a method asks for."""

from dataclasses import dataclass, field

import clarabel
import numpy as np
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats
from slabline.solver.design.layout import BarLayer
from slabline.solver.errors import SolverError

# The weight given to what each site needs by itself. It only picks the leanest field among the lightest designs.
_LEAN = 0.02

Rows = tuple[sparse.csr_array, Floats]


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    layer: BarLayer
    shape: BaseGeometry
    is_base: bool
    fixed: float | None = None


@dataclass(frozen=True, eq=False)
class Demands:
    """Rows A·x = b, A·x ≤ b, and b − A·x in cones of three.

    x starts with four capacities for each site (face, then direction), in units of `moment`. The rest is the method's.
    Each load has its own copy of those: shared, they would tie the loads' equations together and fill the factors.
    """

    sites: np.ndarray
    moment: float
    copies: int = 1
    equal: list[Rows] = field(default_factory=list)
    at_most: list[Rows] = field(default_factory=list)
    cones: list[Rows] = field(default_factory=list)


def from_column(first: int, matrix: sparse.csr_array) -> sparse.csr_array:
    return sparse.hstack([sparse.csr_array((matrix.shape[0], first)), matrix], format="csr")


def coverage(groups: list[Group], sites: np.ndarray, slack: float) -> sparse.csr_array:
    """Takes the groups' areas to the four totals of each site."""
    rows, columns = [], []
    centres = shapely.point_on_surface(sites)
    for index, group in enumerate(groups):
        shape = group.shape.buffer(slack)
        shapely.prepare(shape)
        inside = np.flatnonzero(shapely.covers(shape, sites) & shapely.intersects(group.shape, centres))
        rows.append(4 * inside + 2 * group.layer.face + group.layer.index)
        columns.append(np.full(len(inside), index))
    entries = np.concatenate(rows), np.concatenate(columns)
    return sparse.csr_array((np.ones(len(entries[0])), entries), shape=(4 * len(sites), len(groups)))


def lightest(
    groups: list[Group],
    covered: sparse.csr_array,
    demands: Demands,
    per_area: Floats,
    minimum: Floats,
    secondary: Floats,
) -> tuple[Floats, Floats] | None:
    """The groups' areas, and x. None where no areas will do. `per_area` is the moment that a unit of steel gives."""
    size = max(matrix.shape[1] for matrix, _ in demands.equal + demands.at_most + demands.cones)
    crossing, has_steel = np.arange(covered.shape[0]) ^ 1, covered.sum(axis=1) > 0
    across = np.unique(
        (sparse.diags_array(secondary) @ covered[crossing] - covered)[has_steel & has_steel[crossing]].toarray(), axis=0
    )
    at_least = covered, minimum * has_steel
    covered = sparse.vstack([covered] * demands.copies, format="csr")
    # The bottom has its minimum whatever its moments, so up to that they are free.
    free = np.tile(minimum * has_steel * (np.arange(len(minimum)) % 4 < 2), demands.copies)
    per_area = np.tile(per_area, demands.copies)
    count, unit = covered.shape[0], demands.moment / float(per_area.mean())
    capacities = sparse.eye_array(count, size, format="csr")
    strength = per_area * unit / demands.moment

    def of_method(rows: Rows) -> Rows:
        matrix = rows[0].copy()
        matrix.resize((matrix.shape[0], size))
        return sparse.hstack([matrix, sparse.csr_array((matrix.shape[0], len(groups)))], format="csr"), rows[1]

    def of_groups(matrix: sparse.csr_array, bound: Floats) -> Rows:
        return sparse.hstack([sparse.csr_array((matrix.shape[0], size)), matrix], format="csr"), bound

    each = sparse.eye_array(len(groups), format="csr")
    fixed = np.array([group.fixed is not None for group in groups])
    equal = [
        *map(of_method, demands.equal),
        of_groups(each[fixed], np.array([g.fixed or 0 for g in groups])[fixed] / unit),
    ]
    at_most = [
        *map(of_method, demands.at_most),
        (sparse.hstack([capacities, -sparse.diags_array(strength) @ covered], format="csr"), np.zeros(count)),
        of_method((-capacities, -strength * free / unit)),
        of_groups(-at_least[0][has_steel], -at_least[1][has_steel] / unit),
        of_groups(-each, np.zeros(len(groups))),
        of_groups(sparse.csr_array(across), np.zeros(len(across))),
    ]
    cones = list(map(of_method, demands.cones))
    matrices, bounds = zip(*equal, *at_most, *cones, strict=True)
    heights = [sum(matrix.shape[0] for matrix, _ in rows) for rows in (equal, at_most, cones)]
    kinds = [clarabel.ZeroConeT(heights[0]), clarabel.NonnegativeConeT(heights[1])]
    kinds += [clarabel.SecondOrderConeT(3)] * (heights[2] // 3)
    areas = shapely.area(demands.sites)
    cost = np.concatenate(
        [
            _LEAN * np.tile(areas.repeat(4), demands.copies) / demands.copies / strength,
            np.zeros(size - count),
            [g.shape.area for g in groups],
        ]
    )

    values = _solved(cost / areas.sum(), sparse.vstack(matrices, format="csc"), np.concatenate(bounds), kinds)
    return None if values is None else (np.maximum(values[size:], 0.0) * unit, values[:size])


def _solved(cost: Floats, matrix: sparse.csc_array, bounds: Floats, kinds: list) -> Floats | None:
    matrix.data[np.abs(matrix.data) < 1e-14] = 0.0
    matrix.eliminate_zeros()
    # The quickest settings come first. Thin triangles at round or skew columns need the others.
    for scaled, refined, regularisation in ((False, False, 1e-6), (True, True, 1e-6), (False, True, 1e-4)):
        settings = clarabel.DefaultSettings()
        settings.verbose, settings.equilibrate_enable, settings.direct_solve_method = False, scaled, "qdldl"
        settings.iterative_refinement_enable, settings.static_regularization_constant = refined, regularisation
        settings.tol_gap_rel = settings.tol_gap_abs = 1e-4
        settings.tol_feas = 1e-6
        found = clarabel.DefaultSolver(
            sparse.csc_array((len(cost),) * 2), cost, matrix, bounds, kinds, settings
        ).solve()
        if "PrimalInfeasible" in str(found.status):
            return None
        if "Solved" in str(found.status):
            return np.array(found.x)
    raise SolverError(f"the programme for the least weight did not converge ({found.status}). Try another method.")
