"""Navier's double series for a thin, simply supported rectangle under uniform pressure."""

import math

import numpy as np

from slabline.solver.classical.calculation import NOTES, HandCalculation, positive, require

# Odd terms across the shorter side. The corner's twist converges slowest, and is then within 1e-5.
_TERMS = 200


def navier(lx: float, ly: float, thickness: float, modulus: float, pressure: float, nu: float = 0.2) -> HandCalculation:
    positive(lx=lx, ly=ly, thickness=thickness, modulus=modulus)
    short = min(lx, ly)
    require(0 <= nu < 0.5, "nu must be from 0 to below 0.5.")
    require(thickness <= short / 5, "the theory is for thin plates. Keep thickness within a fifth of the shorter side.")
    require(max(lx, ly) <= 50 * short, "one side is over 50 times the other. Treat the slab as a one-way strip.")
    calc = HandCalculation("Navier's series", NOTES, "Uncracked, with the corners held down and no shear deformation.")
    rigidity = calc.add("D", "E h³ / 12(1 − ν²)", modulus * thickness**3 / (12 * (1 - nu**2)), "kNm")
    i = np.arange(1, 2 * round(_TERMS * lx / short), 2)[:, None]
    j = np.arange(1, 2 * round(_TERMS * ly / short), 2)[None]
    a, b = i * math.pi / lx, j * math.pi / ly
    terms = 16 * pressure / (math.pi**2 * i * j * (a**2 + b**2) ** 2)
    central = terms * (-1.0) ** (i // 2 + j // 2)
    calc.add(
        "A11", "the first of A = 16p / π²ij(a² + b²)², with a = iπ/lx, b = jπ/ly, i and j odd", terms[0, 0], "kNm2"
    )
    calc.add("mx", "at the centre, Σ ±A (a² + ν b²)", np.sum(central * (a**2 + nu * b**2)), "kNm/m")
    calc.add("my", "at the centre, Σ ±A (b² + ν a²)", np.sum(central * (b**2 + nu * a**2)), "kNm/m")
    calc.add("mxy", "at a corner, (1 − ν) Σ A a b", (1 - nu) * np.sum(terms * a * b), "kNm/m")
    return calc.answer("w", "deflection at the centre, Σ ±A / D", central.sum() / rigidity, "mm")
