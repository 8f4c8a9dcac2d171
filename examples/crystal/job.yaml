# A crystal of 316L steel is cycled along [111].
materials:
  steel: { preset: steel-316l }

analysis:
  type: test
  material: steel
  axes: [[0.57735, -0.70711, -0.40825], [0.57735, 0.70711, -0.40825]]
  path:
    - { cycles: 3, alternating: true, e11: 0.004 }
