/**
 * Updates of a batch of points with their tangents, on one thread, against simcoon's nearest laws.
 * Where simcoon has the same law the curves must agree, and no law may allocate for each point.
 */

import { getHeapSpaceStatistics } from 'node:v8';
import { interpret } from '../../src/catalogue/library';
import type { BuildContext } from '../../src/material/definition';
import { initialStep, type Material } from '../../src/material/material';
import { allocatePoints } from '../../src/material/points';
import type { Comparison, Suite } from '../harness';
import { type Followed, followInSimcoon, hasSimcoon } from '../peers/simcoon';

interface Case {
  readonly work: string;
  readonly law: object;
  readonly peer: string;
  readonly theirs: object;
  /** Of the curves, over the peak stress, in 2000 steps; absent where the laws differ. */
  readonly tolerance?: number;
}

const resin = { type: 'plastic', E: 3000, nu: 0.35, yield: 30 };
const epicp = (K: number, n: number): object => ({
  name: 'EPICP',
  props: [3000, 0.35, 0, 30, K, n],
  states: 8,
});
const branches = [
  [8766, 1395],
  [13754, 165601],
  [15010, 457955],
  [11634, 1307516],
];
/** simcoon gives a branch E, ν, and a bulk and a shear viscosity. */
const dashpots = (terms: number[][]): number[][] =>
  terms.map(([E, eta]) => [E, 0.3, eta / 1.2, eta / 2.6]);
const maxwell = [
  [600, 60],
  [300, 900],
];

const cases: readonly Case[] = [
  {
    work: 'plastic, linear hardening',
    law: { ...resin, hardening: { type: 'linear', H: 300 } },
    peer: 'EPICP',
    theirs: epicp(300, 1),
    tolerance: 1e-6,
  },
  {
    work: 'plastic, power hardening',
    law: { ...resin, hardening: { type: 'power', K: 120, n: 0.5 } },
    peer: 'EPICP',
    theirs: epicp(120, 0.5),
    tolerance: 1e-4,
  },
  {
    work: 'plastic, Voce and Chaboche',
    law: {
      ...resin,
      hardening: { type: 'voce', Q: 20, b: 80 },
      kinematic: [
        { C: 2000, gamma: 100 },
        { C: 300, gamma: 10 },
      ],
    },
    peer: 'MODUL',
    theirs: {
      ...resin,
      voce: [20, 80],
      chaboche: [
        [2000, 100],
        [300, 10],
      ],
    },
    tolerance: 1e-3,
  },
  {
    work: 'viscoelastic',
    law: {
      type: 'viscoelastic',
      E: 1000,
      nu: 0.3,
      prony: maxwell.map(([E, eta]) => ({ ratio: E / 1000, tau: eta / E })),
    },
    peer: 'MODUL',
    theirs: { E: 1000, nu: 0.3, prony: dashpots(maxwell) },
    tolerance: 2e-3,
  },
  {
    work: 'viscoplastic-damage, below yield',
    law: { preset: 'pa66', yield: 1e4 },
    peer: 'ZENNK',
    theirs: { name: 'ZENNK', props: [2731, 0.3, 0, 4, ...dashpots(branches).flat()], states: 35 },
    tolerance: 2e-3,
  },
  {
    work: 'viscoplastic-damage',
    law: { preset: 'pa66' },
    peer: 'MODUL (Prony, plastic, damage)',
    theirs: {
      E: 2731,
      nu: 0.3,
      prony: dashpots([
        [600, 60],
        [300, 900],
        [200, 6e3],
        [200, 2e4],
      ]),
      yield: 30,
      voce: [30, 80],
      damage: [0.1, 20],
    },
  },
  {
    work: 'viscoplastic-damage',
    law: { preset: 'pa66' },
    peer: 'EPICP (plastic alone)',
    theirs: epicp(120, 0.5),
  },
];

/** Tension, and then shear while the tension is held, over 2 s. */
function pathOf(steps: number): number[][] {
  return Array.from({ length: steps }, (_, k) => {
    const time = (2 * (k + 1)) / steps;
    const pull = 0.04 * Math.min(time, 1);
    return [pull, -0.4 * pull, -0.4 * pull, 0.06 * Math.max(time - 1, 0), 0, 0];
  });
}

function youngBytes(): number {
  return (
    getHeapSpaceStatistics().find((space) => space.space_name === 'new_space')?.space_used_size ?? 0
  );
}

function follow(material: Material, steps: number, count: number): Followed & { bytes: number } {
  const points = allocatePoints(material, count);
  const allocated: number[] = [];
  let seconds = 0;
  const curve = pathOf(steps).map((strain) => {
    for (let p = 0; p < count; p++) points.strain.set(strain, 6 * p);
    const [heap, start] = [youngBytes(), performance.now()];
    if (material.update({ ...initialStep, dt: 2 / steps }, points) !== 'converged')
      throw new Error('A step failed.');
    seconds += (performance.now() - start) / 1000;
    allocated.push(Math.abs(youngBytes() - heap) / count);
    points.committed.set(points.trial);
    return [...points.stress.subarray(0, 6)];
  });
  // The median, since a collection may fall within a step.
  return { seconds, curve, bytes: allocated.sort((a, b) => a - b)[steps / 2] };
}

function requireSameCurve(ours: Followed, theirs: Followed, { work, tolerance = 0 }: Case): void {
  const [a, b] = [ours.curve.flat(), theirs.curve.flat()];
  const gap = Math.max(...a.map((x, i) => Math.abs(x - b[i]))) / Math.max(...b);
  console.log(`${work}: the curves differ by ${gap.toExponential(1)} of the peak`);
  if (!(gap <= tolerance)) throw new Error(`That is more than ${tolerance}.`);
}

export const suite: Suite = async () => {
  const [steps, count] = [20, 5000];
  const isInstalled = hasSimcoon();
  const rows: Comparison[] = [];
  for (const one of cases) {
    const { kind, spec } = interpret(one.law);
    const material = await kind.create(spec, {} as BuildContext);
    if (isInstalled && one.tolerance)
      requireSameCurve(
        follow(material, 2000, 1),
        followInSimcoon(one.theirs, pathOf(2000), 1e-3, 1),
        one,
      );
    const runs = [0, 1, 2, 3, 4].map(() => follow(material, steps, count));
    // One boxed number takes 12 bytes.
    if (runs[4].bytes > 4)
      throw new Error(`${one.work} allocates ${runs[4].bytes} bytes for each point.`);
    rows.push({
      work: `${steps * count} updates: ${one.work}`,
      ours: runs.map(({ seconds }) => seconds).sort((a, b) => a - b)[2],
      peer: `simcoon ${one.peer}`,
      theirs: isInstalled
        ? followInSimcoon(one.theirs, pathOf(steps), 2 / steps, count).seconds
        : undefined,
      target: 1,
    });
  }
  return rows;
};
