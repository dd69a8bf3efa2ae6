"""A mesh's elements are counted from its headers, in each of gmsh's formats."""

import pytest

import slabline
from helpers import gmsh_mesh
from slabline.converters.formats.gmsh import reader
from slabline.converters.formats.gmsh.counting import surface_elements

# 6 × 5 quadrilaterals beside 2 × 6 × 5 triangles, with their points and lines.
GEO = """
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 6, 5}; Rectangle(2) = {7, 0, 0, 6, 5};
Transfinite Curve{1, 3, 5, 7} = 7; Transfinite Curve{2, 4, 6, 8} = 6;
Transfinite Surface{1, 2}; Recombine Surface{1};
"""


@pytest.mark.parametrize("order", [1, 2])
@pytest.mark.parametrize("binary", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.1])
def test_too_large_a_mesh_never_reaches_gmsh(tmp_path, monkeypatch, version, binary, order):
    (tmp_path / "a.geo").write_text(GEO)
    path = gmsh_mesh(tmp_path / "a.geo", tmp_path / "a.msh", MshFileVersion=version, Binary=binary, ElementOrder=order)
    assert surface_elements(path.read_bytes(), 90) == 90
    monkeypatch.setattr(reader, "MAX_ELEMENTS", 89)
    monkeypatch.setattr(reader, "call_gmsh", None)
    with pytest.raises(slabline.InputError, match=r"a\.msh has 90 elements, and the limit is 89"):
        slabline.inspect(path)


@pytest.mark.parametrize(("version", "header"), [("2.2", "9000000"), ("4.1", "1 9000000 1 9000000\n2 1 2 9000000")])
def test_a_count_that_the_file_does_not_live_up_to(tmp_path, version, header):
    (tmp_path / "a.msh").write_text(f"$MeshFormat\n{version} 0 8\n$EndMeshFormat\n$Elements\n{header}\n$EndElements\n")
    with pytest.raises(slabline.InputError, match="9,000,000 elements"):
        slabline.inspect(tmp_path / "a.msh")
