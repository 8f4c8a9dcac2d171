# Two cycles of a viscoplastic metal with harder spheres, and the averages in both phases.
materials:
  metal:
    type: plastic
    E: 100000
    nu: 0.3
    yield: 100
    hardening: { type: linear, H: 5000 }
    flow: { type: perzyna, exponent: 10, rate: 3.0e-4 }
  ceramic: { type: elastic, E: 400000, nu: 0.2 }
  composite:
    type: mean-field
    scheme: additive
    matrix: metal
    inclusions: [{ material: ceramic, fraction: 0.25 }]

analysis:
  type: test
  material: composite
  phases: true
  path:
    - { cycles: 2, period: 40, increments: 80, alternating: true, e11: 0.01 }
