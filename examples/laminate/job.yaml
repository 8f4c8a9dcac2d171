# A [0/45/−45/90]s flax laminate is loaded and unloaded. Its plies crack one after another.
materials:
  ply: { preset: flax-epoxy-ply }
  stack:
    type: laminate
    layers:
      - { material: ply }
      - { material: ply, angle: 45 }
      - { material: ply, angle: -45 }
      - { material: ply, angle: 90 }

analysis:
  type: test
  material: stack
  phases: true
  path:
    - { cycles: 1, s11: 80 }
    - { cycles: 1, s11: 140 }
