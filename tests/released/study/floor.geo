// A script is cleaned before it is hashed.
SetFactory("OpenCASCADE");
DefineConstant[length = {5, Name "Length"}];
Rectangle(1) = {0, 0, 0, length, 3};
Mesh 2;
