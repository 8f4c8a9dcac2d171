# Polycarbonate follows the strain history of a file.
materials:
  resin: { preset: polycarbonate }

analysis:
  type: test
  material: resin
  path:
    - { table: strain.csv, increments: 10 }
