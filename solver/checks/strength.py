"""The checks of punching, of one-way shear, and of the room and the least amount of steel."""

from dataclasses import replace

from slabline.solver.checks.record import Check, inverse
from slabline.solver.design.design import Design
from slabline.solver.design.shear.cures import Thickening, thickness_against_shear
from slabline.solver.design.shear.punching import WALL_FACTORS, Doubt, Punching
from slabline.solver.design.shear.strength import OneWayShear, Place, kind_of
from slabline.solver.errors import at
from slabline.solver.model.slab import FACES, Slab
from slabline.solver.sheet import Sheet

_MOST_NAMED = 8
DOUBTS: dict[Doubt | None, str] = {
    None: "",
    "no size": "it has no size, so its face is not checked",
    "no perimeter": "edges and openings leave it no perimeter",
    "no outer perimeter": "no perimeter beyond the shear steel is long enough",
}
_PLACES: dict[Place, str] = {
    "support": "d from a support",
    "near load": "between a support and a load near it",
    "face": "at a support's face, with every load in full",
    "column": "d from a column or a load, across the width that it serves",
    "field": "in the span",
}


def _names(joints: list[Punching]) -> str:
    more = f" and {len(joints) - _MOST_NAMED} more" if len(joints) > _MOST_NAMED else ""
    return ", ".join(each.joint.name for each in joints[:_MOST_NAMED]) + more


def punching_check(design: Design) -> Check:
    """Steel that is listed includes no shear steel, so there a joint that needs some fails."""
    designed = not design.actions.slab.reinforcement

    def used(each: Punching) -> float:
        """Shear steel is sized for the load, and no more."""
        return each.utilisation if not designed else max(min(each.utilisation, 1.0), each.with_steel)

    joints = sorted(design.review.punching, key=lambda each: (-used(each), -each.with_steel))
    if not joints:
        return Check("punching", True, "No column, wall end or heavy load can punch.", 0.0)
    failing, needy, unknown = (
        [j for j in joints if j.status == s] for s in ("fails", "needs shear steel", "not covered")
    )
    worst, centre = joints[0], joints[0].joint.loaded.centroid
    text = (
        f"Punching is worst at {worst.joint.name}, {at(centre)}: "
        f"{abs(worst.force):,.0f} kN uses {worst.utilisation:.2f} of the concrete's strength"
    )
    text += f", and {worst.with_steel:.2f} of the most with shear steel." if worst.utilisation > 1 else "."
    if failing:
        why = f" ({DOUBTS[failing[0].doubt]})" if failing[0].doubt else ""
        text += f" No shear steel is enough at {_names(failing)}{why}."
    if needy:
        text += f" Shear steel is needed at {_names(needy)}, and {'is scheduled' if designed else 'none is listed'}."
    if unknown:
        text += f" Not settled at {_names(unknown)}: {DOUBTS[unknown[0].doubt]}. Give it its real size and place."
    passed = False if failing or (needy and not designed) else None if unknown else True
    if passed is False:
        text += _cure(design.thickenings)
    bare = 1 / max(max(each.utilisation for each in joints), 1e-9)
    caveat = f"Without the scheduled shear steel, punching comes at {bare - 0.005:.2f}." if needy and passed else ""
    sheet = punching_sheet(design.actions.slab, worst)
    formula = "v / min(vc, vface)" if used(worst) == worst.utilisation else "v / min(vcs,max, vface); 1 with the steel"
    sheet.add(
        "utilisation",
        formula.replace("min(vc, vface)", "vc") if worst.crushing > worst.strength else formula,
        used(worst),
    )
    return Check(
        "punching",
        passed,
        text,
        used(worst),
        "",
        (centre.x, centre.y),
        worst.combination,
        sheet,
        inverse(used(worst)),
        caveat,
    )


def _cure(found: list[Thickening | None]) -> str:
    if not all(found):
        return " Enlarge the support or the loaded area."
    thickness, drops = (
        max(each.thickness for each in found if each),
        [each.drop for each in found if each and each.drop],
    )
    text = f" A slab of about {1000 * thickness:.0f} mm would do"
    if len(drops) == len(found):
        text += f", or drop panels of that thickness that reach {max(drops):.2f} m beyond the faces"
    return text + "."


def punching_sheet(slab: Slab, punching: Punching) -> Sheet:
    """The code's own clauses are run again, on the section that governs."""
    sheet, section, code = Sheet(), punching.section, slab.code
    meaning = "across a line 2d from the wall's tip" if punching.joint.wall else "that punches"
    sheet.add(
        "V", meaning + ", less the ground's pressure within u" * bool(punching.unrelieved), abs(punching.force), "kN"
    )
    for axis, (moment, side) in enumerate(zip(punching.moments, section.perimeter.sides, strict=True), 1):
        sheet.add(
            f"c{axis}",
            "the loaded area's side" + " square to the edge" * (axis == 1 and section.perimeter.edges > 0),
            side,
            "mm",
        )
        sheet.add(f"M{axis}", "with its lever along that side, about the perimeter's centroid", abs(moment), "kNm")
    sheet.add("d", "the mean of the two layers", section.depth, "mm")
    sheet.add("ρ", "√(ρx·ρy), over the loaded area and 3d round it", section.steel_ratio, "%")
    sheet.add("fck", "", section.concrete.fck, "MPa")
    sheet.add("σt", "membrane tension", section.tension, "MPa")
    sheet.add(
        "u",
        f"the perimeter at {code.control_distance / punching.gain:g}·d, {punching.position}",
        section.perimeter.length,
        "mm",
    )
    own = Sheet()
    code.punching_stress(section, punching.force, punching.moments, own)
    _scaled(
        sheet,
        own,
        punching.factor,
        f"{WALL_FACTORS.get(punching.joint.kind, 1):g} for a wall, times d over the mean depth",
    )
    own = Sheet()
    code.punching_strength(section, own)
    _scaled(sheet, own, punching.gain, "2d over the perimeter's distance (6.50)")
    if punching.unrelieved is None and section.face:
        code.crushing_strength(section, sheet)
    if punching.utilisation > 1 and punching.unrelieved is None:
        code.punching_ceiling(section, sheet)
        if punching.rings:
            code.punching_steel(section, punching.stress, sheet)
    elif punching.utilisation > 1:
        sheet.add(
            "vcs,max",
            "v at which the whole load, on the usual perimeter, is the most with shear steel",
            punching.ceiling,
            "MPa",
        )
    if punching.rings:
        sheet.add("s", "between rings", punching.rings.steel.ring_spacing, "mm")
        sheet.add("Asw", "in each ring", punching.rings.steel.area_per_ring, "mm²")
    return sheet


def _scaled(sheet: Sheet, own: Sheet, factor: float, meaning: str) -> None:
    """Adds the lines of a clause, and multiplies its result."""
    *lines, last = own.lines
    sheet.lines += lines
    if abs(factor - 1) < 1e-6:
        sheet.lines.append(last)
        return
    sheet.lines.append(replace(last, symbol=f"{last.symbol},0"))
    sheet.add(f"F{last.symbol}", meaning, factor)
    sheet.add(last.symbol, f"F{last.symbol}·{last.symbol},0", factor * last.value, last.unit)


def shear_check(design: Design) -> Check:
    slab, beam = design.review.one_way, max(design.review.beams, key=lambda each: each.utilisation, default=None)
    if slab is None and beam is None:
        return Check("shear", True, "All of the slab lies so near a support that one-way shear does not arise.", 0.0)
    sentences, found = [], []
    if slab:
        sentences.append(
            f"One-way shear is worst at {at(slab.point)}, {_PLACES[slab.place]}: {slab.shear:.0f} kN/m against "
            f"{slab.resistance:.0f} kN/m."
        )
        if slab.utilisation > 1:
            cure = thickness_against_shear(design.actions, slab)
            sentences.append(
                "Links for it are not designed."
                + (f" A slab of about {1000 * cure.thickness:.0f} mm would do." if cure else "")
            )
        found.append((slab.utilisation, slab.point, slab.combination, _shear_sheet(design.actions.slab, slab)))
    if beam:
        sentences.append(
            f"Shear and torsion use {beam.utilisation:.2f} of the struts of {beam.region.name} at {at(beam.point)}."
        )
        found.append((beam.utilisation, beam.point, beam.combination, beam.sheet))
    used, place, name, sheet = max(found, key=lambda each: each[0])
    passed: bool | None = used <= 1
    # Links are designed for the load, and no more.
    factor = min(inverse(used), 1.0) if beam else inverse(used)
    if beam and design.actions.slab.reinforcement:
        sentences.append("Links cannot be listed, so compare yours with those in the table of beams.")
        passed, factor = passed and None, inverse(used)
    return Check("shear", passed, " ".join(sentences), min(used, 1e3), "", place, name, sheet, factor)


def _shear_sheet(slab: Slab, section: OneWayShear) -> Sheet:
    sheet, own = Sheet(), section.strength
    relief = "; loads within 2d count by the code's rule" * (section.place == "near load")
    sheet.add("V", f"across the section, {_PLACES[section.place]}{relief}", section.shear * section.width, "kN")
    sheet.add("b", "its width", section.width, "m")
    sheet.add("vEd", "V / b", section.shear, "kN/m")
    sheet.add("h", "", own.thickness, "mm")
    sheet.add("d", "", own.depth, "mm")
    sheet.add("fck", "", slab.concrete.fck, "MPa")
    if section.place == "face":
        symbol, stress = "vmax", slab.code.slab_shear_ceiling(slab.concrete, sheet)
    else:
        ratio = sheet.add("As", f"{FACES[round(float(own.face))]} bars across it", own.area, "mm²/m") / own.depth
        sheet.add("ρ", "As / d", ratio, "%")
        sheet.add("σt", "membrane tension", own.tension, "MPa")
        sizes = ratio, own.depth, own.thickness, own.tension
        symbol, stress = "vc", float(slab.code.shear_strength(*sizes, slab.concrete, kind_of(slab), sheet))
    is_even = abs(stress * own.depth - section.resistance) < 1e-3 * section.resistance
    sheet.add(
        "vRd",
        f"{symbol}·d" + ", as a mean along the section, whose steel or depth varies" * (not is_even),
        section.resistance,
        "kN/m",
    )
    sheet.add("utilisation", "vEd / vRd", section.utilisation)
    return sheet


def detailing_check(design: Design) -> Check | None:
    """It is listed only where it does not pass."""
    sentences, (crowded, light) = [], (design.review.crowded, design.review.below_minimum)
    slab = design.actions.slab
    is_open = crowded and any(not each.is_sized and each.face == FACES[crowded.face] for each in slab.reinforcement)
    if crowded and is_open:
        sentences.append(
            f"As bars of {1000 * design.settings.bar:.3g} mm, the {FACES[crowded.face]} steel would not fit at "
            f"{at(crowded.worst)}, and larger ones lie deeper and crack more widely. Give bars in place of area."
        )
    elif crowded:
        sentences.append(
            f"The {FACES[crowded.face]} bars are too close to concrete round over {crowded.area:.2g} m²: at "
            f"{at(crowded.worst)} the gap is {-1000 * crowded.value:.0f} mm. Allow larger bars, or thicken the slab."
        )
    if light:
        sentences.append(
            f"The listed steel is below the code's minimum over {light.area:.2g} m²: the {FACES[light.face]} at "
            f"{at(light.worst)} is {1e6 * light.value:.0f} mm²/m short."
        )
    worst, clause = crowded or light, slab.code.clauses.detailing
    passed = None if is_open and not light else False
    return Check("detailing", passed, " ".join(sentences), None, clause, worst.worst) if worst else None
