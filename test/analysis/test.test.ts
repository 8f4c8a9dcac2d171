import { ConvergenceError, test as virtualTest } from '../../src';
import { PointSystem } from '../../src/fe/point-system';
import { ramp, Stepper } from '../../src/fe/stepper';
import { buildMaterial, expectClose, refusal } from '../support/helpers';
import { elasticResin, plasticResin } from '../support/materials';

const run = (law, path, options?) =>
  virtualTest({ materials: { law }, material: 'law', path }, options);

it('holds the control and value of a component that was named earlier', async () => {
  const { history } = await run(elasticResin, [
    { duration: 2, increments: 2, e11: 0.01 },
    { increments: 1, s12: 10 },
    { increments: 2, s11: 0 },
  ]);
  expect(history.time).toEqual([0, 1, 2, 3, 3.5, 4]);
  expectClose(
    history.stress.map((row) => row[0]),
    [0, 15, 30, 30, 15, 0],
    1e-12,
  );
  expectClose(
    history.stress.map((row) => row[3]),
    [0, 0, 0, 10, 10, 10],
    1e-12,
  );
});

it('reverses a stress-controlled load in one increment', async () => {
  const { history, solver } = await run(plasticResin, [
    { increments: 1, s11: 60 },
    { increments: 1, s11: -70 },
  ]);
  expectClose(history.strain[2][0], -70 / 3000 + 0.1 - 10 / 300, 1e-9);
  expect(solver.cuts).toBe(0);
});

it('gives up above the limit load, and keeps the converged increments', async () => {
  const error = await run({ ...plasticResin, hardening: undefined }, [
    { increments: 4, s11: 50 },
  ]).catch((e) => e);
  expect(error).toBeInstanceOf(ConvergenceError);
  expect(error.message).toMatch(/gave up at time 0\.599/);
  expectClose(
    error.result.history.stress.map((row) => row[0]),
    [0, 12.5, 25],
    1e-12,
  );
});

it('cuts the steps that a material refuses, and reports only whole increments', async () => {
  const material = await buildMaterial({ law: plasticResin }, 'law');
  const update = material.update.bind(material);
  material.update = (step, points) =>
    step.time < 0.6 && step.dt > 0.13 ? 'failed' : update(step, points);
  const system = new PointSystem(material);
  const times: number[] = [];
  const stepper = new Stepper(system, {
    iteration: () => undefined,
    increment: ({ time }) => void times.push(time),
  });
  const [start, end] = [new Float64Array(6), Float64Array.of(0.03, 0, 0, 0, 0, 0)];
  await stepper.follow(
    ramp({ duration: 1, increments: 2 }, Uint8Array.of(1, 0, 0, 0, 0, 0), start, end),
  );
  expect(times).toEqual([0.5, 1]);
  expect(stepper.statistics.cuts).toBeGreaterThanOrEqual(2);
  expectClose(system.force[0], 30 + (0.02 * 3000 * 300) / 3300, 1e-9);
});

it('refuses a strain and a stress for one component', async () => {
  const message = await refusal(() => run(elasticResin, [{ g12: 0.1, s12: 1 }]));
  expect(message).toMatch(/analysis\.path\[0\]: g12 and s12 cannot both/);
});

it('reports progress, and stops when aborted', async () => {
  const controller = new AbortController();
  const fractions: number[] = [];
  const onProgress = ({ fraction }) => {
    fractions.push(fraction);
    if (fraction >= 0.5) controller.abort(new Error('enough'));
  };
  const running = run(plasticResin, [{ e11: 0.1 }], { onProgress, signal: controller.signal });
  await expect(running).rejects.toThrow('enough');
  expect(fractions).toEqual([...fractions].sort());
  expect(fractions.at(-1)).toBe(0.5);
});
