# Coupled FE²: a strip of filled polymer is pulled while warm air heats one side.
# Units: mm, s, MPa and K, so conductivity is in mW/(mm K) and h in mW/(mm² K).
materials:
  polymer: { preset: polymer-thermal }
  glass: { preset: glass }
  composite:
    type: cell
    mesh: ../meshes/sphere-tet4-small.msh
    phases: { matrix: polymer, particle: glass }
    formulation: standard

analysis:
  type: structure
  mesh: ../meshes/notched-strip-hex8.inp
  sections: [{ set: strip, material: composite }]
  sets: { front: { z: 0 } }
  thermal: coupled
  energy: true
  steps:
    - duration: 5
      increments: 4
      displacements: [{ set: left, x: 0, y: 0, z: 0 }, { set: right, x: 1 }]
      convection: [{ set: front, h: 0.2, ambient: 310.15 }]
