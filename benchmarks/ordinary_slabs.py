"""Seeded slabs of the kinds that an office meets, sized so that some pass and some do not."""

import numpy as np

from jobs import box, job, line, mats, point, support

CODES = {
    "EC2": {"concrete": "C30/37", "steel": "B500B"},
    "ACI 318": {"concrete": "4000 psi", "steel": "Grade 60"},
    "IS 456": {"concrete": "M30", "steel": "Fe500"},
}
KINDS = ("one-way", "two-way", "overhang", "flat", "pad")


def ordinary_job(seed, listed=False):
    """Its last load is a patch, which may stand near a support. Five seeds give each kind, and fifteen each code."""
    random, kind, code = np.random.default_rng([seed, 3]), KINDS[seed % 5], list(CODES)[seed % 3]
    length = round(float(random.uniform(3.5, 6)), 2)
    width, thickness = (
        round(length * float(random.uniform(0.7, 1)), 2),
        10 * round(100 * length / random.uniform(19, 33)),
    )
    x, y = (
        float(random.choice([random.uniform(0.3, 0.8), random.uniform(0.8, 2)])),
        width * float(random.uniform(0.3, 0.6)),
    )
    patch = {"force": float(random.uniform(5, 60)), "on": box(x - 0.15, y - 0.15, x + 0.15, y + 0.15), "case": "plant"}
    outline, design = box(0, 0, length, width), {"code": code, "direction": 0}
    if kind == "one-way":
        supports = [support([line((at, 0), (at, width)) for at in (0, length)])]
    elif kind == "two-way":
        supports = [
            support(line((0, 0), (length, 0), (length, width), (0, width)), "wall", thickness=200),
            support(line((0, 0), (0, width))),
        ]
    elif kind == "overhang":
        supports = [support([line((at, 0), (at, width)) for at in (0, 0.72 * length)], hold_down=False)]
        thickness = max(10 * round(0.08 * thickness), 120)
    elif kind == "flat":
        outline, thickness = box(-0.2, -0.2, 2 * length + 0.2, width + 0.2), thickness + 40
        heads = [point(i * length, j * width) for i in range(3) for j in range(2)]
        supports = [support(heads, "column", size=[400, 400], angle=0)]
    else:
        side, thickness = length / 2, 2 * thickness
        outline, supports = box(0, 0, side, side), [{"type": "spring", "stiffness": 30_000, "hold_down": False}]
        x, y = side * random.uniform(0.45, 0.55, 2)
        patch |= {"force": float(random.uniform(100, 250)) * side**2, "on": box(x - 0.2, y - 0.2, x + 0.2, y + 0.2)}
        design["bearing"] = 250
    loads = [{"pressure": 1.5, "case": "screed"}, {"pressure": float(random.uniform(2, 7)), "case": "use"}, patch]
    cases = [{"name": "use", "kind": "imposed"}, *({"name": name, "kind": "permanent"} for name in ("screed", "plant"))]
    tables = {"slab": CODES[code] | {"self_weight": True}, "case": cases, "design": design}
    if listed:
        tables["reinforcement"] = mats("area", *thickness * random.uniform(2, 7, 2))
    return job(
        outline, supports, loads, ["design"], thickness, size=round(length / (6 if kind == "flat" else 10), 2), **tables
    )
