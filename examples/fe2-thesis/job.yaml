# FE² at the size of Tikarrouchine's thesis: 720 cells of 7,068 tetrahedra with a viscoplastic,
# damaging matrix, pulled fast, pulled slowly and unloaded in 42 increments. It takes minutes.
# The rates are those of the thesis; its part and durations are not known, and these stand in.
materials:
  matrix: { preset: polymer-damage }
  glass: { type: elastic, E: 72000, nu: 0.26 }
  composite:
    type: cell
    mesh: ../meshes/short-fibre-tet4.msh
    phases: { matrix: matrix, fibre: glass }
    formulation: standard

analysis:
  type: structure
  mesh: ../meshes/notched-strip-hex8.inp
  sections: [{ set: strip, material: composite }]
  localize: [[27, 3, 1]] # the cell at the root of the notch
  fields: [0.8, 2.8, 3.6]
  steps:
    - duration: 0.8
      increments: 14
      displacements: [{ set: left, x: 0, y: 0, z: 0 }, { set: right, x: 1.75 }]
    - { duration: 2, increments: 14, displacements: [{ set: right, x: 2.0625 }] }
    - { duration: 0.8, increments: 14, displacements: [{ set: right, x: 1.3125 }] }
