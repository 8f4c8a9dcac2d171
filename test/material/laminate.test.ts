import { homogenize, test as virtualTest } from '../../src';
import { boxDeck } from '../support/box-mesh';
import { backends, expectClose } from '../support/helpers';

const stack = (layers, normal = 1) => ({ type: 'laminate', normal, layers }) as const;

it.each(backends)(
  'shears an elastic and a plastic layer as the closed form does (%s)',
  async (backend) => {
    const materials = {
      soft: {
        type: 'plastic',
        E: 2000,
        nu: 0.3,
        yield: 10,
        hardening: { type: 'power', K: 60, n: 0.15 },
      },
      hard: { type: 'elastic', E: 6000, nu: 0.2 },
      both: stack([{ material: 'soft' }, { material: 'hard' }]),
    } as const;
    const path = [0.01, 0.02, 0.04, 0.1].map((g12) => ({ increments: 1, g12 }));
    const { history, phases } = await virtualTest(
      { materials, material: 'both', path, phases: true },
      { backend },
    );
    expectClose(
      history.stress.map((row) => row[3]),
      [0, 11.75632, 20.35145, 25.23647, 29.75978],
      1e-6,
    );
    expectClose(phases!.soft.stress, history.stress, 1e-9);
    expectClose(
      phases!.soft.scalars.accumulatedPlasticStrain[4],
      ((Math.sqrt(3) * 29.75978 - 10) / 60) ** (1 / 0.15),
      1e-5,
    );
  },
);

it('has the elastic and thermal constants of the layers in series and side by side', async () => {
  const layers = [
    { material: 'resin', thickness: 3 },
    { material: 'glass' },
    { material: 'resin' },
  ];
  const materials = {
    resin: { preset: 'polymer-thermal' },
    glass: { preset: 'glass' },
    both: stack(layers),
  } as const;
  const {
    stiffness: C,
    expansion,
    conductivity,
  } = await homogenize({ materials, material: 'both' });
  expectClose(
    [C[0][0], C[0][1], C[1][1], C[1][2], C[3][3], C[5][5]],
    [4463.914, 1844.165, 18561.935, 5484.132, 1276.944, 6538.901],
    1e-7,
  );
  expectClose(expansion, [127.1081e-6, 20.6953e-6, 20.6953e-6, 0, 0, 0], 1e-6);
  expectClose(
    [conductivity![0][0], conductivity![1][1]],
    [1 / (0.8 / 0.35 + 0.2 / 0.93), 0.466],
    1e-12,
  );
});

it('agrees with one ply of an angle-ply laminate, and with a cell of the same layers', async () => {
  const materials = {
    ply: { preset: 'flax-epoxy-ply' },
    layers: stack(
      [30, -30, -30, 30].map((angle) => ({ material: 'ply', angle })),
      3,
    ),
    cell: {
      type: 'cell',
      mesh: 'cell.inp',
      phases: { a: { material: 'ply', angle: 30 }, b: { material: 'ply', angle: -30 } },
    },
  } as const;
  const files = {
    'cell.inp': boxDeck('hex8', [1, 1, 2], { phase: (x) => (x[2] < 0.5 ? 'a' : 'b') }),
  };
  const run = (material, more = {}) =>
    virtualTest({ materials, material, path: [{ s11: 120 }, { s11: 0 }], ...more }, { files });
  const { history } = await run('layers');
  expectClose((await run('ply', { anglePly: 30 })).history.strain, history.strain, 1e-7);
  expectClose((await run('cell')).history.strain, history.strain, 1e-7);
});
