# A short-fibre cell is pulled along its fibres, unloaded, and then sheared under stress control.
materials:
  resin: { type: plastic, E: 3000, nu: 0.35, yield: 30, hardening: { type: power, K: 120, n: 0.5 } }
  glass: { type: elastic, E: 72000, nu: 0.22 }
  composite:
    type: cell
    mesh: ../meshes/short-fibre-tet4.msh
    phases: { matrix: resin, fibre: glass }
    formulation: standard

analysis:
  type: test
  material: composite
  path:
    - { increments: 10, e11: 0.02 }
    - { increments: 2, s11: 0 }
    - { increments: 5, s12: 30 }
