# A notched strip of short-fibre polyamide, with an orientation tensor for each element, as a
# mould-filling program gives them. These are made up: the fibres line up towards the edges.
materials:
  polyamide: { type: elastic, E: 3000, nu: 0.38 }
  glass: { type: elastic, E: 72000, nu: 0.22 }
  moulding:
    type: mean-field
    scheme: mori-tanaka
    matrix: polyamide
    inclusions: [{ material: glass, fraction: 0.16, aspect: 20, orientation: [1, 0, 0] }]

analysis:
  type: structure
  mesh: ../meshes/notched-strip-hex8.inp
  sections: [{ set: strip, material: moulding, orientation: fibres.csv }]
  steps:
    - increments: 1
      displacements: [{ set: left, x: 0, y: 0, z: 0 }, { set: right, x: 0.1 }]
