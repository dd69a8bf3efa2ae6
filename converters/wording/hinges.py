"""What the hinges must carry."""

from slabline.converters.wording.sentence import Position, Quantity, Sentence, Text, joined
from slabline.converters.wording.units import rounded_up
from slabline.solver.checks.hinges import AtHinges, Demand
from slabline.solver.checks.record import Check


def hinges_text(facts: AtHinges, check: Check) -> Text:
    sentences = [_demand_text(demand) for demand in facts.demands]
    if facts.supported:
        sentences.append(f"No shear crosses {', '.join(facts.supported)}: both sides rest on the support below.")
    if facts.punched:
        sentences.append(
            f"Punching at {', '.join(facts.punched)} is not proven: a hinge runs through, and the code's rule counts "
            'on bars that cross there. Move the hinge, or make it type = "joint".'
        )
    if facts.tipping:
        template = (
            "The part at {} rests on a support that does not hold it down, and might tip or lift alone. The check of "
            "stability takes the slab as one body: check this part by hand."
        )
        sentences.append(Sentence(template, Position(facts.tipping)))
    if not facts.is_designed:
        sentences.append('Patterns of load were not tried, so this is not proven. They need the stage "design".')
    return joined(sentences)


def _demand_text(demand: Demand) -> Text:
    peak, key = demand.peak, "shear_resistance" if demand.is_shear else "in_plane_resistance"
    carried = Sentence(
        "The hinge {} carries {} of up to {:.1f}, over {:.2f} at {}, under {}",
        demand.hinge,
        "a shear" if demand.is_shear else "tension and sliding",
        Quantity(peak.force, "kN/m"),
        Quantity(peak.length, "m"),
        Position(peak.point),
        peak.combination,
    )
    total = Sentence("; {:.1f} in all", Quantity(demand.total, "kN")) if demand.is_shear else ""
    if demand.resistance is None or demand.utilisation is None:
        template = "{}{}. No bar crosses it, so this is not checked: design dowels or a nib, and give their {}."
        return Sentence(template, carried, total, key)
    given, used = Quantity(demand.resistance, "kN/m"), rounded_up(demand.utilisation)
    return Sentence("{}{}. Against the {:.1f} that is given, the utilisation is {}.", carried, total, given, used)
