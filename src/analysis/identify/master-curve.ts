/** Time-temperature superposition: shifts of isothermal sweeps, and one Prony series for them all. */

import { combination, leastSquares, nonNegativeLeastSquares } from '../../math/least-squares';

/** One temperature. `x` is log₁₀ of the time, or of 1 / ω. */
export interface Sweep {
  readonly temperature: number;
  readonly x: readonly number[];
  /** The relaxation or the storage modulus. */
  readonly modulus: readonly number[];
  readonly loss?: readonly number[];
}

export interface Series {
  readonly longTerm: number;
  readonly terms: readonly { tau: number; modulus: number }[];
}

/** What a unit term gives to the modulus and to the loss, at a time or 1 / ω of `ratio` times its tau. */
function shares(ratio: number, dynamic: boolean): [number, number] {
  return dynamic ? [1 / (1 + ratio * ratio), ratio / (1 + ratio * ratio)] : [Math.exp(-ratio), 0];
}

export function responseOf(
  { longTerm, terms }: Series,
  x: number,
  dynamic: boolean,
): [number, number] {
  const total: [number, number] = [longTerm, 0];
  for (const { tau, modulus } of terms)
    shares(10 ** x / tau, dynamic).forEach((share, i) => (total[i] += modulus * share));
  return total;
}

/** Moduli over the measured modulus, and losses over the geometric mean of that and the measured loss. */
function relative({ modulus, loss }: Sweep, values: readonly (readonly number[])[]): number[] {
  return values.flatMap(([own, lost], i) => [
    own / modulus[i],
    ...(loss ? [lost / Math.sqrt(modulus[i] * Math.max(loss[i], modulus[i] / 100))] : []),
  ]);
}

const measuredOf = (sweep: Sweep): number[] =>
  relative(
    sweep,
    sweep.modulus.map((value, i) => [value, sweep.loss?.[i] ?? 0]),
  );

/** `shifts` are log₁₀ aT. No term is negative. */
export function fitSeries(
  sweeps: readonly Sweep[],
  shifts: readonly number[],
  perDecade: number,
): Series {
  const reduced = sweeps
    .flatMap(({ x }, s) => x.map((value) => value - shifts[s]))
    .sort((a, b) => a - b);
  const [first, span] = [reduced[0], reduced[reduced.length - 1] - reduced[0]];
  const gaps = Math.min(200, Math.max(1, Math.ceil(span * perDecade - 1e-9)));
  const taus = Array.from({ length: gaps + 1 }, (_, k) => 10 ** (first + (k * span) / gaps));
  const columns = [Infinity, ...taus].map((tau) =>
    Float64Array.from(
      sweeps.flatMap((sweep, s) =>
        relative(
          sweep,
          sweep.x.map((x) => shares(10 ** (x - shifts[s]) / tau, !!sweep.loss)),
        ),
      ),
    ),
  );
  const [longTerm, ...moduli] = nonNegativeLeastSquares(
    columns,
    Float64Array.from(sweeps.flatMap(measuredOf)),
  );
  return {
    longTerm,
    terms: taus.map((tau, k) => ({ tau, modulus: moduli[k] })).filter(({ modulus }) => modulus > 0),
  };
}

function lineThrough(x: readonly number[], y: readonly number[]): number[] {
  return leastSquares(
    [new Float64Array(x.length).fill(1), Float64Array.from(x)],
    Float64Array.from(y),
  );
}

const mean = (values: readonly number[]): number => values.reduce((a, b) => a + b) / values.length;

/** The shift that brings a warmer sweep onto a colder one, from where the two overlap or come nearest. */
function shiftBetween(cold: Sweep, warm: Sweep): number {
  const logs = [cold, warm].map(({ modulus }) => modulus.map(Math.log10));
  const level = (Math.min(...logs[0]) + Math.max(...logs[1])) / 2;
  const [a, b] = [cold, warm].map(({ x }, s) => {
    const near = [...x.keys()]
      .sort((i, j) => Math.abs(logs[s][i] - level) - Math.abs(logs[s][j] - level))
      .slice(0, Math.max(3, x.length / 2));
    const [height, slope] = lineThrough(
      near.map((i) => x[i]),
      near.map((i) => logs[s][i]),
    );
    return slope < 0 ? (level - height) / slope : mean(x);
  });
  // On a plateau the slopes say little: a warmer sweep is never slower, nor more than its length away.
  return Math.min(0, Math.max(b - a, Math.min(...warm.x) - Math.max(...cold.x) - 1));
}

/** For sweeps from cold to warm, relative to the first. Each is then moved onto the series in turn. */
export function fitShifts(sweeps: readonly Sweep[], perDecade: number): number[] {
  let shifts = [0];
  for (let s = 1; s < sweeps.length; s++)
    shifts.push(shifts[s - 1] + shiftBetween(sweeps[s - 1], sweeps[s]));
  for (let round = 0; round < 10 && sweeps.length > 1; round++) {
    const series = fitSeries(sweeps, shifts, perDecade);
    shifts = shifts.map((shift, s) => {
      const sweep = sweeps[s];
      const at = (moved: number): Float64Array =>
        Float64Array.from(
          relative(
            sweep,
            sweep.x.map((x) => responseOf(series, x - moved, !!sweep.loss)),
          ),
        );
      const slope = combination([at(shift + 0.05), at(shift - 0.05)], [10, -10]);
      const [step] = leastSquares(
        [slope],
        combination([Float64Array.from(measuredOf(sweep)), at(shift)], [1, -1]),
      );
      return shift + Math.max(-0.2, Math.min(0.2, step));
    });
  }
  return shifts;
}

/** The constants of log₁₀ aT = −C1 ΔT / (C2 + ΔT), and the largest misfit in decades. */
export function fitWlf(
  above: readonly number[],
  shifts: readonly number[],
): { C1: number; C2: number; misfit: number } {
  const pole = Math.max(0, -Math.min(...above));
  const fits = Array.from({ length: 1001 }, (_, k) => {
    const C2 = pole + 10 ** (k / 200);
    const column = Float64Array.from(above, (dT) => -dT / (C2 + dT));
    const [C1] = leastSquares([column], Float64Array.from(shifts));
    const gaps = shifts.map((shift, s) => Math.abs(C1 * column[s] - shift));
    return { C1, C2, misfit: Math.max(...gaps), cost: Math.hypot(...gaps) };
  });
  const { C1, C2, misfit } = fits.reduce((best, fit) => (fit.cost < best.cost ? fit : best));
  return { C1, C2, misfit };
}
