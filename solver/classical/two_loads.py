"""The exact collapse of a simply supported circle under two point loads on a diameter, equally far from its centre."""

import math

import numpy as np
from scipy.optimize import brentq

from slabline.solver.classical.calculation import IABSE, HandCalculation, not_negative, positive, require


def two_loads(radius: float, offset: float, m: float, m_top: float, ratio: float = 1.0) -> HandCalculation:
    """`ratio` is the lighter load over the heavier."""
    positive(radius=radius, m=m)
    not_negative(offset=offset, m_top=m_top)
    require(0 <= ratio <= 1, "ratio is the lighter load over the heavier. Give one from 0 to 1.")
    farthest = radius * math.sqrt(m_top / (m + m_top))
    require(
        offset <= farthest,
        f"the top steel yields, and the solution ends, at an offset of {farthest:.4g} m. Move the loads in.",
    )
    calc = HandCalculation("Circle under two point loads", f"Sokol-Supel and Sawczuk, {IABSE}", "Exact.")
    a = calc.add("a", "offset / R", offset / radius)
    s = calc.add("s", "√(1 − a²)", math.sqrt(1 - a * a))

    def shares(meeting: float) -> tuple[float, float]:
        across, along = s * math.sin(meeting), math.cos(meeting)
        return 2 / s * math.atan2(across, -along - a), 2 / s * math.atan2(across, along - a)

    meeting = brentq(lambda angle: shares(angle)[1] - ratio * shares(angle)[0], 0, 2)
    calc.add("phi", "where the two fans meet on the rim, so that P2/P1 is the ratio", meeting, "deg")
    heavier, lighter = (m * share for share in shares(meeting))
    calc.add("P1", "(2m/s) atan2(s sin φ, −cos φ − a)", heavier, "kN")
    calc.add("P2", "(2m/s) atan2(s sin φ, cos φ − a)", lighter, "kN")
    calc.add("P_pattern", "the paper's yield-line pattern, equation 4.3", m * _pattern(a, s, ratio), "kN")
    return calc.answer("P", "collapse load, P1 + P2", heavier + lighter, "kN")


def _pattern(a: float, s: float, ratio: float) -> float:
    angle = np.linspace(0, math.pi / 2, 2001)
    sin, cos = np.sin(angle), np.cos(angle)
    far, near = 1 + a * cos, 1 - a * cos
    works = far * np.arctan2(s * sin, a - cos) + near * np.arctan2(s * sin, a + cos) + 4 * a * sin / s
    return float(np.min(2 * (1 + ratio) * works / (s * (far + ratio * near))))
