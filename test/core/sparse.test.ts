import fc from 'fast-check';
import { channels, Kernels } from '../../src/core/kernels';
import { SingularMatrixError, SparseFactor, SymbolicFactor } from '../../src/core/sparse';
import { unconstrained } from '../../src/fe/constraints';
import { solveInPlace } from '../../src/math/dense';
import { elementCount, nodeCount } from '../../src/mesh/mesh';
import { boxMesh } from '../support/box-mesh';
import { backends, expectClose, openCore, randomNumbers } from '../support/helpers';

/** Any number of fields and macro unknowns, coupled by a random D that dominates its diagonal. */
function randomProblem(core, { divisions, components, macros, symmetric, seed, sign = 1 }) {
  const random = randomNumbers(seed);
  const mesh = boxMesh('hex8', divisions);
  const kernels = new Kernels(core, components, macros, unconstrained(nodeCount(mesh)));
  const rows = 4 * components + macros;
  const terms = Array.from({ length: rows }, (_, row) => {
    const nodal = row < 4 * components;
    const unknown = nodal ? Math.floor(row / 4) : row - 3 * components;
    return { row, unknown, channel: nodal ? row % 4 : channels.value, coefficient: 1 };
  });
  kernels.addBlock('hex8', mesh.blocks[0].nodes, mesh.coordinates, rows, terms);
  const D = new Float64Array(8 * elementCount(mesh) * rows * rows);
  for (let at = 0; at < D.length; at += rows * rows)
    for (let i = 0; i < rows; i++)
      for (let j = 0; j <= i; j++) {
        const value = i === j ? (i < 4 ? sign : 1) * rows : random();
        D[at + j * rows + i] = symmetric || i === j ? value : random();
        D[at + i * rows + j] = value;
      }
  const matrix = kernels.createMatrix();
  kernels.addStiffness(0, D, symmetric, matrix);
  const fixed = new Uint8Array(kernels.nodalSize).map(() => +(random() > 0.8));
  return { kernels, matrix, fixed, random };
}

const problems = fc.record({
  divisions: fc.array(fc.integer({ min: 1, max: 6 }), { minLength: 3, maxLength: 3 }),
  components: fc.integer({ min: 1, max: 4 }),
  macros: fc.integer({ min: 0, max: 10 }),
  symmetric: fc.boolean(),
  sign: fc.constantFrom(1, 1, -1),
  seed: fc.integer(),
});

describe.each(backends)('the sparse solver (%s)', (backend) => {
  it('solves definite, indefinite and unsymmetric systems for many right-hand sides', async () => {
    const core = await openCore(backend, 2);
    fc.assert(
      fc.property(problems, fc.integer({ min: 1, max: 10 }), (problem, count) => {
        const { kernels, matrix, fixed, random } = randomProblem(core, problem);
        const { size, nodalSize } = kernels;
        const isFree = (i: number) => i % size < nodalSize && !fixed[i % size];
        const x = new Float64Array(count * size).map((_, i) => (isFree(i) ? random() : 0));
        const b = new Float64Array(x.length);
        matrix.multiply(x, b);
        const factor = new SparseFactor(core, new SymbolicFactor(matrix));
        factor.factorize(matrix, fixed, problem.symmetric);
        factor.solve(b);
        // The condensed right-hand side of a consistent system vanishes, as x does there.
        expectClose(b, x, 1e-10);
        core.release();
      }),
      { numRuns: 25 },
    );
  });

  it.each([true, false])(
    'gives the Schur complement and the modes (symmetric: %s)',
    async (symmetric) => {
      const core = await openCore(backend);
      const problem = { divisions: [3, 2, 2], components: 2, macros: 9, symmetric, seed: 1 };
      const { kernels, matrix, fixed } = randomProblem(core, problem);
      const { size: n, nodalSize, macros } = kernels;
      const columns = new Float64Array(n * n);
      matrix.multiply(
        columns.map((_, at) => +(at % (n + 1) === 0)),
        columns,
      );
      const held = (i: number) => i >= nodalSize || fixed[i];
      const dense = columns.map((_, at) => {
        const [i, j] = [Math.floor(at / n), at % n];
        return held(i) ? +(i === j) : columns[j * n + i];
      });
      const expected = new Float64Array(n * macros).map(
        (_, at) => +(Math.floor(at / macros) - nodalSize === at % macros),
      );
      solveInPlace(dense, expected, n);
      const expectedModes = expected.map(
        (_, at) => expected[(at % n) * macros + Math.floor(at / n)],
      );
      const forces = new Float64Array(expectedModes.length);
      matrix.multiply(expectedModes, forces);

      for (const [precision, tolerance] of [
        ['double', 1e-12],
        ['single', 1e-4],
      ] as const) {
        const factor = new SparseFactor(core, new SymbolicFactor(matrix), precision);
        factor.factorize(matrix, fixed, symmetric);
        const [schur, modes] = [new Float64Array(macros ** 2), new Float64Array(macros * n)];
        factor.schurComplement(schur);
        factor.macroModes(modes);
        expectClose(modes, expectedModes, tolerance);
        const onMacros = schur.map(
          (_, at) => forces[(at % macros) * n + nodalSize + Math.floor(at / macros)],
        );
        expectClose(schur, onMacros, tolerance);

        const load = new Float64Array(n).map((_, i) => Math.sin(i));
        const [x, force] = [load.slice(), new Float64Array(n)];
        factor.solve(x);
        matrix.multiply(x.slice().fill(0, nodalSize), force);
        const condensed = load.map((value, i) => value - force[i]).subarray(nodalSize);
        expectClose(x.subarray(nodalSize), condensed, tolerance);
      }
    },
  );

  it('assembles what the strain and force kernels give, through mixing constraints', async () => {
    const core = await openCore(backend);
    const random = randomNumbers(3);
    const mesh = boxMesh('tet10', [2, 1, 1]);
    const nodes = nodeCount(mesh);
    const start = new Int32Array(nodes + 1).map((_, i) => 2 * i);
    const master = new Int32Array(2 * nodes).map(() => Math.floor(10 + 10 * random()));
    const terms = [0, 1, 2, 3].map((i) => ({
      row: i % 3,
      unknown: i % 3,
      channel: i,
      coefficient: i + 1,
    }));
    for (const perTerm of [1, 4]) {
      const weight = new Float64Array(master.length * perTerm).map(random);
      const kernels = new Kernels(core, 2, 1, { masters: 20, start, master, weight });
      kernels.addBlock('tet10', mesh.blocks[0].nodes, mesh.coordinates, 3, terms);
      const [D, u] = [9, kernels.size].map((size) => new Float64Array(size).map(random));
      const strain = new Float64Array(12 * elementCount(mesh));
      kernels.strain(0, u, strain);
      const stress = strain.map((_, at) =>
        [0, 1, 2].reduce((sum, j) => sum + D[3 * (at % 3) + j] * strain[at - (at % 3) + j], 0),
      );
      const [force, product] = [0, 1].map(() => new Float64Array(kernels.size));
      kernels.addForce(0, stress, force, new Float64Array(2));
      const matrix = kernels.createMatrix();
      kernels.addStiffness(0, D, false, matrix);
      matrix.multiply(u, product);
      expectClose(product, force, 1e-13);
    }
  });

  it('names a singular matrix', async () => {
    const core = await openCore(backend);
    const mesh = boxMesh('hex8', [5, 5, 5]);
    const kernels = new Kernels(core, 1, 0, unconstrained(nodeCount(mesh)));
    const terms = [0, 1, 2].map((row) => ({ row, unknown: 0, channel: row + 1, coefficient: 1 }));
    kernels.addBlock('hex8', mesh.blocks[0].nodes, mesh.coordinates, 3, terms);
    const matrix = kernels.createMatrix();
    kernels.addStiffness(0, Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1), true, matrix);
    const factor = new SparseFactor(core, new SymbolicFactor(matrix));
    const fixed = new Uint8Array(kernels.size);
    expect(() => factor.factorize(matrix, fixed, true)).toThrow(SingularMatrixError);
    expect(() => factor.solve(new Float64Array(kernels.size))).toThrow('nothing is factorized');
    factor.factorize(matrix, fixed.fill(1, 0, 1), true);
  });

  it('refuses wrong handles, types, lengths and indices, and keeps working', async () => {
    const core = await openCore(backend);
    const problem = { divisions: [1, 1, 1], components: 1, macros: 0, symmetric: true, seed: 1 };
    const { kernels, matrix } = randomProblem(core, problem);
    expect(() => core.call('matrix.clear', 12345)).toThrow('stale or of the wrong type');
    expect(() => core.call('symbolic.flops', matrix.handle)).toThrow('stale or of the wrong type');
    expect(() => core.call('matrix.clear', new Int32Array(1))).toThrow('wrong type');
    expect(() => kernels.strain(0, new Float64Array(8), new Float64Array(3))).toThrow('do not fit');
    const body = new Kernels(core, 1, 0, unconstrained(3));
    const outside = () => body.addBlock('tri3', Int32Array.of(0, 1, 3), new Float64Array(9), 1, []);
    expect(outside).toThrow('connectivity');
    const y = new Float64Array(8);
    matrix.multiply(
      y.map(() => 1),
      y,
    );
    expectClose(
      y.reduce((a, b) => a + b),
      4,
      1e-12,
    );
  });
});

it('factorizes to the same bits on any number of threads', async () => {
  const solutions = [];
  for (const threads of [1, 2, 5]) {
    const core = await openCore('native', threads);
    const problem = { divisions: [10, 9, 9], components: 3, macros: 2, symmetric: false, seed: 7 };
    const { kernels, matrix, fixed, random } = randomProblem(core, problem);
    const factor = new SparseFactor(core, new SymbolicFactor(matrix));
    factor.factorize(matrix, fixed, false);
    const x = new Float64Array(kernels.size).map(random);
    factor.solve(x);
    solutions.push(x);
  }
  expectClose(solutions[1], solutions[0], 0);
  expectClose(solutions[2], solutions[0], 0);
});
