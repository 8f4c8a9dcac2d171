# A deck with sections needs no phases. This one has two instances of a ply, of which one is turned.
materials:
  crossPly: { type: cell, mesh: cross-ply.inp }
analysis: { type: homogenize, material: crossPly }
