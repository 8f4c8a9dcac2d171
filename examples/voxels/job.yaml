# Random glass spheres on 64³ voxels, 786,432 unknowns, solved without a matrix.
materials:
  resin: { type: elastic, E: 3000, nu: 0.35, conductivity: 0.2 }
  glass: { type: elastic, E: 72000, nu: 0.22, conductivity: 1 }
  composite:
    type: cell
    geometry: { type: spheres, packing: random, fraction: 0.25, elements: voxels, resolution: 64 }
    phases: { matrix: resin, particle: glass }

analysis: { type: homogenize, material: composite }
