"""Jiang's rigid-plastic pavement, loaded far from its edges, on a subgrade whose pressure falls off as a cone."""

import math

from scipy.optimize import brentq

from slabline.solver.classical.calculation import IABSE, HandCalculation, not_negative, positive, require


def pavement(m: float, a: float, b: float) -> HandCalculation:
    """`a` is the load's radius, and `b` that at which the subgrade's pressure ends."""
    positive(m=m, b=b)
    not_negative(a=a)
    require(a < 0.75 * b, "the hogging ring would lie outside the subgrade's pressure. Keep a below 0.75 b.")
    calc = HandCalculation("Pavement", f"Jiang, {IABSE}", "Exact for that pressure, with the same m at both faces.")
    ring = brentq(lambda x: 4 * a / b - 12 * x**3 + 9 * x**4, 0, 1, xtol=1e-15)
    calc.add("x", "the hogging ring's radius over b, the root of 4a/b − 12x³ + 9x⁴", ring)
    # At the root, 2a/3bx is 2x² − 1.5x³, which also serves a true point load.
    gain = calc.add("k", "1 / (1 − 2a/3bx − x² + x³/2)", 1 / (1 - 3 * ring**2 + 2 * ring**3))
    return calc.answer("P", "collapse load, 4π m k", 4 * math.pi * m * gain, "kN")
