# The notched strip as a heated cantilever: a rigid grip pulls its end, and a pressure bends it.
materials:
  aluminium: { type: elastic, E: 70000, nu: 0.33, expansion: 2.3e-5 }
analysis:
  type: structure
  mesh: ../meshes/notched-strip-hex8.inp
  sections: [{ set: all, material: aluminium }]
  sets: { underside: { z: 0 } }
  ties: { grip: { set: right } }
  monitor: [left]
  steps:
    - increments: 1
      displacements: [{ set: left, x: 0, y: 0, z: 0 }]
      forces: [{ set: grip, x: 500 }]
    - { increments: 1, pressures: [{ set: underside, value: 0.01 }], temperatureChange: 40 }
