# The notched strip by FE², NTFA, a law that is fitted to the cell, and a mean-field scheme,
# with errors and times. The coarse cell is too stiff in flow, and far from isotropic: NTFA inherits
# both, the law misses the shear test that is left out of its fit, and the scheme knows of neither.
materials:
  resin: { type: plastic, E: 3000, nu: 0.35, yield: 30, hardening: { type: linear, H: 300 } }
  glass: { type: elastic, E: 72000, nu: 0.22 }
  composite:
    type: cell
    mesh: ../meshes/sphere-tet4-small.msh
    phases: { matrix: resin, particle: glass }
    formulation: standard
  reduced: { type: ntfa, cell: composite, regions: 4 } # few, for speed in a part
  fitted: { type: plastic, E: 4000, nu: 0.33, yield: 30, hardening: { type: linear, H: 300 } }
  scheme:
    {
      type: mean-field,
      scheme: modified-secant,
      matrix: resin,
      inclusions: [{ material: glass, fraction: 0.181 }],
    }

analysis:
  type: compare
  reference: composite
  candidates: [reduced, fitted, scheme]
  fit:
    - material: fitted
      parameters: { E: [2000, 10000], nu: [0.2, 0.45], yield: [10, 100], hardening.H: [0, 5000] }
      tests:
        - { reference: composite, path: [{ e11: 0.04 }] }
        - { reference: composite, path: [{ g12: 0.06 }], validate: true }
  structure:
    mesh: ../meshes/notched-strip-hex8.inp
    sections: [{ set: strip, material: composite }]
    steps:
      - increments: 4
        displacements: [{ set: left, x: 0, y: 0, z: 0 }, { set: right, x: 0.6 }]
      - increments: 1
        displacements: [{ set: right, x: 0.3 }]
