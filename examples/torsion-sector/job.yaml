# A waisted tube is pulled and twisted. One sector of 10° stands for it, so multiply the force and the torque by 36.
materials:
  polyamide: { preset: pa66-rh50-asymmetric }

analysis:
  type: structure
  mesh: sector.inp
  sections: [{ set: all, material: polyamide }]
  sector: { from: first, to: second, angle: 10 }
  sets: { foot: { z: 0 }, head: { z: 20 } }
  ties: { grip: { set: head } }
  steps:
    - duration: 2
      displacements: [{ set: foot, x: 0, y: 0, z: 0 }, { set: grip, z: 0.6, rz: 4 }]
