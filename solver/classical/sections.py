"""Plastic moments, and the affinity between orthotropic and isotropic slabs."""

import math

from slabline.solver.classical.calculation import NAI, THESIS, HandCalculation, not_negative, positive, require


def section(area: float, depth: float, fy: float, fc: float) -> HandCalculation:
    positive(area=area, depth=depth, fy=fy, fc=fc)
    calc = HandCalculation("Plastic moment", f"{NAI}, example 9", "No partial factor is applied.")
    force = calc.add("T", "the steel's force, area × fy", area * fy, "kN/m")
    block = calc.add("a", "the block's depth, T / 0.85 fc", force / (0.85 * fc), "mm")
    require(block <= depth / 2, "the block is deeper than half of depth, so the steel may not yield. Use less steel.")
    return calc.answer("m", "plastic moment, T (d − a/2)", force * (depth - block / 2), "kNm/m")


def span_depth(depth: float, moment: float, fy: float, basic: float = 20.0) -> HandCalculation:
    positive(depth=depth, moment=moment, fy=fy, basic=basic)
    require(basic <= 26, "basic is 7 for a cantilever, 20 for a simple span and 26 for a continuous one.")
    require(fy <= 500e3, "the rule holds for steel up to 500 MPa.")
    calc = HandCalculation(
        "Span over depth by BS 8110",
        f"{THESIS}, section 7.3",
        "For spans up to 10 m, with just the steel that is required, and no redistribution.",
    )
    stress = calc.add("fs", "the steel's stress in service, 5 fy / 8", 5 * fy / 8, "MPa")
    intensity = calc.add("K", "M / d²", moment / depth**2, "MPa")
    factor = min(0.55 + (477e3 - stress) / (120 * (900 + intensity)), 2.0)
    calc.add("factor", "0.55 + (477 − fs) / 120 (0.9 + K), at most 2", factor)
    return calc.answer("ratio", "greatest span over effective depth, basic × factor", basic * factor)


def inclined_line(mx: float, my: float, angle: float) -> HandCalculation:
    """`angle` is from x to the line's normal."""
    not_negative(mx=mx, my=my)
    calc = HandCalculation("Moment on an inclined yield line", f"{NAI}, equations 1 to 5")
    c, s = math.cos(angle), math.sin(angle)
    calc.add("mnt", "twisting moment, (my − mx) sin α cos α", (my - mx) * s * c, "kNm/m")
    return calc.answer("mn", "normal moment, mx cos²α + my sin²α", mx * c * c + my * s * s, "kNm/m")


def affinity(
    lx: float, mx: float, my: float, force: float = 0.0, line: float = 0.0, angle: float = 0.0
) -> HandCalculation:
    """`angle` is from x to the line load."""
    positive(lx=lx, mx=mx, my=my)
    calc = HandCalculation(
        "Affinity transformation",
        f"{NAI}, equations 52 to 55",
        "The twin has my both ways. Lengths along y and pressures stay. The top steel must have the same mx/my.",
    )
    ratio = calc.add("phi", "mx / my", mx / my)
    if force:
        calc.add("force", "the twin's point load, P / √φ", force / math.sqrt(ratio), "kN")
    if line:
        stretch = math.sqrt(ratio * math.sin(angle) ** 2 + math.cos(angle) ** 2)
        calc.add("line", "the twin's line load, p / √(φ sin²ψ + cos²ψ)", line / stretch, "kN/m")
    return calc.answer("lx", "the twin's length along x, lx / √φ", lx / math.sqrt(ratio), "m")
