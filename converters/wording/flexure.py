"""What is said of bending: in the slab, at its edge columns, and of the room for its bars."""

from slabline.converters.wording.collapse import bounds_in_words
from slabline.converters.wording.sentence import Position, Quantity, Sentence, Text, joined
from slabline.solver.checks.detailing import DetailingFaults
from slabline.solver.checks.flexure import ByCollapseAlone, Carried, Redistribution, TooShallow, Unchecked
from slabline.solver.checks.record import Check
from slabline.solver.checks.transfer import MomentTransfer
from slabline.solver.model.slab import FACES


def carried_text(carried: Carried, check: Check) -> Text:
    steel: Text = "The listed steel"
    if carried.designed_mass is not None:
        steel = Sentence("The {:,.0f} of designed steel", Quantity(carried.designed_mass, "kg"))
    template = "{} can carry every elastic moment. The {} at {} is used most."
    return Sentence(template, steel, carried.face, Position(check.point))


def unchecked_text(unchecked: Unchecked, check: Check) -> Text:
    return {
        "unbalanced": (
            f"The in-plane loads of {unchecked.combination} do not balance. Put them in one case, or hold a support."
        ),
        "membrane design": "The steel is for less than the elastic moments, so no code's check of it holds.",
        "bound not run": 'The steel is for redistributed moments. To prove it, add "collapse" to run.',
    }[unchecked.reason]


def redistribution_text(found: Redistribution, check: Check) -> Text:
    weak, bracket = found.weak, found.bracket
    text = Sentence(
        "The {} steel does not carry the elastic moments over {}: the {} at {} is {} short. ",
        "listed" if found.is_listed else "designed",
        Quantity(weak.area, "m²"),
        FACES[weak.face],
        Position(weak.worst),
        Quantity(weak.value, "kNm/m"),
    )
    if bracket is None:
        return text + (f"No collapse bound: {found.obstacle}" if found.obstacle else "No redistribution is counted on.")
    bounds = (
        f"the collapse load factor on {bracket.combination.name} is {bounds_in_words(bracket.lower, bracket.upper)}"
    )
    deepest, limit = found.neutral_axis
    endings = {
        "collapses": f"Nor can they redistribute: {bounds}.",
        "unsettled": f"It is not settled: {found.obstacle or f'{bounds}.'} Add steel, or raise effort in [collapse].",
        "needs rotation": (
            f"They could redistribute, as {bounds}; but x/d is {deepest:.2f} where the steel must yield, and "
            f"above {limit} that needs a check of rotation. Add steel there, or thicken the slab."
        ),
        "proven": f"They can redistribute: {bounds}.",
    }
    return text + endings[found.outcome]


def too_shallow_text(shallow: TooShallow, check: Check) -> Text:
    return Sentence(
        "The section is too shallow for its moment or its steel over {:.2g}, worst at {} with {:.0f}. "
        "Thicken it there.",
        Quantity(shallow.where.area, "m²"),
        Position(shallow.where.worst),
        Quantity(shallow.where.value, "kNm/m"),
    )


def by_collapse_text(bounds: ByCollapseAlone, check: Check) -> Text:
    text = f"By the collapse bounds alone, the load factor is {bounds_in_words(bounds.lower, bounds.upper)}."
    return text + ' That does not prove every combination and pattern. Add "design" to run.' * (check.passed is None)


def transfer_text(transfer: MomentTransfer, check: Check) -> Text:
    if (column := transfer.column) is None:
        return "No edge column takes moment."
    text = Sentence(
        "At {}, {}, the top bars within {:.0f} take {}, and can take {}.",
        column.name,
        Position(check.point),
        Quantity(column.width, "mm"),
        Quantity(transfer.acting, "kNm"),
        Quantity(transfer.resisting, "kNm"),
    )
    if transfer.shed:
        text += Sentence(" The spans take {} that it would take elastically.", Quantity(transfer.shed, "kNm"))
    return text + " Thicken the slab or widen the column." * (not check.passed)


def detailing_text(faults: DetailingFaults, check: Check) -> Text:
    crowded, light, sentences = faults.crowded, faults.too_light, []
    if crowded and faults.assumed_bar:
        template = (
            "As bars of {:.3g}, the {} steel would not fit at {}, and larger ones lie deeper and crack more widely. "
            "Give bars in place of area."
        )
        bar = Quantity(faults.assumed_bar, "mm")
        sentences.append(Sentence(template, bar, FACES[crowded.face], Position(crowded.worst)))
    elif crowded:
        template = (
            "The {} bars are too close to concrete round over {:.2g}: at {} the gap is {:.0f}. Allow larger bars, or "
            "thicken the slab."
        )
        area, gap = Quantity(crowded.area, "m²"), Quantity(-crowded.value, "mm")
        sentences.append(Sentence(template, FACES[crowded.face], area, Position(crowded.worst), gap))
    if light:
        template = "The listed steel is below the code's minimum over {:.2g}: the {} at {} is {:.0f} short."
        area, missing = Quantity(light.area, "m²"), Quantity(light.value, "mm²/m")
        sentences.append(Sentence(template, area, FACES[light.face], Position(light.worst), missing))
    return joined(sentences)
