"""Prints C11 of a periodic two-phase tet10 cell, by fedoo with pypardiso. usage: MESH"""
import contextlib
import sys

import fedoo as fd
import meshio
import numpy as np

with contextlib.redirect_stdout(sys.stderr):
    data = meshio.read(sys.argv[1])
    tags = data.get_cell_data("gmsh:physical", "tetra10")
    fd.ModelingSpace("3D")
    mesh = fd.Mesh(data.points, data.get_cells_type("tetra10"), "tet10")
    parts = []
    for tag, (young, poisson) in {1: (3000.0, 0.35), 2: (72000.0, 0.22)}.items():
        phase = fd.Mesh(mesh.nodes, mesh.elements[tags == tag], "tet10")
        form = fd.weakform.StressEquilibrium(fd.constitutivelaw.ElasticIsotrop(young, poisson))
        parts.append(fd.Assembly.create(form, phase, n_elm_gp=4))
    problem = fd.problem.Linear(fd.Assembly.sum(*parts))
    problem.set_A(problem.assembly.get_global_matrix())
    stiffness = fd.homogen.get_tangent_stiffness(problem)
print(np.asarray(stiffness)[0, 0])
