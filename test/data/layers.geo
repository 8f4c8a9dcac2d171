// Two equal layers across x, in tetrahedra, with a named face.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 0.5, 1, 1};
Box(2) = {0.5, 0, 0, 0.5, 1, 1};
Coherence;
Physical Volume("soft", 1) = {1};
Physical Volume("hard", 2) = {2};
Physical Surface("left", 7) = {1};
Mesh.MeshSizeMax = 0.6;
Mesh.MeshSizeFromPoints = 0;
