# A strip that an end moment of 2π EI / L rolls into a circle.
materials:
  solid: { type: elastic, E: 120000, nu: 0 }
  sheet: { type: plate-cell, plies: { material: solid, thickness: 0.1 } }
analysis:
  type: structure
  mesh: ../meshes/cantilever-quad4.inp
  sections: [{ set: plate, material: sheet }]
  largeRotations: true
  localize: [[15, 5, 0]]
  steps:
    - increments: 20
      displacements: [{ set: root, x: 0, y: 0, z: 0, rx: 0, ry: 0, rz: 0 }]
      moments: [{ set: tip, y: -20.943951 }]
