"""Patch tests: the element must hold constant strain and curvature exactly, however it is distorted."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from helpers import slab_of
from jobs import job
from slabline.solver.model.cells import mesh_from_cells
from slabline.solver.plate.elastic import ElasticSlab
from slabline.solver.plate.element import build_elements
from slabline.solver.plate.quadrature import quadrature
from slabline.solver.plate.structure import Structure


def distorted_mesh(seed, clockwise=False, triangles=False, count=4):
    random = np.random.default_rng(seed)
    nodes = np.stack(np.meshgrid(*[np.linspace(0, 4, count + 1)] * 2, indexing="ij"), axis=-1)
    nodes[1:-1, 1:-1] += random.uniform(-0.9, 0.9, (count - 1, count - 1, 2)) / count
    index = np.arange(nodes.size // 2).reshape(count + 1, -1)
    quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=-1).reshape(-1, 4)
    blocks = [quads[3:], quads[:3, :3], quads[:3, [0, 2, 3]]] if triangles else [quads]
    return mesh_from_cells(nodes.reshape(-1, 2), [block[:, ::-1] if clockwise else block for block in blocks])


@pytest.mark.parametrize("thickness", [4, 400])
@pytest.mark.parametrize("triangles", [False, True])
@pytest.mark.parametrize("clockwise", [False, True])
def test_patch(clockwise, triangles, thickness):
    mesh = distorted_mesh(1, clockwise, triangles)
    structure = Structure(slab_of(job(thickness=thickness)), mesh)
    x, y = mesh.nodes.T
    w = -(1 * x * x + 2 * y * y + 3 * x * y) / 2
    exact = np.column_stack([4 * x + 2 * y, 5 * y + 4 * x, w, -x - 1.5 * y, -2 * y - 1.5 * x]).ravel()
    strain = structure.strains(exact, structure.elements.bending)
    assert np.abs(strain[..., :6] - [4, 5, 6, 1, 2, 3]).max() < 1e-10

    force = np.einsum("epij,epj->epi", structure.elastic_tangent(), strain[..., :6])
    nodal = (structure.section_resistance(strain, force) + structure.support_resistance(exact)).reshape(-1, 5)
    inner = (np.abs(mesh.nodes - 2) < 2 - 1e-9).all(axis=1)
    assert np.abs(nodal[inner, :2]).max() < 1e-10 * np.abs(force[..., :3]).max()
    assert np.abs(nodal[inner, 2:]).max() < 1e-6 * np.abs(force[..., 3:]).max()


def test_parallelograms_keep_the_serendipity_functions():
    mesh = mesh_from_cells(np.array([[0, 0], [3, 1], [4, 3], [1, 2.0]]), [np.array([[0, 1, 2, 3]])])
    assert build_elements(mesh).centre[0] == approx([-0.25] * 4 + [0.5] * 4)


def test_deflection_converges_on_distorted_meshes():
    slab = slab_of(job(thickness=200))

    def work(count):
        structure = Structure(slab, distorted_mesh(2, clockwise=True, count=count))
        state = ElasticSlab(structure).under(slab.combinations[0]).state
        return structure.load(slab.combinations[0]) @ state.displacement.ravel()

    fine = work(64)
    errors = np.abs([work(count) / fine - 1 for count in (8, 16, 32)])
    assert np.log2(errors[0] / errors[2]) / 2 > 3.3


@given(st.lists(st.tuples(st.floats(0, 4), st.floats(0, 4)), min_size=3, max_size=5))
def test_quadrature_is_exact_over_shapes_that_the_mesh_ignores(points):
    mesh, hull = distorted_mesh(3), shapely.MultiPoint(points).convex_hull
    if hull.area < 0.05:
        return
    for shape in (hull, hull.exterior):
        rule = quadrature(mesh, shape)
        read = build_elements(mesh).interpolation(rule.elements, rule.natural, 2)
        centre = [rule.weight @ (read @ np.repeat(axis, 5)) / rule.weight.sum() for axis in mesh.nodes.T]
        assert centre == approx(shape.centroid.coords[0], abs=2e-3)
