# Eight copies of a cell as one fully resolved, insulated block: what coupled FE² should agree with.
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
  mesh: { tile: composite, copies: [2, 2, 2] }
  thermal: coupled
  steps:
    - duration: 5
      increments: 5
      displacements:
        [{ set: xmin, x: 0 }, { set: ymin, y: 0 }, { set: zmin, z: 0 }, { set: xmax, x: 0.1 }]
