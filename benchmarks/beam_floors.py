"""Slabs with beams, and what theory gives for them. Sizes are in m, and each pair is (Slabline, the reference)."""

import numpy as np

import slabline
import solid_floor as solid
from jobs import MODULUS, box, job, line, point, support
from laboratory import value_at

E, INCH = MODULUS * 1e3, 0.0254


def beam(on, width, depth, **keys):
    return {"on": on, "width": 1000 * width, "depth": 1000 * depth, **keys}


def on_cuts(results, key):
    return [cut["sections"][0]["max"][key] for cut in results.summary["cuts"]]


def tee(span=8.0, flange=1.5, slab=0.15, width=0.3, depth=0.6, position="below", axis=0.0, **tables):
    """A simple span under 10 kPa, with its web `axis` off the middle of its flange."""
    ends = [support(line((x, -flange / 2), (x, flange / 2))) for x in (0, span)]
    web = beam(line((0, axis), (span, axis)), width, depth, position=position)
    outline = box(0, -flange / 2, span, flange / 2)
    return job(outline, ends, [{"pressure": 10}], thickness=1000 * slab, nu=0.2, beam=[web], **tables)


def tee_by_theory(span=8.0, flange=1.5, slab=0.15, width=0.3, depth=0.6, position="below"):
    """The deflection in mm of Timoshenko's beam, whose web takes the shear, and the pull in that web."""
    offset = (depth - slab) * {"below": 0.5, "above": -0.5, "centred": 0.0}[position]
    web, wings, load = width * depth, (flange - width) * slab, 10 * flange
    lever = offset * web * wings / (web + wings)
    inertia = (web * depth**2 + wings * slab**2) / 12 + lever * offset
    deflection = 5 * load * span**4 / (384 * E * inertia) + load * span**2 / (8 * 5 / 6 * E / 2.4 * web)
    return 1000 * deflection, load * span**2 / 8 * lever / inertia


def tee_pairs(**sizes):
    middle, edge = sizes.get("span", 8.0) / 2, sizes.get("width", 0.3) / 2
    results = slabline.run(tee(**sizes, design={"cuts": line((middle, -edge), (middle, edge))}))
    found = value_at(results, "deflection", middle, 0), *on_cuts(results, "axial_kN")
    return dict(zip(("deflection", "pull"), zip(found, tee_by_theory(**sizes), strict=True), strict=True))


def channel_pair(position):
    """Two L-beams back to back, which bend as the T-beam that has both their webs."""
    given = tee(flange=1.8, position=position)
    given["beam"] = [beam(line((0, y), (8, y)), 0.3, 0.6, position=position) for y in (-0.75, 0.75)]
    found = value_at(slabline.run(given), "deflection", 4, 0.75)
    return found, tee_by_theory(flange=1.8, width=0.6, position=position)[0]


def on_two_beams(a, b, slab, stiffness, modulus=E, pressure=1.0):
    """A plate, simply supported at x = 0 and a, whose other edges have beams of EI = `stiffness` a D in its mid-plane.

    The published beams are lines. These lie within the plate's edge, so they are narrow and make up its own share.
    """
    width, rigidity = a / 500, slab**3 / (12 * 0.91)
    depth = (12 * stiffness * a * rigidity / width + slab**3) ** (1 / 3)
    axes = [line((0, y), (a, y)) for y in (width / 2, b - width / 2)]
    beams = [beam(axis, width, depth, position="centred", torsion=0) for axis in axes if stiffness]
    ends = [support(line((x, 0), (x, b))) for x in (0, a)]
    concrete = {"concrete": {"fc": 30, "Ec": modulus / 1e3, "nu": 0.3}}
    loads = [{"pressure": pressure}]
    return slabline.run(job(box(0, 0, a, b), ends, loads, thickness=1000 * slab, slab=concrete, beam=beams))


# CSI's SAFE example 4, after Timoshenko and Woinowsky-Krieger: deflections in inches at (x, y).
SAFE_4 = {(180, 120): 0.18572, (180, 60): 0.15349, (180, 0): 0.07365}


def safe_4_pairs(scale=0.1):
    """The reference has no shear. So the plate is made thinner, and its load is scaled as its rigidity."""
    sizes = INCH * np.array([360, 240, 8 * scale])
    results = on_two_beams(*sizes.tolist(), 4, 3000 * 6894.757, 100 * 0.04788026 * scale**3)
    return {at: (value_at(results, "deflection", *INCH * np.array(at)) / 25.4, w) for at, w in SAFE_4.items()}


# Timoshenko's square on two elastic beams. EI/aD, and at the centre wD/qa⁴, mx/qa² and my/qa², by Levy's series.
SQUARE_ON_TWO_BEAMS = {
    100: (0.00409, 0.04812, 0.04782),
    30: (0.00416, 0.04867, 0.04767),
    10: (0.00434, 0.05019, 0.04724),
    6: (0.00452, 0.05165, 0.04684),
    4: (0.00473, 0.05339, 0.04635),
    2: (0.00530, 0.05814, 0.04502),
    1: (0.00624, 0.06591, 0.04285),
    0.5: (0.00757, 0.07693, 0.03978),
    0: (0.01309, 0.12255, 0.02708),
}


def square_pairs(stiffness, side=10.0, slab=0.02):
    results = on_two_beams(side, side, slab, stiffness)
    found = [value_at(results, name, side / 2, side / 2) for name in ("deflection", "mx", "my")]
    scales = [E * slab**3 / (12 * 0.91) / 1000 / side**4, side**-2, side**-2]
    return list(zip(np.multiply(found, scales), SQUARE_ON_TWO_BEAMS[stiffness], strict=True))


TWISTED = [(0.25, 0.9), (0.3, 0.6), (0.4, 0.4), (1.2, 0.4)]


def saint_venant(width, depth):
    short, long = sorted((width, depth))
    n = np.arange(1, 40, 2)
    return (
        long * short**3 / 3 * (1 - 192 / np.pi**5 * short / long * np.sum(np.tanh(n * np.pi * long / 2 / short) / n**5))
    )


def torsion_pair(width, depth, torsion, slab=0.06, **keys):
    """The torsion constant of a cantilever 10 m long, from the twist of its middle. The slab is only as wide as it."""
    edge, plan = width / 2, box(0, -width / 2, 10, width / 2)
    couple = [{"force": side, "on": point(10, side * edge)} for side in (-1, 1)]
    root, member = support(line((0, -edge), (0, edge)), "fixed"), beam(line((0, 0), (10, 0)), width, depth)
    given = job(plan, [root], couple, thickness=1000 * slab, nu=0.2)
    results = slabline.run(given | {"beam": [member | {"torsion": torsion} | keys]})
    near, far = (np.subtract(*(value_at(results, "deflection", x, y) for y in (edge, -edge))) / 1000 for x in (4, 6))
    return width / (E / 2.4 * (far - near) / width / 2), torsion * saint_venant(width, depth)


# The height above the soffit, and the stiffness in kN/m² of a hold that is not rigid.
HOLDS = [(0.0, None), (0.0, 1e6), (0.05, 2e5), (0.2, None), (-0.2, None)]


def held_strip(height, in_plane="held"):
    """A strip 6 × 1 × 0.2 m under 10 kPa, held at both ends `height` above its soffit."""
    ends = [support(line((x, 0), (x, 1)), in_plane=in_plane, in_plane_height=1000 * height) for x in (0, 6)]
    return job(box(0, 0, 6, 1), ends, [{"pressure": 10}], thickness=200, nu=0)


def arch_pairs(height, spring=None):
    """The thrust is what keeps the length of the fibre that is held."""
    results = slabline.run(held_strip(height, spring or "held"))
    lever, axial, bending = 0.1 - height, E * 0.2, E * 0.2**3 / 12
    give = 6 / axial + 6 * lever**2 / bending + (2 / spring if spring else 0)
    thrust = 10 * 6**3 * lever / (12 * bending) / give
    sag = (5 * 10 * 6**4 / 384 - thrust * lever * 6**2 / 8) / bending + 10 * 6**2 / (8 * 5 / 6 * axial / 2)
    return {
        "thrust": (results.summary["elastic"]["reactions"][0]["along_x_kN"], thrust),
        "deflection": (value_at(results, "deflection", 3, 0.5), 1000 * sag),
    }


def floor(bearing):
    """The whole floor of solid_floor.py, uncracked."""
    xs, ys, half = solid.BAY_X * np.arange(3), solid.BAY_Y * np.arange(3), solid.WIDTH / 2
    axes = [line((0, y), (xs[-1], y)) for y in ys.tolist()] + [line((x, 0), (x, ys[-1])) for x in xs.tolist()]
    # A pin is a column too short to shorten.
    column = {"height": solid.STOREY} if bearing == "columns" else {"height": 0.01, "rotation": "free"}
    heads = [box(x - half, y - half, x + half, y + half) for x in xs.tolist() for y in ys.tolist()]
    return job(
        box(-half, -half, xs[-1] + half, ys[-1] + half),
        [support(head, "column", **column) for head in heads],
        [{"pressure": solid.PRESSURE}],
        thickness=1000 * solid.SLAB,
        nu=solid.POISSON,
        beam=[beam(axis, solid.WIDTH, solid.DEPTH, torsion=1) for axis in axes],
        design={"cuts": [line((x, y - half), (x, y + half)) for x, y in solid.SECTIONS.values()]},
    )


def floor_values(given):
    """As solid_floor.json has them."""
    results = slabline.run(given)
    up = {(round(r["x_m"], 2), round(r["y_m"], 2)): r["up_kN"] for r in results.summary["elastic"]["reactions"]}
    return {
        "deflection": {name: value_at(results, "deflection", *at) for name, at in solid.DEFLECTIONS.items()},
        "moment": dict(zip(solid.SECTIONS, on_cuts(results, "moment_kNm"), strict=True)),
        "pull": dict(zip(solid.SECTIONS, on_cuts(results, "axial_kN"), strict=True)),
        "reaction": {name: up[at] for name, at in solid.COLUMNS.items()},
    }
