// FE² of a twill plate with an open hole, after chapter 4 of Tikarrouchine's thesis: a quarter of a
// 60 × 120 × 2 mm gauge with a hole of radius 10, pulled along its length.
//
//     npx ts-node examples/woven-plate/example.ts [DIVISIONS] [VOXELS] [ANGLE]
//
// The plate has 2 DIVISIONS² hexahedra of eight cells each, and a cell has VOXELS² × VOXELS/3 voxels.
// The defaults are coarse, and take seconds; 6 and 48 are the size of the thesis. The quarter is symmetric
// only for an ANGLE of 0 or 45.

import { structure } from 'twoscale';

const [divisions = 1, voxels = 12, angle = 0] = process.argv.slice(2).map(Number);

/** Rays run from the hole to the side x = 30, and then to the end y = 60. */
function quarterPlate(n: number): string {
  const label = (ray: number, ring: number, layer: number): number =>
    1 + ring + (n + 1) * (ray + (2 * n + 1) * layer);
  const lines: Record<string, string[]> = {
    nodes: [],
    elements: [],
    left: [],
    bottom: [],
    top: [],
  };
  for (let ray = 0; ray <= 2 * n; ray++) {
    const turn = (Math.PI / 4) * (ray / n);
    const hole = [10 * Math.cos(turn), 10 * Math.sin(turn)];
    const edge = ray <= n ? [30, (60 * ray) / n] : [30 * (2 - ray / n), 60];
    for (let ring = 0; ring <= n; ring++) {
      const [x, y] = hole.map((start, i) => start + (edge[i] - start) * (ring / n) ** 1.5);
      for (const layer of [0, 1]) {
        const node = `${label(ray, ring, layer)}`;
        lines.nodes.push([node, x, y, 2 * layer].join());
        if (ray === 0) lines.bottom.push(node);
        if (ray === 2 * n) lines.left.push(node);
        if (ray >= n && ring === n) lines.top.push(node);
      }
      if (ray === 2 * n || ring === n) continue;
      const face = (z: number): number[] => [
        ...[label(ray, ring, z), label(ray, ring + 1, z)],
        ...[label(ray + 1, ring + 1, z), label(ray + 1, ring, z)],
      ];
      lines.elements.push([lines.elements.length + 1, ...face(0), ...face(1)].join());
    }
  }
  return [
    ...['*Node', ...lines.nodes, '*Element, type=C3D8, elset=plate', ...lines.elements],
    ...['left', 'bottom', 'top'].flatMap((set) => [`*Nset, nset=${set}`, ...lines[set]]),
    '*Nset, nset=corner\n1\n',
  ].join('\n');
}

async function main(): Promise<void> {
  const yarns = {
    width: 3.46,
    thickness: 0.21,
    spacing: 3.75,
    gap: 0.025,
    height: 0.5,
    fraction: 0.59,
  };
  const resolution = [voxels, voxels, Math.ceil(voxels / 3)];
  const { history, warnings } = await structure(
    {
      materials: {
        polyamide: { preset: 'pa66' },
        yarn: { preset: 'glass-pa66-yarn' },
        twill: {
          type: 'cell',
          geometry: { type: 'weave', pattern: 'twill', ...yarns, elements: 'voxels', resolution },
          phases: { matrix: 'polyamide', yarn: 'yarn' },
        },
      },
      mesh: 'plate.inp',
      sections: [{ set: 'plate', material: 'twill', angle }],
      localize: [[10, 0, 1]],
      steps: [
        {
          duration: 0.5,
          increments: 3,
          displacements: [
            ...[
              { set: 'left', x: 0 },
              { set: 'bottom', y: 0 },
            ],
            ...[
              { set: 'corner', z: 0 },
              { set: 'top', y: 0.12 },
            ],
          ],
        },
      ],
    },
    {
      files: { 'plate.inp': quarterPlate(divisions) },
      out: 'results/woven-plate',
      onProgress: ({ stage }) => process.stderr.write(`\r${stage}`),
    },
  );
  const forces = history.reactions.top.map(([, fy]) => (2 * fy).toFixed(0));
  console.log(`\nForce on the whole width: ${forces.join(', ')} N`);
  for (const warning of warnings) console.warn(warning);
}

void main();
