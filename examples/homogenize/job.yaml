# Stiffness, thermal expansion and conductivity of resin with aligned short glass fibres.
materials:
  resin: { type: elastic, E: 3000, nu: 0.35, expansion: 60e-6, conductivity: 0.2 }
  glass: { type: elastic, E: 72000, nu: 0.22, expansion: 5e-6, conductivity: 1 }
  composite:
    type: cell
    mesh: ../meshes/short-fibre-tet4.msh
    phases: { matrix: resin, fibre: glass }

analysis: { type: homogenize, material: composite }
