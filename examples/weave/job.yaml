# Two scales of cells: glass fibres make a yarn, and yarns a plain weave.
materials:
  polyamide: { type: elastic, E: 2074, nu: 0.3 }
  glass: { type: elastic, E: 72400, nu: 0.22 }
  yarn:
    type: cell
    geometry: { type: fibres, packing: hexagonal, fraction: 0.85 }
    phases: { matrix: polyamide, fibre: glass }
  fabric:
    type: cell
    geometry:
      {
        type: weave,
        pattern: plain,
        width: 3.46,
        thickness: 0.21,
        spacing: 3.75,
        resolution: [20, 20, 10],
      }
    # The fibres run along axis 3 of their cell, which has to lie along axis 1 of the yarn.
    phases: { matrix: polyamide, yarn: { material: yarn, axes: [[0, 1, 0], [0, 0, 1]] } }
analysis: { type: homogenize, material: fabric }
