"""Integration over any point, line or area of the slab, whether or not the mesh follows it."""

from dataclasses import dataclass, replace

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from slabline.solver.arrays import Floats, Ints, cross, norm, unit
from slabline.solver.errors import SolverError, at
from slabline.solver.model.mesh import NODE_POSITIONS, Mesh, gauss, lagrange
from slabline.solver.model.shapes import area_rule, dimension, second_moments, segments_of

# In natural coordinates. A curved side strays this far from the polyline that it follows.
_ON_SIDE = 5e-3


@dataclass(frozen=True, eq=False)
class Quadrature:
    """Sample points whose weights add up to the shape's measure. On lines they have a direction."""

    elements: Ints
    natural: Floats
    weight: Floats
    tangent: Floats | None = None

    def positions(self, mesh: Mesh) -> Floats:
        return np.einsum("pn,pnd->pd", lagrange(self.natural)[0], mesh.nodes[mesh.elements[self.elements]])


def quadrature(mesh: Mesh, shape: BaseGeometry) -> Quadrature:
    if dimension(shape) == 0:
        points = shapely.get_coordinates(shape)
        return _at(mesh, points, np.ones(len(points)), None)
    return _on_line(mesh, shape) if dimension(shape) == 1 else _on_area(mesh, shape)


def _on_line(mesh: Mesh, shape: BaseGeometry) -> Quadrature:
    abscissae, weights = np.polynomial.legendre.leggauss(3)
    points, weight, tangent = [], [], []
    for start, end in segments_of(shape):
        cuts = element_borders(mesh, start, end)
        along = cuts[:-1, None] + np.diff(cuts)[:, None] * (abscissae + 1) / 2
        points.append(start + along.reshape(-1, 1) * (end - start))
        weight.append(np.outer(np.diff(cuts), weights).ravel() * norm(end - start) / 2)
        tangent.append(np.tile(unit(end - start), (along.size, 1)))
    xy = np.concatenate(points)
    return _at(mesh, xy, np.concatenate(weight), np.concatenate(tangent))


def _at(mesh: Mesh, points: Floats, weight: Floats, tangent: Floats | None) -> Quadrature:
    """What lies on a hinge is shared by its two sides, whose slopes differ."""
    element, natural = mesh.locate(points)
    facing = np.full(len(mesh.nodes), -1)
    facing[mesh.hinged[:, :, 1]] = mesh.hinged[:, ::-1, 1]
    outward = np.where(facing[mesh.elements[element, 4:8]] >= 0, natural @ NODE_POSITIONS[4:8].T, -np.inf)
    on = np.flatnonzero(outward.max(axis=1) > 1 - _ON_SIDE)
    if not len(on):
        return Quadrature(element, natural, weight, tangent)
    beyond = mesh.owners[facing[mesh.elements[element[on], 4 + outward[on].argmax(axis=1)]]]
    source = np.concatenate([np.arange(len(points)), on])
    return Quadrature(
        np.concatenate([element, beyond]),
        np.concatenate([natural, mesh.natural(beyond, points[on])]),
        (weight / np.bincount(source))[source],
        None if tangent is None else tangent[source],
    )


def element_borders(mesh: Mesh, start: Floats, end: Floats) -> Floats:
    """The fractions of a segment at which it passes from one element to the next."""
    step = end - start
    near = mesh.tree.query(shapely.LineString([start, end]), "dwithin", 1e-3 * float(norm(step)))
    corners = mesh.nodes[mesh.elements[near, :4]] - start
    side = (np.roll(corners, -1, axis=1) - corners).reshape(-1, 2)
    corners = corners.reshape(-1, 2)
    skew = cross(step, side)
    crossing = np.abs(skew) > 1e-6 * norm(step) * norm(side)
    on_segment = cross(corners, side)[crossing] / skew[crossing]
    on_side = cross(corners, step)[crossing] / skew[crossing]
    inner = on_segment[(np.abs(on_side - 0.5) < 0.51) & (np.abs(on_segment - 0.5) < 0.5)]
    return np.unique(np.concatenate([[0.0, 1.0], inner]).round(9))


def _on_area(mesh: Mesh, shape: BaseGeometry) -> Quadrature:
    shapely.prepare(shape)
    touched = mesh.tree.query(shape, "intersects")
    inside = shapely.contains(shape, mesh.polygons[touched])
    rim = touched[~inside]
    clipped = shapely.intersection(mesh.polygons[rim], shape)
    share = shapely.area(clipped) / shapely.area(mesh.polygons[rim])
    # A curved side and the polyline that it follows differ by a hair, which must not count as a cut.
    whole = np.concatenate([touched[inside], rim[share > 0.995]])
    cut = (share > 1e-6) & (share <= 0.995)

    natural, weights = gauss(3)
    elements = [np.repeat(whole, len(weights))]
    positions = [np.tile(natural, (len(whole), 1))]
    weight = [(mesh.jacobians(natural)[1][whole] * weights).ravel()]
    if cut.any():
        points, piece_weight, piece = area_rule(clipped[cut])
        owner = rim[cut][piece]
        elements.append(owner)
        positions.append(mesh.natural(owner, points))
        weight.append(piece_weight)
    total = sum(part.sum() for part in weight)
    if abs(total / shape.area - 1) > 0.05:
        raise SolverError(
            f"the mesh covers {total:.4g} of the {shape.area:.4g} m² at {at(shape.representative_point())}. "
            "Use a smaller mesh_size."
        )
    rule = Quadrature(np.concatenate(elements), np.concatenate(positions), np.concatenate(weight) * shape.area / total)
    return _with_true_moments(rule, mesh, shape)


def _with_true_moments(rule: Quadrature, mesh: Mesh, shape: BaseGeometry) -> Quadrature:
    """Makes up for the hairs that were added or lost, which would leave a force over from a couple's pressure."""
    xx, yy, xy = second_moments(shape)
    spreads, axes = np.linalg.eigh(np.array([[xx, xy], [xy, yy]]) / shape.area)
    if spreads[0] <= 1e-12 * spreads[1]:
        return rule
    u, v = ((rule.positions(mesh) - shape.centroid.coords[0]) @ axes / np.sqrt(spreads)).T
    terms = np.stack([np.ones(len(u)), u, v, u * u, v * v, u * v])
    missing = np.array([1, 0, 0, 1, 1, 0]) - terms @ rule.weight / shape.area
    if np.abs(missing).max() < 1e-9:
        return rule
    change = np.linalg.lstsq((terms * rule.weight) @ terms.T / shape.area, missing, rcond=1e-9)[0] @ terms
    return replace(rule, weight=rule.weight * (1 + change)) if np.abs(change).max() < 1 else rule
