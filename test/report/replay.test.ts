import { answerWorkbench, run } from '../../src';
import { barFiles, barJob } from '../support/browser';
import { expectClose } from '../support/helpers';

function call(method: string, ...args: unknown[]) {
  const events: any[] = [];
  return new Promise<any>((resolve) =>
    answerWorkbench((message: any) =>
      message.event ? events.push(message.event) : resolve({ ...message, events }),
    )({ method, args }),
  );
}

it.each([
  ['heated', {}, { temperatureChange: 40 }, 0],
  ['at finite strain', { finiteStrain: true }, {}, 1],
])(
  "replays a point of a part, %s, with the part's own history",
  async (_, keys, step, unstrained) => {
    const job = barJob(2);
    job.materials.resin.expansion = 1e-4;
    job.materials.glass.expansion = 0;
    job.materials.composite = {
      type: 'cell',
      geometry: { type: 'laminate', thicknesses: [1, 1], elements: 'voxels', resolution: 2 },
      phases: { layer1: 'resin', layer2: 'glass' },
    };
    Object.assign(job.analysis, keys, { localize: [12] });
    Object.assign(job.analysis.steps[0], step);
    const input = { job, files: barFiles };
    const { events } = await call('run', input, { writes: false, shows: true, threads: 1 });
    const [{ material, steps, strains, elements }] = events.at(-1).traces;
    const size = strains[0].length / 16;
    const first = elements.indexOf(1);
    const own = strains.map((all) => all.slice(size * first, size * (first + 1)));
    const { history, scene } = (await call('replay', input, { material, steps, strains: own }))
      .value;

    const { strain, stress } = ((await run(job, { files: barFiles, threads: 1 })) as any)
      .localized[0].history;
    const rows = history.rows.filter(([time]) => time === 0.5 || time === 1);
    expectClose(
      rows.map((row) => row.slice(1 + size)),
      stress,
      1e-7,
    );
    expectClose(
      rows.map((row) => row[1] - unstrained),
      strain.map(([along]) => along),
      1e-12,
    );
    expect(scene.groups.names).toEqual(['layer1: resin', 'layer2: glass']);
  },
);

it('shows an analysis that runs others inside it', async () => {
  const { materials, analysis } = barJob(1);
  materials.law = materials.resin;
  const structure = { ...analysis, type: undefined, sections: [{ set: 'bar', material: 'law' }] };
  const job = { materials, analysis: { type: 'localize', cell: 'composite', structure } };
  const { error, events } = await call(
    'run',
    { job, files: barFiles },
    { writes: true, shows: true },
  );
  expect(error).toBeUndefined();
  expect(events.at(-1).presentation.scenes).toHaveLength(1);
});
