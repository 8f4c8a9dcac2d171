# The layout that twists the tip most when heated.
materials:
  resin: { type: elastic, E: 10000, nu: 0.3, expansion: 5e-5 }
  filled: { type: elastic, E: 100000, nu: 0.3, expansion: 1e-5 }
analysis:
  type: optimize
  mesh: ../meshes/cantilever-quad4.inp
  cell: { materials: [resin, filled], voxels: [8, 8, 6], size: 1 }
  steps:
    - displacements: [{ set: root, x: 0, y: 0, z: 0, rx: 0, ry: 0, rz: 0 }]
      temperatureChange: 100
  objective: { displacement: [{ set: tipLeft, z: 1 }, { set: tipRight, z: -1 }] }
  volume: 0.5
