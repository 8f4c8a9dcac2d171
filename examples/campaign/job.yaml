# The six standard patterns on a cell, side by side. A second run into the same folder reuses them.
materials:
  resin: { type: plastic, E: 3000, nu: 0.35, yield: 30, hardening: { type: linear, H: 300 } }
  glass: { type: elastic, E: 72000, nu: 0.22 }
  composite:
    type: cell
    mesh: ../meshes/sphere-tet4-small.msh
    phases: { matrix: resin, particle: glass }
    formulation: standard

analysis: { type: campaign, material: composite, strain: 0.03, increments: 5 }
