import { initialStep, type Material } from '../../src/material/material';
import { allocatePoints } from '../../src/material/points';

export const elasticResin = { type: 'elastic', E: 3000, nu: 0.35 } as const;
export const plasticResin = {
  ...elasticResin,
  type: 'plastic',
  yield: 30,
  hardening: { type: 'linear', H: 300 },
} as const;
export const glass = { type: 'elastic', E: 72000, nu: 0.22 } as const;
export const ply = {
  type: 'elastic',
  ...{ E1: 140e3, E2: 10e3, E3: 8e3, nu12: 0.3, nu13: 0.25, nu23: 0.45 },
  ...{ G12: 5e3, G13: 4e3, G23: 3e3 },
} as const;

/** After the strains of `history`, the tangent at `strain` and its central differences. */
export function tangentAndDifferences(material: Material, history: number[][], strain: number[]) {
  const point = allocatePoints(material, 1);
  const update = (values: number[]) => {
    point.strain.set(values);
    point.trial.set(point.committed);
    expect(material.update({ ...initialStep, time: 1, dt: 1 }, point)).toBe('converged');
    return point.stress.slice();
  };
  for (const values of history) {
    update(values);
    point.committed.set(point.trial);
  }
  const [n, h] = [strain.length, 1e-7];
  const differences = new Float64Array(n * n);
  for (let j = 0; j < n; j++) {
    const [up, down] = [h, -h].map((d) => update(strain.map((x, k) => (k === j ? x + d : x))));
    for (let i = 0; i < n; i++) differences[i * n + j] = (up[i] - down[i]) / (2 * h);
  }
  update(strain);
  return [point.tangent, differences];
}
