/** Valid sessions with the core's C interface, and the same with wrong arguments. No Jest here. */

import type { Backend, CoreArgument } from '../../src/core/backend';
import { elementTypes } from '../../src/core/elements';
import { indexPairs } from '../../src/math/voigt';
import { meshOfImage } from '../../src/mesh/image';
import { Dice } from './random';

type Call = (name: string, ...args: CoreArgument[]) => number;
type Session = (call: Call) => void;

const doubles = (length: number, valueAt = (i: number) => Math.sin(i + 1)) =>
  new Float64Array(length).map((_, i) => valueAt(i));
const counting = (length: number) => new Int32Array(length).map((_, i) => i);
const unit6 = (i: number) => +((i % 36) % 7 === 0);

/** A cube of n³ hexahedra with six macro strains, whose last node follows two others. */
function cube(call: Call, n: number) {
  const image = { source: '', shape: [n, n, n], values: new Int32Array(n ** 3) };
  const { coordinates, blocks } = meshOfImage(image, [1, 1, 1]);
  coordinates[0] = -0.1;
  const nodes = coordinates.length / 3;
  const masters = nodes - 1;
  const start = counting(nodes + 1).fill(nodes + 1, nodes);
  const master = Int32Array.of(...counting(masters), masters - 1, masters - 2);
  const weight = doubles(nodes + 1, (i) => (i < masters ? 1 : 0.5));
  const body = call('body.create', 3, 6, masters, start, master, weight);
  const terms = indexPairs.flatMap(([i, j], row) => [
    ...[row, i, 1 + j, 1],
    ...(i === j ? [] : [row, j, 1 + i, 1]),
    ...[row, 3 + row, 0, 1],
  ]);
  const type = elementTypes.indexOf('hex8');
  call('body.addBlock', body, type, blocks[0].nodes, coordinates, 6, Float64Array.from(terms));
  const matrix = call('body.matrix', body);
  call('body.addStiffness', body, 0, doubles(36, unit6), doubles(0), doubles(0), 1, matrix);
  const fixed = new Uint8Array(3 * masters).fill(1, 0, 3 * (n + 1) ** 2);
  return { body, matrix, fixed, nodes, masters, size: 3 * masters + 6, points: 8 * n ** 3 };
}

function iterate(call: Call, kind: string, handle: number, { matrix, fixed, size }) {
  const arrays = [fixed, new Float64Array(6 * size), doubles(3 * size), new Float64Array(36)];
  call(`${kind}.iterate`, call('krylov.create'), handle, matrix, ...arrays, 1e-2, 1e-2, 8, 1);
}

const kernels: Session = (call) => {
  const { body, matrix, nodes, masters, size, points } = cube(call, 2);
  call('body.weights', body, 0, doubles(points));
  call('body.expand', body, doubles(size), doubles(3 * nodes));
  call('body.strain', body, 0, doubles(size), doubles(6 * points));
  call('body.addForce', body, 0, doubles(6 * points), doubles(size), doubles(3));
  const dyads = [doubles(12 * points), doubles(12 * points)];
  call('body.addStiffness', body, 0, doubles(36 * points, unit6), ...dyads, 0, matrix);
  call('body.addNodalForce', body, doubles(3 * nodes), doubles(size));
  const pairs = Int32Array.of(0, 1, nodes - 1, nodes - 2);
  call('body.addNodalStiffness', body, pairs, doubles(18), matrix);
  const copy = call('body.matrix', body);
  call('matrix.copy', copy, matrix);
  call('matrix.multiply', copy, doubles(2 * size), doubles(2 * size));
  const blocks = call('matrix.blockCount', copy);
  call('matrix.export', copy, counting(masters + 1), counting(blocks), doubles(9 * blocks));
  call('matrix.widestFront', copy);
  call('matrix.clear', copy);
  call('release', body);
  call('vectorBits');
};

export const factors =
  (n: number): Session =>
  (call) => {
    const problem = cube(call, n);
    const { matrix, fixed, size } = problem;
    const symbolic = call('symbolic.create', matrix);
    call('symbolic.factorSize', symbolic);
    call('symbolic.flops', symbolic);
    for (const kind of ['doubleFactor', 'singleFactor']) {
      const factor = call(`${kind}.create`, symbolic);
      for (const cholesky of [0, 1]) {
        call(`${kind}.factorize`, factor, matrix, fixed, cholesky);
        call(`${kind}.solve`, factor, doubles((cholesky ? 1 : 3) * size));
      }
      call(`${kind}.schurComplement`, factor, doubles(36));
      call(`${kind}.macroModes`, factor, doubles(6 * size));
      iterate(call, kind, factor, problem);
    }
  };

const elementMatrices: Session = (call) => {
  const elements = [Int32Array.of(0, 2, 5), Int32Array.of(0, 1, 1, 2, 3)];
  const matrix = call('elements.matrix', 2, 4, ...elements);
  call('elements.add', ...elements, doubles(16 + 36), matrix);
  const factor = call('doubleFactor.create', call('symbolic.create', matrix));
  call('doubleFactor.factorize', factor, matrix, new Uint8Array(8), 0);
};

/** Large enough for a coarser level. */
export const multigrid =
  (withParents: boolean): Session =>
  (call) => {
    const problem = cube(call, 9);
    const { matrix, fixed, masters } = problem;
    const modes = doubles(9 * masters, (i) => +((i % 9) % 4 === 0));
    const parents = counting(withParents ? 2 * masters : 0).map((i) => (i >> 1) & ~7);
    const handle = call('multigrid.create', matrix, modes, parents);
    call('multigrid.build', handle, matrix, fixed, 1);
    iterate(call, 'multigrid', handle, problem);
  };

/** With a contrast that makes stiff clusters. */
export const voxels =
  (n: number, components: number, kind: number): Session =>
  (call) => {
    const shape = Int32Array.of(n + 1, n, n - 1);
    const [count, rows] = [(n + 1) * n * (n - 1), components === 1 ? 3 : 6];
    const solver = call('voxels.create', shape, Float64Array.of(1, 1, 2), components, kind);
    const isStiff = (voxel: number) => +(voxel % 7 < 2);
    if (kind === 2) {
      const tangents = doubles(288 * count, (i) => unit6(i) * 1e5 ** isStiff(Math.floor(i / 288)));
      call('voxels.setTangents', solver, counting(count), tangents, 1, 1);
      call('voxels.setTangents', solver, counting(2), doubles(36, unit6), 1, 0);
    } else {
      const row = kind === 0 ? Array(components).fill(1) : [1, 0, 0, 1, 0, 1];
      const table = Float32Array.of(...row, ...row.map((x) => 1e5 * x));
      call('voxels.setModuli', solver, table, counting(count).map(isStiff));
    }
    const vector = (length = components * count) => new Float32Array(length);
    for (const load of [vector(0), vector()]) {
      const arrays = [doubles(rows), load, vector(), vector(), doubles(rows)];
      call('voxels.solve', solver, ...arrays, 1e-2, 5, 1);
    }
  };

/** Each with the number of wrong runs that it gets in the short test. */
export const sessions: [string, Session, number][] = [
  ['kernels', kernels, 300],
  ['factors', factors(2), 150],
  ['element matrices', elementMatrices, 100],
  ['multigrid', multigrid(false), 2],
  ['multigrid with parents', multigrid(true), 2],
  ['solid voxels', voxels(4, 3, 0), 50],
  ['scalar voxels', voxels(4, 1, 1), 50],
  ['voxels with tangents', voxels(3, 3, 2), 50],
];

const oddNumbers = [-1, 0, 1, 2, 0.5, 17, NaN, Infinity, -Infinity, 2 ** 31, -(2 ** 31), 1e300];

function spoiled(argument: CoreArgument, dice: Dice): CoreArgument {
  if (typeof argument === 'number')
    return dice.pick([dice.pick(oddNumbers), argument - 1, argument + 1, dice.below(8)]);
  const { length } = argument;
  const resized = (to: number, Type: any = argument.constructor) =>
    new Type(Math.max(0, to)).map((_, i) => argument[i % length]);
  const changed = (values: number[], many = dice.share() < 0.3) => {
    const copy = argument.slice();
    const [value, at] = [dice.pick(values), dice.below(length)];
    return copy.fill(value, at, many ? length : at + 1);
  };
  const largest = (argument as Int32Array).reduce((a, b) => Math.max(a, b), 0);
  return dice.pick([
    () => resized(dice.pick([0, 1, length - 1, length + 1, length >> 1, 2 * length])),
    () => resized(length - dice.pick([2, 3, 4, 6, 8, 36])),
    () => changed([-1, largest + 1, largest + 2, 2 ** 31 - 1, -(2 ** 31)], false),
    () => changed([0, largest, dice.below(largest)]),
    () => changed(argument instanceof Int32Array ? [0, 1] : oddNumbers),
    () => dice.pick([1, resized(length, dice.pick([Uint8Array, Int32Array, Float32Array]))]),
  ])();
}

/** What the core says on purpose. A trap of WASM, or an error of the C++ library, is none of it. */
const refusals =
  /do(es)? not fit|malformed|out of range|no such|wrong|stale|too large|out of memory|another body|not ready|nothing is factorized|different patterns|does not exist|share no element|joins nodes|cannot be added/;

/**
 * Runs a session in which one call gets a wrong argument or is left out. If the core takes it, the
 * later calls meet whatever that has made. Returns whether the core refused the call itself.
 */
export function runSpoiled(backend: Backend, session: Session, calls: number, seed: number) {
  const dice = new Dice(seed);
  let left = dice.below(calls);
  let refused = false;
  const attempt = (name: string, args: CoreArgument[]) => {
    try {
      return backend.call(name, args);
    } catch (error) {
      if (refusals.test(error.message)) return undefined;
      throw new Error(`${name} with seed ${seed}: ${error.message}`, { cause: error });
    }
  };
  session((name, ...args) => {
    if (left-- !== 0) return attempt(name, args) ?? 0;
    if (dice.share() < 0.05) return 0;
    const wrong = [...args];
    for (let count = dice.pick([1, 1, 2]); count > 0; count--) {
      const at = dice.below(args.length);
      wrong[at] = spoiled(args[at] ?? 0, dice);
    }
    const result = attempt(name, wrong);
    refused = result === undefined;
    return result ?? attempt(name, args) ?? 0;
  });
  return refused;
}

/** Runs a session as it is, and lists the functions that it calls. */
export function runValid(backend: Backend, session: Session) {
  const names: string[] = [];
  session((name, ...args) => {
    names.push(name);
    return backend.call(name, args);
  });
  return names;
}
