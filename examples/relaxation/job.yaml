# The relaxation tensor, and the storage and loss moduli, of glass spheres in a warm resin.
materials:
  resin:
    type: viscoelastic
    E: 3000
    nu: 0.35
    prony: [{ tau: 1, G: 500 }, { tau: 10, G: 400 }]
    shift: { C1: 17.4, C2: 51.6, reference: 330 }
  glass: { preset: glass }
  composite:
    type: cell
    mesh: ../meshes/sphere-tet4-small.msh
    phases: { matrix: resin, particle: glass }
    formulation: standard

analysis:
  type: relaxation
  material: composite
  temperature: 331
  times: [0.1, 1, 10, 100]
  frequencies: [0.1]
  stepsPerDecade: 5
  fit: { name: composite } # saves the composite's own viscoelastic law
