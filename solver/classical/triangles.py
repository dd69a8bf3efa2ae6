"""Yield-line patterns of isotropic triangles. The base runs along x from the origin; `apex` is the apex's x."""

import math
from typing import Literal

from slabline.solver.classical.calculation import NOTES, UPPER_BOUND, HandCalculation, not_negative, positive, require


def triangle(base: float, height: float, m: float, m_edge: float = 0.0, apex: float | None = None) -> HandCalculation:
    positive(base=base, height=height, m=m)
    not_negative(m_edge=m_edge)
    note = f"{UPPER_BOUND} Fans in clamped corners take off a fifth or more."
    calc = HandCalculation("Triangle under pressure", f"{NOTES}; by virtual work", note)
    perimeter = calc.add("s", "the perimeter", sum(_sides(base, height, base / 2 if apex is None else apex)), "m")
    radius = calc.add(
        "r", "the lines meet at the inscribed circle's centre; 2 × area / s", base * height / perimeter, "m"
    )
    return calc.answer("p", "collapse load, 6 (m + m′) / r²", 6 * (m + m_edge) / radius**2, "kPa")


def triangle_point_load(
    base: float,
    height: float,
    m: float,
    m_top: float,
    edges: Literal["simple", "fixed"],
    apex: float | None = None,
    x: float | None = None,
    y: float | None = None,
) -> HandCalculation:
    positive(base=base, height=height, m=m)
    not_negative(m_top=m_top)
    apex = base / 2 if apex is None else apex
    x, y = (base + apex) / 3 if x is None else x, height / 3 if y is None else y
    twice_areas = (base * y, height * (base - x) - (base - apex) * y, height * x - apex * y)
    require(min(twice_areas) > 0, "the load is not inside the triangle. Check x and y.")
    calc = HandCalculation("Triangle under a point load", f"{NOTES}, problem 5", UPPER_BOUND)
    turning = sum(side**2 / area for side, area in zip(_sides(base, height, apex), twice_areas, strict=True))
    calc.add("sum", "Σ side / its distance from the load", turning)
    moment, symbol = (m + m_top, "(m + m′)") if edges == "fixed" else (m, "m")
    straight = calc.add("P_lines", f"lines to the corners, {symbol} × sum", moment * turning, "kN")
    fan = calc.add("P_fan", "a fan, 2π (m + m′)", 2 * math.pi * (m + m_top), "kN")
    return calc.answer("P", "collapse load, the lesser", min(straight, fan), "kN")


def _sides(base: float, height: float, apex: float) -> tuple[float, float, float]:
    return base, math.hypot(base - apex, height), math.hypot(apex, height)
