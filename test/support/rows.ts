/** Compares the result of a virtual test with rows of a published table. */

import type { Paper } from '../../verify/support/papers';
import { checksOf, ofLargest } from '../../verify/support/record';

/** Strains in %. */
export function valuesAt({ history, state, energy }: any, time: number) {
  const row = history.time.findIndex((t) => Math.abs(t - time) < 1e-9 * time);
  const [e11, e22, e33, g12] = history.strain[row].map((x) => 100 * x);
  const [s11, s22, s33, s12, s13, s23] = history.stress[row];
  const [r, D, p, c, gamma, eta] = [
    'hardeningVariable',
    'damage',
    'accumulatedPlasticStrain',
    'accumulatedCreepStrain',
    'crackDensity',
    'mobility',
  ].map((name) => state[name]?.[row][0]);
  const [es22, gs12] = (state.permanentStrain?.[row] ?? []).map((x) => 100 * x);
  const [work, psi, phi, rise] = ['work', 'stored', 'dissipated', 'temperatureRise'].map(
    (name) => energy[name]?.[row],
  );
  const [q, ev11] = [s11 - s22, state.viscousStrain?.[row][0]];
  return {
    e11,
    e22,
    e33,
    g12,
    s11,
    s22,
    s33,
    s12,
    s13,
    s23,
    q,
    r,
    D,
    p,
    c,
    gamma,
    eta,
    ev11,
    es22,
    gs12,
    work,
    psi,
    phi,
    rise,
  };
}

/** In what it returns, `rows` holds a time and then a value for each name. Errors count against the column's peak. */
export function rowsOf(paper: Paper, method: string) {
  const check = checksOf(paper, method, 'computed');
  return (result, names: string, rows: number[][], tolerance: (name: string) => number) =>
    names.split(' ').forEach((name, k) => {
      const ours = rows.map(([time]) => valuesAt(result, time)[name]);
      check(
        `${name} along a path at a point`,
        ours,
        rows.map((row) => row[k + 1]),
        tolerance(name),
        ofLargest,
      );
    });
}
