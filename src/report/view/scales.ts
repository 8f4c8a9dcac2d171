/** From the values along an axis to pixels. */

import { scaleLinear, scaleLog } from 'd3-scale';
import { type Axis, rangeOf } from '../charts';

export interface Scale {
  readonly at: (value: number) => number;
  readonly ticks: readonly number[];
}

export function scaleOf(
  { log, ticks }: Axis,
  lists: readonly (readonly number[])[],
  from: number,
  to: number,
): Scale {
  if (ticks) return { at: scaleLinear(rangeOf([ticks]), [from, to]), ticks };
  let [low, high] = rangeOf(
    log ? lists.map((values) => values.filter((value) => value > 0)) : lists,
  );
  if (!(low <= high)) [low, high] = [1, 10];
  if (high - low <= 1e-6 * Math.abs(high))
    [low, high] = [low - (Math.abs(low) || 1) / 10, high + (Math.abs(high) || 1) / 10];
  // Rounding about zero is not worth another tick.
  if (!log && Math.abs(low) < 1e-6 * high) low = 0;
  if (!log && Math.abs(high) < -1e-6 * low) high = 0;
  const count = Math.max(3, Math.abs(to - from) / (to > from ? 80 : 45));
  if (!log) {
    const at = scaleLinear([low, high], [from, to]).nice(count);
    return { at, ticks: at.ticks(count) };
  }
  const at = scaleLog([low, high], [from, to]).nice();
  const decades = at.ticks().filter((tick) => /^1e/.test(tick.toExponential()));
  return { at, ticks: decades.filter((_, i) => i % Math.ceil(decades.length / (count + 2)) === 0) };
}

/** All ticks of an axis are written one way. */
export function tickLabel(tick: number, { ticks }: Scale): string {
  const sizes = ticks.map(Math.abs).filter((size) => size > 0);
  const isPlain = tick === 0 || (Math.min(...sizes) >= 1e-4 && Math.max(...sizes) < 1e6);
  const short = Number(tick.toPrecision(10));
  return (isPlain ? String(short) : short.toExponential()).replace('e+', 'e').replace(/^-/, '−');
}
