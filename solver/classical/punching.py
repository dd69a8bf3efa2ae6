"""Plastic punching: a plug of modified Coulomb concrete slides out along a cone that flares into a catenoid.

`fc` and `ft` are effective strengths. The surface is followed back from its far end, whose slope is sinh(flare).
"""

import math
from typing import NamedTuple

from scipy.optimize import brentq

from slabline.solver.classical.calculation import IABSE, HandCalculation, not_negative, positive, require

_FRICTION = 0.75
_SECANT = math.hypot(1, _FRICTION)
_CONE = math.asinh(_FRICTION)
_NOT_A_CHECK = "An upper bound from effective strengths, with no size effect. It is not a code check."


class _Surface(NamedTuple):
    start: float  # its radius at the punch
    cone: float  # the depth of its conical part
    area: float  # over 2π


def punching(thickness: float, punch: float, fc: float, ft: float, support: float | None = None) -> HandCalculation:
    """`punch` and `support` are diameters."""
    positive(thickness=thickness, fc=fc)
    not_negative(punch=punch, ft=ft)
    require(ft <= fc / 10, "ft is an effective strength, far below fc. Braestrup takes fc/400.")
    require(ft > 0 or support is not None, "with no ft the plug spreads to the support. Give its diameter.")
    calc = HandCalculation("Plastic punching of a slab", f"Braestrup, after Morley, {IABSE}; derived", _NOT_A_CHECK)
    sliding = calc.add("lambda", "1 − 3 ft/fc, for tan φ = 0.75", 1 - 3 * ft / fc)
    opening = calc.add("mu", "1 − 5 ft/fc", 1 - 5 * ft / fc)
    near = punch / 2 + _FRICTION * thickness
    end, flare = math.inf, _CONE
    if opening < sliding:
        flare = math.atanh(opening / sliding)
        far = 2 * (near + thickness * math.sinh(flare))
        end = brentq(lambda r: _surface(thickness, r, flare).start - punch / 2, near / 2, far)
    if support is not None and support / 2 < end:
        require(support / 2 > near, f"support must be wider than the steepest plug, {2000 * near:.4g} mm.")
        end = support / 2
        flare = brentq(lambda u: _surface(thickness, end, u).start - punch / 2, _CONE, 60)
    require(end < math.inf, "with so little ft the plug spreads to the support. Give its diameter.")
    return _finished(calc, _surface(thickness, end, flare), end, fc, sliding, opening)


def punching_sphere(radius: float, thickness: float, punch: float, fc: float) -> HandCalculation:
    """An unreinforced shell of this inner radius, with no tensile strength, loaded from outside."""
    positive(radius=radius, thickness=thickness, fc=fc)
    not_negative(punch=punch)
    calc = HandCalculation("Plastic punching of a sphere", f"Morley, {IABSE}", _NOT_A_CHECK)
    start, too_wide = punch / 2, "no plug reaches the inner face, so the shell fails otherwise. Use a smaller punch."
    require(start < radius, too_wide)
    centre = math.sqrt((radius + thickness) ** 2 - start**2)
    calc.add("beta", "from the punch's rim down to the sphere's centre", centre, "mm")
    half_slope = centre - _FRICTION * start
    discriminant = half_slope**2 - _SECANT**2 * (start**2 + centre**2 - radius**2)
    require(half_slope > 0 and discriminant > 0, too_wide)
    depth = (half_slope - math.sqrt(discriminant)) / _SECANT**2
    end, flare = start + _FRICTION * depth, _CONE

    def ending_at(r: float) -> tuple[float, float, float]:
        height = math.sqrt(radius**2 - r**2)
        return centre - height, r, math.log(height / r)

    # The best surface meets the inner face where exp(flare) is that face's slope. Beyond this radius, a cone does.
    widest = radius / math.hypot(1, math.exp(_CONE))
    if end < widest:
        depth, end, flare = ending_at(brentq(lambda r: _surface(*ending_at(r)).start - start, end / 2, widest))
    calc.add("x2", "the plug's depth", depth, "mm")
    return _finished(calc, _surface(depth, end, flare), end, fc, 1.0, 1.0)


def _surface(depth: float, end: float, flare: float) -> _Surface:
    a = end / math.cosh(flare)
    first = max(_CONE, flare - depth / a)
    cone, neck = depth - a * (flare - first), a * math.cosh(first)
    start = neck - _FRICTION * cone
    catenoid = a**2 * (2 * (flare - first) + math.sinh(2 * flare) - math.sinh(2 * first)) / 4
    return _Surface(start, max(cone, 0.0), _SECANT * cone * (start + neck) / 2 + catenoid)


def _finished(
    calc: HandCalculation, surface: _Surface, end: float, fc: float, sliding: float, opening: float
) -> HandCalculation:
    calc.add("x1", "the depth of the conical part", surface.cone, "mm")
    calc.add("d1", "the plug's diameter at the far face", 2 * end, "mm")
    area = calc.add("A", "the area of the least surface", 2 * math.pi * surface.area, "m2")
    plan = calc.add("A_plan", "its area in plan", math.pi * (end**2 - surface.start**2), "m2")
    formula = "fc (A − A_plan) / 2" if sliding == 1 else "fc (λ A − μ A_plan) / 2"
    return calc.answer("P", f"punching load, {formula}", fc * (sliding * area - opening * plan) / 2, "kN")
