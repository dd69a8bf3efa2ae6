"""What the readers of a floor's columns, walls and beams share."""

from dataclasses import dataclass, field

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.drawing import Drawing, Layer
from slabline.converters.formats.ifc.elements import TOUCH, Element, listed, located
from slabline.converters.formats.ifc.floors import Floor
from slabline.converters.formats.ifc.materials import thickness_of
from slabline.converters.formats.ifc.solids import section, tidied, united
from slabline.solver.model.shapes import parts

# A member this near in plan is at the slab's edge.
BESIDE = 0.02
# A bed of mortar, or plaster on the soffit, may part a member from the slab that it holds.
_BED = 0.03
_MITRE = {"join_style": "mitre"}


@dataclass
class Site:
    floor: Floor
    drawing: Drawing
    # Those near the floor, in plan and in height.
    elements: list[Element]
    # The classes of which some element in the model is marked as load-bearing.
    flagged: set[str]
    # The top of the floor below, or a storey's height down.
    foot: float
    # Each underside that a column or a wall may hold: of the slab, and then of its beams.
    soffits: list[tuple[float, BaseGeometry]] = field(default_factory=list)

    def of_kind(self, *kinds: str) -> list[Element]:
        return [element for element in self.elements if element.kind in kinds]

    def add(self, name: str, shapes: list[BaseGeometry], kind: str, aside: bool = False) -> None:
        if areas := [piece for shape in shapes for piece in parts(shape, 2)]:
            layer = (self.drawing.aside if aside else self.drawing.layers).setdefault(name, Layer())
            layer.areas += areas
            layer.read[kind] += len(shapes)

    def set_aside(self, name: str, found: dict[Element, BaseGeometry], why: str) -> None:
        """`why` is a sentence with no stop."""
        if found:
            self.add(name, list(found.values()), next(iter(found)).kind, aside=True)
            self.drawing.warnings.append(f"{why}: {len(found)} {located(list(found.values()))}. They are on {name}.")

    def head(self, member: Element, gap: float | None = None, whole: bool = False) -> tuple[float, BaseGeometry]:
        """The height and the plan in which a member meets the soffits from below, give or take `gap`."""
        if gap is None:
            ceiling = thickness_of(self.floor.main.layers.below)
            # A gap over a wall that is not said to bear may be there to keep the load off it.
            is_meant = member.bearing or member.kind == "IfcColumn"
            gap = _BED + ceiling if is_meant else TOUCH + (ceiling if ceiling <= _BED else 0.0)
        heights, heads = [], []
        for soffit, plan in self.soffits:
            height = min(soffit, member.top) - TOUCH / 2
            if member.top >= soffit - gap and member.bottom < height and plan.dwithin(member.hull, BESIDE):
                cut = section(member.triangles, height)
                # A wall is cut back where the slab is let into it.
                if gap > TOUCH and member.top > soffit - gap + TOUCH:
                    cut = united([cut, section(member.triangles, min(height, soffit - min(gap, _BED)))])
                cut = cut if whole else self._under(cut, plan)
                if touching := [piece for piece in parts(cut, 2) if plan.dwithin(piece, BESIDE)]:
                    heights.append(height)
                    heads += touching
        return min(heights, default=0.0), united(heads)

    def _under(self, cut: BaseGeometry, plan: BaseGeometry) -> BaseGeometry:
        """What lies under one soffit, with the rest of a wall's thickness where that is outside the slab."""
        near = cut.envelope.buffer(1.0, **_MITRE)
        own = plan.intersection(near)
        outside = own.buffer(0.6, **_MITRE).difference(self.floor.plan.intersection(near))
        return tidied(cut.intersection(tidied(shapely.union(own, outside))))

    def standing(self, member: Element) -> BaseGeometry:
        """The plan in which a member stands on the slab."""
        floor = self.floor.main.floor
        if member.bottom > floor + 0.2 or member.top < floor + 0.3:
            return shapely.Polygon()
        cut = united([section(member.triangles, floor + rise) for rise in (0.21, 0.29)])
        return cut if cut.intersection(self.floor.plan).area > 0.01 * cut.area else shapely.Polygon()


def materials_of(members: list[Element]) -> str:
    return listed(member.material if member.material != "unknown" else "no known material" for member in members)
