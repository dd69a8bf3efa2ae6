"""The concrete that bars of some direction bend against, where the slab has ribs or voids."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from slabline.solver.arrays import Flags, Floats, Ints
from slabline.solver.model.slab import Slab


@dataclass(frozen=True, eq=False)
class Webs:
    """Each array is (points, faces, directions), by the face that is in tension. Widths are shares of the slab's."""

    is_hollow: Flags
    # Across open ribs, only the topping works.
    in_topping: Flags
    # Of the section that works; NaN where the slab is solid.
    thickness: Floats
    modulus: Floats
    # The face in compression is whole to the depth `flange`, and has the width `share` beyond.
    flange: Floats
    share: Floats
    # The width of the face in tension.
    stretched: Floats


def webs_in(slab: Slab, zone: Ints, directions: Sequence[float] | Floats) -> Webs:
    """`zone` is as `Slab.zone_at` gives it."""
    shape = (len(slab.zones) + 1, 2, len(directions))
    is_hollow, in_topping = np.zeros((2, *shape), bool)
    (thickness, modulus), flange, (share, stretched) = (
        np.full((2, *shape), np.nan),
        np.zeros(shape),
        np.ones((2, *shape)),
    )
    for index, each in enumerate(slab.zones):
        if (ribs := each.ribs) is None:
            continue
        depth, is_hollow[index] = each.thickness or slab.thickness, True
        for column, direction in enumerate(directions):
            key = (index, slice(None), column)
            if ribs.is_topping_alone(direction):
                in_topping[key], thickness[key], modulus[key] = True, ribs.topping, ribs.topping**2 / 6
                continue
            thickness[key], modulus[key], flange[key] = depth, ribs.moduli(depth), (ribs.topping, ribs.soffit)
            # Across voids, nothing but the flange is in compression.
            share[key] = ribs.share if ribs.run_along(direction) else 1e-6
            stretched[key] = ribs.share if ribs.is_open else 1.0, 1.0
    return Webs(*(values[zone] for values in (is_hollow, in_topping, thickness, modulus, flange, share, stretched)))
