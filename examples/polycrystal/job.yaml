# Twenty grains of 316L steel in tension.
materials:
  grain: { preset: steel-316l }
  steel:
    type: mean-field
    scheme: translated-fields-self-consistent
    inclusions: [{ material: grain, fraction: 1, grains: 20 }]

analysis:
  type: test
  material: steel
  statistics: {}
  path:
    - { duration: 0.25, increments: 20, e11: 0.004 }
