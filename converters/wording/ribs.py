"""What is said of ribbed and voided slabs."""

import math

from slabline.converters.wording.sentence import Position, Quantity, Sentence, Text, joined
from slabline.converters.wording.units import rounded_up
from slabline.solver.checks.record import Check
from slabline.solver.checks.ribs import Flanges
from slabline.solver.design.shear.in_ribs import RibCure, RibShear
from slabline.solver.design.shear.strength import OneWayShear
from slabline.solver.model.ribs import Ribs

SOLID_HEAD = "Add a solid head there as a [[zone]], which reaches at least d/2 beyond it all round."
_DOUBTS = {
    "membrane forces": "Forces in the slab's plane act on the ribs, whose section is not checked for them.",
    "bed": "The ribs rest on a bed, whose pressure on the flange between them is not checked.",
    None: "",
}
_PLACED = {
    "cut rib": "An opening cuts a rib at {}. Move it between the ribs, or put a solid [[zone]] round it.",
    "skew edge": "The ribs end askew at {}, and twist an edge that has no U-bars. Give it a [[zone]] as a margin.",
}


def flanges_text(found: Flanges, check: Check) -> Text:
    flange = "topping" if found.face == "top" else "bottom flange"
    if found.beneath < -1e-6:
        template = "The {} bars stick {:.0f} out of the {} of {}. Thicken it, reduce the cover, or use thinner bars."
        out = math.ceil(-1000 * found.beneath - 1e-6) / 1000
        return Sentence(template, found.face, Quantity(out, "mm"), flange, found.zone)
    if found.doubt in _PLACED:
        return Sentence(_PLACED[found.doubt], Position(check.point))
    sentences: list[Text] = ["The topping arches over the round voids."]
    if found.governs:
        template = "From rib to rib, the topping uses {} of its strength in {} at {}."
        sentences = [Sentence(template, rounded_up(check.utilisation or 0.0), found.governs, Position(check.point))]
    if check.passed is False:
        sentences.append("Thicken it, give it more steel, or put a solid strip under the load as a [[zone]].")
    if found.beneath < found.cover - 1e-6:
        template = "The mat in the {} of {} is {:.0f} from the hollows, which is less than the cover."
        sentences.append(Sentence(template, flange, found.zone, Quantity(max(found.beneath, 0.0), "mm")))
    return joined([*sentences, _DOUBTS[found.doubt]])


def rib_cure_text(worst: OneWayShear, cure: RibCure) -> Text:
    section = cure.section or worst
    if isinstance(section, RibShear) and section.zone.ribs and not section.zone.ribs.run_along(section.direction):
        return "That is across the ribs, where no web carries it. Make it solid with a [[zone]], or add ribs across."
    cures: list[Text] = []
    if cure.reach:
        cures.append(
            Sentence("solid parts that reach about {:.1f} further along the ribs", Quantity(cure.reach + 0.05, "m"))
        )
    ribs = section.zone.ribs if isinstance(section, RibShear) else None
    if ribs and ribs.has_spheres:
        return _cure_for_spheres(ribs, worst.utilisation, cure, cures)
    if cure.width:
        cures.append(Sentence("ribs about {:.0f} wide", Quantity(cure.width, "mm")))
    if ribs and cure.may_have_links and not ribs.link:
        cures.append("links, which are designed with links = 8 or the like in [[ribs]]")
    if not cures:
        return "The ribs are too weak there. Make that part solid with a [[zone]], or the ribs deeper or wider."
    return Sentence("The ribs are too weak there, and would need {}.", joined(cures, ", or "))


def _cure_for_spheres(ribs: Ribs, used: float, cure: RibCure, solid: list[Text]) -> Text:
    template = "Between the spheres a web of {:.0f} counts, which is {:.2f} of the solid slab, and {} is needed."
    counted = Sentence(template, Quantity(ribs.width, "mm"), ribs.share, rounded_up(ribs.share * used))
    if not cure.width:
        approved = "give the share of the spacing that the void formers are approved for as width in [[ribs]]."
        return joined([counted, "Make that part solid with a [[zone]], and " + approved])
    template = "If the void formers are approved for {} of it, give width = {:.0f} in [[ribs]]."
    width = Sentence(template, rounded_up(cure.width / ribs.spacing), 1000 * cure.width)
    return joined([counted, width, Sentence("If not, it needs {}.", solid[0] if solid else "a solid [[zone]] there")])
