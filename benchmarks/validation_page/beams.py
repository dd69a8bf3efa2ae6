"""Beams, beside beam theory, published plates and a model of solid elements."""

import json

import beam_floors as cases
import solid_floor as solid
from timing import percent, print_table
from validation_page.prose import say, section

_UNITS = {"deflection": "Deflection, mm", "moment": "Moment, kNm", "pull": "Pull, kN", "reaction": "Reaction, kN"}


def _difference(found, reference, digits=1):
    return percent(found / reference - 1, digits, "+z")


def _range(pairs):
    ordered = sorted(pairs, key=lambda pair: pair[0] / pair[1])
    return f"{_difference(*ordered[0])} to {_difference(*ordered[-1])}"


def beams(run):
    section(
        "Beams",
        """These analyses are elastic, with the default mesh. Their jobs are in `benchmarks/beam_floors.py`. A beam's
        pull and moment are those on a cut across its own width, and the moment is about the slab's mid-plane.""",
    )
    for part in (_closed_forms, _published, _torsion, _floor):
        part()


def _closed_forms():
    section(
        "Closed forms",
        """The T-beam spans 8 m under 10 kPa. Its web is 300 × 600 mm and its flange 1500 × 150 mm, and Timoshenko's
        beam takes its shear in the web. The two L-beams have such webs, at the edges of a flange 1800 mm wide. The
        strip is 6 × 1 × 0.2 m, with ν = 0, and carries 10 kPa. Its ends are held at the soffit by `in_plane_height`,
        rigidly or by springs of 10⁶ kN/m².""",
        level=3,
    )
    slabs = {
        "T-beam, downstand": cases.tee_pairs(),
        "T-beam, upstand": cases.tee_pairs(position="above"),
        "Two L-beams": {"deflection": cases.channel_pair("below")},
        "Strip, held rigidly": cases.arch_pairs(0.0),
        "Strip, held by springs": cases.arch_pairs(0.0, 1e6),
    }
    rows = [
        (name, _UNITS.get(kind, "Thrust, kN"), f"{theory:.4g}", f"{found:.4g}", _difference(found, theory))
        for name, pairs in slabs.items()
        for kind, (found, theory) in pairs.items()
    ]
    print_table(["Slab", "Value", "Theory", "Slabline", "Difference"], rows)


def _published():
    section(
        "Plates on elastic beams",
        """Two opposite edges are simply supported, and the others lie on beams with `position = "centred"` and
        `torsion = 0`. The references take a beam as a line, and have no shear deformation. So each beam is a 500th of
        its span wide, and as deep as its stiffness needs, and the plate is thin.""",
        level=3,
    )
    say(f"""Example 4 of CSI's SAFE is a plate of 360 × 240 × 8 in, after Timoshenko and Woinowsky-Krieger. With a tenth
        of that thickness, and the load scaled to match, its three deflections differ by
        {_range(cases.safe_4_pairs().values())}. At the full thickness such narrow beams are 105 in deep and deform in
        shear, and the differences are {_range(cases.safe_4_pairs(1).values())}.""")
    squares = [cases.square_pairs(stiffness) for stiffness in cases.SQUARE_ON_TWO_BEAMS]
    deflection, along, across = map(_range, zip(*squares, strict=True))
    say(f"""Timoshenko's square, with L/h = 500, is set beside Levy's series at nine stiffnesses, from EI/LD = 0 to 100.
        At the centre the deflection differs by {deflection}, the moment along the beams by {along}, and that across
        them by {across}.""")


def _torsion():
    section(
        "Torsion",
        """The table divides the torsion constant of a twisted cantilever by `torsion` times Saint-Venant's. A beam is a
        strip of thick plate, which is too soft when it is deep.""",
        level=3,
    )
    rows = []
    for width, depth in cases.TWISTED:
        pairs = [cases.torsion_pair(width, depth, share) for share in (1, 0.1)]
        rows.append((f"{1000 * width:.0f} × {1000 * depth:.0f}", *(f"{found / exact:.2f}" for found, exact in pairs)))
    print_table(["Width and depth, mm", "`torsion = 1`", "`torsion = 0.1`"], rows)


def _floor():
    section(
        "A floor on downstands",
        f"""The floor has 2 × 2 bays of {solid.BAY_X:g} × {solid.BAY_Y:g} m, is {1000 * solid.SLAB:.0f} mm thick, and
        carries {solid.PRESSURE:g} kPa. Every grid line has a beam of {1000 * solid.WIDTH:.0f} ×
        {1000 * solid.DEPTH:.0f} mm, with `torsion = 1`. It stands on pins, or on square columns as wide as the beams,
        {solid.STOREY:g} m high and fixed at their feet. `python benchmarks/solid_floor.py` solves a quarter of it in
        20-node bricks with CalculiX, and keeps the answers. Bricks three times as large in plan change them by less
        than 1 %. The moments and pulls are those of the long beams, at mid-span and 0.4 m from the inner column's
        face.""",
        level=3,
    )
    recorded = json.loads(solid.RECORD.read_text("utf-8"))
    found = {bearing: cases.floor_values(cases.floor(bearing)) for bearing in solid.BEARINGS}
    rows = []
    for kind, names in recorded["pins"].items():
        for name in names:
            pairs = [(found[bearing][kind][name], recorded[bearing][kind][name]) for bearing in solid.BEARINGS]
            cells = [cell for ours, theirs in pairs for cell in (f"{theirs:.4g}", _difference(ours, theirs))]
            rows.append((_UNITS[kind], name, *cells))
    print_table(["Value", "Of", "Bricks, on pins", "Slabline", "Bricks, on columns", "Slabline"], rows)
