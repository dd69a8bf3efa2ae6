"""What is said of ribbed and voided slabs."""

from slabline.converters.wording.sentence import Position, Quantity, Sentence, Text, joined
from slabline.converters.wording.units import rounded_up
from slabline.solver.checks.record import Check
from slabline.solver.checks.ribs import Flanges
from slabline.solver.design.shear.in_ribs import RibCure, RibShear
from slabline.solver.design.shear.strength import OneWayShear

TWIST = (
    "The bounds let the slab twist as a solid one can, and open ribs cannot. The true load is no higher than the upper "
    "bound, but may be below the lower: only the elastic moments prove these ribs."
)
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
        return Sentence(template, found.face, Quantity(-found.beneath, "mm"), flange, found.zone)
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


def rib_cure_text(section: OneWayShear, cure: RibCure) -> Text:
    if isinstance(section, RibShear) and section.zone.ribs and not section.zone.ribs.run_along(section.direction):
        return "That is across the ribs, where no web carries it. Make it solid with a [[zone]], or add ribs across."
    cures: list[Text] = []
    if cure.reach:
        cures.append(
            Sentence("solid parts that reach about {:.1f} further along the ribs", Quantity(cure.reach + 0.05, "m"))
        )
    if cure.width:
        cures.append(Sentence("ribs about {:.0f} wide", Quantity(cure.width, "mm")))
    ribs = section.zone.ribs if isinstance(section, RibShear) else None
    if ribs and ribs.void and len(ribs.directions) == 2:
        cures.append("as their width in [[ribs]], the web that the void formers are approved for")
    elif ribs and cure.may_have_links and not ribs.link:
        cures.append("links, which are designed with links = 8 or the like in [[ribs]]")
    if not cures:
        return "The ribs are too weak there. Make that part solid with a [[zone]], or the ribs deeper or wider."
    return Sentence("The ribs are too weak there, and would need {}.", joined(cures, ", or "))
