// A 6 m by 5 m panel with a round opening. Lengths are in metres.
SetFactory("OpenCASCADE");

Point(1) = {0, 0, 0};
Point(2) = {6, 0, 0};
Point(3) = {6, 5, 0};
Point(4) = {0, 5, 0};
Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 1};
Circle(5) = {4.4, 3.5, 0, 0.5};

Curve Loop(1) = {1, 2, 3, 4};
Curve Loop(2) = {5};
Plane Surface(1) = {1, 2};

// The job file finds its places by these names.
Physical Surface("slab") = {1};
Physical Curve("simple") = {1, 2, 3};
Physical Curve("fixed") = {4};

// For meshing in gmsh itself.
Mesh.MeshSizeMax = 0.5;
Mesh.MeshSizeFromCurvature = 16;
Mesh.ElementOrder = 2;
