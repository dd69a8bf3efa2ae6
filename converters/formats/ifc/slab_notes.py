"""What is said of a floor's slabs: what was taken, what was left out, and where they are no plain concrete plate."""

from collections.abc import Iterator

from slabline.converters.formats.ifc.elements import TOUCH, listed, mm
from slabline.converters.formats.ifc.floors import JOINT, Floor
from slabline.converters.formats.ifc.materials import is_lightweight, is_on_ground, is_precast, named
from slabline.converters.formats.ifc.plates import Plate, spelt
from slabline.converters.formats.ifc.solids import sides_of
from slabline.solver.model.shapes import parts

_WIDEST_PLANK = 2.5


def slab_notes(floor: Floor) -> Iterator[str]:
    if len(floor.plates) > 1:
        each = listed((f"{plate.element.guid} ({plate.plan.area:.4g} m²)" for plate in floor.plates), 12)
        yield f"The floor has {len(floor.plates)} slabs: {each}. For one alone, give its GlobalId as the outline."
    for dropped, kept in floor.twins:
        yield f"The slab {dropped.element} coincides with {kept.element}, and they count once."
    yield from dict.fromkeys(_taken(plate) for plate in floor.plates if not plate.doubt)


def _taken(plate: Plate) -> str:
    above, core, below = plate.layers
    made_of = spelt(core) if len(core) > 1 else listed([name for name, _, _ in core] or plate.element.materials)
    taken = f"The structure is {mm(plate.thickness)} thick ({made_of or 'of no stated material'})."
    if above or below:
        return f"{taken} Its finishes are left out: {spelt(above + below)}. Add their weight as a dead load."
    return taken


def slab_warnings(floor: Floor, finishes: list[Plate], floors: list[Floor]) -> Iterator[str]:
    alike: dict[str, list[Plate]] = {}
    for plate in floor.plates:
        for words in _faults(plate):
            alike.setdefault(words, []).append(plate)
    for words, plates in alike.items():
        yield f"The slab {listed(plate.element for plate in plates)} {words}."
    for dropped, kept in floor.twins:
        if dropped.thickness != kept.thickness or dropped.plan.symmetric_difference(kept.plan).area > 0.01:
            yield (
                f"Two slabs in one place differ. {kept.element} is taken ({kept.plan.area:.4g} m², "
                f"{mm(kept.thickness)}), and not {dropped.element} ({dropped.plan.area:.4g} m², "
                f"{mm(dropped.thickness)})."
            )
    if floor.drops:
        drops = listed(drop.element for drop in floor.drops)
        yield f"Slabs under the soffit are taken as drop panels, cast with the floor: {drops}."
    yield from _joints(floor)
    if lying := [each for each in finishes if _touches(each, floor, 0.3) and each.plan.intersection(floor.plan).area]:
        each = listed(f"{plate.element} of {mm(plate.thickness)}" for plate in lying)
        yield f"Slabs on or under this one are taken as finishes: {each}. Add their weight as a dead load."
    if beside := [o for o in floors if o is not floor and any(_touches(plate, floor, TOUCH) for plate in o.plates)]:
        names = listed((f'"{other.name}"' for other in beside), 6)
        yield (
            f"Slabs that touch this one are levels of their own, and are left out: {names}. Add as a load whatever "
            "of them it carries."
        )


def _touches(plate: Plate, floor: Floor, gap: float) -> bool:
    is_level = plate.soffit < floor.main.floor + gap and plate.floor > floor.main.soffit - gap
    return is_level and plate.plan.dwithin(floor.plan, 0.1)


def _faults(plate: Plate) -> Iterator[str]:
    slab = plate.element
    names = [name for name, _, _ in plate.layers.core] or slab.materials
    yield from plate.warnings
    if plate.doubt:
        yield f"{plate.doubt}, so its structural thickness is unknown. Give the thickness under [slab]"
    elif slab.material in ("unknown", "finish"):
        yield (
            f"is not said to be of concrete ({listed(names) or 'it has no material'}). All {mm(plate.thickness)} are "
            "taken as concrete: check that they hold no finishes"
        )
    elif slab.material != "concrete":
        yield f"is of {slab.material} ({listed(names) or slab.name}), NOT concrete. The results do not apply to it"
    elif any(named(ply[0]) in ("steel", "masonry") for ply in plate.layers.below) or any(
        named(name) == "timber" and thickness > 0.1 for name, thickness, _ in plate.layers.below
    ):
        yield "lies on a deck, blocks or joists. Its concrete alone is analysed, as a solid slab that spans both ways"
    if is_lightweight(" ".join(names)):
        yield "is of lightweight concrete, but is designed as of normal weight"
    if is_precast(" ".join([*names, slab.words])):
        yield "is wholly or partly precast, but is analysed as solid, cast in one piece and spanning both ways"
    if slab.bearing is False:
        yield "is marked as not load-bearing. Check that it is the structure, and not an architect's outline of it"
    if slab.role == "BASESLAB" or is_on_ground(slab.words):
        yield 'is a ground slab. The soil is not in the model: where it bears, add a support of type "spring"'
    if slab.role == "LANDING":
        yield "is a landing. Add the reactions of its flights as loads"


def _joints(floor: Floor) -> Iterator[str]:
    pieces = [piece for plate in floor.plates for piece in parts(plate.plan, 2)]
    planks = [sides for sides in map(sides_of, pieces) if sides[0] < _WIDEST_PLANK and sides[1] > 2.5 * sides[0]]
    if len(planks) > 2 and len(planks) > len(pieces) / 2:
        yield f"{len(planks)} slabs are shaped like precast planks, which span one way. They are analysed as solid."
    if len(parts(floor.plan, 2)) < len(pieces):
        yield (
            f"Slabs that overlap, or adjoin within {mm(JOINT)}, are united on layer SLAB, and so are continuous over "
            "their joints. If they are not, give one slab's GlobalId as the outline."
        )
