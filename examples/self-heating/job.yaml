# A polymer is cycled without losing heat: it cools in tension, and warms from cycle to cycle.
materials:
  polymer: { preset: polymer-thermal }
analysis:
  type: test
  material: polymer
  temperature: 293.15
  thermal: adiabatic
  path: [{ cycles: 5, period: 20, alternating: true, e11: 0.05 }]
