"""Slab C1 to 91 mm beside OpenSeesPy, at equal node counts. Usage: python benchmarks/nonlinear_speed.py"""

import cProfile

import numpy as np

import slabline
from laboratory import C1, loads_at, quarter
from slabline.stages import nonlinear
from timing import percent, print_table, share_of_time, speed_block, timed

DEFLECTIONS = [10, 40, 91]
STEPS = 40
# Four-node elements along the quarter's side: for both programs, and for the share of factorisation.
COMPARED, PROFILED = (8, 16), (16, 64)


def layered_section(ops):
    """In N and mm, with the same uniaxial curves as Slabline's, and secant unloading."""
    fc, ft, modulus, nu = (C1.concrete[key] for key in ("fc", "ft", "Ec", "nu"))
    peak, cracking = 2 * fc / modulus, ft / modulus
    shares = np.array([0.4, 0.6, 0.8, 1.0])
    tension = np.array([(0, 0), (cracking, ft), (20 * cracking, 1e-3 * ft), (1, 1e-3 * ft)])
    rising = np.column_stack([peak * shares, fc * shares * (2 - shares)])
    compression = np.array([(0, 0), (0.3 * fc / modulus, 0.3 * fc), *rising, (0.0035, 0.85 * fc), (1, 0.85 * fc)])
    arguments = []
    for name, (strain, stress) in (("T", tension.T), ("C", compression.T)):
        damage = np.concatenate([[0], np.maximum(1 - stress[1:] / (modulus * strain[1:]), 0)])
        arguments += [f"-{name}e", *strain.tolist(), f"-{name}s", *stress.tolist(), f"-{name}d", *damage.tolist()]
    ops.nDMaterial("ASDConcrete3D", 1, float(modulus), nu, *arguments)
    ops.nDMaterial("PlateFiber", 2, 1)
    ops.uniaxialMaterial("Steel01", 3, float(C1.fy), 200_000.0, 1e-6)
    ops.nDMaterial("PlateRebar", 4, 3, 0.0)
    ops.nDMaterial("PlateRebar", 5, 3, 90.0)
    bar = C1.areas[0] / 1000
    cover, between = C1.thickness - C1.depths[0] - bar / 2, C1.depths[0] - C1.depths[1] - bar
    face = [(2, cover), (4, bar), (2, between), (5, bar)]
    core = [(2, (C1.thickness - 2 * sum(t for _, t in face)) / 3)] * 3
    layers = face + core + face[::-1]
    ops.section("LayeredShell", 1, len(layers), *(value for layer in layers for value in layer))


def opensees(ops, divisions):
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    layered_section(ops)
    step, tag = 500 * C1.sides[0] / divisions, np.arange((divisions + 1) ** 2).reshape(divisions + 1, -1) + 1
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for (i, j), node in np.ndenumerate(tag):
        ops.node(int(node), i * step, j * step, 0.0)
        mid_x, mid_y = i == divisions, j == divisions
        ops.fix(int(node), *map(int, (mid_x, mid_y, i == 0 or j == 0, mid_y, mid_x, mid_x or mid_y)))
        share = (0.5 if i in (0, divisions) else 1) * (0.5 if j in (0, divisions) else 1)
        ops.load(int(node), 0.0, 0.0, -1e-3 * step**2 * share, 0.0, 0.0, 0.0)
    for number, (i, j) in enumerate(np.ndindex(divisions, divisions), 1):
        ops.element("ShellNLDKGQ", number, *map(int, (tag[i, j], tag[i + 1, j], tag[i + 1, j + 1], tag[i, j + 1])), 1)
    centre = int(tag[-1, -1])
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("UmfPack")
    ops.test("NormDispIncr", 1e-2, 200)
    ops.algorithm("KrylovNewton")
    ops.integrator("DisplacementControl", centre, 3, -91 / STEPS)
    ops.analysis("Static")
    curve = [(0.0, 0.0)]
    for _ in range(STEPS):
        if ops.analyze(1):
            raise RuntimeError(f"OpenSees did not converge beyond {curve[-1][0]:.0f} mm")
        curve.append((-ops.nodeDisp(centre, 3), ops.getLoadFactor(1)))
    return np.interp(DEFLECTIONS, *np.transpose(curve))


def ours(divisions):
    """The whole run is timed: reading, meshing in a process of its own, and the analysis."""
    summary = slabline.run(quarter(C1, divisions // 2, max_deflection=91)).summary
    assert summary["mesh"]["nodes"] == (divisions + 1) ** 2
    return loads_at(summary, DEFLECTIONS)


def factorising(divisions):
    profile = cProfile.Profile()
    profile.runcall(ours, divisions)
    return f"{percent(share_of_time(profile, 'factorise', nonlinear.run))} at {(divisions + 1) ** 2:,} nodes"


def measure():
    import openseespy.opensees as ops

    ours(COMPARED[0])
    rows, peer = [], f"OpenSeesPy {ops.version()}"
    for divisions in COMPARED:
        mine, my_time = timed(lambda n=divisions: ours(n), repeats=3)
        theirs, their_time = timed(lambda n=divisions: opensees(ops, n))
        for name, loads, seconds in ((peer, theirs, their_time), ("Slabline", mine, my_time)):
            speed = f"{seconds:.2f}", f"{their_time / seconds:.0f}"
            rows.append([(divisions + 1) ** 2, name, *(f"{q:.1f}" for q in loads), *speed])
    print_table(["Nodes", "Program", *(f"kPa at {d} mm" for d in DEFLECTIONS), "Seconds", "Speed"], rows)
    print(f"Factorisation's share of the nonlinear stage is {' and '.join(map(factorising, PROFILED))}.\n")


if __name__ == "__main__":
    with speed_block("nonlinear"):
        measure()
