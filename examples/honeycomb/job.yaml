# A porous cell. Try "boundary: affine" to see how much a held outline stiffens it.
materials:
  aluminium: { type: elastic, E: 70000, nu: 0.33 }
  honeycomb:
    type: cell
    geometry: { type: honeycomb, fraction: 0.15 }
    phases: { wall: aluminium, core: void }
    boundary: periodic
analysis: { type: homogenize, material: honeycomb }
