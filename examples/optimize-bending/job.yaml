# The layout that lifts the tip most when heated. With equal moduli that is the bilayer.
materials:
  resin: { type: elastic, E: 10000, nu: 0.3, expansion: 5e-5 }
  filled: { type: elastic, E: 10000, nu: 0.3, expansion: 1e-5 }
analysis:
  type: optimize
  mesh: ../meshes/cantilever-quad4.inp
  cell: { materials: [resin, filled], voxels: [6, 6, 8], size: 1 }
  largeRotations: true
  steps:
    - increments: 2
      # The root is free to expand and to curl.
      displacements: [{ set: root, x: 0, ry: 0 }, { set: rootCentre, y: 0, z: 0, rx: 0 }]
      temperatureChange: 100
  objective: { displacement: [{ set: tip, z: 1 }] }
  volume: 0.5
