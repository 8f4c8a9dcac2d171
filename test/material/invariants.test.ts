import fc from 'fast-check';
import { initialStep } from '../../src/material/material';
import { allocatePoints } from '../../src/material/points';
import { compareTangent } from '../../src/material/tangent-check';
import { buildMaterial, randomNumbers } from '../support/helpers';
import { laws, parts } from '../support/laws';

/** Strains of a random walk. They are generic, so no step ends on a kink of a law. */
function walk(seed: number, steps: number, size: number) {
  const random = randomNumbers(Math.imul(seed, 2654435761));
  let strain = [0, 0, 0, 0, 0, 0];
  return Array.from({ length: steps }, () => (strain = strain.map((x) => x + size * random())));
}
const seeds = fc.noBias(fc.integer());
const stepLengths = fc.constantFrom(1e-3, 0.1, 10);

describe.each(Object.entries(laws))('%s', (name, law: any) => {
  const size = /crystal/.test(name) ? 1e-3 : 8e-3;
  const build = () => buildMaterial({ law, ...parts }, 'law');

  it('has the tangent of central differences, symmetric if it says so', async () => {
    const material = await build();
    fc.assert(
      fc.property(seeds, stepLengths, (seed, dt) => {
        const { error, tangent } = compareTangent(
          material,
          walk(seed, 3, size),
          { dt },
          size * 2e-6,
        )!;
        expect(error).toBeLessThan(1e-6);
        const skew = tangent.map((x, at) =>
          Math.abs(x - tangent[6 * (at % 6) + Math.floor(at / 6)]),
        );
        if (material.symmetric) expect(Math.max(...skew)).toBeLessThan(1e-9 * Math.max(...tangent));
      }),
      { numRuns: 40 },
    );
  });

  it('integrates a step of 5 % or asks for a cut, and mostly integrates it', async () => {
    const material = await build();
    let cuts = 0;
    fc.assert(
      fc.property(seeds, stepLengths, (seed, dt) => {
        const point = allocatePoints(material, 1);
        point.strain.set(walk(seed, 1, 0.05)[0]);
        if (material.update({ ...initialStep, time: dt, dt }, point) === 'failed') cuts++;
        else
          expect([...point.stress, ...point.tangent, ...point.trial].every(Number.isFinite)).toBe(
            true,
          );
      }),
      { numRuns: 60 },
    );
    expect(cuts).toBeLessThan(15);
  });

  it('never dissipates less than nothing, and balances the work', async () => {
    const material = await build();
    fc.assert(
      fc.property(seeds, stepLengths, (seed, duration) => {
        const point = allocatePoints(material, 1);
        const [steps, dt] = [200, duration / 200];
        let [work, turnover, stored, dissipated, least] = [0, 0, 0, 0, 0];
        for (const end of walk(seed, 2, size)) {
          const change = point.strain.map((x, i) => (end[i] - x) / steps);
          for (let k = 0; k < steps; k++) {
            const before = point.stress.slice();
            point.strain.set(point.strain.map((x, i) => x + change[i]));
            const step = { ...initialStep, dt };
            if (material.update(step, point) !== 'converged')
              throw new Error('It asked for a cut.');
            const energies = material.energies!(step, point)!;
            const done = change.reduce(
              (sum, x, i) => sum + (x * (before[i] + point.stress[i])) / 2,
              0,
            );
            [work, turnover] = [work + done, turnover + Math.abs(done)];
            [stored, dissipated] = [energies.stored[0], dissipated + energies.dissipated[0]];
            least = Math.min(least, energies.dissipated[0]);
            point.committed.set(point.trial);
          }
        }
        // The published weights of the orthotropic law, and a modulus that follows the local rate,
        // break these two by their own equations.
        if (name !== 'published orthotropic')
          expect(least).toBeGreaterThanOrEqual(-1e-14 * turnover);
        if (name !== 'venu at the local rate')
          expect(Math.abs(work - stored - dissipated)).toBeLessThan(5e-3 * turnover);
      }),
      { numRuns: 4 },
    );
  });
});
