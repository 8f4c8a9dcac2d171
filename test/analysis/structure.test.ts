import { readFileSync } from 'node:fs';
import { structure, test as virtualTest } from '../../src';
import { BodySystem } from '../../src/fe/body-system';
import { Newton } from '../../src/fe/newton';
import { RemoteWorker } from '../../src/parallel/remote-worker';
import { boxDeck } from '../support/box-mesh';
import { backends, exampleMesh, expectClose, refusal } from '../support/helpers';
import { elasticResin, glass, plasticResin, ply } from '../support/materials';

const files = {
  'bar.inp': boxDeck('hex8', [2, 1, 1], { map: ([x, y, z]) => [4 * x, y * (1 + x / 2), z] }),
  'cube.inp': boxDeck('hex8', [1, 1, 1]),
  'strip.inp': readFileSync(exampleMesh('notched-strip-hex8.inp')),
  'solid.inp': boxDeck('tet4', [2, 1, 1]),
};
const materials = {
  resin: plasticResin,
  elastic: elasticResin,
  glass,
  ply,
  solid: { type: 'cell', mesh: 'solid.inp', phases: { all: 'resin' } },
  composite: {
    type: 'cell',
    mesh: exampleMesh('sphere-tet4-small.msh'),
    phases: { 1: 'resin', 2: 'glass' },
  },
};
const clamp = (set: string) => ({ set, x: 0, y: 0, z: 0 });
const rollers = ['x', 'y', 'z'].map((axis) => ({ set: `${axis}0`, [axis]: 0 }));
const bending = [
  { increments: 2, displacements: [clamp('x0'), { set: 'x1', x: 0.08, y: 0.1 }] },
  { increments: 1, displacements: [{ set: 'x1', x: 0 }] },
];
const run = (mesh, section, steps, options = {}) =>
  structure({ materials, mesh, sections: [{ set: 'all', ...section }], steps } as any, {
    files,
    ...options,
  });

/** Each of the last two iterations above rounding level squares the residual. */
function expectQuadratic(residuals: number[]) {
  const [a, b, c] = residuals.filter((residual) => residual > 1e-13).slice(-3);
  expect(a).toBeLessThan(1e-2);
  expect(b).toBeLessThan(10 * a * a);
  expect(c).toBeLessThan(10 * b * b);
}

describe.each(backends)('a part (%s)', (backend) => {
  it('gives the force on each set, along the axes that the set holds', async () => {
    const steps = [
      { increments: 2, displacements: [...rollers, { set: 'X1', x: 0.01 }] },
      { increments: 2, displacements: [{ set: 'y1', y: 0 }] },
    ];
    const { history } = await run('cube.inp', { material: 'elastic' }, steps, { backend });
    expect(history.time).toEqual([0, 0.5, 1, 1.5, 2]);
    const plane = 30 / (1 - 0.35 ** 2);
    expectClose(
      history.reactions.X1.map(([fx]) => fx),
      [0, 15, 30, (30 + plane) / 2, plane],
      1e-12,
    );
    expectClose(history.reactions.x0[4], [-plane, 0, 0], 1e-12);
    expectClose(
      history.reactions.y1.map(([, fy]) => fy),
      [0, 0, 0, (0.35 * plane) / 2, 0.35 * plane],
      1e-12,
    );
  });

  it('turns a section', async () => {
    const steps = [{ increments: 1, displacements: [...rollers, { set: 'x1', x: 0.01 }] }];
    const { history } = await run('cube.inp', { material: 'ply', angle: 90 }, steps, { backend });
    expectClose(history.reactions.x1[1][0], 0.01 * ply.E2, 1e-12);
  });

  it('moves rigidly, and comes back to rest, without forces', async () => {
    const steps = [1, 0].map((x) => ({ increments: 2, displacements: [{ ...clamp('x0'), x }] }));
    const { history } = await run('bar.inp', { material: 'resin' }, steps, { backend });
    expect(Math.max(...history.reactions.x0.flat().map(Math.abs))).toBeLessThan(1e-9);
  });

  it('gives ordinary FE with a cell of one material', async () => {
    const steps = [{ increments: 3, displacements: [clamp('left'), { set: 'right', x: 1.2 }] }];
    const [plain, twoScale] = await Promise.all(
      ['resin', 'solid'].map((material) =>
        run('strip.inp', { set: 'strip', material }, steps, { backend }),
      ),
    );
    expectClose(twoScale.history.reactions.right, plain.history.reactions.right, 1e-9);
    expect(twoScale.solver).toEqual(plain.solver);
  });

  it('gives the virtual test of its cell when loaded uniformly', async () => {
    const held = ['x0', 'y0', 'y1', 'z0', 'z1'].map((set) => ({ set, [set[0]]: 0 }));
    const steps = [{ increments: 3, displacements: [...held, { set: 'x1', x: 0.03 }] }];
    const { history } = await run('cube.inp', { material: 'composite' }, steps, { backend });
    const path = [{ increments: 3, e11: 0.03, e22: 0, e33: 0, g12: 0, g13: 0, g23: 0 }];
    const point = await virtualTest({ materials, material: 'composite', path } as any, { backend });
    expectClose(
      history.reactions.x1.map(([fx]) => fx),
      point.history.stress.map(([s11]) => s11),
      1e-8,
    );
  });

  it('gives the same bits on any number of threads', async () => {
    const [one, three] = await Promise.all(
      [1, 3].map((threads) =>
        run('bar.inp', { material: 'composite' }, bending, { backend, threads }),
      ),
    );
    expect(JSON.stringify(three)).toBe(JSON.stringify(one));
  });
});

it('gives the same FE² result on both back ends', async () => {
  const [native, wasm] = await Promise.all(
    backends.map((backend) => run('bar.inp', { material: 'composite' }, bending, { backend })),
  );
  expectClose(wasm.history.reactions.x1, native.history.reactions.x1, 1e-9);
});

describe("Newton's method converges quadratically", () => {
  const pull = [{ increments: 1, displacements: [clamp('x0'), { set: 'x1', x: 0.3 }] }];

  it.each(['resin', 'composite'])('in a part of %s', async (material) => {
    const residuals: number[] = [];
    const onProgress = ({ residual }) => residual !== undefined && residuals.push(residual);
    await run('bar.inp', { material }, pull, { onProgress });
    expectQuadratic(residuals);
  });

  it('in a cell', async () => {
    const residuals: number[] = [];
    const solve = Newton.prototype.solve;
    const spy = jest.spyOn(Newton.prototype, 'solve').mockImplementation(function (
      this: any,
      step,
      ...rest
    ) {
      const [loading, unknowns, options] = rest;
      if (!(this.system instanceof BodySystem)) return solve.call(this, step, ...rest);
      const onIteration = (error: number) => void residuals.push(error);
      return solve.call(this, step, loading, unknowns, {
        tolerance: options.tolerance,
        onIteration,
      });
    });
    const path = [{ increments: 1, e11: 0.06, e22: -0.03, e33: -0.03, g12: 0, g13: 0, g23: 0 }];
    await virtualTest({ materials, material: 'composite', path } as any);
    spy.mockRestore();
    expectQuadratic(residuals);
  });
});

it.each([1, 2])('stops FE² soon after an abort, on %i threads', async (threads) => {
  const steps = [{ increments: 1000, displacements: [clamp('left'), { set: 'right', x: 5 }] }];
  const options = { threads, signal: AbortSignal.timeout(500) };
  const running = run('strip.inp', { set: 'strip', material: 'composite' }, steps, options);
  await expect(running).rejects.toMatchObject({ name: 'TimeoutError' });
});

it('turns the death of a worker into an error', async () => {
  const worker = new RemoteWorker((listener) => ({
    send: () => listener.died('killed'),
    stop: () => undefined,
  }));
  await expect(worker.call('commit', 0)).rejects.toThrow('A worker ended unexpectedly: killed');
});

it.each([
  [
    [{ set: 'x0', x: 0 }],
    /not supported against rigid-body motion: it is free to move along y, move along z, turn about x\./,
  ],
  [
    [clamp('x0'), { set: 'y0', x: 1 }],
    /displacements\[1\]\.x: node 1 at \(0, 0, 0\) is also in "x0"/,
  ],
  [[clamp('x2')], /displacements\[0\]\.set: bar\.inp has no node set "x2"/],
  [[{ set: 'x0' }], /give x, y or z/],
])('refuses the displacements %j', async (displacements, message) => {
  expect(await refusal(() => run('bar.inp', { material: 'resin' }, [{ displacements }]))).toMatch(
    message,
  );
});

it('refuses a part that hinges on an edge', async () => {
  const deck = boxDeck('hex8', [2, 2, 1], { phase: ([x, y]) => (x === y ? 'kept' : 'gone') });
  const options = {
    files: { 'hinge.inp': deck.replace(/\*Element, type=C3D8, elset=gone\n.*\n/g, '') },
  };
  const steps = [{ displacements: [{ ...clamp('x0'), x: 0.1 }] }];
  const message = await refusal(() => run('hinge.inp', { material: 'resin' }, steps, options));
  expect(message).toMatch(/hinge\.inp, node \d+ .* singular/);
});
