/** ASCII meshes of a million tetrahedra, from bytes in memory to a checked mesh, against meshio. */

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadMesh } from '../../src/io/formats';
import { elementCount } from '../../src/mesh/mesh';
import { type Comparison, execute, requireAgreement, scratch, type Suite } from '../harness';

const formats = {
  'a.msh': 'gmsh',
  'b.msh': 'gmsh22',
  'c.inp': 'abaqus',
  'd.vtk': 'vtk',
  'e.vtu': 'vtu',
  'f.mesh': 'medit',
};

/** With `write`, makes the file. Else prints its elements and the time that meshio takes to read it. */
const peer = `
import sys, time, itertools, meshio, numpy as np
action, file, format = sys.argv[1:]
if action == 'write':
    n = 56
    points = np.indices((n + 1,) * 3).reshape(3, -1).T / n * np.pi
    step = [(n + 1) ** 2, n + 1, 1]
    first = np.indices((n,) * 3).reshape(3, -1).T @ step
    paths = np.array([np.cumsum([0, *order]) for order in itertools.permutations(step)])
    cells = (first[:, None, None] + paths).reshape(-1, 4)
    plain = {} if format in ('abaqus', 'medit') else {'binary': False}
    meshio.write(file, meshio.Mesh(points, [('tetra', cells)]), format, **plain)
else:
    start = time.perf_counter()
    mesh = meshio.read(file, format.replace('22', ''))
    print(len(mesh.cells[0]), time.perf_counter() - start)
`;

export const suite: Suite = async () => {
  const folder = scratch('readers');
  const script = join(folder, 'peer.py');
  writeFileSync(script, peer);
  const comparisons: Comparison[] = [];
  for (const [name, format] of Object.entries(formats)) {
    const file = join(folder, name);
    const meshio = (action: string): string => execute('python3', [script, action, file, format]);
    try {
      meshio('write');
    } catch {
      return [{ work: 'ASCII meshes', ours: NaN, peer: 'meshio', theirs: undefined, target: 1 }];
    }
    const bytes = readFileSync(file);
    const start = performance.now();
    const mesh = await loadMesh(name, () => Promise.resolve(bytes));
    const ours = (performance.now() - start) / 1000;
    const [elements, theirs] = meshio('read').trim().split(' ').map(Number);
    requireAgreement(elementCount(mesh), elements, 0);
    const work = `${format}, ${Math.round(bytes.length / 1e6)} MB`;
    comparisons.push(
      { work, ours, peer: 'meshio', theirs, target: 1 },
      { work, ours, peer: '30 MB/s', theirs: bytes.length / 30e6, target: 1 },
    );
  }
  return comparisons;
};
