# Trains the NTFA model of a cell, and saves it as materials/reduced.json in the output folder.
# A later job loads it as { type: saved, file: ... }.
materials:
  resin: { type: plastic, E: 3000, nu: 0.35, yield: 30, hardening: { type: linear, H: 300 } }
  glass: { type: elastic, E: 72000, nu: 0.22 }
  composite:
    type: cell
    mesh: ../meshes/sphere-tet4-small.msh
    phases: { matrix: resin, particle: glass }
    formulation: standard
  reduced: { type: ntfa, cell: composite }

analysis: { type: train, material: reduced }
