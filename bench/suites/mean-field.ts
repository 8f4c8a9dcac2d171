/** A 200-step tensile curve of glass spheres in resin, by a scheme, by a unit cell and by simcoon. */

import { type MaterialSpec, test } from '../../src';
import { type Comparison, requireAgreement, type Suite } from '../harness';
import { askPeer, glass, hasModule, resin, simcoonPhases } from '../peers/mean-field';

const [strain, steps] = [0.04, 200];
/** Enough that the median is that of compiled code. */
const repeats = 41;

/** In this process and on one thread: the median time of some runs, and the last stress. */
async function tension(composite: MaterialSpec, runs: number): Promise<[number, number]> {
  const materials = { resin, glass, composite };
  const path = [{ increments: steps, e11: strain }];
  const times: number[] = [];
  let stress = NaN;
  while (times.length < runs) {
    const start = performance.now();
    const { history } = await test(
      { materials, material: 'composite', path, energy: false, fields: 'none' },
      { threads: 1 },
    );
    times.push((performance.now() - start) / 1000);
    stress = history.stress[steps][0];
  }
  return [times.sort((a, b) => a - b)[Math.floor(runs / 2)], stress];
}

export const suite: Suite = async () => {
  const inclusions = [{ material: 'glass', fraction: 0.2 }];
  const composite = { type: 'mean-field' as const, matrix: 'resin', inclusions };
  const [cellTime, cellStress] = await tension(
    {
      type: 'cell',
      geometry: { type: 'spheres', packing: 'bcc', fraction: 0.2, resolution: 8 },
      phases: { matrix: 'resin', particle: 'glass' },
    },
    1,
  );
  const rows: Comparison[] = [];
  for (const scheme of ['modified-secant', 'additive'] as const) {
    const [ours, stress] = await tension({ ...composite, scheme }, repeats);
    requireAgreement(stress, cellStress, 0.08);
    rows.push({ work: scheme, ours, peer: 'our cell', theirs: cellTime, target: 100 });
  }

  for (const [work, aspect] of [
    ['mori-tanaka', 1],
    ['mori-tanaka, aspect 5', 5],
  ] as const) {
    const [ours, stress] = await tension(
      { ...composite, scheme: 'mori-tanaka', inclusions: [{ ...inclusions[0], aspect }] },
      repeats,
    );
    const args = { phases: simcoonPhases(aspect, true), points: 20, strain, steps };
    const peer = hasModule('simcoon')
      ? (askPeer('tension', args) as { seconds: number; stress: number })
      : undefined;
    if (peer) requireAgreement(stress, peer.stress, 0.01);
    rows.push({ work, ours, peer: 'simcoon', theirs: peer?.seconds, target: 1 });
  }
  return rows;
};
