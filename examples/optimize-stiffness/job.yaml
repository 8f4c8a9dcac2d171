# The stiffest cantilever with 40 % of aluminium in a polymer, with a cell for each third of its length.
materials:
  polymer: { type: elastic, E: 700, nu: 0.3 }
  aluminium: { type: elastic, E: 70000, nu: 0.3 }
analysis:
  type: optimize
  mesh: ../meshes/cantilever-quad4.inp
  cell: { materials: [polymer, aluminium], voxels: [12, 1, 12], size: [3, 0.25, 3] }
  sections: [{ set: inner }, { set: middle }, { set: outer }]
  steps:
    - displacements: [{ set: root, x: 0, y: 0, z: 0, rx: 0, ry: 0, rz: 0 }]
      forces: [{ set: tip, z: -10 }]
  objective: compliance
  volume: 0.4
