# A rubber honeycomb is crushed to half its length, through the buckling of its walls.
materials:
  rubber: { type: neo-hookean, mu: 4.225, d: 0 } # d: 0 is incompressible
  honeycomb:
    type: cell
    geometry: { type: honeycomb, fraction: 0.15, resolution: 24 }
    phases: { wall: rubber, core: void }
analysis:
  type: test
  material: honeycomb
  path: [{ increments: 20, F22: 0.5, F11: 1, F33: 1 }]
  fields: all
