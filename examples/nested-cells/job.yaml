# Three scales in one job: fibres in a yarn, and yarns in a weave.
materials:
  resin: { type: elastic, E: 2074, nu: 0.3 }
  glass: { type: elastic, E: 72400, nu: 0.22 }
  yarn:
    type: cell
    geometry: { type: fibres, packing: hexagonal, fraction: 0.7 }
    phases: { matrix: resin, fibre: glass }
  fabric:
    type: cell
    geometry:
      {
        type: weave,
        pattern: plain,
        width: 3.46,
        thickness: 0.21,
        spacing: 3.75,
        resolution: [16, 16, 8],
      }
    # The fibres of a 2D cell run along its axis 3, and those of a yarn along its axis 1.
    phases: { matrix: resin, yarn: { material: yarn, axes: [[0, 1, 0], [0, 0, 1]] } }

analysis:
  type: test
  material: fabric
  anglePly: 30
  path: [{ increments: 1, s11: 100 }]
