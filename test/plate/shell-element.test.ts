import fc from 'fast-check';
import { ShellSystem } from '../../src/fe/shell/shell-system';
import { meanStrains } from '../../src/fe/shell/strains';
import { shellElements } from '../../src/fe/shell/surface';
import { runNow } from '../../src/fe/task';
import { initialStep } from '../../src/material/material';
import { plateKinematics } from '../../src/material/plate';
import { apply, multiply, transposed } from '../../src/math/dense';
import { exponential } from '../../src/math/finite-rotation';
import { cross, frameFromAngle } from '../../src/math/rotation';
import { expectClose, openCore, randomNumbers } from '../support/helpers';

/** Four distorted quadrilaterals round node 4, the last of them cut into triangles. */
async function patch({ large, warp, angle = 0, seed = 1 }) {
  const random = randomNumbers(seed);
  const coordinates = new Float64Array(27).map((_, at) => {
    const node = Math.floor(at / 3);
    return [node % 3, Math.floor(node / 3), 0][at % 3] + (at % 3 === 2 ? warp : 0.2) * random();
  });
  const blocks = [
    { type: 'quad4', nodes: Int32Array.of(0, 1, 4, 3, 1, 2, 5, 4, 3, 4, 7, 6) },
    { type: 'tri3', nodes: Int32Array.of(4, 5, 8, 4, 8, 7) },
  ] as const;
  const mesh = {
    source: 'patch',
    dimension: 2,
    coordinates,
    blocks,
    elementSets: [],
    nodeSets: [],
  } as const;
  const section = { name: 'all', elements: Int32Array.of(0, 1, 2, 3, 4), angle };
  const system = new ShellSystem(
    await openCore(),
    shellElements(mesh, [section], () => {}),
    9,
    large,
  );
  const root = new Float64Array(64).map((_, at) => random() + (at % 9 ? 0 : 3));
  const moduli = {
    stiffness: multiply(root, transposed(root, 8), 8),
    thermal: new Float64Array(8).map(random),
  };
  system.setPlates([{ moduli, thickness: 1 }]);
  const forceAt = (u, temperatureChange = 0) => {
    system.temperatureChange = temperatureChange;
    expect(runNow(system.evaluate(initialStep, u))).toBe('converged');
    return system.force.slice();
  };
  const field = (at: (x: number[]) => number[]) =>
    Float64Array.from(
      { length: 54 },
      (_, i) => at([...coordinates.subarray(3 * Math.floor(i / 6)).slice(0, 3)])[i % 6],
    );
  return { system, forceAt, field, random, moduli };
}

const largest = (values) => Math.max(...values.map(Math.abs));

describe('shell elements', () => {
  it.each([false, true])('feel no rigid motion, even warped (large rotations: %p)', (large) =>
    fc.assert(
      fc.asyncProperty(fc.integer(), async (seed) => {
        const { forceAt, field, random } = await patch({ large, warp: 0.15, seed });
        const w = new Float64Array(3).map(() => 2 * random());
        const R = exponential(w, 0, new Float64Array(9));
        const moved = (x) =>
          large
            ? apply(R, Float64Array.from(x), new Float64Array(3)).map((y, i) => y - x[i])
            : cross(w, x);
        expect(largest(forceAt(field((x) => [...moved(x).map((u) => u + 1), ...w])))).toBeLessThan(
          1e-11,
        );
      }),
      { numRuns: 10 },
    ),
  );

  it('pass the patch test, in the axes of the material', async () => {
    const { system, forceAt, field, moduli } = await patch({ large: false, warp: 0, angle: 30 });
    // Uniform resultants balance only without shear forces, so the shear must not be coupled.
    const stiffness = moduli.stiffness.map((x, at) => (at < 48 === at % 8 < 6 ? x : 0));
    system.setPlates([{ moduli: { ...moduli, stiffness }, thickness: 1 }]);
    const [e11, e22, g12, k11, k22, k12] = [1, -2, 3, 4, 5, -6];
    const force = forceAt(
      field(([x, y]) => [
        e11 * x + (g12 * y) / 2,
        e22 * y + (g12 * x) / 2,
        -(k11 * x * x + k22 * y * y + k12 * x * y) / 2,
        -(k22 * y + (k12 * x) / 2),
        k11 * x + (k12 * y) / 2,
        0,
      ]),
    );
    expect(largest(force.subarray(24, 30))).toBeLessThan(1e-12 * largest(force));
    const T = new Float64Array(64);
    plateKinematics.rotation(frameFromAngle(30), T);
    const expected = apply(
      T,
      Float64Array.of(e11, e22, g12, k11, k22, k12, 0, 0),
      new Float64Array(8),
    );
    expectClose(meanStrains(system), new Array(5).fill(expected), 1e-12);
  });

  it.each([false, true])(
    'have the tangent of finite differences (large rotations: %p)',
    async (large) => {
      const { system, forceAt, field, random } = await patch({ large, warp: 0.15, angle: 20 });
      system.pressure.fill(3);
      const R = exponential(Float64Array.of(0.9, -0.5, 0.7), 0, new Float64Array(9));
      const u = field((x) => [
        ...apply(R, Float64Array.from(x), new Float64Array(3)).map((y, i) => y - x[i]),
        0.9,
        -0.5,
        0.7,
      ]).map((value) => value + 0.12 * random());
      const fixed = new Uint8Array(54).fill(1, 0, 6);
      const direction = u.map((_, i) => (fixed[i] ? 0 : random()));
      const [ahead, behind] = [1e-5, -1e-5].map((h) =>
        forceAt(
          u.map((x, i) => x + h * direction[i]),
          0.3,
        ),
      );
      forceAt(u, 0.3);
      const change = new Float64Array(54);
      system.solve(
        fixed,
        ahead.map((f, i) => (fixed[i] ? 0 : (f - behind[i]) / 2e-5)),
        change,
      );
      expectClose(change, direction, 1e-7);
    },
  );
});
