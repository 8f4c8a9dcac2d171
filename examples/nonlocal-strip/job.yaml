# A notched strip of polyamide softens. The nonlocal field gives its damage a width of its own.
materials:
  polyamide:
    preset: pa66-reference
    nonlocal: { modulus: 5000, length: 4 }

analysis:
  type: structure
  mesh: ../meshes/notched-strip-hex8.inp
  sections: [{ set: strip, material: polyamide }]
  stabilization: auto
  steps:
    - increments: 30
      displacements: [{ set: left, x: 0, y: 0, z: 0 }, { set: right, x: 3.5 }]
