"""The slab in the corner between a beam and what it meets.

It shears along with the webs, by an amount that grows as the mesh coarsens. The webs are designed for that shear, so
the slab there has no check of its own.
"""

from collections.abc import Iterator

import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.model.beam_lines import LONGEST_BEARING, BeamLine, beam_lines
from slabline.solver.model.slab import Slab

# The corners leave the middle of each side of a panel, where the slab's own shear is greatest.
_OF_THE_SPAN = 1 / 6


def corners_of(line: BeamLine) -> Iterator[tuple[float, float, float]]:
    """The stations of each support and crossing beam, and how far the corners beside it reach."""
    meets = [(*each[:2], line.depth) for each in line.bearings if each.end - each.start <= LONGEST_BEARING]
    meets += [(each.start, each.end, min(line.depth, each.other.thickness or 0.0)) for each in line.junctions]
    for start, end, depth in meets:
        gaps = [gap for a, b, _ in meets if (gap := max(a - end, start - b)) > line.width]
        yield start, end, min([depth, *(_OF_THE_SPAN * gap for gap in gaps)])


def corners_in(slab: Slab, loaded: BaseGeometry) -> BaseGeometry:
    """Of narrow beams, where no concentrated load stands. Beside a band, the slab's shear is its own."""
    squares = [
        shapely.LineString(line.path(start - reach, end + reach)).buffer(line.width / 2 + reach, cap_style="flat")
        for line in beam_lines(slab)
        if not line.zones[0].is_band
        for start, end, reach in corners_of(line)
    ]
    return shapely.union_all([each for each in squares if not each.intersects(loaded)])
