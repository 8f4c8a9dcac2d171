# A paste that stiffens and creeps less as it cures, with sand, loaded on its third day. In MPa and days.
materials:
  paste:
    type: plastic
    E: 20000
    nu: 0.25
    yield: 0
    flow: { type: norton, stress: 1.0e+5, exponent: 1 }
  sand: { type: elastic, E: 70000, nu: 0.2 }
  mortar:
    type: mean-field
    scheme: modified-secant
    matrix: paste
    ageing: { time: [0, 7, 28], value: [0.3, 0.8, 1], viscosity: [0.1, 0.5, 1] }
    inclusions: [{ material: sand, fraction: 0.3 }]

analysis:
  type: test
  material: mortar
  energy: false
  path:
    - { duration: 2, increments: 1 }
    - { duration: 0.01, increments: 1, s11: -10 }
    - { duration: 26, increments: 52 }
