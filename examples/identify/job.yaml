# The yield stress and hardening of a resin, from a tension test as a machine saves it.
# The table is synthetic: yield 32 MPa and H 450 MPa, with noise of 0.2 MPa.
materials:
  resin: { type: plastic, E: 3000, nu: 0.35, yield: 20, hardening: { type: linear, H: 100 } }

analysis:
  type: identify
  material: resin
  parameters: { yield: [5, 100], hardening.H: [0, 2000] }
  tests: [{ data: tension.csv }]
