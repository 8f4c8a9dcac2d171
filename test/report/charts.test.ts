import { chartsOf, tableOfChart } from '../../src/report/charts';
import { modulusChart } from '../../src/report/modulus';
import { boundedTables } from '../../src/report/presenter';
import { homogenize } from '../../src';
import { expectClose } from '../support/helpers';

const tableOf = (series: Record<string, any[]>) => ({
  columns: Object.keys(series),
  rows: Object.values(series)[0].map((_, i) => Object.values(series).map((values) => values[i])),
});
const outline = (series: Record<string, any[]>) =>
  chartsOf({ 'a.csv': tableOf(series) }).map(
    ({ title, curves }) => `${title}: ${curves.map(({ name }) => name).join(', ')}`,
  );
const time = [0, 1, 2];

it('pairs stresses with their strains, and leaves out what is only rounding', () => {
  const series = {
    time,
    e11: [0, 1, 2],
    g12: [0, 2, 3],
    s11: [0, 5, 6],
    s22: [0, 1e-12, 0],
    s12: [0, 3, 4],
    temperature: [290, 291, 292],
  };
  expect(outline(series)).toEqual([
    'Stress against strain: s11, s12',
    'Strain against time: e11, g12',
    'Stress against time: s11, s12',
    'Temperature against time: temperature',
  ]);
  expect(tableOfChart(chartsOf({ a: tableOf(series) })[0]).rows[2]).toEqual([2, 6, 3, 4]);
  expect(outline({ time, e11: time, s11: time, F11: [1, 2, 3], P11: time }).slice(0, 2)).toEqual([
    'Cauchy stress against logarithmic strain: s11',
    'Nominal stress against deformation gradient: P11',
  ]);
  expect(outline({ time, 'a.strain.e11': time, 'a.stress.s11': time })[0]).toBe(
    'Stress against strain: a.stress.s11',
  );
});

it('shows measurements as points, also under stress control', () => {
  const [chart] = chartsOf({
    a: tableOf({
      time,
      s11: time,
      'e11 measured': [0, 2, 4],
      'e11 model': [0, 3, 5],
      'e11 residual': [0, 1, 1],
    }),
  });
  expect(chart.curves).toMatchObject([
    { style: 'points', x: [0, 2, 4] },
    { style: 'line', x: [0, 3, 5] },
  ]);
});

it('plots no matrices or lists, and relaxation over decades', () => {
  expect(outline({ e11: time, e22: time })).toEqual([]);
  expect(outline({ parameter: ['a', 'b'], value: [1, 2] })).toEqual([]);
  expect(chartsOf({ a: tableOf({ time: [0, 1, 1000], C11: [3, 2, 1] }) })[0].x.log).toBe(true);
  expect(chartsOf({ a: tableOf({ time: [0, 1, 1000], s11: [3, 2, 1] }) })[0].x.log).toBe(false);
});

it('thins a long table, keeps its end, and says so', () => {
  const { tables, omissions } = boundedTables({
    'a.csv': tableOf({ time: [...Array(700_001).keys()] }),
  });
  expect(tables['a.csv'].rows.length).toBeLessThan(300_000);
  expect(tables['a.csv'].rows.at(-1)).toEqual([700_000]);
  expect(omissions[0]).toMatch(/a.csv, one row in 3/);
});

it("follows a ply's off-axis modulus, as a solid and as a plate", async () => {
  const [E1, E2, G12, nu12] = [140, 10, 5, 0.3];
  const materials = {
    ply: { type: 'elastic', E1, E2, E3: E2, nu12, nu13: nu12, nu23: 0.4, G12, G13: G12, G23: 3 },
    plate: { type: 'plate-cell', plies: { material: 'ply', thickness: 0.5, angles: [30] } },
  } as any;
  const offAxis = (degrees: number) => {
    const [c, s] = [Math.cos, Math.sin].map((f) => f((degrees * Math.PI) / 180) ** 2);
    return 1 / (c ** 2 / E1 + s ** 2 / E2 + c * s * (1 / G12 - (2 * nu12) / E1));
  };
  const [solid] = modulusChart(await homogenize({ materials, material: 'ply' })).curves;
  expectClose(solid.y, solid.x.map(offAxis), 1e-12);
  for (const { x, y } of modulusChart(await homogenize({ materials, material: 'plate' })).curves)
    expectClose(
      y,
      x.map((angle) => offAxis(angle - 30)),
      1e-9,
    );
});
