# Polyamide 66 ratchets, damages and warms in stress cycles, and then recovers.
materials:
  polyamide: { preset: pa66 }

analysis:
  type: test
  material: polyamide
  selfHeating: { coolingTime: 160 }
  accuracy: 1e-4
  path:
    - { duration: 0.5, s11: 5 }
    - { cycles: 10, period: 1, shape: sine, s11: 50 }
    - { duration: 0.5, s11: 0 }
    - { duration: 300 }
