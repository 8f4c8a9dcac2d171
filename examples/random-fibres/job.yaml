# Glass fibres at random in a resin, with no mesh file.
materials:
  resin: { type: elastic, E: 3000, nu: 0.35 }
  glass: { type: elastic, E: 72000, nu: 0.22 }
  ply:
    type: cell
    geometry: { type: fibres, packing: random, fraction: 0.6, count: 10, seed: 7 }
    phases: { matrix: resin, fibre: glass }
analysis: { type: homogenize, material: ply }
