/** FANS, an FFT-accelerated voxel solver, if it is on the path. Its input is made with h5py. */

import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { isotropicModuli } from '../../src/material/parts/elasticity';
import { glass, resin } from '../cells';
import { execute, isInstalled, median, scratch } from '../harness';
import { hasPython, python } from './python';

/** Seconds for the six load cases on two ranks, and C11. */
export function runFans(image: string): { seconds: number; c11: number } | undefined {
  if (!isInstalled('FANS') || !hasPython('h5py')) return undefined;
  const cwd = scratch('fans');
  const h5py = (code: string, ...args: string[]): string =>
    execute(python, ['-c', `import h5py, numpy, sys\n${code}`, ...args], { cwd });
  h5py("h5py.File('cell.h5', 'w')['ms'] = numpy.load(sys.argv[1]).T.astype('uint16')", image);

  const moduli = [resin, glass].map(isotropicModuli);
  const material_properties = {
    bulk_modulus: moduli.map(({ bulk }) => bulk),
    shear_modulus: moduli.map(({ shear }) => shear),
  };
  const units = [0, 1, 2, 3, 4, 5];
  const input = {
    microstructure: { filepath: 'cell.h5', datasetname: '/ms', L: [1, 1, 1] },
    problem_type: 'mechanical',
    strain_type: 'small',
    materials: [{ phases: [0, 1], matmodel: 'LinearElasticIsotropic', material_properties }],
    FE_type: 'HEX8',
    method: 'cg',
    error_parameters: { measure: 'Linfinity', type: 'relative', tolerance: 1e-4 },
    n_it: 200,
    macroscale_loading: units.map((i) => [units.map((j) => +(i === j))]),
    results: ['stress_average'],
  };
  writeFileSync(join(cwd, 'input.json'), JSON.stringify(input));
  const flags = process.getuid?.() === 0 ? ['--allow-run-as-root'] : [];
  const command = [...flags, '-n', '2', 'FANS', 'input.json', 'out.h5'];
  const seconds = median(1, () => execute('mpirun', command, { cwd, timeout: 600_000 }));
  const first =
    "f = h5py.File('out.h5'); print(f[f.visit(lambda n: n if n.endswith('stress_average') else None)][0])";
  return { seconds, c11: Number(h5py(first)) };
}
