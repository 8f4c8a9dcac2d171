// The source of mixed-order2.msh: a unit cube of quadratic hexahedra and prisms, in Gmsh 4.8.
// The left half is in two groups, and the right half's base is drawn clockwise.
Point(1) = {0, 0, 0}; Point(2) = {0.5, 0, 0}; Point(3) = {1, 0, 0};
Point(4) = {1, 1, 0}; Point(5) = {0.5, 1, 0}; Point(6) = {0, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 5};
Line(5) = {5, 6}; Line(6) = {6, 1}; Line(7) = {2, 5};
Curve Loop(1) = {1, 7, 5, 6}; Plane Surface(1) = {1};
Curve Loop(2) = {7, -4, -3, -2}; Plane Surface(2) = {2};
Transfinite Curve{:} = 2; Transfinite Surface{:}; Recombine Surface{1};
Extrude {0, 0, 1} { Surface{1, 2}; Layers{1}; Recombine; }
Physical Volume("soft layer") = {1}; Physical Volume("hard") = {2}; Physical Volume("all") = {1, 2};
Physical Surface("base") = {1, 2};
Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = 1;
