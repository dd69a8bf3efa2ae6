"""Reads gmsh, STEP and BREP files, with gmsh in a process of its own."""
