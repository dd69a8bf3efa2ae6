"""gmsh files in, and meshing."""
