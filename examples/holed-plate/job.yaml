# A plate with a hole, of a viscoplastic metal with 20 % of ceramic spheres, with the additive
# scheme at each point (Sadowski et al., 2017). An eighth of it is pulled by 2 % at 0.01/s.
materials:
  metal:
    type: plastic
    E: 75000
    nu: 0.3
    yield: 75
    hardening: { type: voce, Q: 100, b: 10, H: 100 }
    flow: { type: perzyna, exponent: 10, rate: 1 }
  ceramic: { type: elastic, E: 400000, nu: 0.2 }
  composite:
    type: mean-field
    scheme: additive
    matrix: metal
    inclusions: [{ material: ceramic, fraction: 0.2 }]

analysis:
  type: structure
  mesh: ../meshes/holed-plate-hex8.inp
  sections: [{ set: plate, material: composite }]
  sets: { across: { x: 0 }, along: { y: 0 }, middle: { z: 0 }, grip: { x: 10 } }
  steps:
    - duration: 2
      increments: 10
      displacements:
        - { set: across, x: 0 }
        - { set: along, y: 0 }
        - { set: middle, z: 0 }
        - { set: grip, x: 0.2 }
