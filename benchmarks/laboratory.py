"""Published tests as jobs. Every one runs with the default nonlinear settings.

Sections and strengths are as Almograbi's thesis, *Membrane action in simply supported slabs*, gives them.
"""

from dataclasses import dataclass

import numpy as np

from jobs import box, job, line, mats, point, support

# Jofriet and McNeice (1971): mm at 76.2 mm from the centre, and kN. Digitised at third hand.
MCNEICE_CURVE = {0.25: 1.6, 0.75: 4.7, 1.0: 5.73, 1.5: 6.76, 2.0: 7.54, 2.5: 8.34, 3.0: 9.03, 4.0: 9.94, 5.0: 10.83}
# Vecchio and Collins (1982): fc, fy and ρ along x, fy and ρ along y, and the shear stress at failure.
PANELS = {
    "PV19": (19.0, 458, 0.0179, 299, 0.0071, 3.95),
    "PV20": (19.6, 460, 0.0179, 297, 0.0089, 4.26),
    "PV27": (20.5, 442, 0.0179, 442, 0.0179, 6.36),
}
# Marti, Leesti and Khalifa (1987): mm²/m at each face along x and y, fc, ft and fy.
TWISTED = {
    "ML7": (500, 500, 44.4, 4.39, 479),
    "ML2": (1000, 1000, 36.2, 3.72, 551),
    "ML9": (2000, 2000, 44.4, 3.9, 412),
}


@dataclass(frozen=True)
class TestSlab:
    """Simply supported under uniform load. `measured` is the test's load over its yield-line load."""

    sides: tuple
    thickness: float
    concrete: dict
    fy: float
    areas: tuple
    depths: tuple
    both_faces: bool
    measured: float
    assumed: str


def _by_ratio(percent, depths):
    return tuple(10 * p * d for p, d in zip(np.broadcast_to(percent, 2), depths, strict=True))


C1 = TestSlab(
    (1.829, 1.829),
    67.8,
    {"fc": 25.21, "ft": 2.3, "Ec": 25210, "nu": 0.15},
    450,
    (260, 260),
    (56.8, 50.4),
    True,
    1.63,
    "d, ft, Ec",
)
SLABS = {
    "Ghoneim C1": C1,
    "Ghoneim D1": TestSlab(
        (1.829, 1.829), 92.8, {"fc": 26.12}, 450, (364, 364), (81.8, 75.4), True, 1.20, "d as C1's cover; ρ of h, as C1"
    ),
    "Taylor S1": TestSlab(
        (1.981, 1.981), 50.8, {"fc": 35.5}, 381.6, (234, 200), (43.6, 38.9), False, 1.66, "cover of one bar; ρ of h"
    ),
    "Brotchie 8": TestSlab(
        (0.4, 0.4), 19.05, {"fc": 39.9}, 421.8, _by_ratio(1, (14.25,) * 2), (14.25,) * 2, False, 1.07, "ρ of d"
    ),
    "Brotchie 12": TestSlab(
        (0.4, 0.4), 38.1, {"fc": 29.5}, 386.7, _by_ratio(1, (33.1,) * 2), (33.1,) * 2, False, 1.00, "ρ of d"
    ),
    "Sawczuk 1": TestSlab((2, 1), 30, {"fc": 17.5}, 269, _by_ratio(0.907, (26, 26)), (26, 26), False, 1.24, "ρ of d"),
    "Sawczuk 2": TestSlab((2, 1), 30, {"fc": 17.5}, 269, _by_ratio(0.453, (26, 26)), (26, 26), False, 1.51, "ρ of d"),
    "Desayi S4": TestSlab(
        (1.27, 1.02), 50.8, {"fc": 24}, 555, (127, 127), (40.8, 40.8), False, 1.61, "d = h − 10 mm; ρ of h"
    ),
    "Desayi T4": TestSlab(
        (1.27, 1.02), 38.2, {"fc": 24}, 555, (126, 126), (28.2, 28.2), False, 1.62, "d = h − 10 mm; ρ of h"
    ),
}
KEMP = TestSlab((4, 4), 120, {"fc": 40}, 400, (1000, 1000), (100, 100), False, 0, "")


def quarter(slab, divisions=12, loads=(), **settings):
    """To a deflection of a twentieth of the short span, unless told otherwise. The load is 1 kPa."""
    a, b = (side / 2 for side in slab.sides)
    steel = [
        {"face": face, "direction": direction, "area": float(area), "depth": depth}
        for face in ("bottom", "top")[: 1 + slab.both_faces]
        for direction, area, depth in zip((0, 90), slab.areas, slab.depths, strict=True)
    ]
    return job(
        box(0, 0, a, b),
        [support(line((a, 0), (0, 0), (0, b))), support(line((a, 0), (a, b), (0, b)), "symmetry")],
        [{"pressure": 1.0}, *loads],
        ["nonlinear"],
        slab.thickness,
        size=min(a, b) / divisions,
        slab={"concrete": slab.concrete, "steel": {"fy": slab.fy}},
        reinforcement=steel,
        nonlinear={"max_deflection": 100 * min(a, b)} | settings,
    )


def textbook_load(slab):
    """Johansen's five-line pattern, in kPa, with a rectangular stress block at the measured strength."""
    pull = np.array(slab.areas) * slab.fy / 1000
    mx, my = pull * (np.array(slab.depths) - pull / slab.concrete["fc"] / 2) / 1000
    short, long = sorted([slab.sides[0] / np.sqrt(mx), slab.sides[1] / np.sqrt(my)])
    return 24 / (short * (np.sqrt(3 + (short / long) ** 2) - short / long)) ** 2


def squeezed(slab, along_x, along_y):
    """Ghoneim's in-plane loads, as shares of fc·h, applied first."""
    half, strength = slab.sides[0] / 2, slab.concrete["fc"] * slab.thickness
    edges = ((along_x, line((0, 0), (0, half))), (along_y, line((0, 0), (half, 0))))
    loads = [{"normal": -share * strength, "on": edge, "case": "edge"} for share, edge in edges if share]
    given = quarter(slab, loads=loads, fixed_cases=["edge"])
    return given | {"combination": [{"name": "test", "factors": {"edge": 1}}]}


def mcneice():
    """The load factor is the whole slab's load in kN."""
    half = 0.4572
    return job(
        box(0, 0, half, half),
        [support(point(0, 0)), support(line((half, 0), (half, half), (0, half)), "symmetry")],
        [{"force": 0.25, "on": point(half, half)}],
        ["nonlinear"],
        44.45,
        slab={"concrete": {"fc": 38, "ft": 2.9, "Ec": 28600, "nu": 0.15}, "steel": {"fy": 350}},
        reinforcement=mats("area", 282, 0, depth=33.3),
        nonlinear={"max_deflection": 5, "monitor": [half - 0.0762, half]},
    )


def shear_panel(name):
    """The load factor is the shear stress in MPa."""
    fc, fy_x, ratio_x, fy_y, ratio_y, _ = PANELS[name]
    corners = [(0, 0), (0.89, 0), (0.89, 0.89), (0, 0.89), (0, 0)]
    forces = [(-70, 0), (0, 70), (70, 0), (0, -70)]
    steel = [
        {"face": face, "direction": direction, "area": ratio * 35_000, "depth": 58, "fy": fy}
        for face in ("bottom", "top")
        for direction, ratio, fy in ((0, ratio_x, fy_x), (90, ratio_y, fy_y))
    ]
    loads = [{"in_plane": list(force), "on": line(*corners[i : i + 2])} for i, force in enumerate(forces)]
    slab = {"concrete": {"fc": fc}, "steel": {"fy": fy_x}}
    return job(box(0, 0, 0.89, 0.89), None, loads, ["nonlinear"], 70, size=0.45, slab=slab, reinforcement=steel)


def twisted_panel(name):
    """Three corners held and the fourth pushed: the load factor is the twisting moment in kNm/m."""
    along_x, along_y, fc, ft, fy = TWISTED[name]
    return job(
        box(0, 0, 1.7, 1.7),
        [support([point(0, 0), point(1.7, 0), point(0, 1.7)])],
        [{"force": 2.0, "on": point(1.7, 1.7)}],
        ["collapse", "nonlinear"],
        200,
        size=0.3,
        slab={"concrete": {"fc": fc, "ft": ft}, "steel": {"fy": fy}},
        reinforcement=mats("area", (along_x, along_y), depth=175),
        nonlinear={"kind": "material"},
    )


def loads_at(summary, deflections):
    curve = summary["nonlinear"]["curve"]
    return np.interp(deflections, [p["deflection_mm"] for p in curve], [p["load_factor"] for p in curve])


def kemp(delta, t=0.1):
    """Kemp's rigid-plastic square: load over yield-line load at a deflection of delta effective depths."""
    if delta <= 6 * t:
        return 1 + delta**2 / (48 * t * (1 - 0.75 * t))
    return (1 + delta / 2 * (1 - np.sqrt(6 * t / delta))) / (1 - 0.75 * t)
