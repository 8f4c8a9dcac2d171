# The 8×8 stiffness of an unsymmetric laminate, and how it warps when heated. In MPa, mm and K.
materials:
  ply:
    type: elastic
    E1: 140000
    E2: 10000
    E3: 10000
    nu12: 0.3
    nu13: 0.3
    nu23: 0.45
    G12: 5000
    G13: 5000
    G23: 3500
    expansion: [-0.5e-6, 30e-6, 30e-6]
  panel: { type: plate-cell, plies: { material: ply, thickness: 0.5, angles: [0, 45] } }
analysis:
  type: homogenize
  material: panel
  localize: [{ k11: 0.001, temperatureChange: -100 }]
