"""Meshes a slab with quadrilaterals that follow its openings, supports, zones and loads."""

import math
from dataclasses import replace

import numpy as np

from slabline.converters.formats.gmsh.process import GmshError, call_gmsh
from slabline.converters.meshing.grid import grid_of, is_parallelogram
from slabline.converters.meshing.guides import network_of
from slabline.converters.meshing.lattice import lattice_of
from slabline.converters.meshing.opening import opened
from slabline.converters.meshing.sizing import GROWTH, default_size, fine_spots, narrow_spots
from slabline.converters.meshing.topology import Topology, topology_of
from slabline.solver.arrays import Floats
from slabline.solver.errors import InputError, SolverError
from slabline.solver.model.cells import mesh_from_cells
from slabline.solver.model.joints import uncut
from slabline.solver.model.linework import Network
from slabline.solver.model.mesh import MAX_ELEMENTS, NODE_POSITIONS, Mesh
from slabline.solver.model.shapes import own_axes
from slabline.solver.model.shifting import slab_from
from slabline.solver.model.slab import Slab

# gmsh's algorithm, and whether triangles are paired up. Split triangles give more elements, but never a folded one.
_ATTEMPTS = ((8, True), (6, True), (6, False))
_GOOD_QUALITY = 0.15


def generate_mesh(slab: Slab, size: float | None = None) -> Mesh:
    size = size or default_size(slab)
    if slab.plan.area / size**2 > MAX_ELEMENTS:
        raise InputError(
            f"a mesh_size of {size:g} m gives about {slab.plan.area / size**2:,.0f} elements, and the limit is "
            f"{MAX_ELEMENTS:,}. Use at least {1.01 * math.sqrt(slab.plan.area / MAX_ELEMENTS):.3g} m."
        )
    whole = uncut(slab)
    origin = np.array(whole.plan.centroid.coords[0])
    local = slab_from(origin, whole)
    try:
        mesh = _near_the_origin(local, network_of(local, size), size)
    except SolverError:
        mesh = _near_the_origin(local, network_of(local, size, follows_all=False), size)
    cure = "Redraw it where it nearly touches another line, or try a smaller mesh_size."
    return opened(Mesh(mesh.nodes + origin, mesh.elements), whole, cure)


def _near_the_origin(slab: Slab, network: Network, size: float) -> Mesh:
    polylines = network.curves(long=size)
    fine = fine_spots(slab, size)
    if slab.beams and (mesh := lattice_of(slab.plan, polylines, network.points, fine, size, has_beams=True)):
        return mesh
    spots = fine + narrow_spots(polylines, size)
    topology = topology_of(network, polylines, size)
    if not spots and all(is_parallelogram(face, polylines) for face in topology.faces):
        return grid_of(topology.faces, polylines, size)
    return lattice_of(slab.plan, polylines, network.points, spots, size) or _by_gmsh(slab, topology, spots, size)


def _by_gmsh(slab: Slab, topology: Topology, spots: list[tuple[Floats, float]], size: float) -> Mesh:
    """The first attempt that is good, or else the best."""
    # gmsh's tolerances and its frontal directions behave best in the slab's own axes.
    origin, axes = own_axes(slab.plan)
    request = vars(replace(topology, vertices=(topology.vertices - origin) @ axes.T))
    request |= {"size": size, "growth": GROWTH, "refinements": [((xy - origin) @ axes.T, fine) for xy, fine in spots]}

    meshes, failure = [], ""
    for algorithm, recombine in _ATTEMPTS:
        try:
            nodes, blocks = call_gmsh("mesh", algorithm=algorithm, recombine=recombine, **request)
            if not blocks:
                raise GmshError("it made no elements")
            mesh = mesh_from_cells(nodes @ axes + origin, blocks)
            if abs(mesh.areas.sum() / slab.plan.area - 1) > 2e-3:
                raise GmshError(f"its mesh covers {mesh.areas.sum():.4g} of {slab.plan.area:.4g} m²")
        except (GmshError, InputError) as error:
            failure = str(error) if isinstance(error, GmshError) else "some of its elements were folded"
            continue
        meshes.append(mesh)
        if quality(mesh).min() > _GOOD_QUALITY:
            break
    if not meshes:
        raise SolverError(f"gmsh could not mesh the slab: {failure}. Try a smaller mesh_size.")
    return max(meshes, key=lambda mesh: quality(mesh).min())


def quality(mesh: Mesh) -> Floats:
    """For each element: 1 for a square, near 0 for a sliver or a flat corner."""
    jacobian, determinant = mesh.jacobians(NODE_POSITIONS[:4])
    return (2 * determinant / np.sum(jacobian**2, axis=(2, 3))).min(axis=1)
