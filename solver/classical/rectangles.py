"""Yield-line patterns of rectangles under uniform pressure. `mx` is resisted by bars along x."""

import math

from scipy.optimize import brentq

from slabline.solver.classical.calculation import (
    LESSON,
    NAI,
    THESIS,
    UPPER_BOUND,
    HandCalculation,
    not_negative,
    positive,
)


def one_way(span: float, m: float, m_left: float = 0.0, m_right: float = 0.0) -> HandCalculation:
    positive(span=span, m=m)
    not_negative(m_left=m_left, m_right=m_right)
    calc = HandCalculation("One-way strip", f"{NAI}, chapter I", "Exact where the top steel covers all that hogs.")
    left, right = math.sqrt(m + m_left), math.sqrt(m + m_right)
    calc.add("line", "a line load at midspan alone, (4m + 2m₁ + 2m₂) / L", 2 * (left**2 + right**2) / span, "kN/m")
    calc.add("x", "hinge from the left, L √(m + m₁) / (√(m + m₁) + √(m + m₂))", span * left / (left + right), "m")
    return calc.answer("p", "collapse load, 2 (√(m + m₁) + √(m + m₂))² / L²", 2 * ((left + right) / span) ** 2, "kPa")


def rectangle(
    lx: float,
    ly: float,
    mx: float,
    my: float,
    m_left: float = 0.0,
    m_right: float = 0.0,
    m_front: float = 0.0,
    m_back: float = 0.0,
) -> HandCalculation:
    """Left and right are the edges x = 0 and x = lx. An edge with no hogging moment is simply supported."""
    positive(lx=lx, ly=ly, mx=mx, my=my)
    not_negative(m_left=m_left, m_right=m_right, m_front=m_front, m_back=m_back)
    calc = HandCalculation(
        "Rectangle on four edges", f"{NAI}, example 2", f"{UPPER_BOUND} Corner levers take up to 11 % off."
    )
    along_x = 2 * lx * math.sqrt(my) / (math.sqrt(mx + m_left) + math.sqrt(mx + m_right))
    along_y = 2 * ly * math.sqrt(my) / (math.sqrt(my + m_front) + math.sqrt(my + m_back))
    calc.add("lx_twin", "simply supported isotropic twin, 2 lx √my / (√(mx + left) + √(mx + right))", along_x, "m")
    calc.add("ly_twin", "2 ly √my / (√(my + front) + √(my + back))", along_y, "m")
    short, long = sorted((along_x, along_y))
    ratio = calc.add("r", "the twin's short side l over its long side", short / long)
    slope = calc.add("tan_phi", "√(3 + r²) − r", math.sqrt(3 + ratio**2) - ratio)
    return calc.answer("p", "collapse load, 24 my / (l tan φ)²", 24 * my / (short * slope) ** 2, "kPa")


def three_edges(lx: float, ly: float, mx: float, my: float) -> HandCalculation:
    """Simply supported, but for one free edge of length lx."""
    positive(lx=lx, ly=ly, mx=mx, my=my)
    calc = HandCalculation("Rectangle with a free edge", f"{LESSON}, equations 12.41 to 12.57", UPPER_BOUND)
    ratio = calc.add("k", "(my/mx) (lx/ly)²; pattern 1 needs k < 4, and pattern 2 k > 4/3", my / mx * (lx / ly) ** 2)
    loads = []
    if ratio < 4:
        y = 3 * ly / (1 + math.sqrt(1 + 12 / ratio))
        calc.add("y", "pattern 1, a Y: its fork from the back edge, 3 ly / (1 + √(1 + 12/k))", y, "m")
        loads.append(calc.add("p1", "6 my / y²", 6 * my / y**2, "kPa"))
    if ratio > 4 / 3:
        x = 3 * lx / (2 + math.sqrt(4 + 9 * ratio))
        calc.add("x", "pattern 2, two lines: their ends along the free edge, 3 lx / (2 + √(4 + 9k))", x, "m")
        load = 12 * (mx * ly**2 + my * x**2) / (ly**2 * x * (3 * lx - 2 * x))
        loads.append(calc.add("p2", "12 (mx ly² + my x²) / (ly² x (3 lx − 2x))", load, "kPa"))
    return calc.answer("p", "collapse load, the least", min(loads), "kPa")


def corner_supports(lx: float, ly: float, mx: float, my: float) -> HandCalculation:
    positive(lx=lx, ly=ly, mx=mx, my=my)
    note = f"{UPPER_BOUND} It is exact for a square with as much steel at the top."
    calc = HandCalculation("Rectangle on four corners", f"{NAI}, example 3", note)
    across_x = calc.add("px", "a fold across x, 8 mx / lx²", 8 * mx / lx**2, "kPa")
    across_y = calc.add("py", "a fold across y, 8 my / ly²", 8 * my / ly**2, "kPa")
    return calc.answer("p", "collapse load, the lesser", min(across_x, across_y), "kPa")


def corner_levers(span: float, m: float, m_top: float = 0.0) -> HandCalculation:
    """A simply supported square whose corners are held down."""
    positive(span=span, m=m)
    not_negative(m_top=m_top)
    calc = HandCalculation("Square with corner levers", f"{LESSON}, equations 12.68 to 12.78", UPPER_BOUND)
    plain = calc.add("p_diagonals", "with no levers, 24 m / L²", 24 * m / span**2, "kPa")
    if m_top >= m:
        return calc.answer("p", "collapse load: with m′ ≥ m no lever forms", plain, "kPa")
    k = m_top / m

    def cut(load: float) -> float:
        return 2 * math.sqrt((k + 7) / (3 * load)) - 4 * math.sqrt((k + 1) / (3 * load))

    def out_of_balance(load: float) -> float:
        x = cut(load)
        return load * x**3 / 12 + x**2 * math.sqrt(load * (k + 1) / 3) + (k - 1) * x + 1 - load / 24

    load = brentq(out_of_balance, 20, 25)
    calc.add("x", "the lever's axis along each edge, 2√((m′ + 7m)/3p) − 4√((m′ + m)/3p)", cut(load) * span, "m")
    calc.add("r", "from that axis to the fork, √(6(m + m′)/p)", math.sqrt(6 * (k + 1) / load) * span, "m")
    formula = "collapse load, the root of p x³/12 + x² √(p(m + m′)/3) + (m′ − m) x + m L = p L³/24"
    return calc.answer("p", formula, load * m / span**2, "kPa")


def edges_and_column(lx: float, ly: float, mx: float, my: float) -> HandCalculation:
    """Simply supported along x = 0 and y = 0, with a pin at the far corner."""
    positive(lx=lx, ly=ly, mx=mx, my=my)
    calc = HandCalculation("Rectangle on two edges and a column", f"{THESIS}, 6.7.3; by virtual work", UPPER_BOUND)
    weak, stiff = sorted((mx / lx**2, my / ly**2))
    calc.add("s1", "the greater of mx/lx² and my/ly²", stiff, "kPa")
    calc.add("s2", "the lesser", weak, "kPa")
    formula = "one line from the supported corner meets a free edge at this share of it, 1 / (√(s1/s2) + 2/3)"
    calc.add("share", formula, 1 / (math.sqrt(stiff / weak) + 2 / 3))
    load = 8 * math.sqrt(stiff * weak) + 8 * weak / 3
    return calc.answer("p", "collapse load, with a short line across the column, 8 √(s1 s2) + 8 s2/3", load, "kPa")
