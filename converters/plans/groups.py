"""Which gmsh group a place means. Each dimension numbers and names its own groups, so several may share a name."""

import re

import shapely

from slabline.converters.formats.drawing import GROUP_KINDS, Layer
from slabline.converters.formats.loops import closed_shapes
from slabline.solver.errors import InputError
from slabline.solver.model.shapes import parts, width_of

_POINTS, _LINES, _LOOPS, _FOOTPRINTS, _AREAS, _SLAB = "points", "lines", "loops", "footprints", "areas", "slab"
_CURVES, _SURFACES = {_LINES, _LOOPS}, {_FOOTPRINTS, _AREAS, _SLAB}
# What each role can act on. A later set counts only where no group holds anything of an earlier one.
_WANTED = {
    "simple": [{_POINTS} | _CURVES],
    "symmetry": [_CURVES],
    "fixed": [_CURVES | {_FOOTPRINTS, _AREAS}],
    "spring": [{_POINTS} | _CURVES | _SURFACES],
    "column": [{_POINTS, _LOOPS, _FOOTPRINTS}],
    "wall": [_CURVES | {_FOOTPRINTS}],
    "beam": [_CURVES | {_FOOTPRINTS}, {_AREAS}],
    "openings": [{_LOOPS, _FOOTPRINTS, _AREAS}],
    "force": [{_POINTS, _LOOPS} | _SURFACES],
    "in_plane": [{_POINTS} | _CURVES],
}
_WANTED |= {role: [_CURVES] for role in ("line", "normal", "cuts", "bars", "yield lines")}
_OTHERWISE = [_SURFACES, {_LOOPS}]
_TOGETHER = {"simple": {_POINTS} | _CURVES, "column": {_POINTS, _FOOTPRINTS}}
_TOGETHER |= {role: _CURVES | {_FOOTPRINTS} for role in ("fixed", "wall", "beam")}
# To these, a closed curve is a line. To the rest it is the area inside it.
_ALONG_LOOPS = ("simple", "symmetry", "fixed", "spring", "in_plane", "line", "normal", "cuts", "bars", "yield lines")
_WIDEST = {"wall": 1.0}
_WIDEST_FOOTPRINT = 2.0
_QUALIFIED = re.compile(r"\s*(?:physical\s+)?(point|curve|line|surface|volume)\s+(\S.*)", re.IGNORECASE)

Group = tuple[str, int]


def qualified(pattern: str) -> Group | None:
    """The name and the dimension in such as "curve 1"."""
    match = _QUALIFIED.fullmatch(pattern)
    return (match[2], GROUP_KINDS.index(match[1].lower().replace("line", "curve"))) if match else None


def spelt(group: Group) -> str:
    return f"{GROUP_KINDS[group[1]]} {group[0]}"


def meant(groups: dict[Group, Layer], role: str, slab_area: float, says_role: bool) -> list[Group]:
    """Of groups that share a name, in metres, those that a role takes. `says_role` is for a name like "walls"."""
    holds = {group: _holds(layer, role, slab_area) for group, layer in groups.items()}
    tiers = ([group for group in groups if holds[group] in wanted] for wanted in _WANTED.get(role, _OTHERWISE))
    fitting = next(filter(None, tiers), [])
    if len(fitting) > 1 and _alike([groups[group] for group in fitting], role):
        return fitting[-1:]
    name = next(iter(groups))[0]
    if len(fitting) == 1:
        return fitting
    # A number is shared by chance. A name that supports of one kind share is meant for them all.
    if fitting and not name.isdecimal():
        kinds = {holds[group] for group in fitting}
        if role in ("wall", "beam") and _are_centre_lines(groups[fitting[0]], groups[fitting[-1]]):
            return fitting[:1]
        if says_role or kinds <= _TOGETHER.get(role, set()):
            return fitting
    choices = [f'"{spelt(group)}"' for group in fitting or groups]
    raise InputError(
        f'"{name}" is the name of {len(groups)} physical groups, as each dimension has its own. Say which is meant: '
        f"{' or '.join(choices)}, or a list of them."
    )


def _holds(layer: Layer, role: str, slab_area: float) -> str:
    if not layer.areas:
        return _LOOPS if layer.curves and closed_shapes(layer) else _LINES if layer.curves else _POINTS
    area = shapely.union_all(layer.areas)
    if area.area > 0.999 * slab_area:
        return _SLAB
    narrow = max(map(width_of, parts(area, 2))) <= _WIDEST.get(role, _WIDEST_FOOTPRINT)
    return _FOOTPRINTS if narrow and area.area < slab_area / 4 else _AREAS


def _are_centre_lines(lines: Layer, footprints: Layer) -> bool:
    area = shapely.union_all(footprints.areas)
    return bool(lines.curves and footprints.areas) and all(map(area.buffer(1e-6 * area.length).covers, lines.curves))


def _alike(layers: list[Layer], role: str) -> bool:
    """Whether all stand for the same area, as a surface and its rim may."""
    if any(layer.points or (layer.curves and role in _ALONG_LOOPS) for layer in layers):
        return False
    first, *others = (shapely.union_all(closed_shapes(layer)) for layer in layers)
    return all(first.symmetric_difference(other).area < 1e-3 * first.area for other in others)
