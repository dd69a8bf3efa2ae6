"""What a reading leaves unexplained, once its slab has been built."""

import numpy as np
import shapely

from slabline.converters.plans.audit import Unused
from slabline.converters.plans.guessing.reading import Reading
from slabline.converters.plans.guessing.roles import layers_with
from slabline.converters.wording.notes import Doubt
from slabline.solver.model.members import wall_thickness
from slabline.solver.model.shapes import parts, shells_of
from slabline.solver.model.slab import Slab

_MOST_NAMED = 8
# A bearing wall is at least this thick, in metres. A frame has at most this much of it for each m² of floor.
_THINNEST_WALL, _MOST_WALL = 0.135, 0.12


def doubts_about(slab: Slab, unused: Unused, reading: Reading) -> list[Doubt]:
    doubts = _another_slab(slab, reading) + _unknown_layers(unused, reading) + _partitions(slab, reading)
    return doubts + _several_layers(reading) + _hidden_or_without_value(unused, reading)


def _several_layers(reading: Reading) -> list[Doubt]:
    """An office has a reason for a second layer of supports, such as that these stand on the slab."""
    doubts = []
    for role in () if reading.floors else ("column", "wall"):
        names = layers_with(role, reading.guesses)
        shapes = sorted((reading.layers[name].layer.shapes for name in names), key=len)
        most, reach = shapely.STRtree(shapes[-1] if shapes else []), 0.3 / reading.scaling.metres
        if any(len(set(most.query(own, "dwithin", reach)[0])) < len(own) or role == "wall" for own in shapes[:-1]):
            template = "There are {}s on several layers: {}. Do they all hold this slab from below?"
            doubts.append(Doubt("supports", template, role, ", ".join(names)))
    return doubts


def _hidden_or_without_value(unused: Unused, reading: Reading) -> list[Doubt]:
    used = [name for name in {**reading.guesses, **dict.fromkeys(reading.choice.layers)} if name not in unused.layers]
    lacking = [name for name, guess in reading.guesses.items() if name in unused.layers and guess.role != "outline"]
    asked = {
        "These layers are frozen or switched off, and are used: {}. Are they meant?": sorted(
            reading.floor.hidden & set(used)
        ),
        "These layers are named like a thickness or a load, but give no value, and are left out: {}.": lacking,
    }
    return [Doubt("other", template, ", ".join(names)) for template, names in asked.items() if names]


def _another_slab(slab: Slab, reading: Reading) -> list[Doubt]:
    """The slab's layers may hold more than the loop that was picked."""
    if reading.choice.shape is None:
        return []
    if (more := len(parts(slab.plan, 2)) - len(parts(reading.choice.shape, 2))) > 0:
        return [
            Doubt("slab", "There are {} more slabs than expected, such as a key plan may give. Are all meant?", more)
        ]
    if not reading.choice.reason:
        return []
    picked = reading.choice.shape.area * reading.scaling.metres**2
    read = shapely.area(shells_of(slab.plan)).sum()
    template = "The slab's layers give {:.4g} m² with the openings, where {:.4g} m² was expected. Is it as shown?"
    return [Doubt("slab", template, read, picked)] if read > 1.1 * picked else []


def _unknown_layers(unused: Unused, reading: Reading) -> list[Doubt]:
    """A layer whose name says nothing may hold an opening, a beam, or the edge of a cantilever."""
    lengths = {
        name: float(shapely.length(shapes).sum())
        for name, shapes in unused.layers.items()
        if name in reading.layers and name not in reading.guesses and reading.layers[name].hint in (None, "outline")
    }
    names = sorted((name for name in lengths if lengths[name] > 1.5), key=lambda name: -lengths[name])
    listed = ", ".join(names[:_MOST_NAMED]) + f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
    template = (
        "These layers lie on or beside the slab, and have no role: {}. Is any an edge, an opening, a beam or a support?"
    )
    return [Doubt("other", template, listed)] if names else []


def _partitions(slab: Slab, reading: Reading) -> list[Doubt]:
    """An architect's walls are mostly built after the frame, and hold nothing up."""
    walls, names = [s.shape for s in slab.supports if s.kind == "wall"], layers_with("wall", reading.guesses)
    if not walls or reading.floors:
        return []
    is_thin = any(wall.area and wall_thickness(wall) < _THINNEST_WALL for wall in walls)
    length = np.sum([wall.length / (2 if wall.area else 1) for wall in walls])
    is_frame = any(support.kind == "column" for support in slab.supports)
    is_guessed = any(reading.guesses[name].reason for name in names)
    if is_thin or (is_frame and length > _MOST_WALL * slab.plan.area and (is_guessed or len(walls) > 4)):
        template = "The walls on {} are thin or many. Do they all bear the slab? Partitions must not be supports."
        return [Doubt("supports", template, ", ".join(names))]
    return []
