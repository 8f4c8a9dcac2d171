# Where a particle-filled metal dissipates most in a stabilized cycle, from its NTFA model.
materials:
  metal: { preset: metal-cyclic }
  ceramic: { type: elastic, E: 300000, nu: 0.25 }
  composite:
    type: cell
    mesh: ../meshes/sphere-tet4-small.msh
    phases: { matrix: metal, particle: ceramic }
    formulation: standard
  reduced: { type: ntfa, cell: composite }

analysis:
  type: fatigue
  material: reduced
  cycle: [{ cycles: 1, period: 10, alternating: true, e11: 0.0025 }]
  life: { C: 100, beta: 0.6 }
