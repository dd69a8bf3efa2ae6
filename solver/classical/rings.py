"""Simply supported slabs that are free in plane: a tensile centre hangs in a ring of compression.

They are rigid-plastic, with isotropic bottom steel, and a concrete block at two thirds of the cube strength.
"""

import math

import numpy as np
from scipy.optimize import brentq

from slabline.solver.classical.calculation import THESIS, HandCalculation, moderate, positive, require

_RIGID = "Rigid-plastic: it leaves out elastic deflection, and knows no crushing or rupture."
_TOO_DEEP = "the compression zone at the edge would reach the steel. Reduce deflection."


def kemp(span: float, depth: float, area: float, fy: float, fcu: float, deflection: float) -> HandCalculation:
    calc = HandCalculation("Kemp's square", f"Kemp, in {THESIS}, 6.6.1; equation 6.2 derived", _RIGID)
    t, m, sag = _section(calc, span, depth, area, fy, fcu, deflection)
    plain = calc.add("p_yield", "the yield-line load, 24 m / L²", 24 * m / span**2, "kPa")
    if sag <= 6 * t:
        gain = _before_cracking_through(calc, t, sag)
    else:
        closed = calc.add("s", "the share of each diagonal that still has compression, √(6t/δ)", math.sqrt(6 * t / sag))
        require(sag * closed / 2 <= 1, _TOO_DEEP)
        gain = calc.add("enhancement", "(1 + δ(1 − s)/2) / (1 − 0.75t)", (1 + sag * (1 - closed) / 2) / (1 - 0.75 * t))
    return calc.answer("p", "load, enhancement × p_yield", gain * plain, "kPa")


def wood(radius: float, depth: float, area: float, fy: float, fcu: float, deflection: float) -> HandCalculation:
    positive(radius=radius)
    calc = HandCalculation("Wood's circle", f"Wood, in {THESIS}, 6.6.2; equations 6.4 and 6.5 derived", _RIGID)
    t, m, sag = _section(calc, 2 * radius, depth, area, fy, fcu, deflection)
    plain = calc.add("p_yield", "the yield-line load, 6 m / R²", 6 * m / radius**2, "kPa")
    if sag <= 6 * t:
        return calc.answer("p", "load, enhancement × p_yield", _before_cracking_through(calc, t, sag) * plain, "kPa")
    arm = 1 - 0.75 * t

    def balanced(rho: float) -> float:
        return (1 + 3 * t * rho / (1 - rho)) / (arm * (1 - rho**3))

    def printed(rho: float) -> float:
        return (1 - 3 * t * rho / (1 - rho)) / (arm * (1 + 2 * rho) * (1 - rho) ** 2)

    def excess(rho: float, gain: float) -> float:
        return 6 * t / (1 - rho) + 1.5 * arm * gain * rho**2 - sag

    widest = 1 - 3 * t
    require(excess(widest, balanced(widest)) >= 0, _TOO_DEEP)
    # The printed form turns back, so its first crossing is the one that counts.
    beyond = next((rho for rho in np.linspace(0, widest, 200) if excess(rho, printed(rho)) >= 0), None)
    if beyond is not None:
        rho = brentq(lambda rho: excess(rho, printed(rho)), 0, beyond)
        calc.add("rho_thesis", "the net's radius over R in the thesis's form", rho)
        calc.add("enhancement_thesis", "unsafe, as the ring does not carry the net's whole load", printed(rho))
    rho = brentq(lambda rho: excess(rho, balanced(rho)), 0, widest)
    calc.add("rho", "the net's radius over R, from δ = 6t/(1 − ρ) + 1.5 (1 − 0.75t) ρ² × enhancement", rho)
    gain = calc.add("enhancement", "(1 + 3tρ/(1 − ρ)) / (1 − 0.75t)(1 − ρ³)", balanced(rho))
    return calc.answer("p", "load, enhancement × p_yield", gain * plain, "kPa")


def _section(
    calc: HandCalculation, span: float, depth: float, area: float, fy: float, fcu: float, deflection: float
) -> tuple[float, float, float]:
    positive(span=span, depth=depth, area=area, fy=fy, fcu=fcu)
    moderate(deflection, span)
    require(depth <= span / 5, "the theory is for thin slabs. Keep depth within a fifth of the span.")
    t = calc.add("t", "area × fy / (d fcu)", area * fy / (depth * fcu))
    require(t < 1 / 3, f"t is {t:.3g}, and the steel yields only below 1/3. Use less steel.")
    m = calc.add("m", "area × fy × d (1 − 0.75t)", area * fy * depth * (1 - 0.75 * t), "kNm/m")
    calc.add("delta_crack", "the centre cracks through at δ = 6t", 6 * t)
    return t, m, calc.add("delta", "δ = deflection / d", deflection / depth)


def _before_cracking_through(calc: HandCalculation, t: float, sag: float) -> float:
    require(1.5 * t + sag / 4 <= 1, _TOO_DEEP)
    return calc.add("enhancement", "1 + δ² / 48t(1 − 0.75t)", 1 + sag**2 / (48 * t * (1 - 0.75 * t)))
