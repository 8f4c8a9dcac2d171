import { elementShapes, elementTypes } from '../../src/core/elements';
import { channels, Kernels } from '../../src/core/kernels';
import { Body } from '../../src/fe/body';
import { unconstrained } from '../../src/fe/constraints';
import { createSolver } from '../../src/fe/linear-solver';
import { conduction, smallStrain } from '../../src/material/kinematics';
import { dot, identity } from '../../src/math/dense';
import { indexPairs, isotropicStiffness } from '../../src/math/voigt';
import { elementCount, nodeCount } from '../../src/mesh/mesh';
import { boxMesh, divisionsFor, wavy } from '../support/box-mesh';
import { backends, buildMaterial, expectClose, openCore } from '../support/helpers';
import { glass } from '../support/materials';

/** Solves with `exact` on the whole boundary and no load; it must be a solution itself. */
async function solveBox(core, mesh, kinematics, formulation, D, exact) {
  const elements = new Int32Array(elementCount(mesh)).map((_, i) => i);
  const material = await buildMaterial({ glass }, 'glass', {}, core);
  const sections = [{ name: 'all', elements, material, formulation }];
  const body = new Body(core, {
    mesh,
    kinematics,
    sections,
    constraints: unconstrained(nodeCount(mesh)),
  });
  const { size, components } = body.kernels;
  const fixed = new Uint8Array(size);
  const u = new Float64Array(size);
  for (const node of mesh.nodeSets.flatMap((set) => [...set.members])) {
    fixed.fill(1, components * node, components * (node + 1));
    u.set(exact([...mesh.coordinates.subarray(3 * node, 3 * node + 3)]), components * node);
  }
  const matrix = body.kernels.createMatrix();
  for (const block of body.blocks) body.addStiffness(block, D, true, matrix);
  const change = new Float64Array(size);
  matrix.multiply(u, change);
  const solver = createSolver(body, matrix);
  solver.factorize(matrix, fixed, true);
  solver.solve(change);
  return { body, u: u.map((value, i) => value - change[i]) };
}

function strainsOf(body, u) {
  return body.blocks.flatMap((block) => {
    const strain = new Float64Array(block.weights.length * body.kinematics.size);
    body.strain(block, u, strain);
    return [...strain];
  });
}

/** The L2 norm of the error in strain. */
function strainError(core, { body, u }, exactStrain) {
  const { mesh, blocks, kinematics } = body;
  const probe = new Kernels(core, 3, 0, unconstrained(nodeCount(mesh)));
  const values = [0, 1, 2].map((i) => ({
    row: i,
    unknown: i,
    channel: channels.value,
    coefficient: 1,
  }));
  probe.addBlock(blocks[0].type, mesh.blocks[0].nodes, mesh.coordinates, 3, values);
  const x = new Float64Array(3 * blocks[0].weights.length);
  probe.strain(0, mesh.coordinates, x);
  const strain = strainsOf(body, u);
  const squares = blocks[0].weights.map((_, p) =>
    exactStrain([...x.subarray(3 * p, 3 * p + 3)]).reduce(
      (sum, value, i) => sum + (value - strain[p * kinematics.size + i]) ** 2,
      0,
    ),
  );
  return Math.sqrt(dot(squares, blocks[0].weights));
}

/** The harmonic function exp(k·x), k = a + i b with |a| = |b| and a ⟂ b, and its derivatives. */
function harmonic(dimension: number) {
  const [a, b] =
    dimension === 2
      ? [
          [0.8, 0.6, 0],
          [-0.6, 0.8, 0],
        ]
      : [[2, 2, 1].map((v) => v / 3), [1, -2, 2].map((v) => v / 3)];
  return (x: number[], ...axes: number[]) => {
    const along = (k: number[]) => k[0] * x[0] + k[1] * x[1] + k[2] * x[2];
    let [re, im] = [Math.cos(along(b)), Math.sin(along(b))];
    for (const i of axes) [re, im] = [re * a[i] - im * b[i], re * b[i] + im * a[i]];
    return Math.exp(along(a)) * re;
  };
}

describe.each(backends)('elements (%s)', (backend) => {
  const linear = ([x, y, z]) => [x + 2 * y + 3 * z, 4 * x - 5 * y + 6 * z, 7 * x + 8 * y + 9 * z];
  const uniform = { 2: [1, -5, 0, 6, 7, 8], 3: [1, -5, 9, 6, 10, 14] };
  const expectUniform = ({ body, u }, expected: number[]) => {
    const strain = strainsOf(body, u);
    expectClose(
      strain,
      strain.map((_, i) => expected[i % expected.length]),
      1e-11,
    );
  };

  it.each(elementTypes)('%s passes the patch test on a curved mesh', async (type) => {
    const core = await openCore(backend);
    const { dimension } = elementShapes[type];
    const mesh = boxMesh(type, divisionsFor(type, 3), { map: wavy(dimension) });
    for (const formulation of ['standard', 'b-bar']) {
      const solution = await solveBox(
        core,
        mesh,
        smallStrain,
        formulation,
        isotropicStiffness(5, 1),
        linear,
      );
      expectUniform(solution, uniform[dimension]);
      expectClose(solution.body.volumeOf(solution.body.sections[0]), 1, 1e-13);
    }
    const scalar = await solveBox(core, mesh, conduction, 'standard', identity(3), (x) => [
      linear(x)[0],
    ]);
    expectUniform(scalar, [1, 2, dimension === 3 ? 3 : 0]);
  });

  it.each([
    ['tri3', 'quad4'],
    ['tri6', 'quad8'],
    ['wedge6', 'hex8'],
    ['wedge15', 'hex20'],
  ] as const)('%s and %s pass it in one mesh', async (a, b) => {
    const { dimension } = elementShapes[a];
    const mesh = boxMesh(([x]) => (x < 0.5 ? a : b), divisionsFor(a, 3), { map: wavy(dimension) });
    expect(mesh.blocks).toHaveLength(2);
    const core = await openCore(backend);
    const solution = await solveBox(
      core,
      mesh,
      smallStrain,
      'b-bar',
      isotropicStiffness(5, 1),
      linear,
    );
    expectUniform(solution, uniform[dimension]);
  });

  it.each(elementTypes)('%s converges at the rate of its order', async (type) => {
    const core = await openCore(backend);
    const { dimension, nodes, corners } = elementShapes[type];
    const f = harmonic(dimension);
    // The gradient of a harmonic function is an equilibrium displacement in any isotropic solid.
    const displacement = (x) => [0, 1, 2].map((i) => f(x, i));
    const strain = (x) => indexPairs.map(([i, j]) => (i === j ? 1 : 2) * f(x, i, j));
    const gradient = displacement;
    const cases = [
      [smallStrain, 'standard', isotropicStiffness(2, 1), displacement, strain],
      [smallStrain, 'b-bar', isotropicStiffness(2, 1), displacement, strain],
      [conduction, 'standard', identity(3), (x) => [f(x)], gradient],
    ];
    for (const [kinematics, formulation, D, exact, exactStrain] of cases) {
      const errors = [];
      for (const n of [3, 6]) {
        const mesh = boxMesh(type, divisionsFor(type, n));
        errors.push(
          strainError(
            core,
            await solveBox(core, mesh, kinematics, formulation, D, exact),
            exactStrain,
          ),
        );
      }
      expect(Math.log2(errors[0] / errors[1])).toBeGreaterThan((nodes > corners ? 2 : 1) - 0.1);
    }
  });
});
