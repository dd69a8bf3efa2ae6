"""ACI 318: deflection by least thickness, and cracks."""

import numpy as np

from slabline.solver.arrays import Floats
from slabline.solver.codes.sections import Bay, CrackedSection
from slabline.solver.model.materials import INCH, PSI, Steel
from slabline.solver.working import UNWRITTEN, Working


def least_flat_thickness(span: float, steel: Steel, working: Working = UNWRITTEN) -> float:
    """ACI 318-19, table 8.3.1.1: hmin [m] of an outer panel with no drop panels or edge beams.

    From the longer clear `span` [m] and fy of the `steel`. Writes its `working`.
    """
    divisor = working.add("n", "for this grade", float(np.interp(steel.fyk / PSI, [40e3, 60e3, 80e3], [33, 30, 27])))
    working.add("ln", "the longer clear span", span, "m")
    return working.add("hmin", "ln/n ≥ 5 in", max(span / divisor, 5 * INCH), "mm", "table 8.3.1.1")


def least_two_way_thickness(span: float, oblong: float, steel: Steel, working: Working = UNWRITTEN) -> float:
    """ACI 318-19, table 8.3.1.2 (d): hmin [m] of a panel between stiff beams or walls.

    From the longer clear `span` [m], β as `oblong` [-], and fy of the `steel`. Writes its `working`.
    """
    working.add("β", "the longer clear span over the shorter", oblong)
    working.add("ln", "the longer clear span", span, "m")
    least = max(span * (0.8 + steel.fyk / PSI / 200_000) / (36 + 9 * oblong), 3.5 * INCH)
    formula = "ln·(0.8 + fy/200,000) / (36 + 9·β) ≥ 3.5 in, fy in psi"
    return working.add("hmin", formula, least, "mm", "table 8.3.1.2 (d)")


def least_one_way_thickness(bay: Bay, working: Working = UNWRITTEN) -> float:
    """ACI 318-19, table 7.3.1.1: hmin [m] of a `bay` that spans one way and has no partitions. Writes its `working`."""
    divisor = 10 if bay.system == "cantilever" else (20, 24, 28)[bay.continuous_ends]
    least = bay.span / divisor * (0.4 + bay.steel.fyk / PSI / 100_000)
    return working.add("hmin", f"(l/{divisor})·(0.4 + fy/100,000), fy in psi", least, "mm", "table 7.3.1.1")


def slenderness(bay: Bay, working: Working = UNWRITTEN) -> float | None:
    """ACI 318-19, 7.3.1 and 8.3.1: the least thickness, as a share [-] of the `bay`'s. Writes its `working`."""
    longer = max(bay.clear_span, bay.other_span)
    oblong = longer / max(min(bay.clear_span, bay.other_span), 1e-9)
    if bay.system == "flat":
        is_in_table = oblong <= 2 and bay.steel.fyk / PSI <= 80_500
        return least_flat_thickness(longer, bay.steel, working) / bay.thickness if is_in_table else None
    if bay.system == "two-way" and oblong <= 2:
        return least_two_way_thickness(longer, oblong, bay.steel, working) / bay.thickness
    return None if bay.has_partitions else least_one_way_thickness(bay, working) / bay.thickness


def crack_width(section: CrackedSection, working: Working = UNWRITTEN) -> Floats:
    """ACI 318-19, 24.3.2, by Frosch's width [m] (1999), from which that rule for spacing is derived.

    At the surface of the `section`. Writes its `working`.
    """
    reach = np.hypot(section.axis_distance, section.spacing / 2)
    width = 2 * section.stress / section.steel.modulus * section.surface_gain * reach
    return working.add("w", "2·(σs/Es)·(h − x)/(d − x)·√((h − d)² + (s/2)²)", width, "mm", "Frosch (1999)")
