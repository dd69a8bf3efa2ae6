"""Clark's voided bridge slab: a central strip shears away along two voids, under a vehicle at midspan.

The vehicle has four equal axles, at d and c + d either side of midspan. The strip is `width_top` and `width_bottom`
wide at its faces, and its hogging hinges lie at ℓ from midspan.
"""

import math
from collections.abc import Callable

from scipy.optimize import minimize_scalar

from slabline.solver.classical.calculation import IABSE, HandCalculation, not_negative, positive, require

_SOURCE = f"Clark, {IABSE}"


def voided_slab(
    span: float,
    c: float,
    d: float,
    width_top: float,
    width_bottom: float,
    m: float,
    m_top: float,
    weight: float,
    fc: float,
    crack: float,
    angle: float,
    stirrups: float = 0.0,
) -> HandCalculation:
    """The shear line crosses a length `crack` of concrete of effective strength `fc`, at `angle` to the vertical."""
    _check(span, c, d, width_top, width_bottom, m, m_top, weight)
    positive(fc=fc, crack=crack)
    not_negative(stirrups=stirrups)
    require(0 < angle <= math.pi / 2, "angle must be above 0, and at most 90 degrees.")
    calc = HandCalculation("Voided slab", _SOURCE, "On the one slab tested, P was 15 % and P_yield 16 % too high.")
    shear = 0.5 * fc * crack * (1 - math.cos(angle)) + stirrups
    calc.add("q", "shear strength along the strip, fc × crack × (1 − cos θ)/2 + stirrups", shear, "kN/m")
    hinges = calc.add("H", "2 (m × width_bottom + m′ × width_top)", 2 * (m * width_bottom + m_top * width_top), "kNm")
    own = calc.add("g", "the strip's weight", weight * (width_top + width_bottom) / 2, "kN/m")

    def least(name: str, words: str, resisting: Callable[[float], float]) -> float:
        length, load = _least(span, c, d, lambda x: hinges + 2 * shear * resisting(x) - own * (x**2 - d**2))
        calc.add(f"l_{name}", f"the worst ℓ with shear resisted {words}", length, "mm")
        return load

    formula = "2 (H + 2q S − g (ℓ² − d²)) / (2ℓ − c − 2d), with S = "
    calc.add("P_full", formula + "ℓ² − d²; far too high", least("full", "all along", lambda x: x**2 - d**2), "kN")
    beyond = least("yield", "beyond the vehicle", lambda x: (x - c - d) ** 2)
    calc.add("P_yield", "after the peak: the same with S = (ℓ − c − d)²", beyond, "kN")
    within = least("peak", "beside the vehicle", lambda x: 2 * (c + d) * (x - d) - c**2)
    return calc.answer("P", "peak load: the same with S = 2 (c + d)(ℓ − d) − c²", within, "kN")


def voided_distortion(
    span: float,
    c: float,
    d: float,
    width_top: float,
    width_bottom: float,
    m: float,
    m_top: float,
    weight: float,
    thickness: float,
    void: float,
    offset: float,
    flanges: float,
    zeta: float = 2.0,
) -> HandCalculation:
    """After shear failure, two cells distort. `flanges` is the yield force of their transverse steel, both together."""
    _check(span, c, d, width_top, width_bottom, m, m_top, weight)
    positive(void=void, offset=offset, flanges=flanges, zeta=zeta)
    require(void < thickness, "void must be less than thickness.")
    calc = HandCalculation(
        "Voided slab after shear failure", _SOURCE, "On the one slab tested, it was about 15 % too high."
    )
    turn = 2 * math.atan((thickness - void) / (2 * offset + math.sqrt(4 * offset**2 + thickness**2 - void**2)))
    calc.add("beta", "tan(β/2) = (h − D) / (2ȳ + √(4ȳ² + h² − D²))", turn, "deg")
    arm = calc.add("y", "ȳ + (D/2) sin β", offset + void / 2 * math.sin(turn), "mm")
    require(arm < width_bottom, "the flanges' hinges lie beyond the strip. Check offset and width_bottom.")
    shear = calc.add("eta", "flanges × (h − D cos β) / y", flanges * (thickness - void * math.cos(turn)) / arm, "kN/m")
    hinges = 2 * (m * (width_bottom - arm) + m_top * (width_top + arm))
    calc.add("H", "2 (m (width_bottom − y) + m′ (width_top + y))", hinges, "kNm")
    own = calc.add("g", "the strip's weight", weight * (width_top + width_bottom) / 2, "kN/m")
    plain = 2 * (m * width_bottom + m_top * width_top)
    rough, _ = _least(span, c, d, lambda x: plain + (zeta * shear - own) * (x**2 - d**2))
    calc.add("l_paper", "the paper's ℓ, with y left out of H", rough, "mm")
    length, load = _least(span, c, d, lambda x: hinges + (zeta * shear - own) * (x**2 - d**2))
    calc.add("l", "the worst ℓ", length, "mm")
    return calc.answer("P", "load, 2 (H + (ζη − g)(ℓ² − d²)) / (2ℓ − c − 2d)", load, "kN")


def _check(
    span: float, c: float, d: float, width_top: float, width_bottom: float, m: float, m_top: float, weight: float
) -> None:
    positive(span=span, c=c, width_top=width_top, width_bottom=width_bottom, m=m)
    not_negative(d=d, m_top=m_top, weight=weight)
    require(c + d < span / 2, "the vehicle is longer than the span. Check c and d.")


def _least(span: float, c: float, d: float, resistance: Callable[[float], float]) -> tuple[float, float]:
    def load(length: float) -> float:
        return 2 * resistance(length) / (2 * length - c - 2 * d)

    length = min(minimize_scalar(load, bounds=(c + d, span / 2)).x, c + d, span / 2, key=load)
    require(load(length) > 0, "the strip does not carry its own weight. Check weight and the moments.")
    return length, load(length)
