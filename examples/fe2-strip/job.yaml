# FE²: a notched strip of particle-filled resin is pulled, then released halfway.
# Each of its 720 integration points solves a unit cell of 947 tetrahedra. Units: mm and MPa.
materials:
  resin: { type: plastic, E: 3000, nu: 0.35, yield: 30, hardening: { type: linear, H: 300 } }
  glass: { type: elastic, E: 72000, nu: 0.22 }
  composite:
    type: cell
    mesh: ../meshes/sphere-tet4-small.msh
    phases: { matrix: resin, particle: glass }
    formulation: standard # linear tetrahedra are a little stiff in plastic flow, but quick

analysis:
  type: structure
  mesh: ../meshes/notched-strip-hex8.inp
  sections: [{ set: strip, material: composite }]
  steps:
    - increments: 4
      displacements: [{ set: left, x: 0, y: 0, z: 0 }, { set: right, x: 0.6 }]
    - increments: 1
      displacements: [{ set: right, x: 0.3 }]
