# A glass and polyamide 2/2 twill in shear: it creeps, and then ratchets in cycles, while the matrix
# sheds load and the yarns crack. This grid is coarse, to be quick: "elements: linear" with
# "resolution: [24, 24, 6]" gives 41,100 tetrahedra.
materials:
  polyamide: { preset: pa66 }
  yarn: { preset: glass-pa66-yarn }
  twill:
    type: cell
    geometry:
      type: weave
      pattern: twill
      width: 3.46
      thickness: 0.21
      spacing: 3.75
      gap: 0.025
      height: 0.5
      fraction: 0.59
      hybrid: true
      resolution: [12, 12, 4]
    phases: { matrix: polyamide, warp: yarn, weft: yarn }

analysis:
  type: test
  material: twill
  phases: true
  fields: [5, 305]
  path:
    - { duration: 5, increments: 5, s12: 40 }
    - { duration: 300, increments: 5 }
    - { duration: 5, increments: 2, s12: 0 }
    - { cycles: 3, period: 1, increments: 6, s12: 50 }
