"""Whether a low member under a slab stands on something, or hangs from the slab as a bulkhead does."""

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.converters.formats.ifc.elements import TOUCH, Element
from slabline.converters.formats.ifc.site import Site
from slabline.converters.formats.ifc.solids import common, sections, tidied

# A member that reaches this far down is a storey high, and is taken to stand on the floor below.
_LOW = 1.5


def carried(site: Site, member: Element, head: BaseGeometry, height: float) -> BaseGeometry:
    """The part of its head that has something under it."""
    # A wall of the storey above may lap over the slab's edge, and be the deepest thing in the model.
    laps = member.top > site.floor.main.floor + 0.3 and member.bottom > height - 0.5
    if member.bottom < height - _LOW or (member.bottom < site.foot + 0.3 and not laps):
        return head
    under = [
        common(sections(other.triangles, max(other.bottom, site.foot), min(other.top, member.bottom - TOUCH)))
        if other.kind == "IfcWall"
        else other.hull
        for other in site.of_kind("IfcWall", "IfcColumn", "IfcFooting", "IfcPile")
        if max(other.bottom, site.foot) < member.bottom - 2 * TOUCH
        and other.top > member.bottom - 3 * TOUCH
        and (other.bearing is not False or other.kind not in site.flagged)
        and other.hull.intersects(head)
    ]
    return tidied(head.intersection(shapely.union_all(under))) if under else shapely.Polygon()
