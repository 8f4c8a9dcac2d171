/** Composites of the mean-field papers, and short ways to run them. */

import { test as virtualTest } from '../../src';

/** Of values that were read `count` at a time, one list for each quantity. */
export const columns = (values: number[], count: number) =>
  Array.from({ length: count }, (_, i) => values.filter((_, at) => at % count === i));

/** The end of dy/dt = rate(y), by the classical Runge-Kutta rule. */
export function integrate(
  rate: (y: number[]) => number[],
  y: number[],
  time: number,
  steps = 4000,
) {
  const h = time / steps;
  for (let step = 0; step < steps; step++) {
    const from = y;
    const ahead = (k: number[], share: number) => rate(from.map((x, i) => x + share * h * k[i]));
    const k1 = rate(y);
    const k2 = ahead(k1, 0.5);
    const k3 = ahead(k2, 0.5);
    const k4 = ahead(k3, 1);
    y = y.map((x, i) => x + (h * (k1[i] + 2 * k2[i] + 2 * k3[i] + k4[i])) / 6);
  }
  return y;
}

export const elastic = (E, nu) => ({ type: 'elastic', E, nu });
export const moduli = (k, mu) => ({
  E: (9 * k * mu) / (3 * k + mu),
  nu: (3 * k - 2 * mu) / (6 * k + 2 * mu),
});
export const norton = (elasticity, stress, exponent, rate = 1, threshold = 0) => ({
  ...elasticity,
  type: 'plastic',
  yield: threshold,
  flow: { type: 'norton', stress, exponent, rate },
});
export const perzyna = (elasticity, threshold, exponent, rate, K = 0, n = 1) => ({
  ...elasticity,
  type: 'plastic',
  yield: threshold,
  hardening: { type: 'power', K, n },
  flow: { type: 'perzyna', exponent, rate },
});

/** The materials `m`, `i` and their composite `c`. */
export const mix = (m, i, inclusion, scheme?, options = {}): any => ({
  m,
  i,
  c: {
    type: 'mean-field',
    scheme,
    matrix: 'm',
    inclusions: [
      { material: 'i', ...(typeof inclusion === 'number' ? { fraction: inclusion } : inclusion) },
    ],
    ...options,
  },
});

export const follow = (materials, path, more = {}): Promise<any> =>
  virtualTest({ materials, material: 'c', path, phases: true, energy: false, ...more });

/**
 * What `read` picks from the rows at the ends of the segments, extrapolated to steps of no length
 * from `increments` a segment and twice as many.
 */
export async function converged(materials, path, read, increments = 40): Promise<number[]> {
  const [coarse, fine] = await Promise.all(
    [increments, 2 * increments].map(async (count) => {
      const segments = path.map((segment) => ({ ...segment, increments: count }));
      const result = await follow(materials, segments);
      return path.flatMap((_, k) => read(result, count * (k + 1)));
    }),
  );
  return fine.map((value, i) => 2 * value - coarse[i]);
}

export const stressOf = (i) => (result, row) => result.history.stress[row][i];
export const bothStressesOf = (i) => (result, row) => [
  result.history.stress[row][i],
  result.phases.i.stress[row][i],
];

/** Segments that reach `values` of one component at a constant rate, with other keys from `all`. */
export const ramps = (rate, values, all: (value: number) => object = (e11) => ({ e11 })) =>
  values.map((value, k) => ({
    duration: Math.abs(value - (values[k - 1] ?? 0)) / rate,
    ...all(value),
  }));
export const isochoric = (e11) => ({ e11, e22: -e11 / 2, e33: -e11 / 2 });

export const setC1 = (exponent) =>
  [norton(elastic(70e3, 0.3), 480, exponent, 0.01), elastic(400e3, 0.2)] as const;
export const setC3 = [
  perzyna(elastic(100e3, 0.3), 100, 10, 3e-4, 5e3),
  perzyna(elastic(500e3, 0.3), 500, 10, 3e-4, 5e3),
] as const;
export const setP0 = [
  perzyna(elastic(70e3, 0.33), 70, 1.5, 3e-4, 4e3, 0.4),
  perzyna(elastic(400e3, 0.286), 400, 1.5, 2e-4, 8e3, 0.4),
] as const;
export const viscoelasticPolymer = {
  type: 'viscoelastic',
  ...moduli(3222, 1074),
  prony: [
    ...[
      { G: 157, tau: 0.0021 },
      { G: 80, tau: 0.00378 },
      { G: 37, tau: 0.0248 },
    ],
    ...[
      { K: 472, tau: 0.007 },
      { K: 242, tau: 0.126 },
      { K: 111, tau: 0.216 },
    ],
  ],
};
export const setJ1 = [
  { ...perzyna(viscoelasticPolymer, 35, 5, 150, 150, 0.43), type: 'viscoelastic-plastic' },
  { type: 'elastic', ...moduli(45238, 31148) },
] as const;
export const setS1 = (exponent, nu = 0.3) =>
  [perzyna(elastic(75e3, nu), 75, exponent, 1), elastic(400e3, 0.2)] as const;
/** The spheres of Berbenni (2021) and Masson et al. (2020), and the latter's two flowing phases. */
export const setG = (scheme = 'modified-secant', options = {}, bulk = 1) =>
  mix(
    norton(moduli(bulk * 10000, 3000), 100, 10 / 3, 1, 100),
    { type: 'elastic', ...moduli(bulk * 20000, 6000) },
    0.17,
    scheme,
    options,
  );
export const setH = (scheme = 'modified-secant', inclusion = {}) => {
  const phase = (rate) => norton(moduli(167e3, 77e3), 1000, 4, rate);
  return mix(phase(5.2e-3), phase(15.6e-3), { fraction: 0.15, ...inclusion }, scheme);
};
/** Applies values at once, and holds them until each of the times. */
export const held = (first, times) => [
  { duration: 1e-12, ...first },
  ...times.map((time, k) => ({ duration: time - (times[k - 1] ?? 0) })),
];
