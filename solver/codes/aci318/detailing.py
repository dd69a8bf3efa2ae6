"""ACI 318: the spacing, development and splices of bars."""

from slabline.solver.codes.aci318.materials import root_strength
from slabline.solver.model.materials import INCH, PSI, Concrete, Steel
from slabline.solver.working import UNWRITTEN, Working


def widest_spacing(thickness: float) -> float:
    """ACI 318-19, 8.7.2.2: the widest spacing [m] at critical sections, in a slab of this `thickness` [m]."""
    return min(2 * thickness, 18 * INCH)


def modification_factor(concrete_below: float, steel: Steel) -> float:
    """ACI 318-19, table 25.4.2.5: ψt·ψg [-], for a bar of this `steel` that is cast with `concrete_below` [m] it."""
    grade = 1.0 if steel.fyk < 61_000 * PSI else 1.15 if steel.fyk < 81_000 * PSI else 1.3
    return grade * (1.3 if concrete_below > 12 * INCH else 1.0)


def anchorage(
    diameter: float, concrete_below: float, concrete: Concrete, steel: Steel, working: Working = UNWRITTEN
) -> float:
    """ACI 318-19, table 25.4.2.3: ld [m], for a cover of one diameter and a gap of two.

    For `steel` of this `diameter` [m] in the `concrete`, cast with `concrete_below` [m] it. Writes its `working`.
    """
    divisor = 25 if diameter < 0.76 * INCH else 20
    factor = working.add("ψt·ψg", "", modification_factor(concrete_below, steel), "", "table 25.4.2.5")
    length = max(steel.fyk * factor / (divisor * root_strength(concrete, working)) * diameter, 12 * INCH)
    return working.add("ld", f"φ·fyk·ψt·ψg / ({divisor}·√f′c) ≥ 12 in", length, "mm", "table 25.4.2.3")


def lap(diameter: float, concrete_below: float, concrete: Concrete, steel: Steel) -> float:
    """ACI 318-19, table 25.5.2.1: lst [m] of a class B splice.

    For `steel` of this `diameter` [m] in the `concrete`, cast with `concrete_below` [m] it.
    """
    return 1.3 * anchorage(diameter, concrete_below, concrete, steel)
