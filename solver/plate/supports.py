"""What a support does to the mesh: springs, and directions held at nodes."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import sparse
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Flags, Floats, Ints, dyad, left_of, norm, unit
from slabline.solver.errors import InputError, at
from slabline.solver.model.hinges import cut_along, lines_of
from slabline.solver.model.joints import joints_in
from slabline.solver.model.members import wall_thickness
from slabline.solver.model.mesh import Mesh
from slabline.solver.model.shapes import (
    dimension,
    obtuse_corners,
    outline_of,
    parts,
    segments_of,
    smooth_sides,
    tolerance_of,
)
from slabline.solver.model.slab import RIGID, Slab, Support
from slabline.solver.plate.contact import Contact
from slabline.solver.plate.element import SLOPE_X, SLOPE_Y, Elements, U, V, W
from slabline.solver.plate.quadrature import Quadrature, quadrature

# A pin between the nodes of a user's mesh is a spring this many times E·h.
_PENALTY = 1e4
# A rigid support that the slab may leave is a spring of this many times E·h for each span of its length.
_CONTACT = 10
# Simple supports are free to twist within this many thicknesses of an obtuse corner between them.
_FREED = 5
# In tolerances: enough for lines that meet a joint at 6°.
_ASKEW = 20

# Nodes, each with a unit direction in which it is held.
Held = list[tuple[Ints, Floats]]


@dataclass(frozen=True, eq=False)
class Restraint:
    """`slopes` and `shifts` say where β and (u, v) are held."""

    support: Support
    # Not by rows, as a floor has many supports and each touches few of them.
    springs: sparse.coo_array
    held_down: Ints
    contact: Contact
    slopes: Held
    shifts: Held


def restraint_of(slab: Slab, elements: Elements, given: Support, in_mid_plane: bool = False) -> Restraint:
    support, level = given, 0.0
    if support.in_plane_height is not None:
        level = 0.0 if in_mid_plane else slab.thickness / 2 - support.in_plane_height
        # No node lies at that height, so a rigid hold is a stiff spring.
        stiff = _PENALTY * slab.concrete.modulus * slab.thickness / slab.span ** dimension(support.shape)
        support = replace(support, in_plane=min(support.in_plane, stiff))
    stiffness = {"vertical": support.vertical, "rotational": support.rotational, "in_plane": support.in_plane}
    contact = _contact(slab, elements, support)
    if not support.holds_down:
        stiffness["vertical"] = 0.0
    held_down = stiffness["vertical"] == RIGID
    nodes: Ints = np.empty(0, np.int64)
    tangent = None
    if support.holds_nodes:
        nodes, tangent = _nodes_on(elements.mesh, support, slab)
        if not len(nodes):
            penalty = _PENALTY * slab.concrete.modulus * slab.thickness / max(support.shape.area, 1e-2)
            stiffness = {key: min(value, penalty) for key, value in stiffness.items()}
    return Restraint(
        given,
        _springs(elements, support, level, **{key: 0.0 if k == RIGID else k for key, k in stiffness.items()}).tocoo(),
        np.unique(_with_twins(elements.mesh, nodes)[0]) if held_down else nodes[:0],
        contact,
        _held_slopes(slab, elements.mesh, support, nodes, tangent),
        _held_shifts(elements.mesh, support, nodes, tangent),
    )


def _contact(slab: Slab, elements: Elements, support: Support) -> Contact:
    """The springs under a support that the slab may lift from; none under any other."""
    if support.holds_down:
        return Contact.joined([], elements.size)
    rule = quadrature(elements.mesh, support.shape)
    rigid = _CONTACT * slab.concrete.modulus * slab.thickness / slab.span ** dimension(support.shape)
    bed = rigid if support.vertical == RIGID else support.vertical
    return Contact(elements.interpolation(rule.elements, rule.natural, W), bed * rule.weight)


def _every_way(nodes: Ints) -> Held:
    return [(nodes, np.tile(axis, (len(nodes), 1))) for axis in np.eye(2)]


def _with_twins(mesh: Mesh, nodes: Ints) -> tuple[Ints, Ints]:
    """The nodes and all that a hinge ties to them, each with its place among those given."""
    if not len(mesh.hinged):
        return nodes, np.arange(len(nodes))
    tied = np.unique(mesh.hinged)
    place, twin = np.nonzero((mesh.twins[nodes, None] == mesh.twins[tied]) & (nodes[:, None] != tied))
    return np.concatenate([nodes, tied[twin]]), np.concatenate([np.arange(len(nodes)), place])


def _held_shifts(mesh: Mesh, support: Support, nodes: Ints, tangent: Floats | None) -> Held:
    nodes, place = _with_twins(mesh, nodes)
    held = _every_way(nodes) if support.in_plane == RIGID else []
    if tangent is not None and support.kind == "symmetry":
        held.append((nodes, left_of(tangent[place])))
    return held


def _held_slopes(slab: Slab, mesh: Mesh, support: Support, nodes: Ints, tangent: Floats | None) -> Held:
    """Only a line has a `tangent`."""
    is_clamped, is_rigid = support.rotational == RIGID, support.vertical == RIGID
    if tangent is None:
        return _every_way(nodes) if is_clamped or (is_rigid and dimension(support.shape) == 2) else []
    if support.kind == "symmetry":
        return [(nodes, left_of(tangent))]
    if is_clamped:
        return _every_way(nodes) if is_rigid else [(nodes, left_of(tangent))]
    if is_rigid and support.holds_down and not support.soft:
        # A line that cannot deflect cannot slope along itself.
        held = ~_near_obtuse_corner(mesh, nodes, slab)
        return [(nodes[held], tangent[held])]
    return []


def _near_obtuse_corner(mesh: Mesh, nodes: Ints, slab: Slab) -> Flags:
    """Slopes rise from such a corner with a vertical tangent, which no element follows: holding them locks it.

    Holding the twist of two sides that meet there clamps the corner, so near it they are left free to twist.
    """
    plan = cut_along(slab.plan, [hinge for hinge in slab.hinges if not hinge.is_joint], slab.plan)
    hair, corners = tolerance_of(slab.plan), shapely.points(obtuse_corners(plan))
    if not len(corners):
        return np.zeros(len(nodes), bool)
    simple = shapely.union_all(
        [
            s.shape
            for s in slab.supports
            if dimension(s.shape) == 1 and s.vertical == RIGID and not s.rotational and not s.is_hard_at_corners
        ]
    ).buffer(2 * hair)
    sides = np.array([side for ring in outline_of(plan) for side in smooth_sides(ring)])
    freed = list(corners)
    for corner in corners:
        meeting = sides[shapely.dwithin(sides, corner, hair / 10)]
        beside = shapely.intersection(meeting, corner.buffer(10 * hair))
        if shapely.contains(simple, beside).all():
            freed += list(shapely.intersection(meeting, corner.buffer(_FREED * slab.thickness)))
    places = shapely.points(mesh.nodes[nodes])
    return shapely.dwithin(shapely.GeometryCollection(freed), places, 3 * hair if joints_in(slab) else hair)


def sides_on(mesh: Mesh, lines: BaseGeometry, slab: Slab) -> Flags:
    """Which of the mesh's edges run along the lines."""
    hair = tolerance_of(slab.plan)
    on = _reached(mesh, lines, slab, 3 * hair)
    ends = _reached(mesh, lines, slab, _ASKEW * hair) if joints_in(slab) else on
    return on[mesh.edges[:, 1]] & ends[mesh.edges[:, ::2]].all(axis=1)


def _reached(mesh: Mesh, shape: BaseGeometry, slab: Slab, at_joints: float) -> Flags:
    """The nodes on a shape. It stops at a joint's slit, in the middle of which are the nodes of both sides."""
    hair, joints = tolerance_of(slab.plan), lines_of(joints_in(slab))
    shapely.prepare(shape)
    near = np.unique(mesh.elements[mesh.tree.query(shape, "dwithin", 2 * hair)])
    on, places = np.zeros(len(mesh.nodes), bool), shapely.points(mesh.nodes[near])
    on[near] = shapely.dwithin(shape, places, 2 * hair)
    if (in_slit := shapely.dwithin(joints, places, 2 * hair)).any():
        is_own = np.isin(near, mesh.elements[mesh.tree.query(shape, "dwithin", hair)]) | (dimension(shape) == 1)
        on[near[in_slit]] = shapely.dwithin(shape, places[in_slit], at_joints) & is_own[in_slit]
    return on


def _nodes_on(mesh: Mesh, support: Support, slab: Slab) -> tuple[Ints, Floats | None]:
    """The nodes on a support. On a line they come once for each element side, with that side's direction."""
    shape, tolerance = support.shape, tolerance_of(slab.plan)
    if dimension(shape) != 1:
        on = _reached(mesh, shape, slab, 3 * tolerance)
        if shape.geom_type == "Point" and joints_in(slab) and on.any():
            # Two nodes side by side would clamp the slab.
            miss = norm(mesh.nodes - shape.coords[0])
            on &= miss < miss[on].min() + tolerance / 100
        on[mesh.elements[:, 8]] &= dimension(shape) == 2
        return np.flatnonzero(on), None
    edges = mesh.edges[sides_on(mesh, shape, slab)]
    first, middle, last = (mesh.nodes[edges[:, i]] for i in range(3))
    is_once = ~np.isin(edges[:, 1], mesh.hinged[:, 1, 1])
    covered = float(is_once @ (norm(middle - first) + norm(last - middle)))
    if covered < 0.98 * shape.length - 4 * tolerance * len(parts(shape, 1)):
        raise InputError(
            f"support {support.name} near {at(shape.representative_point())}: element sides follow only "
            f"{covered:.3f} of its {shape.length:.3f} m. Embed the line in the mesh, or set remesh = true in "
            "[geometry]."
        )
    tangents = [4 * (middle - first) - (last - first), last - first, 4 * (last - middle) - (last - first)]
    return edges.T.ravel(), unit(np.concatenate(tangents))


def _springs(
    elements: Elements, support: Support, level: float, vertical: float, rotational: float, in_plane: float
) -> sparse.csr_array:
    """Those in plane act at `level` below the mid-plane."""
    total = sparse.csr_array((elements.size, elements.size))
    if not (vertical or rotational or in_plane):
        return total
    rule = quadrature(elements.mesh, support.shape)
    if support.pinned:
        # It resists the footprint's mean deflection alone.
        resultant = sparse.csr_array(rule.weight[None]) @ elements.interpolation(rule.elements, rule.natural, W)
        total, vertical = resultant.T @ resultant * (vertical / rule.weight.sum()), 0.0
    turning = np.array([support.rotational_axes]) if rule.tangent is None else dyad(left_of(rule.tangent))
    sliding = in_plane * np.array([support.in_plane_axes])
    if support.in_plane_along:
        sliding = sliding + support.in_plane_along * dyad(_wall_direction(elements.mesh, support, rule))
    terms: list[tuple[int, int, Floats | float]] = [(W, W, vertical)]
    for x, y, (xx, yy, xy) in ((SLOPE_X, SLOPE_Y, rotational * turning.T), (U, V, sliding.T)):
        terms += [(x, x, xx), (y, y, yy), (x, y, xy), (y, x, xy)]

    def motion(component: int) -> sparse.csr_array:
        read = elements.interpolation(rule.elements, rule.natural, component)
        return read - level * motion(component - U + SLOPE_X) if level and component in (U, V) else read

    for row, column, bed in terms:
        if np.any(bed):
            total += motion(row).T @ sparse.diags_array(rule.weight * bed) @ motion(column)
    return total


def _wall_direction(mesh: Mesh, support: Support, rule: Quadrature) -> Floats:
    """That of its line, or of the nearest side of its footprint that is no mere end."""
    if rule.tangent is not None:
        return rule.tangent
    sides = segments_of(support.shape)
    length = norm(sides[:, 1] - sides[:, 0])
    is_end = np.abs(length / wall_thickness(support.shape) - 1) < 0.3
    sides = sides if is_end.all() else sides[~is_end]
    nearest = shapely.STRtree(shapely.linestrings(sides)).query_nearest(
        shapely.points(rule.positions(mesh)), all_matches=False
    )
    return unit(sides[:, 1] - sides[:, 0])[nearest[1]]
