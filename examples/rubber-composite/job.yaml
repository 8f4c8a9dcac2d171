# The whole decoupled analysis of a fibre-reinforced rubber (Terada et al., 2013): six tests of the
# cell, a polynomial law fitted to them, the notched strip with that law, and its most strained
# point on the cell. The fibres run along 3, across the strip.
materials:
  rubber: { type: ogden, mu: [1.9384, 0.014], alpha: [1.3, 5], d: 1.429e-3 }
  cord: { type: neo-hookean, mu: 700, d: 1e-3 }
  composite:
    type: cell
    geometry: { type: fibres, packing: square, fraction: 0.283, resolution: 6 }
    phases: { matrix: rubber, fibre: cord }
  law: { type: polynomial, fibres: [[0, 0, 1]], I1: [1, 0], I2: [0], I4: [50, 0], d: 1e-3 }

analysis:
  type: localize
  cell: composite
  fit:
    - material: law
      method: linear
      objective: relative
      parameters: { I1: [0, 100], I2: [0, 100], I4: [-1000, 1000], d: [1e-5, 1] }
      tests:
        - { reference: composite, campaign: { strain: 0.2, increments: 5 } }
        - { reference: composite, path: [{ F11: 1.2, F33: 1, increments: 5 }], validate: true }
  structure:
    mesh: ../meshes/notched-strip-hex8.inp
    sections: [{ set: strip, material: law }]
    steps:
      - increments: 4
        displacements: [{ set: left, x: 0, y: 0, z: 0 }, { set: right, x: 3 }]
