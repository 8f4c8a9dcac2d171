import { compare, localize } from '../../src';
import { exampleMesh, expectClose } from '../support/helpers';

describe('compare and localize', () => {
  const materials = {
    soft: { type: 'elastic', E: 1000, nu: 0.3 },
    stiff: { type: 'elastic', E: 1100, nu: 0.3 },
  } as const;
  const displacements = [
    { set: 'left', x: 0, y: 0, z: 0 },
    { set: 'right', x: 0.1 },
  ];
  const structure = {
    mesh: exampleMesh('notched-strip-hex8.inp'),
    sections: [{ set: 'strip', material: 'soft' }],
    steps: [{ increments: 2, displacements }],
  };
  const both = { materials, reference: 'soft', candidates: ['stiff'] };

  it('measures the error in a part, and in strain under a given stress', async () => {
    expectClose(
      (await compare({ ...both, structure })).runs.map(({ error }) => error),
      [0, 0.1],
      1e-8,
    );
    expectClose(
      (await compare({ ...both, test: { path: [{ s11: 1 }] } })).runs[1].motionError,
      1 / 11,
      1e-8,
    );
  });

  it('fits a candidate first', async () => {
    const fit = [
      {
        material: 'stiff',
        parameters: { E: [1, 2000] as [number, number] },
        tests: [{ reference: 'soft' }],
      },
    ];
    const { runs, fits } = await compare({ ...both, fit, structure });
    expectClose(fits.stiff.parameters.E, 1000, 1e-7);
    expect(runs[1].error).toBeLessThan(1e-7);
  });

  it('replays the most strained point', async () => {
    const worst = await localize({ materials, structure, cell: 'stiff' });
    const other = await localize({ materials, structure, cell: 'stiff', at: 1 });
    expectClose([worst.gap, other.gap], [1 / 11, 1 / 11], 1e-8);
    expect(worst.history.strain[2][0]).toBeGreaterThan(1.3 * other.history.strain[2][0]);
  });
});
