"""What is said of punching and of one-way shear."""

from collections.abc import Sequence

from slabline.converters.wording.beams import doubt_text, too_small_text
from slabline.converters.wording.ribs import SOLID_HEAD, rib_cure_text
from slabline.converters.wording.sentence import Position, Quantity, Sentence, Text, joined
from slabline.solver.checks.punching import PunchedJoints
from slabline.solver.checks.record import Check
from slabline.solver.checks.shear import SECTION_PLACES, WorstShear
from slabline.solver.design.shear.cures import Thickening
from slabline.solver.design.shear.punching import Doubt, Punching

_MOST_NAMED = 8
DOUBTS: dict[Doubt | None, str] = {
    None: "",
    "no size": "it has no size, so its face is not checked",
    "no perimeter": "edges and openings leave it no perimeter",
    "no outer perimeter": "no perimeter beyond the shear steel is long enough",
    "no solid head": "it has no solid head",
    "small head": "the shear steel would reach beyond the solid head",
}


def punching_text(found: PunchedJoints, check: Check) -> Text:
    if not found.joints:
        return "No column, wall end or heavy load can punch."
    worst, template = found.joints[0], "Punching is worst at {}, {}: {:,.0f} uses {:.2f} of the concrete's strength"
    text = Sentence(
        template, worst.joint.name, Position(check.point), Quantity(abs(worst.force), "kN"), worst.utilisation
    )
    text += f", and {worst.with_steel:.2f} of the most with shear steel." if worst.utilisation > 1 else "."
    if failing := found.with_status("fails"):
        why = f" ({DOUBTS[failing[0].doubt]})" if failing[0].doubt else ""
        text += f" No shear steel is enough at {_names(failing)}{why}."
    if needy := found.with_status("needs shear steel"):
        supply = "is scheduled" if found.is_designed else "none is listed"
        text += f" Shear steel is needed at {_names(needy)}, and {supply}."
    if unknown := found.with_status("not covered"):
        text += f" Not settled at {_names(unknown)}: {DOUBTS[unknown[0].doubt]}. "
        text += SOLID_HEAD if unknown[0].doubt == "no solid head" else "Give it its real size and place."
    if any(each.solid_share < 1 or each.doubt == "small head" for each in failing):
        return text + " Make the slab solid further round it, with a [[zone]]."
    return text + _cure(found.cures) if check.passed is False else text


def punching_caveat(found: PunchedJoints, check: Check) -> Text:
    if not (check.passed and found.with_status("needs shear steel")):
        return ""
    return f"Without the scheduled shear steel, punching comes at {found.factor_without_steel - 0.005:.2f}."


def _names(joints: list[Punching]) -> str:
    more = f" and {len(joints) - _MOST_NAMED} more" if len(joints) > _MOST_NAMED else ""
    return ", ".join(each.joint.name for each in joints[:_MOST_NAMED]) + more


def _cure(cures: Sequence[Thickening | None]) -> Text:
    found = [each for each in cures if each]
    if len(found) < len(cures):
        return " Enlarge the support or the loaded area."
    text, drops = " " + _thicker(max(each.thickness for each in found)), [each.drop for each in found if each.drop]
    if len(drops) == len(found):
        template = ", or drop panels of that thickness that reach {:.2f} beyond the faces"
        text += Sentence(template, Quantity(max(drops), "m"))
    return text + "."


def _thicker(thickness: float) -> Sentence:
    return Sentence("A slab of about {:.0f} would do", Quantity(thickness, "mm"))


def shear_text(worst: WorstShear, check: Check) -> Text:
    sentences: list[Text] = []
    if slab := worst.slab:
        shear, resistance = Quantity(slab.shear, "kN/m"), Quantity(slab.resistance, "kN/m")
        template = "One-way shear is worst at {}, {}: {:.0f} against {:.0f}."
        sentences.append(Sentence(template, Position(slab.point), SECTION_PLACES[slab.place], shear, resistance))
        if worst.ribs:
            sentences.append(rib_cure_text(slab, worst.ribs))
        elif slab.utilisation > 1:
            sentences += ["Links for it are not designed.", _thicker(worst.cure.thickness) + "." if worst.cure else ""]
    if beam := worst.beam:
        template = "Shear and torsion use {:.2f} of the struts of {} at {}."
        sentences.append(
            Sentence(template, beam.review.struts.value, beam.line.name, Position(beam.review.struts.point))
        )
    if worst.small:
        sentences.append(too_small_text(worst.small, check))
    if worst.doubt:
        sentences.append(doubt_text(worst.doubt))
    if worst.are_links_unknown:
        sentences.append("Links cannot be listed, so compare yours with those in the table of beams.")
    return joined(sentences) or "All of the slab lies so near a support that one-way shear does not arise."
