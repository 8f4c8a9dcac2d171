# Stiffness, expansion and conductivity of a moulded polyamide with 30 % glass by mass.
materials:
  polyamide:
    { type: elastic, E: 3000, nu: 0.38, density: 1.14, expansion: 9.0e-5, conductivity: 0.25 }
  glass: { type: elastic, E: 72000, nu: 0.22, density: 2.55, expansion: 5.0e-6, conductivity: 1 }
  moulding:
    type: mean-field
    scheme: mori-tanaka
    matrix: polyamide
    inclusions:
      - { material: glass, massFraction: 0.3, aspect: 20, orientation: [0.75, 0.2, 0.05] }

analysis: { type: homogenize, material: moulding }
