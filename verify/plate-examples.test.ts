import { join } from 'node:path';
import { run } from '../src';
import { backends, expectClose, root } from '../test/support/helpers';
import { notReproduced } from './support/record';

for (const paper of ['nishi2016', 'nishi2017'] as const)
  notReproduced({
    paper,
    method: 'Two-scale optimization',
    quantity: 'The optimized cells for stiffness and twist',
    reason:
      'Their layouts are in figures that our copy lacks, their settings are incomplete, and the optima are local.',
  });

const example = (name, backend): Promise<any> =>
  run(join(root, 'examples', name, 'job.yaml'), { backend });

describe.each(backends)('the examples of plates, on %s', (backend) => {
  it('homogenize a laminate, and roll up a strip', async () => {
    expectClose((await example('plate-cell', backend)).stiffness[0][3], -12081.686, 1e-7);
    expectClose(
      (await example('shell-roll-up', backend)).history.displacements.tip[20],
      [-30, 0, 0],
      1e-6,
    );
  });

  it('stiffen a cantilever within the volume, most at its root', async () => {
    const { history, thresholded } = await example('optimize-stiffness', backend);
    expect(thresholded.objective).toBeLessThan(history.objective[0] / 5);
    expect(Math.max(...history.volume, thresholded.volume)).toBeLessThanOrEqual(0.4 + 1e-9);
    expect(thresholded.cells.inner.volume).toBeGreaterThan(thresholded.cells.outer.volume);
  });

  it('twist a cantilever within the volume, as its free twist says', async () => {
    const { history, thresholded } = await example('optimize-twist', backend);
    expect(thresholded.objective).toBeGreaterThan(100 * Math.abs(history.objective[0]));
    expect(Math.max(...history.volume, thresholded.volume)).toBeLessThanOrEqual(0.5 + 1e-9);
    // A free plate has w = −k12 x y / 2; the clamp holds a little of that back.
    expectClose(
      thresholded.objective,
      (-100 * thresholded.cells.plate.expansion[5] * 30 * 10) / 2,
      0.2,
    );
  });
});
