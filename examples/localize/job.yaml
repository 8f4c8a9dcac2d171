# The notched strip with NTFA, and then its most strained point on the full cell.
materials:
  resin: { type: plastic, E: 3000, nu: 0.35, yield: 30, hardening: { type: linear, H: 300 } }
  glass: { type: elastic, E: 72000, nu: 0.22 }
  composite:
    type: cell
    mesh: ../meshes/sphere-tet4-small.msh
    phases: { matrix: resin, particle: glass }
    formulation: standard
  reduced: { type: ntfa, cell: composite, regions: 4 } # few, for speed in a part

analysis:
  type: localize
  cell: composite
  at: worst
  structure:
    mesh: ../meshes/notched-strip-hex8.inp
    sections: [{ set: strip, material: reduced }]
    steps:
      - increments: 4
        displacements: [{ set: left, x: 0, y: 0, z: 0 }, { set: right, x: 0.6 }]
      - increments: 1
        displacements: [{ set: right, x: 0.3 }]
