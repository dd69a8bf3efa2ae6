"""Writes docs/validation.md, and the worked example of docs/membrane-charts.md.

Usage: python benchmarks/validate.py (about a quarter of an hour on two cores)
"""

import contextlib
import io
import math
import multiprocessing
import os
import re
import textwrap
import tomllib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from scipy.optimize import brentq

import laboratory as lab
import slabline
from collapse_cases import CLAMPED_TRIANGLE, EXACT, PATTERNS, bracket_job, cone_as_solved
from jobs import MODULUS
from random_slabs import random_reinforced_job
from slabline.solver.classical import fans, nets, punching, rectangles, rings, sections, triangles, voided
from slabline.solver.model.materials import MPA
from slabline.study.panel import panel_of
from timing import DOCS, measured, percent, print_table

RANDOM_SLABS = 40
EXAMPLE_JOB = DOCS.parent / "templates" / "starters" / "membrane-example.toml"


def summary(given):
    return slabline.run(given).summary


def peak(found):
    return found["nonlinear"]["peak_load_factor"]


def say(text):
    """A paragraph, with no line broken before a per cent sign, or within a link, a point or an equality."""
    joined = re.sub(
        r" %|\[.*?\]|\([\d., ]+\)|\w+ = ", lambda match: match[0].replace(" ", "\0"), " ".join(text.split())
    )
    print(textwrap.fill(joined, 120, break_on_hyphens=False, break_long_words=False).replace("\0", " ") + "\n")


def section(title, text, level=2):
    print(f"{'#' * level} {title}\n")
    say(text)


def introduction(run):
    section(
        "Validation",
        """This page sets Slabline beside exact solutions and laboratory tests, misses included.
        `python benchmarks/validate.py` writes it, from the jobs in `benchmarks/laboratory.py` and
        `benchmarks/collapse_cases.py`.""",
        level=1,
    )
    say("""The material model is the same for every specimen, with the default `tension_stiffening`,
        `tension_retention` and `crushing`. The jobs do set what describes the test, such as the mesh, the deflection at
        which the path ends and the kind of analysis. Each section says what it sets. Strengths are used as given, with
        no partial factors.""")
    say("""Throughout, h is the thickness, d the effective depth, L the span and ρ the ratio of steel. The concrete has
        the strengths fc in compression and ft in tension, the modulus Ec and Poisson's ratio ν; the steel yields at fy.
        The [glossary](glossary.md) explains the other terms.""")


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


def tested_slabs(run):
    section(
        "Slabs tested under uniform load",
        """These slabs were simply supported on four edges and free to move in plane. Each is named after the first
        author of its test, and has that author's mark. The data are from section 5.2 of Almograbi's thesis, *Membrane
        action in simply supported slabs*. Ghoneim's slabs have the same bars at both faces, and the others have bottom
        bars only.""",
    )
    say("""The columns Test and Slabline give the peak load over the load of Johansen's yield-line pattern. For Taylor
        S1 and Desayi T4 the thesis divides by the design load, which is taken here to be the same. The column Assumed
        lists what the thesis does not give; "ρ of h" means that its ratio of steel is read as a share of the thickness,
        and "ρ of d" of the effective depth. Where ft, Ec and ν are not given or listed, they are the defaults.""")
    say("""A quarter of each slab is modelled with 12 elements along its shorter side. The deflections at which the
        tests ended stood in figures that are missing from the copy of the thesis that was used. So every path is taken
        to a twentieth of the short span, as the test of C1 was. The bar layouts of four more slabs (Hago 3 and 4,
        Bensalem S5 and Taylor S8) are missing too, so those cannot be modelled.""")
    rows, against = [], []
    for (name, slab), found in zip(lab.SLABS.items(), run(map(lab.quarter, lab.SLABS.values())), strict=True):
        ratio, size = lab.enhancement(slab, found), " × ".join(f"{1000 * side:.0f}" for side in slab.sides)
        against.append(ratio / slab.measured)
        figures = (f"{figure:.2f}" for figure in (slab.measured, ratio, against[-1]))
        rows.append((name, f"{size} × {slab.thickness:g}", slab.assumed, *figures))
    print_table(["Slab", "Sides and h, mm", "Assumed", "Test", "Slabline", "Slabline / test"], rows)
    high = [name for name, share in zip(lab.SLABS, against, strict=True) if share > 1.05]
    say(f"""The mean of Slabline / test is {np.mean(against):.2f}, and its coefficient of variation is
        {np.std(against, ddof=1) / np.mean(against):.2f}. A ratio above 1 is unsafe, and {" and ".join(high)} are more
        than 5 % above. The lightly reinforced slabs are still gaining load where the path ends, and come out low.""")
    meshes = (8, 12, 24)
    ratios = [lab.enhancement(lab.C1, each) for each in run([lab.quarter(lab.C1, n) for n in meshes])]
    listed = ", ".join(f"{ratio:.3f} with {n}" for ratio, n in zip(ratios, meshes, strict=True))
    say(f"""For C1 the mesh matters little. It gives {listed} elements along the side of its quarter, a spread of
        {percent(max(ratios) / min(ratios) - 1, 1)}.""")


def plateau(run):
    section(
        "The plateau without large deflections",
        """With `kind = "material"` there is no membrane action, so the load should level off at the collapse load. The
        table divides the highest load, up to a twentieth of the span, by the upper bound. The bounds count only the
        bars at the tension face, as the codes do. In a thin slab the bars at the far face lie below the neutral axis
        and pull too, and the last column counts them in the bound.""",
    )
    rows = []
    for name in ("Ghoneim C1", "Ghoneim D1", "Taylor S1", "Sawczuk 1", "Desayi S4"):
        slab = lab.SLABS[name]
        level = lab.quarter(slab, kind="material") | {"analysis": {"run": ["collapse", "nonlinear"]}}
        level, *full = run([level, *[lab.with_far_steel(slab)] * slab.both_faces])
        counted = f"{peak(level) / full[0]['collapse']['upper']:.3f}" if full else "no such bars"
        rows.append((name, f"{level['nonlinear']['enhancement']:.3f}", counted))
    print_table(["Slab", "Plateau / upper bound", "With the far bars"], rows)


def mcneice(run):
    section(
        "McNeice's corner-supported slab",
        """This slab is 914 mm square and 44 mm thick, and carries a central point load on four corner pins (Jofriet and
        McNeice 1971; the curve was digitised at third hand). The table gives the load in kN against the deflection
        76.2 mm from the centre. A quarter is modelled, with the default mesh, up to 5.2 mm. The slab's own weight is a
        tenth of the load, and is assumed to have been on it when the gauges were zeroed; the last column leaves it
        out.""",
    )
    with_weight, without = (
        lab.loads_at(each, lab.MCNEICE_DEFLECTIONS) for each in run([lab.mcneice(), lab.mcneice(False)])
    )
    table = np.column_stack([lab.MCNEICE_DEFLECTIONS, lab.MCNEICE_LOADS, with_weight, without])
    print_table(["mm", "Test", "Slabline", "Weightless"], [[f"{value:.2f}" for value in row] for row in table[::2]])
    worst = [percent(np.abs(loads / lab.MCNEICE_LOADS - 1).max(), 1) for loads in (with_weight, without)]
    say(f"Over all {len(table)} measured points the largest difference is {worst[0]}, or {worst[1]} if weightless.")


def panels(run):
    section(
        "Panels in pure shear",
        """Vecchio and Collins (1982) sheared panels, 890 mm square and 70 mm thick, in their own plane. The table gives
        the shear stress at failure in MPa, from elements of 450 mm, since the stress is uniform. The test values of
        PV19 and PV27 are worked back from the quoted errors of another model, and are less certain.""",
    )
    rows = [
        (name, values[-1], f"{peak(each):.2f}", f"{peak(each) / values[-1]:.2f}")
        for (name, values), each in zip(lab.PANELS.items(), run(map(lab.shear_panel, lab.PANELS)), strict=True)
    ]
    print_table(["Panel", "Test", "Slabline", "Slabline / test"], rows)


def kemp(run):
    section(
        "Kemp's square",
        """[Kemp's theory](hand-methods.md#kemps-square) gives the load of a simply supported square as it sags. The
        table divides that by the yield-line load, for L = 4 m, h = 120 mm, d = 100 mm, fc = 40 MPa, fy = 400 MPa and
        1 % of bottom steel. The mesh is that of the tested slabs, and the path ends at 250 mm. The theory is
        rigid-plastic, so a slab that must first crack and stretch reaches each load later.""",
    )
    deltas = np.array([0.5, 1.0, 1.25, 1.75, 2.5])
    loads = lab.loads_at(*run([lab.quarter(lab.KEMP, max_deflection=250)]), 100 * deltas)
    ratios = loads / lab.textbook_load(lab.KEMP)
    print_table(
        ["Deflection / d", *deltas],
        [["Kemp", *(f"{lab.kemp(d):.2f}" for d in deltas)], ["Slabline", *(f"{r:.2f}" for r in ratios)]],
    )


def behaviour(run):
    section(
        "Behaviour under in-plane load and torsion",
        """Ghoneim's C2 and C6 are the slender slab C1 with a compression of 0.38 fc h on its edges, one way and both
        ways. D2 is the stocky slab D1 with 0.365 fc h one way. The compression is applied first, and the model is
        otherwise that of the tested slabs. Their measured peaks stood in the missing figures, so they check behaviour
        only. In the tests, compression weakened the slender slab, did not weaken the stocky one, and made failure
        brittle. It also delayed cracking, from 11.5 kPa in C1 to 22 kPa in C2 and 30 kPa in C6. Slabline misses that
        delay where the compression acts one way.""",
    )
    d1 = lab.SLABS["Ghoneim D1"]
    slabs = {"C1": lab.quarter(lab.C1), "C2": lab.squeezed(lab.C1, 0, 0.383), "C6": lab.squeezed(lab.C1, 0.384, 0.383)}
    slabs |= {"D1": lab.quarter(d1), "D2": lab.squeezed(d1, 0, 0.365)}
    rows = [
        (
            name,
            f"{n['first_crack']['load_factor']:.0f}",
            f"{n['peak_load_factor']:.0f}",
            f"{n['peak_deflection_mm']:.0f}",
            f"{n['curve'][-1]['load_factor']:.0f}",
            n["stop_reason"],
        )
        for name, n in zip(slabs, (each["nonlinear"] for each in run(slabs.values())), strict=True)
    ]
    print_table(["Slab", "First crack, kPa", "Peak, kPa", "at mm", "Last, kPa", "End"], rows)
    say("""Marti, Leesti and Khalifa (1987) twisted panels, 1.7 m square and 200 mm thick, by forces at their corners.
        The model assumes d = 175 mm, and has elements of 300 mm and `kind = "material"`. The steel is that at each face
        in each direction. Heavy steel crushes the concrete before Johansen's criterion is reached, so there the
        collapse bracket is too high, and the nonlinear peak shows it.""")
    rows = [
        (name, values[0], f"{each['collapse']['upper']:.0f}", f"{peak(each):.0f}", each["nonlinear"]["stop_reason"])
        for (name, values), each in zip(lab.TWISTED.items(), run(map(lab.twisted_panel, lab.TWISTED)), strict=True)
    ]
    print_table(["Panel", "Steel, mm²/m", "Upper bound, kNm/m", "Nonlinear peak, kNm/m", "End"], rows)


def service(run):
    section(
        "Service deflection",
        """A simply supported strip spans 5 m, with h = 200 mm, d = 170 mm and elements of 250 mm. The table divides
        Slabline's cracked deflection by that of EN 1992-1-1, 7.4.3. The long term has the default creep and shrinkage.
        The strip cracks at about 5.5 kPa. Just beyond that load the two differ most, and Slabline's is the larger.""",
    )
    cases = [(400, 5), (400, 7), (600, 10), (1000, 10), (1000, 16), (2000, 25)]
    rows = [
        (
            area,
            load,
            *(
                f"{each['service']['SLS'][term]['deflection_mm'] / lab.ec2_strip_deflection(area, load, *time):.2f}"
                for term, time in (("short_term", (0, 0)), ("long_term", (2.5, 4e-4)))
            ),
        )
        for (area, load), each in zip(cases, run([lab.service_strip(*case) for case in cases]), strict=True)
    ]
    print_table(["Steel, mm²/m", "Load, kPa", "Short term", "Long term"], rows)


def convergence(run):
    endings = Counter(each["nonlinear"]["stop_reason"] for each in run(map(random_reinforced_job, range(RANDOM_SLABS))))
    section(
        "Convergence",
        f"""The nonlinear solver is run on {RANDOM_SLABS} random slabs, from fixed seeds. They have irregular outlines,
        openings, columns, any restraint in plane, 0.15 to 2 % of steel, a span of 15 to 50 thicknesses, and a
        `tension_stiffening` of 2 to 30. Of their paths, {RANDOM_SLABS - endings["no convergence"]} end for a physical
        reason: {", ".join(f"{count} by {reason}" for reason, count in endings.most_common())}.""",
    )


def panel_results(run, contents):
    """What a study reports of each of these panels, and why its path ended."""
    made = [panel_of(content) for content in contents]
    return [
        panel.results(found) | {"end": found["nonlinear"]["stop_reason"]}
        for panel, found in zip(made, run([panel.job for panel in made]), strict=True)
    ]


def example_study():
    """The panel of the study that the page of charts shows, and each of its cases."""
    study = tomllib.loads(re.search(r"```toml\n(.*?)```", (DOCS / "membrane-charts.md").read_text("utf-8"), re.S)[1])
    return study["panel"], [case | {"panel": study["panel"] | case.get("panel", {})} for case in study["study"]["case"]]


def chart_panels(run):
    section(
        "The panels of the membrane charts",
        """The [charts](membrane-charts.md) divide by the load for which a panel's steel was designed, which is not
        quite its collapse load. The table gives the collapse bounds over the design load, for squares with t = 0.08 and
        L/d = 30, and a `gap` of 0.02. Whatever a panel gains here, it gains with no membrane action. Where it falls
        short, the straight pattern for which its steel was designed is not the worst mechanism.""",
    )
    square, layouts = {"t": 0.08, "span_depth": 30}, ("four edges", "four columns", "two edges and a column")
    tables = [
        square | {"supports": supports, "steel": steel, "divisions": 32 if supports == "four edges" else 8}
        for supports in layouts
        for steel in ("Wood-Armer", "yield-line")
    ]
    bounded = {"analysis": {"run": ["collapse"]}, "collapse": {"gap": 0.02}}
    rows = [
        (table["supports"], table["steel"], *(f"{found['collapse'][bound]:.2f}" for bound in ("lower", "upper")))
        for table, found in zip(tables, run([panel_of({"panel": t}).job | bounded for t in tables]), strict=True)
    ]
    print_table(["Supports", "Steel", "Lower", "Upper"], rows)
    section(
        "The effect of the mesh",
        """Cracks are smeared over an element, so on a coarse mesh the bars can rupture late, and the enhancement be too
        high. The charts have 32 elements across a panel on four edges, and 8 across one on columns. In the table, the
        panel on four edges is the [5 m example](membrane-charts.md#the-thesiss-5-m-example), and the others are the
        squares above with yield-line steel.""",
        level=3,
    )
    tables = [example_study()[0] | {"supports": layouts[0], "divisions": n} for n in (16, 32, 64)]
    tables += [square | {"supports": s, "steel": "yield-line", "divisions": n} for s in layouts[1:] for n in (8, 16)]
    rows = [
        (table["supports"], table["divisions"], f"{found['enhancement']:.2f}", ending(found))
        for table, found in zip(tables, panel_results(run, [{"panel": table} for table in tables]), strict=True)
    ]
    print_table(["Supports", "Elements across", "Enhancement", "Ends at"], rows)
    thesis_gain(run)


def ending(found):
    return f"{found['end']}, {found['deflection_mm']:.0f} mm"


def thesis_gain(run):
    given, unbroken, _, light = panel_results(run, example_study()[1])
    load = given["enhancement"] * given["design_load_kPa"]
    # Kemp's t has the cube strength, of which his block takes two thirds.
    rigid = lab.kemp(250 / 167, 0.04 / 1.5)
    section(
        "Why the thesis finds a greater gain",
        f"""For its 5 m example, Almograbi's thesis reads a gain of 60 % from its chart, and Slabline finds
        {percent(given["enhancement"] - 1)}. There are four reasons.""",
        level=3,
    )
    say(f"""**The thesis's steel is not for its stated load of 12.68 kPa.** Its table of moments is 1.2 times Navier's
        solution under 25 kPa. Its steel, t = 0.04, resists the elastic moments of {given["design_load_kPa"]:.1f} kPa.
        The steel for {light["design_load_kPa"]:.2f} kPa is t = 0.017, and is so light that the slab's peak comes as it
        cracks.""")
    say(f"""**A gain depends on the load from which it is measured.** The slab carries {load:.1f} kPa, which is
        {percent(given["enhancement"] - 1)} above {given["design_load_kPa"]:.1f} kPa and {percent(load / 25 - 1)} above
        25 kPa. With the thesis's figures missing, which load its chart uses cannot be checked.""")
    say(f"""**The gain grows with deflection, and rupture ends it.** Steel that does not break gains
        {percent(unbroken["enhancement"] - 1)} at {unbroken["deflection_mm"]:.0f} mm.""")
    say(f"""**The thesis's elements are stronger than theory allows.** Kemp's rigid-plastic slab, which has no elastic
        deflection to make up, gains {percent(rigid - 1)} in this example at 250 mm. With t = 0.1 and
        a deflection of d, the thesis has 35 % and Kemp {percent(lab.kemp(1) - 1)}.""")


def chart_example(run):
    names = (
        "t = 0.04",
        "the same with steel that does not break",
        "the same with almost no tension stiffening",
        "with the steel that 12.68 kPa needs",
    )
    rows = [("The thesis", 12.68, "1.60", "not stated", "0.50")]
    for name, found in zip(names, panel_results(run, example_study()[1]), strict=True):
        load, gain, working = (f"{found[key]:.2f}" for key in ("design_load_kPa", "enhancement", "working_load"))
        rows.append((f"Slabline, {name}", load, gain, ending(found), working))
    print_table(["", "Design load, kPa", "Enhancement", "Ends at", "Working load"], rows)
    (job,) = (each["nonlinear"] for each in run([EXAMPLE_JOB]))
    print("`slabline init membrane-example` writes the first of these cases as a job, loaded with 12.68 kPa.")
    print(f"It reports a peak of {job['peak_load_factor']:.1f} times the 12.68 kPa,", end=" ")
    print(f"and an `enhancement` of {job['enhancement']:.2f} over its yield-line load.")


def hand_methods(run):
    section(
        "Hand methods",
        """A yield-line pattern overrates a slab whose true mechanism has fans, as in clamped corners. The table divides
        the load of the [hand method](hand-methods.md#yield-lines) by the collapse stage's bounds. The triangle has its
        corners at (0, 0), (1.3, 0) and (0.4, 0.9), sagging strengths of 1 along x and 0.5 along y, and a hogging
        strength of 0.7.""",
    )
    slabs = {"square, clamped": EXACT["square, clamped"][2], "triangle, clamped": CLAMPED_TRIANGLE}
    rows = []
    for name, found in zip(slabs, run([bracket_job(**slab) for slab in slabs.values()]), strict=True):
        hand = min(method["hand"] for method in found["hand_methods"])
        rows.append((name, *(f"{hand / found['collapse'][bound]:.2f}" for bound in ("upper", "lower"))))
    print_table(["Slab", "Pattern / upper bound", "Pattern / lower bound"], rows)
    departures()


def departures():
    section(
        "Where Slabline differs from its sources",
        """The [sources](hand-methods.md#sources) were read as scans, in which some formulas are garbled and the figures
        are missing. Where a source prints another value than Slabline derives, both are given here. The symbols are
        those of the [derivations](hand-methods.md#derivations).""",
        level=3,
    )
    inch, psi = 0.0254, 6.894757
    area, curve = 0.0039 * 1.286 * inch, ((0.00837, 31_660 * psi), (0.02565, 37_800 * psi))
    net = nets.tensile_net(20.57 * inch, 36 * inch, area, area, 2.057 * inch, curve=curve).value / psi
    rafts = ", ".join(f"{fans.raft(1, soil=soil).value:.2f}" for soil in ("granular", "uniform", "cohesive"))
    fan, column = triangles.triangle_point_load(12, 6, 9, 12, "fixed").value, fans.central_column(1, 1, 1).value
    wood = rings.wood(2, 0.1, 400e-6, 400 * MPA, 40 * MPA, 0.1)
    gains = " and ".join(percent(lab.kemp(1, t) - 1) for t in (0.02, 0.1))
    ratio = 100 * brentq(lambda rho: sections.section(rho * 0.167, 0.167, 250e3, 30e3).value - 33.15, 0.001, 0.01)
    plugs = {punch: punching.punching_sphere(6, 1, punch, 1) for punch in np.arange(3, 3.5, 0.01)}
    conical = next(punch for punch, plug in plugs.items() if math.isclose(plug["x1"], plug["x2"]))
    bridge = voided.voided_distortion(5.3, 0.45, 0.225, 0.596, 1.092, 137, 21.5, 3.46, 0.28, 0.22, 0.124, 113.2).value
    slender = sections.span_depth(0.167, 33.15, 250 * MPA).value
    rows = [
        ("Nai", "Equation 95, for a fan of angle φ at a free edge", "cot φ", "cot (φ/2)"),
        ("", "The load of a raft over m + m′, on granular, uniform and cohesive soil", "13.4, 18.3, 31.3", rafts),
        ("", "The tensile net of example 8, psi", 9.025, f"{net:.2f}"),
        ("Course notes", "A point load of 42π on a triangle, kN", 119.428, f"{fan:.2f}"),
        ("Lesson 32", "A clamped circle on a central column, m/R²", "22.39, which is unsafe", f"{column:.3f}"),
        (
            "",
            "Case 2 of a free edge, m/L²",
            "no result; equation 12.48 lacks its 6",
            f"{rectangles.three_edges(1, 1, 1, 3.5).value:.3f}",
        ),
        ("Almograbi", "Kemp's gain at δ = 1, for t = 0.02 and 0.1", "52 % and 35 %", gains),
        (
            "",
            "Wood's enhancement at δ = 1, for t = 0.04",
            f"{wood['enhancement_thesis']:.2f}, by the form below",
            f"{wood['enhancement']:.2f}",
        ),
        ("", "Span over effective depth", "36.7, with M/d² cut to 1.18 MPa", f"{slender:.1f}"),
        ("", "The steel at the centre in table 7.3", "0.479 %, by a rule that it does not state", f"{ratio:.3f} %"),
        ("Morley", "The punch's diameter over h from which the plug is wholly conical", "about 3.3", f"{conical:.1f}"),
        ("Clark", "The load of a voided slab after distortion, kN", 425, f"{bridge:.0f}, on an inferred section"),
    ]
    print_table(["Source", "Quantity", "The source has", "Slabline has"], rows)
    say("""The thesis's equation 6.4, for Wood's circle, is garbled. The form below reproduces its figures, if its
        deflections are read as multiples of the thickness:""")
    print("    p R² (1 + 2ρ)(1 − ρ)² / 6 = T d (1 − 3tρ / (1 − ρ))\n")
    say("""That form gives the ring only a shear of T times its own slope, which is less than the load on the net, so
        its result is too high. Wood's own book was not consulted.""")
    say("""Some published results cannot be reproduced, because their inputs stood in the missing figures. These are
        Nai's steel curves, of which two points survive; the strengths of Park's slabs, and of Brotchie and Holley's;
        the slab of Klein and Mehlhorn; the span and strengths of Kanitakis's strip; Morley's punching curves and tests;
        Borkowski's geometry; and Clark's section and axles. Clark's depth of 280 mm is inferred from the angle β that
        he gives, and his axles from his work equation.""")


def write_pages(run):
    """`run` turns some jobs into their summaries."""
    with contextlib.redirect_stdout(io.StringIO()) as page:
        for part in (introduction, elastic, collapse, tested_slabs, plateau, mcneice, panels, kemp, behaviour):
            part(run)
        for part in (service, convergence, chart_panels, hand_methods):
            part(run)
    (DOCS / "validation.md").write_text(page.getvalue().strip() + "\n", "utf-8")
    with measured("membrane-charts.md", "thesis-example"):
        chart_example(run)


if __name__ == "__main__":
    os.environ["NUMBA_NUM_THREADS"] = "1"
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("spawn")) as pool:
        write_pages(lambda jobs: list(pool.map(summary, jobs)))
