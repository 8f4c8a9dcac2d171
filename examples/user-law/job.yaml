# A law of your own, here in creep and recovery. It gives no tangent, and gets a numerical one.
materials:
  wax:
    { type: user, module: sinh-creep.ts, parameters: { K: 2500, G: 1000, rate: 1e-5, stress: 8 } }

analysis:
  type: test
  material: wax
  path:
    - { duration: 1, s11: 30 }
    - { duration: 100 }
    - { duration: 1, s11: 0 }
