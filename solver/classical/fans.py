"""Fans of yield lines in isotropic slabs: circles, point loads and rafts."""

import math
from typing import Literal

from scipy.optimize import brentq

from slabline.solver.classical.calculation import (
    LESSON,
    NAI,
    UPPER_BOUND,
    HandCalculation,
    not_negative,
    positive,
    require,
)

Soil = Literal["uniform", "granular", "cohesive"]
# The soil's pressure over its mean is a + b (r/R)².
SOIL_PRESSURES: dict[Soil, tuple[float, float]] = {"uniform": (1, 0), "granular": (2, -2), "cohesive": (0, 2)}


def circle(radius: float, m: float, m_edge: float = 0.0) -> HandCalculation:
    positive(radius=radius, m=m)
    not_negative(m_edge=m_edge)
    note = "Exact for isotropic steel, where the top steel covers all that hogs."
    calc = HandCalculation("Circle", f"{LESSON}, equations 12.82 and 12.83", note)
    dissipation = calc.add("D", "a cone's work, 2π (m + m′)", 2 * math.pi * (m + m_edge), "kN")
    volume = calc.add("V", "its volume, π R² / 3", math.pi * radius**2 / 3, "m2")
    return calc.answer("p", "collapse load, D / V", dissipation / volume, "kPa")


def central_column(radius: float, m: float, m_top: float) -> HandCalculation:
    """A clamped circle on a central pin."""
    positive(radius=radius, m=m)
    not_negative(m_top=m_top)
    calc = HandCalculation("Clamped circle on a column", f"{LESSON}, equation 12.87, corrected", UPPER_BOUND)
    scale = 6 * (m + m_top) / radius**2
    ridge = 2 - math.sqrt(3)
    formula = "two cones that meet at ρ = 2 − √3, which is unsafe: 6 (m + m′)(2 − ρ) / R²(1 − ρ²)"
    calc.add("p_cones", formula, scale * (2 - ridge) / (1 - ridge**2), "kPa")
    ring = brentq(lambda rho: 2 * rho**3 - 6 * rho**2 + 1, 0, 1)
    calc.add("rho", "a small fan, a flat ring, and a cone beyond ρR; the root of 2ρ³ − 6ρ² + 1", ring)
    load = scale * (2 - ring) / (1 - ring**3)
    return calc.answer("p", "collapse load, 6 (m + m′)(2 − ρ) / R²(1 − ρ³)", load, "kPa")


def fan(m: float, m_top: float, pressure: float = 0.0, radius: float = 0.0) -> HandCalculation:
    positive(m=m)
    not_negative(m_top=m_top, pressure=pressure, radius=radius)
    require(radius > 0 or not pressure, "with a pressure the fan spreads as far as it can. Give that radius.")
    calc = HandCalculation(
        "Fan under a point load", f"{NAI}, example 5", f"{UPPER_BOUND} It is exact for a clamped circle."
    )
    dissipation = calc.add("D", "the fan's work, 2π (m + m′)", 2 * math.pi * (m + m_top), "kN")
    spent = calc.add("W", "the pressure's work, π R² p / 3", math.pi * radius**2 * pressure / 3, "kN")
    require(spent < dissipation, "the pressure alone collapses the slab. Check it and the radius.")
    return calc.answer("P", "collapse load, D − W", dissipation - spent, "kN")


def free_edge_load(m: float, m_top: float) -> HandCalculation:
    positive(m=m)
    require(m_top > 0, "with no top steel the edge carries no point load. Give m_top.")
    calc = HandCalculation("Point load on a free edge", f"{NAI}, example 7, corrected", UPPER_BOUND)
    angle = calc.add("phi", "the fan's angle, from tan(φ/2) = √(m′/m)", 2 * math.atan(math.sqrt(m_top / m)), "deg")
    load = (m + m_top) * angle + 2 * math.sqrt(m * m_top)
    return calc.answer("P", "collapse load, (m + m′) φ + 2 √(m m′)", load, "kN")


def raft(m: float, m_edge: float = 0.0, soil: Soil = "uniform") -> HandCalculation:
    """A circular raft under a wall round its rim. `m` is that of the top steel, which the soil stretches."""
    positive(m=m)
    not_negative(m_edge=m_edge)
    calc = HandCalculation("Circular raft", f"{NAI}, example 6", UPPER_BOUND)
    a, b = SOIL_PRESSURES[soil]
    dissipation = calc.add("D", "a cone's work, 2π (m + m′)", 2 * math.pi * (m + m_edge), "kN")
    share = calc.add("share", f"the work of a unit load spread as {a:g} {b:+g} (r/R)²", a / 3 + b / 10)
    return calc.answer("W", "the wall's whole load, D / share", dissipation / share, "kN")
