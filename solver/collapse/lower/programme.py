"""The lower bound as a cone programme, for either solver."""

from dataclasses import dataclass

from scipy import sparse

from slabline.solver.arrays import Flags, Floats


@dataclass(frozen=True, eq=False)
class ConeProgramme:
    """The greatest factor for which `matrix`·x + factor·`load` + `fixed` is nil, or not negative where it `lifts`.

    Each point has three of the x. Its first `capacity` less them, and its second plus them, lie in the cone.
    """

    matrix: sparse.csr_array
    load: Floats
    fixed: Floats
    lifts: Flags
    capacity: Floats  # (points, 2, 3)


@dataclass(frozen=True, eq=False)
class Optimum:
    """It counts only once it has been checked."""

    x: Floats
    factor: float
    duals: Floats  # as the capacity
    # The dual of each equation.
    motion: Floats
