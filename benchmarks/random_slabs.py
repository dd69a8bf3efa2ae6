"""Seeded slabs of awkward shapes, with openings, mixed supports and every kind of load."""

import numpy as np
import shapely

from jobs import box, job, line, mats, point, support
from slabline.job.model import build_model
from slabline.job.reader import read_job


def random_job(seed, point_actions=True, **keys):
    random = np.random.default_rng(seed)
    count = random.integers(4, 9)
    angles = (np.arange(count) + random.uniform(-0.25, 0.25, count)) * 2 * np.pi / count + random.uniform(0, 6)
    corners = (np.column_stack([np.cos(angles), np.sin(angles)]) * random.uniform(2.2, 5, (count, 1))).round(3)
    plan = shapely.Polygon(corners)

    def spot(clearance):
        nonlocal plan
        for _ in range(200):
            centre = shapely.Point(random.uniform(-4, 4, 2).round(3))
            if plan.contains(centre.buffer(clearance)):
                plan = plan.difference(centre.buffer(clearance))
                return centre.x, centre.y
        return None

    openings = []
    if random.random() < 0.6 and (hole := spot(0.8)):
        x, y = hole
        openings.append({"circle": [x, y, 0.5]} if random.random() < 0.5 else box(x - 0.5, y - 0.4, x + 0.5, y + 0.4))
    kinds = random.choice(["simple", "fixed", "free", "wall"], count, p=[0.4, 0.2, 0.3, 0.1])
    kinds[[0, count // 2]] = random.choice(["simple", "fixed"], 2)
    supports = [
        support(
            line(corners[i].tolist(), corners[(i + 1) % count].tolist()),
            str(kind),
            **({"thickness": 200} if kind == "wall" else {}),
        )
        for i, kind in enumerate(kinds)
        if kind != "free"
    ]
    if random.random() < 0.4 and (centre := spot(0.4)):
        supports.append(support(point(*centre), "column", size=[400, 300], angle=float(random.uniform(0, 90))))
    if point_actions and random.random() < 0.25 and (centre := spot(0.3)):
        supports.append(support(point(*centre)))
    loads = [{"pressure": 5.0}]
    if random.random() < 0.4 and (centre := spot(0.6)):
        loads.append({"pressure": 20.0, "on": box(centre[0] - 0.4, centre[1] - 0.4, centre[0] + 0.4, centre[1] + 0.4)})
    if random.random() < 0.3:
        loads.append({"line": 4.0, "on": line(corners[1].tolist(), corners[2].tolist())})
    if random.random() < 0.3 and (centre := spot(0.6)):
        loads.append({"line": 10.0, "on": line((centre[0] - 0.4, centre[1] - 0.3), (centre[0] + 0.4, centre[1] + 0.3))})
    if point_actions and random.random() < 0.3 and (centre := spot(0.2)):
        loads.append({"force": 20.0, "on": point(*centre)})
    return job(
        {"polygon": corners.tolist()}, supports, loads, **{"thickness": 180, "geometry": {"openings": openings}} | keys
    )


def random_reinforced_job(seed):
    """For the nonlinear solver: 0.15 to 2 % steel, span over depth 15 to 50, B from 2 to 30, and any restraint."""
    random = np.random.default_rng([seed, 1])
    given = random_job(seed, run=["nonlinear"], slab={"concrete": "C30/37", "steel": "B500B", "cover": 15})
    span = build_model(read_job(given)).slab.span
    thickness = max(1000 * span / random.uniform(15, 50), 70)
    bottom, top = np.exp(random.uniform(np.log(0.0015), np.log(0.02), 2)) * 1000 * thickness
    restraint = ["free", "held", 10 ** random.uniform(4, 6.5)][random.integers(3)]
    given["slab"]["thickness"] = thickness
    return given | {
        "support": [each | {"in_plane": restraint} for each in given["support"]],
        "reinforcement": mats(
            "area", bottom * random.uniform(0.7, 1, 2), top * (random.random() < 0.85), random.uniform(0, 90)
        ),
        "nonlinear": {"tension_stiffening": random.uniform(2, 30)},
    }


def random_floor(seed, run=("collapse",)):
    """Columns on an uneven grid, at and over the edges, with walls, drop panels and openings. Its steel is designed."""
    random = np.random.default_rng([seed, 2])
    xs, ys = (np.cumsum([0, *random.uniform(4, 7, random.integers(1, 4))]).round(2).tolist() for _ in range(2))
    margin = float(random.choice([0, 0.15, 0.2, 0.23, 0.4, 1.5]))
    plan = shapely.box(-margin, -margin, xs[-1] + margin, ys[-1] + margin)
    if random.random() < 0.3:
        plan = plan.union(shapely.Point(xs[1] / 2, -margin).buffer(xs[1] / 3, quad_segs=45))
    if random.random() < 0.3 and min(len(xs), len(ys)) > 2:
        plan = plan.difference(shapely.box(xs[-2] + margin, ys[-2] + margin, 99, 99))
    centres = [point(x, y) for x in xs for y in ys if plan.buffer(1e-6).contains(shapely.Point(x, y))]
    section = [{"size": [400, 400], "angle": 0}, {"size": [300, 600], "angle": 20}, {"diameter": 450}, {}][
        random.integers(4)
    ]
    pinned = {"rotation": "free"} if random.random() < 0.2 else {}
    supports = [support(centres, "column", in_plane=str(random.choice(["free", "held"])), **section, **pinned)]
    x, y = xs[1] / 2, ys[1] / 2
    walls = [
        support(
            {
                "polygon": [
                    [x - 1, y],
                    [x + 1, y],
                    [x + 1, y + 0.2],
                    [x - 0.8, y + 0.2],
                    [x - 0.8, y + 1],
                    [x - 1, y + 1],
                ]
            },
            "wall",
        ),
        support([line((x - 1, y), (x + 1, y)), line((x, y), (x, -margin))], "wall", thickness=200),
        support(line((-margin, 1), (-margin, ys[1] - 1)), "wall", thickness=200),
        support(line((0, 1), (0, ys[1] - 1)), hold_down=False),
        support(line((x - 1, y), (x + 1, y + 1)), "spring", stiffness=1e5),
    ]
    supports += [walls[i] for i in random.integers(8, size=1) if i < len(walls)]
    drops = [box(x - 1, y - 1, x + 1, y + 1) for x, y in (centre["point"] for centre in centres[:3])]
    void = box(xs[1] - 1.2, 0.6, xs[1] - 0.15, 1.5) if random.random() < 0.5 else {"circle": [xs[1] - 0.9, 1.1, 0.4]}
    loads = [{"pressure": 2, "case": "dead"}, {"pressure": 3, "case": "live", "on": box(0, 0, xs[-1], ys[1])}]
    loads += [{"line": 5, "on": "boundary", "case": "dead"}] * int(random.random() < 0.5)
    return job(
        {"polygon": [list(xy) for xy in plan.exterior.coords[:-1]]},
        supports,
        loads,
        run,
        280,
        slab={"concrete": "C30/37", "steel": "B500B", "self_weight": True},
        geometry={"openings": [void] * int(random.random() < 0.5)},
        zone=[{"on": drops, "thickness": 380}] * int(random.random() < 0.3),
        design={"direction": float(random.choice([0, 0, 0, 25]))},
        collapse={"gap": 0.05},
    )
