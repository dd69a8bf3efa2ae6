"""The steel alone as a hanging net, in a rectangle whose edges are held in plane."""

import math
from typing import Literal

import numpy as np

from slabline.solver.classical.calculation import NAI, HandCalculation, moderate, not_negative, positive, require
from slabline.solver.model.materials import MPA

# Points of strain and stress, beyond the origin.
SteelCurve = tuple[tuple[float, float], ...]
_ANCHORED = "The bars must be continuous, and anchored in supports that do not move."


def tensile_net(
    lx: float,
    ly: float,
    area_x: float,
    area_y: float,
    deflection: float,
    fy: float | None = None,
    curve: SteelCurve | None = None,
    governs: Literal["edge", "midspan"] = "edge",
) -> HandCalculation:
    positive(lx=lx, ly=ly)
    not_negative(area_x=area_x, area_y=area_y)
    moderate(deflection, min(lx, ly))
    require((fy is None) != (curve is None), "give exactly one of fy and curve.")
    if fy is not None:
        positive(fy=fy)
        curve = ((fy / (200_000 * MPA), fy), (1.0, fy))
    strains, stresses = np.array([(0, 0), *(point for point in curve or () if any(point))]).T
    require(bool((np.diff(strains) > 0).all() and (stresses >= 0).all()), "curve needs rising strains, and no signs.")
    note = f"{_ANCHORED} Every strip is given the central sag, so this is above Park's membrane."
    calc = HandCalculation("Tensile net", f"{NAI}, equations 106 to 119", note)
    short = min(lx, ly)
    greatest = 8 * deflection**2 / (3 * (short**2 + 4 * deflection**2))
    require(greatest <= strains[-1], f"the bars stretch by {greatest:.4g}, beyond the curve's end. Reduce deflection.")
    turn, name = (math.sin, "sin") if governs == "edge" else (math.tan, "tan")
    load = 0.0
    for axis, span, area in (("x", lx, area_x), ("y", ly, area_y)):
        formula = "δ / 3R, with R = δ/2 + l²/8δ" if span == short else f"that of the short span l, times (l/l{axis})²"
        strain = calc.add(f"strain_{axis}", formula, greatest * (short / span) ** 2)
        stress = calc.add(
            f"stress_{axis}", "from the steel's curve", float(np.interp(strain, strains, stresses)), "MPa"
        )
        force = calc.add(f"T{axis}", "area × stress", area * stress, "kN/m")
        load += 2 * force * turn(math.sqrt(6 * strain)) / span
    return calc.answer("p", f"load, Σ 2T {name} √(6 strain) / span", load, "kPa")


def park(lx: float, ly: float, area_x: float, area_y: float, fy: float, deflection: float) -> HandCalculation:
    positive(lx=lx, ly=ly, area_x=area_x, area_y=area_y, fy=fy)
    moderate(deflection, min(lx, ly))
    note = f"{_ANCHORED} All steel has yielded, and the concrete carries nothing."
    calc = HandCalculation("Park's plastic membrane", f"Park (1964), named in {NAI}; derived", note)
    along_x = calc.add("Tx", "area_x × fy", area_x * fy, "kN/m")
    along_y = calc.add("Ty", "area_y × fy", area_y * fy, "kN/m")
    weak, stiff = sorted((along_x / lx**2, along_y / ly**2))
    calc.add("S", "the greater of Tx/lx² and Ty/ly²", stiff, "kN/m3")
    aspect = calc.add("k", "√(S / the lesser)", math.sqrt(stiff / weak))
    n = np.arange(1, 40, 2)
    decay = np.exp(-n * math.pi * aspect / 2)
    sag = 1 / 8 - 4 / math.pi**3 * np.sum((-1.0) ** (n // 2) / n**3 * 2 * decay / (1 + decay**2))
    calc.add("c", "1/8 − (4/π³) Σ ± 1 / (n³ cosh(nπk/2)), n odd", sag)
    return calc.answer("p", "load, S δ / c", stiff * deflection / sag, "kPa")
