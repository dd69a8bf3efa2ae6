"""Elastic plates and collapse loads, beside exact solutions."""

import numpy as np

import laboratory as lab
import slabline
from collapse_cases import EXACT, PATTERNS, bracket_job, cone_as_solved
from jobs import MODULUS
from timing import percent, print_table
from validation_page.prose import say, section


def elastic(run):
    section(
        "Elastic plates",
        """Each plate carries a uniform pressure q on simple supports, with ν = 0.3 and the default mesh. Razzaque's has
        two free edges. At the centre, the deflection w is given as wD/qL⁴, where D = Ec h³/12(1 − ν²), and a moment m
        as m/qL². The principal moments are m1 and m2.""",
    )
    rows = []
    for name, (given, centre, references) in lab.elastic_plates().items():
        results, thickness = slabline.run(given), given["slab"]["thickness"] / 1e3
        scales = {"deflection": MODULUS * thickness**3 / (12 * 0.91) / 1e4}
        for field, reference in references.items():
            value = lab.value_at(results, field, *centre) * scales.get(field, 0.01)
            rows.append((name, field, f"{reference:.4g}", f"{value:.4g}", percent(value / reference - 1, 2, "+z")))
    print_table(["Plate", "Value", "Published", "Slabline", "Difference"], rows)
    loads, deflections = np.transpose(lab.LEVY)
    error = lab.deflections_at(*run([lab.levy()]), loads) / 20 / deflections - 1
    say(f"""Levy's clamped square (NACA Report 740) stays elastic up to a deflection of {deflections[-1]:.1f} h. With
        `kind = "geometric"` and `steps = 40`, Slabline's deflections differ from his by {percent(error.min(), 1, "+")}
        to {percent(error.max(), 1, "+")}.""")


def collapse(run):
    cases = EXACT | PATTERNS
    found = run([bracket_job(**slab) for _, _, slab in cases.values()])
    found = {name: each["collapse"] for name, each in zip(cases, found, strict=True)}
    section(
        "Collapse loads",
        """Each slab has a plastic moment m of 1, and a side or radius of 1, so a pressure is in units of m/L² and a
        force in units of m. The top steel equals the bottom steel, except in the square that has none and in the
        "circle, clamped", which has half. "Loads at 0.5" are two equal forces on a diameter, at that share of the
        radius. In "free edge, 1.5 m", the bars square to the free edge resist 1.5 times m. The exact loads are those of
        Fox (1974) for the clamped square, of Sokol-Supel and Sawczuk (1979) for two loads, and otherwise of
        Johansen. The collapse settings are the defaults.""",
    )
    say(f"""An exact load must lie between the bounds. The load of a yield-line pattern is itself an upper bound, so the
        lower bound must not exceed it. Both rules hold for the slab that is solved, in which a circle is a polygon.
        Slabline estimates the effect of that at {percent(found["circle, simple"]["polygon_error"], 2)} for these
        circles, and reports it as `polygon_error`. The gap is (upper − lower) / lower.""")
    rows = [
        (
            name,
            "exact" if name in EXACT else "pattern",
            f"{value:.5g}",
            *(f"{found[name][bound]:.5g}" for bound in ("lower", "upper")),
            percent(found[name]["gap"], 2),
        )
        for name, (value, _, _) in cases.items()
    ]
    print_table(["Slab", "Kind", "Published", "Lower", "Upper", "Gap"], rows)
    rafts(found)


def rafts(found):
    excess = found["raft, paraboloid"]["lower"] / PATTERNS["raft, paraboloid"][0] - 1
    section(
        "Why a lower bound can exceed a published pattern",
        f"""The rafts are circles, clamped to a wall round the rim, and their load is the whole force of the soil. Its
        pressure at r from the centre is uniform, or varies as 1 − r² (the paraboloid), or as r² (the inverse). Under
        the paraboloid, the lower bound is {percent(excess, 2)} above the published load of a conical mechanism.""",
        level=3,
    )
    say("""The two figures belong to slightly different slabs. Slabline replaces a varying pressure by its mean over
        each of about 600 squares. That moves a little of the paraboloid's load outward, where it does less work, so the
        slab that is solved is a little stronger than the true one. Under the inverse paraboloid the load moves inward,
        and the slab is weaker. The table works the same cone on the polygon and the squares that are solved, and there
        every lower bound is below it.""")
    rows = []
    for name in (name for name in PATTERNS if name.startswith("raft")):
        published, cone = PATTERNS[name][0], cone_as_solved(name)
        assert found[name]["lower"] <= cone
        change = percent(cone / published - 1, 2, "+")
        rows.append((name, f"{published:.5g}", f"{cone:.5g}", change, f"{found[name]['lower']:.5g}"))
    print_table(["Slab", "Cone, published", "Cone, as solved", "Change", "Lower bound"], rows)
    say("""The uniform raft shows the effect of the polygon alone. `polygon_error` allows for both, and a
        check passes only where the lower bound clears 1 by that much.""")
