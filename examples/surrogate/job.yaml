# An RBF surrogate of a cell in plane strain, against the cell on a new direction, out and back.
materials:
  resin: { type: plastic, E: 3000, nu: 0.35, yield: 30, hardening: { type: linear, H: 300 } }
  glass: { type: elastic, E: 72000, nu: 0.22 }
  composite:
    type: cell
    mesh: ../meshes/sphere-tet4-small.msh
    phases: { matrix: resin, particle: glass }
    formulation: standard
  surrogate:
    { type: rbf, material: composite, components: [e11, e22, g12], strain: 0.03, directions: 40 }

analysis:
  type: compare
  reference: composite
  candidates: [surrogate]
  test:
    path:
      - { e11: 0.02, e22: -0.01, e33: 0, g12: 0.015 }
      - { e11: 0, e22: 0, g12: 0 }
