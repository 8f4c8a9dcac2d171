# One end of a composite strip is heated for a minute, and then left to reach its steady state.
materials:
  polymer: { preset: polymer-thermal }
  glass: { preset: glass }
  composite:
    type: cell
    mesh: ../meshes/sphere-tet4-small.msh
    phases: { matrix: polymer, particle: glass }
    formulation: standard

analysis:
  type: structure
  mesh: ../meshes/notched-strip-hex8.inp
  sections: [{ set: strip, material: composite }]
  thermal: conduction
  monitor: [left]
  steps:
    - {
        duration: 60,
        fluxes: [{ set: left, value: 0.5 }],
        temperatures: [{ set: right, value: 293.15 }],
      }
    - { increments: 1, steady: true }
