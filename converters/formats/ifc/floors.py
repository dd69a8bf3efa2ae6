"""Sorts a model's slabs into floors: those of one storey whose structure has its top at one height."""

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.ifc.elements import TOUCH, Element
from slabline.converters.formats.ifc.materials import named
from slabline.converters.formats.ifc.plates import Cell, Plate
from slabline.converters.formats.ifc.solids import tidied, united

# No structure is thinner than the first, and a finish that lies on nothing is thinner than the second.
_THINNEST, _THICKEST_FINISH = 0.05, 0.12
# Slabs that miss each other by less than this adjoin.
JOINT = 0.005


@dataclass(eq=False)
class Floor:
    # The largest first.
    plates: list[Plate]
    name: str = ""
    # Slabs of their own that hang under it, as drop panels do.
    drops: list[Plate] = field(default_factory=list)
    # Each slab that repeats another, with the one that is kept.
    twins: list[tuple[Plate, Plate]] = field(default_factory=list)

    @property
    def main(self) -> Plate:
        return self.plates[0]

    @property
    def top(self) -> float:
        return self.main.top

    @cached_property
    def plan(self) -> BaseGeometry:
        return tidied(shapely.union_all([plate.plan for plate in self.plates]), JOINT)

    @cached_property
    def cells(self) -> list[Cell]:
        """They do not overlap: the deepest counts."""
        cells = [cell for plate in self.plates for cell in plate.cells]
        cells += [Cell(c.plan.intersection(self.plan), c.soffit, self.top) for drop in self.drops for c in drop.cells]
        alike: dict[tuple[float, float], list[Cell]] = {}
        for cell in cells:
            alike.setdefault((round(cell.soffit, 3), cell.thickness), []).append(cell)
        apart, taken = [], shapely.Polygon()
        for _, same in sorted(alike.items()):
            plan = tidied(shapely.union_all([cell.plan for cell in same]), JOINT)
            apart.append(same[0]._replace(plan=tidied(plan.difference(taken))))
            taken = united([taken, plan])
        return [cell for cell in apart if cell.plan.area]


def covered(plate: Plate, plan: BaseGeometry) -> float:
    return plate.plan.intersection(plan).area / plate.plan.area if plate.plan.intersects(plan) else 0.0


def finishes_among(plates: list[Plate]) -> list[Plate]:
    """Floor finishes, insulation and ceilings that are modelled as slabs."""
    return [plate for plate in plates if _is_finish(plate, plates)]


def _is_finish(plate: Plate, plates: list[Plate]) -> bool:
    slab = plate.element
    says_so = slab.material == "finish" or (not slab.bearing and named(slab.words) == "finish" and not slab.layers[1:])
    thickness = max(cell.thickness for cell in plate.cells)
    if thickness < _THINNEST or (says_so and thickness < _THICKEST_FINISH):
        return True
    if slab.material == "concrete" and (slab.bearing or thickness >= _THICKEST_FINISH):
        return False
    under = [
        other.plan
        for other in plates
        if other.top + TOUCH < plate.top
        and plate.soffit < other.floor + 0.1
        and other.element.material != "finish"
        and (other.thickness > thickness or other.element.material == "concrete" or other.element.bearing)
    ]
    return (says_so or not slab.bearing) and covered(plate, shapely.union_all(under)) > 0.8


def floors_of(plates: list[Plate]) -> list[Floor]:
    """The lowest first, each with a name of its own."""
    floors: list[Floor] = []
    for plate in sorted(plates, key=lambda each: -each.plan.area):
        if home := next((floor for floor in floors if _is_drop(plate, floor)), None):
            home.drops.append(plate)
        elif home := next((floor for floor in floors if _belongs(plate, floor)), None):
            _add(plate, home)
        else:
            floors.append(Floor([plate]))
    _name(floors)
    return sorted(floors, key=lambda floor: floor.main.floor)


def _is_drop(plate: Plate, floor: Floor) -> bool:
    return all(_sort_of(plate.element)) and any(
        over.soffit - TOUCH < plate.top < over.top - TOUCH
        and plate.soffit < over.soffit - TOUCH
        and plate.plan.area < over.plan.area / 4
        and covered(plate, over.plan) > 0.9
        for over in floor.plates
    )


def _belongs(plate: Plate, floor: Floor) -> bool:
    one, other = plate.element, floor.main.element
    is_alike = one.storey == other.storey and _sort_of(one) == _sort_of(other)
    return is_alike and abs(plate.top - floor.top) <= TOUCH


def _sort_of(slab: Element) -> tuple[bool, bool]:
    """A landing, or a timber floor, is no part of the concrete slab beside it."""
    return slab.role != "LANDING", slab.material in ("concrete", "unknown")


def _add(plate: Plate, floor: Floor) -> None:
    """Of two that coincide, the one that is said to bear is kept, or else the thinner, or that with more openings."""
    for index, other in enumerate(floor.plates):
        if covered(other, plate.plan) > 0.8:
            kept, dropped = sorted(
                (other, plate), key=lambda each: (not each.element.bearing, each.thickness, round(each.plan.area, 3))
            )
            floor.plates[index] = kept
            floor.twins.append((dropped, kept))
            return
    floor.plates.append(plate)


def _name(floors: list[Floor]) -> None:
    """A storey's name goes to its main floor. The others, and storeys that share a name, add their height."""
    by_storey: dict[tuple[int, str], list[Floor]] = {}
    for floor in floors:
        by_storey.setdefault(floor.main.element.storey, []).append(floor)
    shared = Counter(_typable(name).casefold() for _, name in by_storey)
    taken: Counter[str] = Counter()
    for (_, name), own in by_storey.items():
        main, name = max(own, key=_claim), _typable(name)
        for floor in own:
            stem = f"{name or 'Level'}{' landing' * (floor.main.element.role == 'LANDING')}"
            is_plain = floor is main and name and shared[name.casefold()] == 1
            floor.name = name if is_plain else f"{stem} ({round(floor.top, 2) + 0.0:+.2f})"
            taken[floor.name.casefold()] += 1
            if (number := taken[floor.name.casefold()]) > 1:
                floor.name += f" {number}"


def _typable(name: str) -> str:
    return "".join(filter(str.isprintable, " ".join(name.split())))


def _claim(floor: Floor) -> tuple[bool, bool, float]:
    """A floor at the storey's own height counts for more than a somewhat larger roof over it."""
    slab = floor.main.element
    is_near = slab.elevation is not None and abs(floor.main.floor - slab.elevation) < 0.35
    weight = (4 if is_near else 1) * (1.5 if slab.bearing else 1)
    return *_sort_of(slab), weight * floor.plan.area
